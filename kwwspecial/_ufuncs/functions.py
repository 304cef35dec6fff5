"""The table of ufuncs. The build makes the loop table from it; it is not installed.

After a change, ``python -m tools.codegen.loops --stubs`` brings the type stubs up to date.
"""

from typing import NamedTuple


class Loop(NamedTuple):
    """A type signature, a loop in loops.pyx, and the fields of the Task that it is given."""

    types: str
    loop: str
    task: dict[str, str | int]


def table(function: str, outputs: str = "d", inputs: str = "dd") -> list[Loop]:
    """The float32 and float64 loops of a function of the table engine."""
    task: dict[str, str | int] = {"function": f"Function.{function}"}
    double = f"{inputs}->{outputs}"
    single = double.translate(str.maketrans("dD", "fF"))
    return [Loop(types, "table_loop", task) for types in (single, double)]


def paper(signature: str, loop: str, **task: str | int) -> list[Loop]:
    """The float32 and float64 loops of a function of the paper's engine."""
    return [Loop(types, loop, task) for types in (signature.replace("d", "f"), signature)]


def extended(kind: str) -> list[Loop]:
    return [Loop("gg->g", "paper_loop", {"kind": f"Kind.{kind}"})]


FUNCTIONS: dict[str, list[Loop]] = {
    "kwwc": table("COSINE") + extended("COSINE"),
    "kwws": table("SINE") + extended("SINE"),
    "kwwp": table("PRIMITIVE") + extended("PRIMITIVE"),
    "kwwpc": table("COMPLEMENT"),
    "log_kwwc": table("LOG_COSINE"),
    "log_kwwpc": table("LOG_COMPLEMENT"),
    "kwwpinv": table("PRIMITIVE_INVERSE"),
    "kwwpcinv": table("COMPLEMENT_INVERSE"),
    "kwwf": table("TRANSFORM", "D"),
    "kwwchi": table("SUSCEPTIBILITY", "D"),
    "kwwl": table("LAPLACE") + extended("LAPLACE") + table("COMPLEX_LAPLACE", "D", "Dd"),
    "kwwr": table("RATE_DENSITY"),
    "kwwc_grad": table("COSINE_GRADIENT", "dd"),
    "kwws_grad": table("SINE_GRADIENT", "dd"),
    "kwwp_grad": table("PRIMITIVE_GRADIENT", "dd"),
    "kwwchi_grad": table("SUSCEPTIBILITY_GRADIENT", "DD"),
    "kww_diagnose": paper("ddd->dll", "paper_loop", kinds=3),
}

KINDS = {"kwwc": "COSINE", "kwws": "SINE", "kwwp": "PRIMITIVE"}
METHODS = {"low": "Method.LOW", "mid": "Method.MID", "hig": "Method.HIGH"}

for suffix, method in METHODS.items():
    FUNCTIONS[f"kww__{suffix}"] = paper("ddd->d", "paper_loop", method=method, kinds=2)
    for prefix, kind in KINDS.items():
        task = {"method": method, "kind": f"Kind.{kind}"}
        FUNCTIONS[f"{prefix}_{suffix}"] = paper("dd->d", "paper_loop", **task)
        if suffix != "mid":
            FUNCTIONS[f"{prefix}_lim_{suffix}"] = paper("d->d", "limit_loop", **task)

# Private, for the models
FUNCTIONS["_modulus"] = table("MODULUS", "D")[1:]
FUNCTIONS["_density_per_log"] = table("RATE_DENSITY_PER_LOG")[1:]
FUNCTIONS["_product"] = [Loop("dd->d", "product_loop", {})]
FUNCTIONS["_bin_mean"] = [Loop("ddddd->d", "bin_loop", {})]

# Private, for the command line: kww_diagnose for one method, and the cell of a point.
for suffix, method in METHODS.items():
    FUNCTIONS[f"_diagnose_{suffix}"] = paper("ddd->dll", "paper_loop", method=method, kinds=3)
for prefix, kind in {**KINDS, "kwwpc": "COMPLEMENT", "kwwl": "LAPLACE"}.items():
    FUNCTIONS[f"_{prefix}_cell"] = table(f"{kind}_CELL")[1:]
