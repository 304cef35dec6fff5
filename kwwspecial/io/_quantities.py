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
    other_kinds={},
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
_IMPEDANCE = (
    r"imped\w*|admitt\w*|(re|im|abs)\w{0,7}z|z(re|im|mod|abs)\w*|z[ps]?[12']+|z[ps]|k?ohms?"
)
_OTHERS = (
    r"(sig(ma)?|cond\w*|kappa|capac\w*|resist\w*"
    r"|rho|chi|mu|[cyr][ps]|suscept\w*|compliance|visc\w*|eta)[12']*|[cyrju]'+"
    r"|y(re|im)\w*|phase|phi|theta|delta|angle|t|temp\w*|time|volt\w*|current|wavelength"
    rf"|(log|lg|ln)\w*'*|lossfactor|err\w*|abs\w*|{_IMPEDANCE}"
)
_MODULI = r"(mod\w*|[mg])[12']*|[eg](stor\w*|loss)"
_PERMITTIVITIES = r"(eps|perm)\w*'*|dielectric"
_CONVERT_IMPEDANCE = (
    "the file holds an impedance Z; first convert it to the permittivity 1/(i omega C0 Z) or the "
    "electric modulus i omega C0 Z, where C0 is the capacitance of the empty cell"
)


def _parts(
    name: str, symbol: str, real: str, imaginary: str, sizes: dict[str, float]
) -> list[Quantity]:
    """Return the real part, the imaginary part and the magnitude of a complex quantity."""
    part = "(part|component)?"
    titles = {
        f"{name}'": rf"{symbol}('|1|re|real{part}|p|prime)|re(al)?{part}(of)?({symbol})?|{real}",
        f"{name}''": rf"{symbol}(''|2|i|im|imag(inary)?{part}|pp|doubleprime)"
        rf"|im(ag(inary)?)?{part}(of)?({symbol})?|{imaginary}",
        f"|{name}|": rf"(abs|mag(nitude)?|complex)(of)?{symbol}"
        rf"|{symbol}(abs|mag(nitude)?|complex{part})|magnitude",
    }
    return [Quantity(*pair, sizes) for pair in titles.items()]


_EPS1, _EPS2, _ABS_EPS = _parts(
    "eps",
    "(rel(ative)?|dielectric)?(eps|e|permittivity|perm|constant)r?",
    "(rel(ative)?)?permittivity(eps')?|epsr?|permittivityr|er|storage|dk|dielectricconstant(eps')?",
    "(dielectric)?loss(eps'')?",
    _PURE,
)
CHI1, CHI2, _ = _parts("chi", "(ac|magnetic)?(chi|susceptibility)", "chi'", "chi''", _PURE)
DIELECTRIC = Layout(
    [[FREQUENCY, OMEGA], [_EPS1, _ABS_EPS, CHI1, TANGENT], [_EPS2, CHI2, TANGENT]],
    [TEMPERATURE, NUMBER],
    foreign=f"{_MODULI}|{_OTHERS}",
    other_kinds={
        _IMPEDANCE: _CONVERT_IMPEDANCE,
        _MODULI: "the file holds a modulus; use 'fit modulus', or fit_modulus or read_modulus "
        "in Python",
        r"(sig(ma)?|cond\w*)'*": "first convert a conductivity to eps'' = sigma' / (omega eps0)",
    },
)

_PASCAL = {"millipa": 1e-3, "pa|n/m2": 1, "kpa": 1e3, "megapa|n/mm2": 1e6, "gpa": 1e9}
_KIND = "shear|tensile|young'?s|dynamic|electric"
_FILLER = f"({_KIND}|mod(ulus)?|component|part|[gem]'{{1,2}}){{0,4}}"  # the rest of a long title
_G1, _G2, _ABS_G = _parts(
    "modulus",
    f"({_KIND})?([gem]|mod(ulus)?)",
    f"[gem]stor(age)?|{_FILLER}(storage|elastic){_FILLER}",
    f"[gem]loss|{_FILLER}(loss|viscous){_FILLER}",
    _PURE | _PASCAL | {"dyne?s?/cm2": 0.1, "psi": 6894.757},
)
MODULUS = Layout(
    [[FREQUENCY, OMEGA], [_G1, _ABS_G, TANGENT], [_G2, TANGENT]],
    [TEMPERATURE, NUMBER],
    foreign=f"{_PERMITTIVITIES}|{_OTHERS}",
    other_kinds={
        _IMPEDANCE: _CONVERT_IMPEDANCE,
        _PERMITTIVITIES: "the file holds a permittivity; use 'fit dielectric', or fit_dielectric "
        "or read_dielectric in Python",
    },
)
