"""The names of quantities as a paper would print them."""

import re

TAU, BETA = "\N{GREEK SMALL LETTER TAU}", "\N{GREEK SMALL LETTER BETA}"
OMEGA, SIGMA = "\N{GREEK SMALL LETTER OMEGA}", "\N{GREEK SMALL LETTER SIGMA}"
EPSILON, DELTA = "\N{GREEK SMALL LETTER EPSILON}", "\N{GREEK CAPITAL LETTER DELTA}"
_WORDS = {
    "tau": TAU,
    "beta": BETA,
    "Angstrom": "\N{LATIN CAPITAL LETTER A WITH RING ABOVE}",
    "^2": "\N{SUPERSCRIPT TWO}",
    "+/-": "\N{PLUS-MINUS SIGN}",
    "(C)": "(\N{DEGREE SIGN}C)",
    "(F)": "(\N{DEGREE SIGN}F)",
}
_SUBSCRIPTS = {str(digit): chr(0x2080 + digit) for digit in range(10)}


def typeset(text: str) -> str:
    """Turn "tau0 (ps)" into the Greek letter with a subscript, and so on."""
    for word, symbol in _WORDS.items():
        text = text.replace(word, symbol)
    return re.sub(f"(?<=[{TAU}{BETA}T])\\d", lambda digit: _SUBSCRIPTS[digit[0]], text)


def part_names(kind: str, unit: str) -> tuple[str, str]:
    """Return the labels of the axes for the real part and for the loss."""
    if kind == "dielectric":
        return f"{EPSILON}\N{PRIME}", f"{EPSILON}\N{DOUBLE PRIME}"
    suffix = f" ({unit})" if unit else " modulus"
    return f"storage{suffix}", f"loss{suffix}"
