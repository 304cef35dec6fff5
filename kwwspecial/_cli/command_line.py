"""Write commands that the user can paste into a shell."""

import re
import shlex
import shutil
import sys
from pathlib import Path


def quoted(word: str) -> str:
    """Quote a word so that sh, PowerShell and, where it can, cmd.exe read it alike."""
    if re.fullmatch(r"[\w./:=-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`!\\]', word) else f'"{word}"'


def program() -> str:
    """Whoever has typed "python -m kwwspecial" may not have `kwwspecial` on the path."""
    if sys.orig_argv[1:3] != ["-m", "kwwspecial"]:
        return "kwwspecial"
    python = Path(sys.executable)
    name = python.name.removesuffix(".exe")
    is_on_path = Path(shutil.which(name) or "") == python
    return f"{name if is_on_path else quoted(python.as_posix())} -m kwwspecial"


def with_flags(words: list[str], flags: list[str]) -> str:
    """Return the command ``fit`` with further flags, which replace any of the same names."""
    end = words.index("--") if "--" in words else len(words)
    replaced = {flag for flag in flags if flag.startswith("--")} - {"--extra"}  # that one adds up
    kept = [
        word
        for before, word in zip(["", *words], words[:end], strict=False)
        if word.partition("=")[0] not in replaced and before not in replaced
    ]
    return " ".join([program(), "fit", *map(quoted, [*kept, *flags, *words[end:]])])
