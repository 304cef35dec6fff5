"""The figures of the commands in the how-to on a whole measurement."""

import matplotlib.pyplot as plt

from kwwspecial import series


def show(result: series.Result) -> None:
    with plt.style.context("default"):  # as the command saves it, and not in the manual's style
        result.plot("fits.png")
    plt.figure(dpi=130).figimage(plt.imread("fits.png"), resize=True)


def liquid() -> None:
    show(series.fit_neutron("sample.csv", "vanadium.csv", emax=1))


def diffusion() -> None:
    show(
        series.fit_neutron(
            "solution.csv",
            "vanadium.csv",
            container="empty_cell.csv",
            container_scale=0.9,
            extra="lorentzian",
            beta="shared",
            law="jump",
        )
    )


def glass() -> None:
    show(
        series.fit_dielectric(
            "resin.csv", extra=["power-law", "cole-cole"], beta="shared", law="vft"
        )
    )
