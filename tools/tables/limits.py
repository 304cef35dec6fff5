"""Write the built-in limits of the series, from the installed package's `findlims` bisection.

Run it after a change to the series, then install again.
"""

import math

import numpy as np

from kwwspecial._cli.findlims import first_failure
from tools import ROOT

HEADER = ROOT / "kwwspecial" / "_paper" / "limits_table.h"

# Dense where the limits bend; the last is the last double below 2.
NODES = [
    *np.round(np.geomspace(0.1, 0.5, 14, endpoint=False), 3).tolist(),
    *(n / 100 for n in [*range(50, 90, 5), *range(90, 110, 2), *range(110, 200, 5)]),
    *(2 - 10.0**-n for n in (2, 3, 5, 8, 12)),
    math.nextafter(2, 0),
]


def main() -> None:
    lines = [
        "/* Written by tools/tables/limits.py. Do not edit. */",
        f"#define LIMIT_NODES {len(NODES)}",
        "static const double LIMIT_B[LIMIT_NODES] = {",
        *("    " + " ".join(f"{b!r}," for b in NODES[i : i + 6]) for i in range(0, len(NODES), 6)),
        "};",
        "/* ln of the low and the high limit, for Q, V and P */",
        "static const double LOG_LIMIT[LIMIT_NODES][6] = {",
    ]
    for b in NODES:
        limits = [first_failure(kind, series, b) for kind in "csp" for series in ("low", "hig")]
        lines.append("    {" + ", ".join(f"{math.log(limit):.4f}" for limit in limits) + "},")
    HEADER.write_text("\n".join([*lines, "};", ""]))


if __name__ == "__main__":
    main()
