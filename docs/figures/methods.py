import matplotlib.pyplot as plt
import numpy as np

import kwwspecial as kww

w = np.geomspace(1e-7, 1e3, 1500)
methods = {1: "small-w series", 2: "quadrature", 3: "large-w series"}
for kind, ax in enumerate(plt.subplots(1, 2, sharey=True)[1]):
    for b in (0.25, 0.5, 1, 1.9):
        value, algorithm, _ = kww.kww_diagnose(w, b, kind)
        for number, name in methods.items():
            part = np.where(algorithm == number, value, np.nan)
            ax.loglog(w, part, f"C{number - 1}", label=name if b == 1 else None)
    ax.set(xlabel="w", title="QV"[kind], ylim=(1e-6, 100))
ax.legend(loc="lower center")
