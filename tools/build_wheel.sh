#!/usr/bin/env bash
# Build the sdist of the last commit and, from it, a manylinux wheel. Both go to dist/.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

python3 -m venv "$work/venv"
export PATH="$work/venv/bin:$PATH"
pip install --quiet build auditwheel patchelf
python -m build --outdir "$work/built"
auditwheel repair --strip --plat "manylinux_2_17_$(uname -m)" \
    --wheel-dir "$work/dist" "$work"/built/*.whl
auditwheel show "$work"/dist/*.whl

size=$(stat -c %s "$work"/dist/*.whl)
echo "the wheel has $size bytes"
if ((size >= 10000000)); then
    echo "error: that is over the limit of 10 MB" >&2
    exit 1
fi
mkdir -p dist
cp "$work"/built/*.tar.gz "$work"/dist/*.whl dist/
