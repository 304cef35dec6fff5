"""The quantities that files hold: their titles and units, as `plain` spells them."""

import math

from ._titles import Layout, Quantity

# What tells spectra apart
Q = Quantity(
    "Q",
    "(mod|abs)?q|(momentum|wavevector)(transfer)?",
    {
        "|(1?/|inv(erse)?|per)?a(a|ng(stroe?ms?)?)?1?": 1,
        "(1?/|inv|per)nm|nm1": 0.1,
        "(1?/|inv|per)um|um1": 1e-4,
        "(1?/|inv|per)cm|cm1": 1e-8,
        "(1?/|inv|per)m|m1": 1e-10,
    },
)
TEMPERATURE = Quantity(
    "T",
    "(m|meas(ured)?|sample|set|nominal)?(t|temp|temperature?)(s|m|meas|sample|set(point)?|nom)?",
    {"|k|kelvin|(deg|o|[^ -~]*)[cf]|celsius": 1},  # a wrong code page garbles the degree sign
)
ANGLE = Quantity("angle", "(scattering)?angle|(2|two)theta", {"|deg(rees?)?": 1})
NUMBER = Quantity("spectrum", "(spectrum|spectra|group|sweep)(no|nr|number|index)?", {"": 1})

# Neutron spectra
ENERGY = Quantity(
    "E",
    "(d|delta)?e|en|energy(transfers?)?|(h|hbar|ħ)?(w|omega)",
    {"mev": 1, "(u|mu|micro)ev": 1e-3, "nev": 1e-6, "ev": 1e3},
    "meV",
)
SIGNAL = Quantity("S", "s(qe|qw|qomega|e|w)?|i|int(ensity)?|counts?|signal")
SIGMA = Quantity(
    "sigma", "sig(ma)?[si]?|[si]?err(ors?)?(bars?)?|d(s|i|intensity)|st?d(dev)?|uncertainty"
)
NEUTRON = Layout(
    [[ENERGY], [SIGNAL], [SIGMA]],
    [Q, ANGLE, TEMPERATURE, NUMBER],
    foreign=r"var(iance)?|weights?|t|temp\w*|time|tof|channel|wavelength|lambda|freq\w*|f|nu"
    r"|(log|lg|ln)\w*|chi'*|suscept\w*|fit|model|resid\w*",
    is_neutron=True,
)

# Sweeps over frequency
_RADIAN = 0.5 / math.pi
_HERTZ = {"hz|hertz|1/s|s1": 1, "millihz": 1e-3, "khz": 1e3, "megahz": 1e6, "ghz": 1e9, "thz": 1e12}
FREQUENCY = Quantity(
    "frequency", "f|nu|fre?q(uenc[ey]|uenz)?", _HERTZ | {"rad/?s(ec)?1?": _RADIAN}, "Hz"
)
OMEGA = Quantity(
    "omega", "w|omega|ang(ular)?freq(uency)?", {"rad/?s(ec)?1?|1/s|s1": _RADIAN}, "rad/s"
)
_PURE = {"1?|au|arb(units?)?|none|dimensionless|unitless": 1.0}
TANGENT = Quantity(
    "tan(delta)",
    "t(an|g)(d|del|delta)?|losstan(gent)?|dissipation(factor)?|df",
    _PURE | {"%": 0.01},
)
_OTHERS = (
    r"(sig(ma)?|cond\w*|kappa|imped\w*|admitt\w*|capac\w*|resist\w*"
    r"|rho|chi|mu|[czyr][ps]|suscept\w*|compliance|visc\w*|eta)[12']*|[czyrju]'+"
    r"|[zy](re|im)\w*|phase|phi|theta|delta|angle|t|temp\w*|time|volt\w*|current|wavelength"
    r"|(log|lg|ln)\w*'*|lossfactor|err\w*|abs\w*"
)


def _parts(symbol: str, real: str, imaginary: str) -> tuple[str, str, str]:
    """Return the titles of a complex quantity's real part, imaginary part and magnitude."""
    return (
        rf"{symbol}('|1|re|real|p|prime)|re(al)?(part)?(of)?({symbol})?|{real}",
        rf"{symbol}(''|2|i|im|imag|imaginary|pp|doubleprime)"
        rf"|im(ag(inary)?)?(part)?(of)?({symbol})?|{imaginary}",
        rf"(abs|mag(nitude)?|complex)(of)?{symbol}|{symbol}(abs|mag(nitude)?)|magnitude",
    )


def _sweep(
    symbol: str, titles: tuple[str, str, str], sizes: dict[str, float], foreign: str
) -> Layout:
    names = f"{symbol}'", f"{symbol}''", f"|{symbol}|"
    storage, loss, magnitude = (Quantity(*pair, sizes) for pair in zip(names, titles, strict=True))
    needs = [[FREQUENCY, OMEGA], [storage, magnitude, TANGENT], [loss, TANGENT]]
    return Layout(needs, [TEMPERATURE, NUMBER], f"{foreign}|{_OTHERS}")


DIELECTRIC = _sweep(
    "eps",
    _parts(
        "(rel(ative)?)?(eps|e|permittivity|perm)r?",
        "(eps|permittivity)r?|er|storage|dk|dielectricconstant",
        "(dielectric)?loss",
    ),
    _PURE,
    foreign=r"(mod\w*|[mg])[12']*|[eg](stor\w*|loss)",
)
_PASCAL = {"millipa": 1e-3, "pa|n/m2": 1, "kpa": 1e3, "megapa|n/mm2": 1e6, "gpa": 1e9}
MODULUS = _sweep(
    "modulus",
    _parts(
        "([gem]|mod(ulus)?)",
        "[gem]stor(age)?|(storage|elastic)(mod(ulus)?)?([ge]')?",
        "[gem]loss|(loss|viscous)(mod(ulus)?)?([ge]'')?",
    ),
    _PURE | _PASCAL | {"dyne?s?/cm2": 0.1, "psi": 6894.757},
    foreign=r"(eps|perm)\w*'*|dielectric",
)
