import matplotlib.pyplot as plt
import numpy as np

import kwwspecial as kww

w = np.geomspace(1e-7, 1e3, 1500)
methods = {1: "small-w series", 2: "quadrature", 3: "large-w series"}
# For Q and for V: each b, the w at which its label points, and the label's offset in points
labels = [
    {0.25: (3e-3, 15, 8), 0.5: (1e-4, -50, 10), 1.0: (300, -95, -8), 1.9: (12, -55, -15)},
    {0.25: (1e-4, -50, 15), 0.5: (1e-3, -45, 15), 1.0: (1e-2, 30, -25), 1.9: (1e-3, 25, -25)},
]
line = {"arrowstyle": "-", "color": "0.4", "linewidth": 0.6, "shrinkB": 0}
figure, axes = plt.subplots(1, 2, sharey=True, figsize=(8, 4.4))
for kind, ax in enumerate(axes):
    for b, (at, *offset) in labels[kind].items():
        value, algorithm, _ = kww.kww_diagnose(w, b, kind)
        for number, name in methods.items():
            part = np.where(algorithm == number, value, np.nan)
            ax.loglog(w, part, f"C{number - 1}", label=name if (kind, b) == (0, 1) else None)
        place = at, kww.kww_diagnose(at, b, kind)[0]
        ax.annotate(f"b = {b:g}", place, offset, textcoords="offset points", arrowprops=line)
    ax.set(xlabel="w", title="QV"[kind], ylim=(1e-6, 100))
figure.legend(loc="outside lower center", ncols=3, frameon=False)
