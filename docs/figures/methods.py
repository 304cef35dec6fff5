import matplotlib.pyplot as plt
import numpy as np

import kwwspecial as kww

w = np.geomspace(1e-7, 1e3, 1500)
methods = {1: "small-w series", 2: "quadrature", 3: "large-w series"}
# For Q and for V: each b, the w at which its label stands, and the label's offset in points
labels = [
    {0.25: (1e-6, 0, 3), 0.5: (1e-6, 0, 3), 1.0: (12, -4, 1), 1.9: (12, -38, -8)},
    {0.25: (1e-5, -36, 9), 0.5: (1e-3, -36, 3), 1.0: (1e-3, -23, 2), 1.9: (1e-3, 4, -8)},
]
figure, axes = plt.subplots(1, 2, sharey=True, figsize=(8, 4.4))
for kind, ax in enumerate(axes):
    for b, (at, *offset) in labels[kind].items():
        value, algorithm, _ = kww.kww_diagnose(w, b, kind)
        for number, name in methods.items():
            part = np.where(algorithm == number, value, np.nan)
            ax.loglog(w, part, f"C{number - 1}", label=name if (kind, b) == (0, 1) else None)
        place = at, kww.kww_diagnose(at, b, kind)[0]
        ax.annotate(f"b = {b:g}", place, offset, textcoords="offset points", fontsize=9)
    ax.set(xlabel="w", title="QV"[kind], ylim=(1e-6, 100))
figure.legend(loc="outside lower center", ncols=3, frameon=False)
