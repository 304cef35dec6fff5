import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BarycentricInterpolator

from kwwspecial import models

Floats = NDArray[np.float64]
CELLS, RADIUS, LEAF_RADIUS, REACH = 64, 16, 8, 4  # as in plan.pxd; the root's cell is 1
figure, (split, tree) = plt.subplots(2, figsize=(7.5, 6.2), height_ratios=(1.25, 1))


def line(u: Floats) -> Floats:
    return models.spectrum(u, tau=0.6, beta=0.7)


def softened(u: Floats, level: int, radius: int) -> Floats:
    cell = 2.0**-level
    nodes: Floats = cell * np.arange(radius - 2, radius + 9, dtype=np.float64)
    polynomial = BarycentricInterpolator(nodes**2, line(nodes))
    return np.where(np.abs(u) < radius * cell, polynomial(u**2), line(u))


u = np.linspace(-20, 20, 1601)
root, middle, leaf = softened(u, 0, RADIUS), softened(u, 1, RADIUS), softened(u, 2, LEAF_RADIUS)
parts = [
    ("$S$", line(u), None),
    ("$= S_0$", root, None),
    ("$+\\ (S_1 - S_0)$", middle - root, 16),
    ("$+\\ (S_2 - S_1)$", leaf - middle, 8),
    ("$+\\ N$", line(u) - leaf, 2),
]
for (label, part, reach), base in zip(parts, (0.45, 0.37, 0.28, 0.13, 0), strict=True):
    inside = np.abs(u) <= (reach or np.inf)
    split.axhline(base, color="0.85", linewidth=0.6)
    split.fill_between(u[inside], base, base + part[inside], color="C0", alpha=0.25, linewidth=0)
    split.plot(u[inside], base + part[inside], "C1" if reach == 2 else "C0")
    split.text(-27, base, label, va="center", backgroundcolor="white")
split.set(xlim=(-28, 20), yticks=[], xticks=[-16, -8, -2, 2, 8, 16])
split.set(xlabel="distance from the line's centre, in cells of the root")

edges = 0.93 * np.sinh(np.linspace(-3.3, 3.3, 15))  # narrowest in the middle


def draw_block(start: float, width: float, level: int, colour: str) -> None:
    tree.barh(level, width, 0.8, start, color=colour, edgecolor="k", linewidth=0.6)


def grow(start: float, level: int) -> None:
    cell = 2.0**-level
    near = (edges[1:] >= start - RADIUS * cell) & (edges[:-1] <= start + (CELLS + RADIUS) * cell)
    is_leaf = level > 0 and (np.diff(edges)[near] * REACH >= LEAF_RADIUS * cell).all()
    draw_block(start, CELLS * cell, level, "C0" if is_leaf else "white")
    if not is_leaf:
        grow(start, level + 1)
        grow(start + CELLS * cell / 2, level + 1)


grow(-CELLS / 2, 0)
tree.text(0, 0, "root", ha="center", va="center")
for start in (-CELLS, CELLS / 2):
    draw_block(start, CELLS / 2, 0, "lightsteelblue")
    tree.text(start + CELLS / 4, 0, "outer patch", ha="center", va="center")
heights = 1.6 / (1 + ((edges[:-1] + edges[1:]) / 8) ** 2)
tree.bar(edges[:-1], -heights, np.diff(edges), -0.7, align="edge", color="0.9", edgecolor="0.4")
tree.text(8, -1.6, "the bins of $R$")
tree.text(34, 2, "leaves", color="C0", va="center")
tree.set(xlim=(-66, 66), ylim=(3.7, -2.5), yticks=range(4), xticks=range(-64, 65, 16))
tree.set(xlabel="frequency, in cells of the root", ylabel="level")
