import matplotlib.pyplot as plt
import numpy as np
from scipy.special import gamma

import kwwspecial as kww
from kwwspecial._cli.findlims import first_failure

b, coarse = np.geomspace(0.1, 1.99, 300), np.geomspace(0.1, 1.99, 20)
cross_overs = {
    "c": (b * gamma(1 + b) * np.sin(b * np.pi / 2) / gamma(1 / b)) ** (1 / (1 + b)),
    "s": np.sqrt(b / gamma(2 / b)),
}
figure, axes = plt.subplots(1, 2, sharey=True, figsize=(8, 4))
for ax, kind, title in zip(axes, "cs", "QV", strict=True):
    for series, name, colour in (("low", "small-w series", "C0"), ("hig", "large-w series", "C2")):
        ax.semilogy(b, getattr(kww, f"kww{kind}_lim_{series}")(b), colour, label=name)
        ax.plot(coarse, [first_failure(kind, series, x) for x in coarse], ".", color=colour)
    ax.plot(b, cross_overs[kind], "k--", linewidth=1, label="cross-over")
    ax.set(xlabel="b", title=title)
axes[0].set(ylabel="w", ylim=(1e-10, 1e2))
axes[0].legend(loc="lower right")
