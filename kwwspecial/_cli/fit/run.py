"""Call `series`, and print and save its result."""

import os
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ... import series
from ..._platform.system import is_closed_pipe
from ...io import InputError
from ...series._report.outputs import require_csv_name, require_replaceable
from ...series._report.printed import main_table, table_lines, terminal_width
from ...series._report.remarks import finding_lines, parameter_lines, problem_lines
from ...series._report.result import require_matplotlib
from ..command_line import with_flags
from ..output import printable, warn, with_progress


def run(
    kind: str,
    inputs: list[list[Path]],
    options: dict[str, Any],
    output: Path | None,
    plot: Path | None,
    words: list[str],
) -> int:
    """`words` are those that the user has typed after "fit"."""
    compares = options.pop("compare")
    if compares and (not options["alternatives"] or options["weights"] == "plain"):
        raise InputError(
            "--compare needs the alternatives; leave out --no-alternatives and --weights plain"
        )
    reading = {name: options[name] for name in ("columns", "unit", "merge")}
    cells = [options["container"]] if options.get("container") else []
    _check_outputs([path for paths in (*inputs, cells) for path in paths], output, plot, reading)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = getattr(series, f"fit_{kind}")(*inputs, **options, progress=with_progress)
    doubts = {doubt.message for fit in result.fits for doubt in fit.doubts}
    texts = dict.fromkeys(str(one.message) for one in caught if one.category is UserWarning)
    remarks = [remark for remark in texts if remark not in doubts]
    # Each output is made even if an earlier one has failed, as printing does in a closed pipe.
    saved: list[str] = []
    steps: list[Callable[[], None]] = (
        [partial(_save, "table", result.to_csv, output, saved)] if output else []
    )
    steps += [partial(_print_result, result, compares), partial(_warn, result, remarks, words)]
    if plot:
        steps.append(
            partial(_save, "plot", partial(result.plot, progress=with_progress), plot, saved)
        )
    failures: list[Exception] = []
    steps.append(lambda: print(*saved, sep="", end=""))
    for step in steps:
        try:
            step()
        except (OSError, InputError) as error:
            failures.append(error)
    for failure in failures:
        if isinstance(failure, InputError):
            print(printable(f"error: {failure}"), file=sys.stderr)
    if failures and all(isinstance(failure, OSError) for failure in failures):
        raise failures[0]
    return int(bool(failures) or any(fit.failure for fit in result.fits))


def _save(what: str, write: Callable[[Path], object], path: Path, saved: list[str]) -> None:
    """`saved` gets a line that reports the success."""
    try:
        write(path)
    except (OSError, RuntimeError) as error:  # the latter if a format needs another program
        if isinstance(error, OSError) and is_closed_pipe(error):
            raise
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot save the {what} as {path}: {reason}") from None
    saved.append(printable(f"{what} saved as {path}") + "\n")


def _check_outputs(
    taken: list[Path], output: Path | None, plot: Path | None, reading: dict[str, Any]
) -> None:
    """Refuse before the fits what cannot be saved after them."""
    for option, path in (("--output", output), ("--plot", plot)):
        if path:
            require_replaceable(path, taken, **reading)
            if os.path.isdir(path) or not os.path.isdir(path.parent):
                raise InputError(f"{option} {path} is not a file in an existing folder")
            taken.append(path)
    if output:
        require_csv_name(output)
    if plot:
        require_matplotlib()
        from ...series._report.figure import file_format

        file_format(plot)


def _print_result(result: series.Result, compares: bool) -> None:
    lines = [*result.sources, "", *table_lines(main_table(result), terminal_width()), ""]
    if len(result.fits) == 1 and not result.fits[0].failure:
        lines += parameter_lines(result)
    lines += finding_lines(result)
    if compares:
        lines += ["", *result.comparison().splitlines(), ""]
    for line in lines:
        print(printable(line))
    if sys.stdout:
        sys.stdout.flush()


def _warn(result: series.Result, remarks: list[str], words: list[str]) -> None:
    for remark in remarks:
        warn(remark)
    for line in problem_lines(result.fits):
        print(printable(line), file=sys.stderr)
    if result.suggestion:
        command = with_flags(words, result.suggestion.flags.split())
        print(f"suggestion: if {result.suggestion.condition}, try this command:", file=sys.stderr)
        print(printable(f"  {command}"), file=sys.stderr)
