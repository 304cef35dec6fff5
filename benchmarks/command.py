"""`kwwspecial fit neutron` as a user runs it: time and memory for more spectra and more points."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import print_table, rng
from kwwspecial import models

SPECTRA, POINTS = 17, 160  # as from a time-of-flight spectrometer
_ROUNDS = 3
_CASES = [
    (1, POINTS),
    (SPECTRA, POINTS),
    (10 * SPECTRA, POINTS),
    (SPECTRA, 10 * POINTS),
]
_OPTIONS = {"fits": [], "with figure": ["--plot", "x.png"], "shared beta": ["--beta", "shared"]}
# The command tells its own peak memory, since getrusage would include that of this process.
_PROGRAM = """
from kwwspecial.__main__ import main
status = main()
print(open("/proc/self/status").read())
raise SystemExit(status)
"""


def _write(folder: Path, spectra: int, points: int) -> None:
    """Write lines with tau ~ 1 / Q^2 and 2 % of noise, and a resolution for each."""
    energy = np.linspace(-2, 2, points)
    peak = np.exp(-0.5 * (energy / 0.04) ** 2) + 1e-4
    resolution = models.SmoothResolution(energy, peak)
    qs = np.linspace(0.5, 2.1, spectra)
    lines = [resolution.convolve(energy, 7 / q**2, 0.8) + 0.01 for q in qs]
    folder.mkdir()
    for name, curves in (("sample", lines), ("vanadium", [peak] * spectra)):
        exact = np.concatenate(curves)
        columns = qs.repeat(points), np.tile(energy, spectra), rng.normal(exact, exact / 50)
        np.savetxt(folder / name, np.transpose([*columns, exact / 50]), fmt="%.7g")


def _cost(folder: Path, options: list[str]) -> tuple[float, float]:
    """Return the CPU time in s and the peak memory in MB, from start to exit."""
    command = [sys.executable, "-c", _PROGRAM, "fit", "neutron", "sample", "vanadium", *options]
    before = os.times()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    after = os.times()
    seconds = after.children_user + after.children_system
    kilobytes = done.stdout.rpartition("VmHWM:")[2].split()[0]
    return seconds - before.children_user - before.children_system, int(kilobytes) / 1024


def report() -> None:
    with tempfile.TemporaryDirectory() as root:
        folders = [Path(root, str(number)) for number in range(len(_CASES))]
        for folder, case in zip(folders, _CASES, strict=True):
            _write(folder, *case)
        rounds = [
            [[_cost(folder, options) for options in _OPTIONS.values()] for folder in folders]
            for _ in range(_ROUNDS)
        ]
    costs = np.min(rounds, axis=0)
    rows = [["spectra", "points", *_OPTIONS]]
    for (spectra, points), case in zip(_CASES, costs, strict=True):
        ratios = case[:, 0] / costs[0, :, 0]
        cells = [f"{x:.1f} ({size:.0f} MB)" for x, size in zip(ratios, case[:, 1], strict=True)]
        rows.append([str(spectra), f"{points:,}", *cells])
    rows.append(["time of", "the first", *(f"{seconds:.2f} s" for seconds in costs[0, :, 0])])
    print_table("kwwspecial fit neutron: time over that for one spectrum, and memory", rows)
