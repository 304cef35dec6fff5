"""Write tests/data/values.csv: the reference at seeded random points and at chosen ones."""

import itertools
import math
import random

from tools import ROOT
from tools.reference.ray import NAMES, laplace, reference

PATH = ROOT / "tests" / "data" / "values.csv"


def points() -> list[tuple[float, float]]:
    rng = random.Random(0)
    last = math.nextafter(2, 0)
    chosen = list(
        itertools.product([1e-150, 1e-12, 0.3, 1.0, 5.0, 13.0, 1e60], [0.1, 4 / 3, last, 2.0])
    )
    for _ in range(150):
        b = 0.1 * 20 ** rng.random()
        knee = math.lgamma(1 / b) - math.lgamma(2 / b)
        chosen.append((math.exp(rng.uniform(knee - 3, 3)), b))
    chosen += [(10 ** rng.uniform(-30, 30), rng.uniform(0.1, 2)) for _ in range(50)]
    chosen += [(rng.uniform(0, 26), 2 - 10 ** -(rng.uniform(0.75, 4) ** 2)) for _ in range(72)]
    return chosen


def main() -> None:
    lines = [",".join(["w", "b", *NAMES, "L"])]
    for w, b in points():
        values = [*reference(w, b).values(), laplace(w, b).real]
        # The Gaussian's far tail is below every floating-point type.
        texts = ["0" if abs(v).log() < -1e4 else v.str(21, radius=False) for v in values]
        lines.append(",".join([repr(w), repr(b), *texts]))
    PATH.write_text("\n".join([*lines, ""]))


if __name__ == "__main__":
    main()
