"""Make a text from a file, or a file's name, safe to show."""


def escaped(text: str) -> str:
    """Spell out the control characters."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
