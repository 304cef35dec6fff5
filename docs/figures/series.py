"""The figure of the first command in the how-to on a whole measurement."""

import matplotlib.pyplot as plt

from kwwspecial import series

with plt.style.context("default"):  # as the command saves it, and not in the manual's style
    series.fit_neutron("sample.csv", "vanadium.csv", emax=1).plot("fits.png")
plt.figure(dpi=130).figimage(plt.imread("fits.png"), resize=True)
