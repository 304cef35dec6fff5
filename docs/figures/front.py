"""The picture of the front page and the README: python docs/figures/front.py"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from kwwspecial import models

figure, axes = plt.subplots(1, 3, figsize=(9, 2.9), layout="constrained")
x = np.geomspace(1e-3, 1e3, 400)
for beta in (0.3, 0.5, 0.7, 1.0):
    axes[0].semilogx(x, models.relaxation(x, 1, beta), label=rf"$\beta$ = {beta:g}")
    axes[1].loglog(x, models.spectrum(x, 1, beta))
    axes[2].semilogx(x, models.susceptibility(x, 1, beta).imag)
axes[0].set(xlabel=r"$t / \tau$", title=r"relaxation $\exp(-(t/\tau)^\beta)$")
axes[1].set(xlabel=r"$\omega\tau$", title=r"spectrum $S / \tau$", ylim=(1e-5, 5))
axes[2].set(xlabel=r"$\omega\tau$", title=r"loss $\chi''$")
axes[0].legend(frameon=False)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=130, metadata={"Software": None})
