"""The quantities that files hold: their titles and units, as `plain` spells them."""

import math

from ._titles import Formula, Layout, Quantity

# What tells spectra apart
Q = Quantity(
    "Q",
    "(mod|abs)?q|(momentum|wavevector)(transfer)?",
    {
        "|(1?/|inv(erse)?|per)?a(a|ng(stroe?ms?)?)?1?": 1,
        "(1?/|inv(erse)?|per)(nm|nanomet(er|re)s?)|(nm|nanomet(er|re)s?)1": 0.1,
        "(1?/|inv|per)um|um1": 1e-4,
        "(1?/|inv|per)cm|cm1": 1e-8,
        "(1?/|inv|per)m|m1": 1e-10,
    },
    hints="[kxy]|q(mod|abs|el|elastic)|scatteringvector",
)
DEGREES = "deg(rees?)?|grad|o"
TEMPERATURE = Quantity(
    "T",
    "(m|meas(ured)?|sample|set|nominal)?(t|temp|temp[eé]ratur[ae]?|температура|温度)"
    "(s|m|meas|sample|set(point)?|nom)?",
    # A wrong code page garbles the degree sign.
    {rf"|k|kelvin|({DEGREES}|[^ -~]*)(c|cel(sius)?|f|fahrenheit)|deg(rees?)?k?": 1, "mk": 1e-3},
)
_Q_SQUARED = Quantity(
    "Q^2",
    rf"({Q.titles})(\^2|sq|squared?|\*q)",
    {"|(1?/|inv|per)?a(a|ng(stroe?ms?)?)?2": 1, "(1?/|inv|per)?nm2": 0.01},
)
_INVERSE_TEMPERATURE = Quantity(
    "1/T",
    rf"(1?k?/|inv(erse)?)({TEMPERATURE.titles})|({TEMPERATURE.titles})\^-1",
    {"|k|1?/k|k1": 1},
)
_LABEL_FORMULAS = [Formula(_Q_SQUARED, Q, 2), Formula(_INVERSE_TEMPERATURE, TEMPERATURE, -1)]
ANGLE = Quantity("angle", "(scattering)?angle|(2|two)theta", {"|deg(rees?)?": 1})
NUMBER = Quantity("spectrum", "(spectrum|spectra|group|sweep)(no|nr|number|index)?", {"": 1})

# Neutron spectra
ENERGY = Quantity(
    "E",
    "(d|delta)?e|en|energy(transfers?|loss|gain)?|(h|hbar|ħ)?(w|omega)",
    {"mev": 1, "(u|mu|micro)ev": 1e-3, "nev": 1e-6, "ev": 1e3},
    "meV",
    hints=r"x\d?|[eé]nerg(ie|ies|ia|ía)?(übertrag)?|e(ner(gy)?)?(tr|trans|transfer|loss|gain|shift)"
    "|transfer|eief|efei|(h|hbar)(nu|v|o)|deltaenergy|e[1t]|cent(er|re)s?|能量|энергия",
)
_SIGNALS = "s(qe|qw|qomega|e|w)?|i|int(ensity)?|counts?|signal"
_VAGUE_SIGNALS = (
    r"(norm(ali[sz]ed)?|scatter(ed|ing))?"
    rf"({_SIGNALS}|y|n|cts|cnts|cps|(count)?rate|inten\w{{0,6}}|iq[ew]|sinc|data|values?|spectrum"
    r"|amp(litude)?|res(olution)?|van(a|adium)?|sample|z(ä|ae)hlrate|(dynamic)?structurefactor"
    r"|scattering(function)?|crosssection|ddcs|强度|интенсивность)(norm(ali[sz]ed)?)?"
    "(per(s|sec(ond)?|min(ute)?|mon(itor)?|channel|bin))?"
)
_ERRORS = (
    "sig(ma)?s?|e|err(ors?|eur|ore)?(bars?)?|unc(ert(aint(y|ies))?)?|esd|sem?|rms|noise"
    "|(mess)?fehler(balken)?"
    "|incert(itude|idumbre|ezz?a)|unsicherheit|standardabweichung|erro|误差|ошибка|погрешность"
    "|(st?d|stand(ard)?|stat(istical)?|abs(olute)?|poisson)(dev(iation)?|err(or)?|uncertainty)?|stdev"
)
# The title of S may only name the sample, as "300K" does, or "water" before "water_err".
SIGNAL = Quantity("S", _SIGNALS, hints=rf"({_VAGUE_SIGNALS})?\d*")
SIGMA = Quantity(
    "sigma",
    "1?sig(ma)?[si]?|[si]?err(ors?)?(bars?)?|d(s|i|intensity)|st?d(dev)?|uncertainty|sqrt(n|counts?)",
    hints=rf"({_VAGUE_SIGNALS})?({_ERRORS})|({_ERRORS}|d|delta|s|u)(of|in|on)?({_VAGUE_SIGNALS})",
)
_CROSS_SECTION = Quantity("cross section", r"d\^?2?(s|sig|sigma)(/?d(o|om|omega|w|ef?'?)){2}")
NEUTRON = Layout(
    [[ENERGY], [SIGNAL], [SIGMA]],
    [Q, ANGLE, TEMPERATURE, NUMBER],
    [*_LABEL_FORMULAS, Formula(_CROSS_SECTION, SIGNAL)],
    foreign=r"var(iance)?|weights?|t|temp\w*|time|tof|channel|wavelength|lambda|freq\w*|f|nu"
    r"|(log|lg|ln)\w*|chi'*|suscept\w*|fit|model|resid\w*",
    other_kinds={},
    is_neutron=True,
)

# Sweeps over frequency
_RADIAN = 0.5 / math.pi
_HERTZ = {"hz|hertz|1/s|s1": 1, "millihz": 1e-3, "khz": 1e3, "megahz": 1e6, "ghz": 1e9, "thz": 1e12}
_RADIANS = {"rad/?s(ec)?1?": _RADIAN}
FREQUENCY = Quantity(
    "frequency",
    "f|nu|fre?q(uenc[ey]|uenz)?",
    _HERTZ | _RADIANS,
    "Hz",
    hints=r"x\d?|f1|fr|fr[eé][qck]\w{0,7}|częstotliwość|频率|周波数|частота",
)
OMEGA = Quantity(
    "omega",
    r"w|omega|(ang(ular)?|circular)freq(uency)?|(kreis|winkel)frequenz|pulsa(tion|zione)"
    r"|fr[eé][qc]\w{0,7}ang[uo]la(r|ire|re)|角频率|角周波数",
    _RADIANS | {"1/s|s1": _RADIAN},
    "rad/s",
)
_TWO_PI_F = Quantity(
    "2 pi f",
    f"(({OMEGA.titles})?(2|two)pi({FREQUENCY.titles})|({FREQUENCY.titles})[*x]?2pi)",
    {unit: size * _RADIAN for unit, size in _HERTZ.items()} | _RADIANS,
    "rad/s",
)
_OMEGA_BY_TWO_PI = Quantity("omega / 2 pi", f"({OMEGA.titles})/2pi", _HERTZ, "Hz")
_SWEEP_FORMULAS = [
    Formula(_TWO_PI_F, OMEGA),
    Formula(_OMEGA_BY_TWO_PI, FREQUENCY),
    *_LABEL_FORMULAS[1:],
]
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
_MODULI = r"mod(ul\w*)?[12']*|[mg][12']+|abs[mg]|[eg](stor\w*|loss)"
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
    hints = [
        rf"[xy]\d?|k?'|{symbol}(r|s|dash|el|elastic)?|storage{symbol}|realteil|inphase"
        r"|permitt?ivi\w{1,3}|(partie|parte)?r[eé](elle|ale?)",
        rf"[xy]\d?|k?''|{symbol}(l|b|ii|ss|d?prime2|[d2]p(rime)?|second|loss|img)|loss({symbol}|es)"
        r"|(partie|parte)?imm?agin\w{0,8}|verluste?|pertes?(diélectriques?)?|p[eé]rdidas|outofphase",
        "",
    ]
    return [
        Quantity(*pair, sizes, hints=own) for pair, own in zip(titles.items(), hints, strict=True)
    ]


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
    _SWEEP_FORMULAS,
    foreign=rf"[mg]|mod\w*|{_MODULI}|{_OTHERS}",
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
_MODULE = "m[oó]dul[eo](de)?"  # French, Spanish, Italian and Portuguese
_G1, _G2, _ABS_G = _parts(
    "modulus",
    f"({_KIND})?([gem]|mod(ulus)?)",
    f"[gem]stor(age)?|{_FILLER}(storage|elastic){_FILLER}|speichermodul|储能模量|貯蔵弾性率"
    f"|{_MODULE}(conservati(on|vo)|stockage|almacenamiento|armazenamento|[eé]l[aá]sti(que|co))",
    f"[gem]loss|{_FILLER}(loss|viscous){_FILLER}|verlustmodul|损耗模量|損失弾性率"
    f"|{_MODULE}(pertes?|p[eé]rdidas?|perda|dissipativo|visqueux|viscoso)",
    _PURE | _PASCAL | {"dyne?s?/cm2": 0.1, "psi": 6894.757},
)
MODULUS = Layout(
    [[FREQUENCY, OMEGA], [_G1, _ABS_G, TANGENT], [_G2, TANGENT]],
    [TEMPERATURE, NUMBER],
    _SWEEP_FORMULAS,
    foreign=f"{_PERMITTIVITIES}|{_OTHERS}",
    other_kinds={
        _IMPEDANCE: _CONVERT_IMPEDANCE,
        _PERMITTIVITIES: "the file holds a permittivity; use 'fit dielectric', or fit_dielectric "
        "or read_dielectric in Python",
    },
)
