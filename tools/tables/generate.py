"""Write the table engine's data files, the same bytes on every run.

Finished strips are kept in a cache folder, so an interrupted run resumes.
"""

import argparse
import hashlib
import multiprocessing
from pathlib import Path

from flint import ctx

from tools import ROOT
from tools.tables import constants
from tools.tables.fit import Strip
from tools.tables.format import pack_strip, pack_table
from tools.tables.layout import fit_strip, strips
from tools.tables.targets import TABLES

DATA = ROOT / "kwwspecial" / "_tables" / "data"
PRECISION = 192
"""Bits, for the fits."""


def make_strip(name: str, part: str, strip: Strip) -> bytes:
    """Fit and pack a strip of the part "plain", "remainder" or "core" of a table."""
    with ctx.workprec(PRECISION):
        return pack_strip(fit_strip(getattr(TABLES[name], part), strip), part == "remainder")


def _cached_strip(cache: Path, name: str, part: str, strip: Strip) -> bytes:
    path = cache / f"{name}-{part}-{strip.start}"
    if not path.exists():
        partial = path.with_name(path.name + ".partial")
        partial.write_bytes(make_strip(name, part, strip))
        partial.rename(path)
    return path.read_bytes()


def make_table(name: str, cache: Path, jobs: int | None) -> bytes:
    table = TABLES[name]
    parts = [(part, getattr(table, part)) for part in ("plain", "remainder", "core")]
    work = [(cache, name, part, s) for part, target in parts if target for s in strips(target)]
    with multiprocessing.Pool(jobs) as pool:
        packed = pool.starmap(_cached_strip, work, chunksize=1)
    core = packed.pop() if table.core else b""
    return pack_table(
        [(job[-1].start, data) for job, data in zip(work, packed, strict=False)], core
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=TABLES, default=list(TABLES), metavar="TABLE")
    parser.add_argument("--output", type=Path, default=DATA, help="default: the package's data")
    parser.add_argument("--cache", type=Path, default=ROOT / "build" / "table-cache")
    parser.add_argument("--jobs", type=int, help="processes; default: one for each core")
    args = parser.parse_args()
    sources = sorted([*ROOT.glob("tools/tables/*.py"), *ROOT.glob("tools/reference/*.py")])
    cache = args.cache / hashlib.sha256(b"".join(p.read_bytes() for p in sources)).hexdigest()[:16]
    for folder in (cache, args.output):
        folder.mkdir(parents=True, exist_ok=True)
    with ctx.workprec(PRECISION):
        (args.output / "constants.h").write_text(constants.header())
    for name in args.only:
        data = make_table(name, cache, args.jobs)
        (args.output / f"{name}.bin").write_bytes(data)
        print(f"{name}: {len(data):,} bytes", flush=True)


if __name__ == "__main__":
    main()
