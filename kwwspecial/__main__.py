"""The command ``kwwspecial``, for ``python -m kwwspecial``."""

from ._cli.main import main as main

if __name__ == "__main__":
    raise SystemExit(main())
