"""Quantities of astropy and pint. Neither library is imported; their objects say what they are."""

import sys
from typing import Any

import numpy as np

from .._ufuncs.domain import warn_caller

# The power of time in each argument
_POWERS = {
    **dict.fromkeys(["t", "time", "tau"], 1),
    **dict.fromkeys(["omega", "s", "edges", "ends", "width", "x"], -1),
    "beta": 0,
}


def split(value: Any) -> tuple[Any, Any]:
    """Return the number, and its unit or None."""
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        return value.magnitude, value.units
    if "astropy.units" in sys.modules and isinstance(value, np.ndarray) and hasattr(value, "unit"):
        return getattr(value, "value", value), value.unit
    return value, None


def _is_pint(unit: Any) -> bool:
    return hasattr(unit, "dimensionality")


def _size(unit: Any) -> float | None:
    """The number that a dimensionless unit stands for, where a radian is 1; else None."""
    try:
        if _is_pint(unit):
            return float((1.0 * unit).to("dimensionless").magnitude)
        return float(unit.to("", equivalencies=sys.modules["astropy.units"].dimensionless_angles()))
    except (TypeError, ValueError):
        return None


def _factor(name: str, unit: Any, target: Any) -> float:
    size = _size(unit / target) if _is_pint(unit) == _is_pint(target) else None
    if size is None:
        message = f"{name} is in '{unit}', which does not convert to '{target}'"
        if _POWERS[name] < 0:
            message += "; an energy must first be divided by hbar"
        raise ValueError(message)
    return size


def warn_of_hertz(name: str, unit: Any) -> None:
    """Both libraries take a hertz for 1/s, like a rad/s, and a user hardly ever means that."""
    if unit is None:
        return
    if _is_pint(unit):
        is_hertz = "hertz" in format(unit, "D")
    else:
        is_hertz = any(base.name.endswith("Hz") for base in getattr(unit, "bases", []))
    if is_hertz:
        warn_caller(
            f"{name} is in '{unit}', and a hertz is taken for 1 rad/s. If it counts cycles, "
            "tau is wrong by 2 pi: give the angular frequency 2 pi f, in rad/s or 1/s"
        )


def _converted(numbers: Any, factor: float) -> Any:
    """Multiply in double precision, whatever the type of the numbers."""
    return np.multiply(numbers, factor, dtype=complex if np.iscomplexobj(numbers) else float)


def numbers_in(name: str, value: Any, target: Any) -> Any:
    """Return the numbers of a frequency: in the target unit, or for None in its own.

    The target may be the text "1/s". A value without a unit stays as it is.
    """
    numbers, unit = split(value)
    warn_of_hertz(name, unit)
    if unit is None or target is None:
        return numbers
    if isinstance(target, str):
        target = type(unit)(target) if _is_pint(unit) else sys.modules["astropy.units"].Unit(target)
    return _converted(numbers, _factor(name, unit, target))


def _attach(values: Any, unit: Any) -> Any:
    return (1.0 * unit) * values if _is_pint(unit) else values << unit


class Units:
    """The units of one call, as its arguments and its resolution, if any, have them."""

    def __init__(self, function: str, arguments: dict[str, Any], resolution: Any) -> None:
        self.numbers: dict[str, Any] = {}
        units = {}
        for name, value in arguments.items():
            self.numbers[name], unit = split(value)
            if unit is None:
                if isinstance(value, np.ndarray) and getattr(value, "units", None) is not None:
                    warn_caller(f"{function}: the unit of {name} is from an unknown library")
            elif _POWERS[name] == 0:
                self.numbers[name] = self.numbers[name] * _factor(name, unit, unit / unit)
            else:
                units[name] = unit
                if name != "ends":  # which have the unit of the edges
                    warn_of_hertz(f"{function}: {name}", unit)
        self.time = self.shown = None
        if units:
            self._convert(function, units, resolution)

    def _convert(self, function: str, units: dict[str, Any], resolution: Any) -> None:
        bare = [name for name in self.numbers if _POWERS[name] and name not in (*units, "ends")]
        if resolution is not None and resolution._unit is None:
            bare = ["the resolution"]
        if bare == ["width"]:
            if np.any(self.numbers["width"]):
                raise ValueError(f"{function}: omega has a unit, so width needs one too")
        elif bare:
            name, unit = next(iter(units.items()))
            warn_caller(
                f"{function}: {name} is in '{unit}' but {bare[0]} has no unit, so units are ignored"
            )
            return
        self.time = units["tau"] if resolution is None else resolution._unit**-1
        self.shown = units.get("tau", self.time)
        for name, unit in units.items():
            factor = _factor(name, unit, self.time ** _POWERS[name])
            self.numbers[name] = _converted(self.numbers[name], factor)

    def attach(self, values: Any, power: int) -> Any:
        """Give a result that goes with this power of time its unit, after that of tau."""
        if self.time is None or self.shown is None or power == 0:
            return values
        return _attach(values * _factor("tau", self.time, self.shown) ** power, self.shown**power)
