import matplotlib.pyplot as plt
import numpy as np

import kwwspecial as kww
from kwwspecial._cli.findlims import first_failure

limits = {"low": (kww.kwwc_lim_low, "small-w series"), "hig": (kww.kwwc_lim_hig, "large-w series")}
for ax, ends in zip(plt.subplots(1, 2)[1], [(0.1, 0.6), (0.6, 1.99)], strict=True):
    fine, coarse = np.linspace(ends[0], ends[1], 200), np.linspace(ends[0], ends[1], 15)
    for series, (limit, name) in limits.items():
        (line,) = ax.semilogy(fine, limit(fine), label=name)
        ax.plot(
            coarse, [first_failure("c", series, b) for b in coarse], ".", color=line.get_color()
        )
    ax.set(xlabel="b", ylabel="w")
ax.legend()
