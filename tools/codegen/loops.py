"""Turn the function table into the Cython module that registers the ufuncs, or into its stubs."""

import argparse
import re
import runpy
from pathlib import Path
from typing import Any

UFUNCS = Path(__file__).resolve().parents[2] / "kwwspecial" / "_ufuncs"

_NOTICE = "# Written by tools/codegen/loops.py from functions.py. Do not edit."
_TYPE_NUMBERS = {
    "f": "NPY_FLOAT",
    "d": "NPY_DOUBLE",
    "g": "NPY_LONGDOUBLE",
    "F": "NPY_CFLOAT",
    "D": "NPY_CDOUBLE",
    "l": "NPY_LONG",
}

_PREAMBLE = '''
from inspect import Parameter, Signature

cimport numpy as cnp

from kwwspecial._paper.common cimport Kind, Method
from kwwspecial._tables.layout cimport Function
from kwwspecial._ufuncs cimport loops

cdef extern from *:
    """
    /* Where NumPy's longdouble is a double, as on Windows, its loops read and write doubles. */
    #define LONGDOUBLE_TYPE (NPY_SIZEOF_LONGDOUBLE == sizeof(double) ? 'd' : 'g')
    """
    const char LONGDOUBLE_TYPE

cnp.import_array()
cnp.import_ufunc()

# NumPy keeps pointers into these.
cdef cnp.PyUFuncGenericFunction functions[{loops}]
cdef loops.Task tasks[{loops}]
cdef void *data[{loops}]
cdef char types[{types}]

cdef int i
for i in range({loops}):
    data[i] = &tasks[i]


cdef register(const char *name, const char *doc, int loop, int count, int type_at):
    ufunc = cnp.PyUFunc_FromFuncAndData(
        functions + loop, data + loop, types + type_at, count,
        tasks[loop].inputs, tasks[loop].outputs, cnp.PyUFunc_None, name, doc, 0,
    )
    if hasattr(ufunc, "__dict__"):  # from NumPy 2.2 on; pickles then name the public package
        ufunc.__qualname__ = ufunc.__name__
        ufunc.__module__ = __name__ if ufunc.__name__.startswith("_") else "kwwspecial"
        ufunc.__doc__ = doc.decode()  # without NumPy's own first line, which has x1 and x2
    return ufunc


cdef name_arguments(ufunc, list names):
    if hasattr(ufunc, "__dict__"):
        ufunc.__signature__ = Signature([
            *[Parameter(name, Parameter.POSITIONAL_ONLY) for name in names],
            Parameter("out", Parameter.POSITIONAL_OR_KEYWORD, default=None),
            Parameter("kwargs", Parameter.VAR_KEYWORD),
        ])

'''

_PACKAGE_STUB = """from . import fitting as fitting
from . import io as io
from . import models as models
from . import series as series
from . import stats as stats
from ._status import Status as Status
from ._ufuncs.registry import *  # noqa: F403

__version__: str
{}
def cpu_level() -> str: ...
"""


def functions() -> dict[str, list[Any]]:
    table: dict[str, list[Any]] = runpy.run_path(str(UFUNCS / "functions.py"))["FUNCTIONS"]
    return table


def _public() -> list[str]:
    return sorted(name for name in functions() if not name.startswith("_"))


def arguments_in(name: str, doc: str | None, inputs: int) -> list[str]:
    """Return the names of a public ufunc's arguments, or say what its docstring lacks."""
    where = "in kwwspecial/_ufuncs/docstrings.py"
    if doc is None:
        raise SystemExit(
            f'error: {name} has no docstring. Add DOCSTRINGS["{name}"] {where}, with a line '
            '"NAME : array_like" for each argument, and an example.'
        )
    arguments = re.findall(r"^(\w+) : array_like", doc, re.MULTILINE)
    if len(arguments) != inputs:
        raise SystemExit(
            f"error: {name} takes {inputs} arguments, and its docstring names {len(arguments)}. "
            f'Give each a line "NAME : array_like" under Parameters, {where}.'
        )
    if not re.search(r"^Examples\n-+\n.*^>>> ", doc, re.MULTILINE | re.DOTALL):
        raise SystemExit(
            f"error: the docstring of {name} has no example. "
            f'Add a section "Examples" with lines that start with ">>> ", {where}.'
        )
    return arguments


def module(version: str) -> str:
    docstrings = {}
    for file in ("docstrings.py", "method_docstrings.py"):
        docstrings.update(runpy.run_path(str(UFUNCS / file))["DOCSTRINGS"])
    lines = [f"__version__ = {version!r}", f"__all__ = {_public()!r}"]
    index = type_at = 0
    for name, loops in functions().items():
        if name.startswith("_"):
            arguments, doc = [], "\nPrivate."
        else:
            arguments = arguments_in(name, docstrings.get(name), loops[0].types.index("->"))
            doc = docstrings[name]
        doc = f"{name}({', '.join([*arguments, '/, out=None, **kwargs'])})\n{doc}"
        call = f"register({name.encode()!r}, {doc.encode()!r}, {index}, {len(loops)}, {type_at})"
        lines.append("")
        for types, loop, task in loops:
            inputs, outputs = types.split("->")
            fields = {
                "name": repr(name.encode()),
                "inputs": len(inputs),
                "outputs": len(outputs),
                "real_type": "LONGDOUBLE_TYPE" if inputs[0] == "g" else f"c{inputs[-1]!r}",
                "complex_output": outputs.isupper(),
                **task,
            }
            lines.append(f"functions[{index}] = <cnp.PyUFuncGenericFunction>loops.{loop}")
            lines += [f"tasks[{index}].{field} = {value}" for field, value in fields.items()]
            for code in inputs + outputs:
                lines.append(f"types[{type_at}] = cnp.{_TYPE_NUMBERS[code]}")
                type_at += 1
            index += 1
        lines.append(f"{name} = {call}")
        if arguments:
            lines.append(f"name_arguments({name}, {arguments!r})")
    return "\n".join([_NOTICE, _PREAMBLE.format(loops=index, types=type_at), *lines, ""])


def _all(names: list[str]) -> str:
    return "__all__ = [\n" + "".join(f'    "{name}",\n' for name in names) + "]\n"


def stubs() -> dict[Path, str]:
    ufuncs = "".join(f"{name}: np.ufunc\n" for name in functions())
    registry = f"import numpy as np\n\n__version__: str\n{_all(_public())}\n{ufuncs}"
    package = _PACKAGE_STUB.format(_all(sorted([*_public(), "Status", "cpu_level"])))
    files = {UFUNCS / "registry.pyi": registry, UFUNCS.parent / "__init__.pyi": package}
    return {path: f"{_NOTICE}\n\n{text}" for path, text in files.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--module", nargs=2, metavar=("PYX", "VERSION"), help="as the build does")
    what.add_argument("--stubs", action="store_true", help="rewrite the stubs in the source")
    args = parser.parse_args()
    if args.stubs:
        for path, text in stubs().items():
            path.write_text(text)
    else:
        Path(args.module[0]).write_text(module(args.module[1]), encoding="utf-8")


if __name__ == "__main__":
    main()
