#!/usr/bin/env bash
# Build with AddressSanitizer and UBSan, and run the tests of memory at every CPU level.
# Usage: tools/sanitize.sh [SCALE], where python has the test extra; SCALE multiplies the points.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

checks="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
CFLAGS=$checks LDFLAGS=$checks python -m pip install --quiet --no-deps --target "$work" \
    -Csetup-args=-Doptimization=1 .

# Python runs with -S, which keeps out the import hook of an editable install.
PYTHONPATH=$work:$(python -P -c 'import sys; print(*sys.path, sep=":")')
export PYTHONPATH KWWSPECIAL_FUZZ_SCALE=${1:-1}
# Python and NumPy never free some of their memory; tests/test_leaks.py looks for our leaks.
export ASAN_OPTIONS=detect_leaks=0
sanitized() { LD_PRELOAD="$(cc -print-file-name=libasan.so)" python -S -P "$@"; }
module=$(sanitized -c 'from kwwspecial._tables import baseline; print(baseline.__file__)')
grep -q __asan_report "$module" || { echo "error: $module has no sanitizer" >&2; exit 1; }
levels=$(sanitized -c 'from kwwspecial._tables import engine; print(*engine.supported_levels)')
for level in $levels; do
    echo "sanitizers at level $level"
    KWWSPECIAL_CPU=$level sanitized -m pytest -q --capture=sys \
        tests/ufuncs/test_fuzz.py tests/ufuncs/test_identical_bits.py \
        tests/ufuncs/test_laplace.py::test_a_{call_that_needs_every_expansion,complex_value_depends_on_its_arguments_alone} \
        tests/models/test_smooth_resolution.py tests/models/test_batches.py \
        -k "not closed_form and not narrow_line and not any_line_width and not time_domain"
done
