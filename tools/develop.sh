#!/usr/bin/env bash
# Install the checkout as editable, with all tools, into the active virtual environment.
# Usage: tools/develop.sh [EXTRAS], where EXTRAS, with commas, replaces the full list.
set -euo pipefail
cd "$(dirname "$0")/.."
python -c 'import sys; sys.exit(sys.prefix == sys.base_prefix and "error: activate a venv first")'
python -m pip install --quiet 'pip>=25.1'  # the first with dependency groups
python -m pip install --quiet --group build
python -m pip install --quiet --no-build-isolation --editable ".[${1:-test,integration,docs,lint}]"
