#!/usr/bin/env bash
# Build the wheel for Windows with MinGW, and test it under Wine. This needs Debian 12 on x86-64
# with AVX2, and Python with venv and GCC. All else is unpacked into build/windows, without root.
#
# Usage: tools/test_windows.sh [PYTEST ARGUMENT...]
# Without arguments, it runs the whole suite. The wheel is left in build/windows/dist, and
# build/windows/python runs the Python for Windows that has it installed.
# NATIVE_PYTHON may name a Python that has this checkout installed, which saves building it.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=$PWD/build/windows
source tools/cross/common.sh
source tools/cross/windows_python.sh

# What the tests need. pip on Linux does not see that Windows also needs colorama and tzdata.
install_requirements() {
    python - >"$folder/requirements.txt" <<'END'
import tomllib

with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
wanted = project["dependencies"] + project["optional-dependencies"]["test"]
print(*wanted, "pip", "colorama", "tzdata", sep="\n")
END
    cmp -s "$folder/requirements.txt" "$home/requirements.txt" && return
    pip_for_windows install --upgrade --no-compile --target "$home/Lib/site-packages" \
        --requirement "$folder/requirements.txt"
    cp "$folder/requirements.txt" "$home"
}

grep -qx VERSION_CODENAME=bookworm /etc/os-release || fail "this needs Debian 12"
grep -qw avx2 /proc/cpuinfo || fail "this needs an x86-64 CPU with AVX2"

echo "== set-up in $folder"
mkdir -p "$folder"
activate_build_tools pefile
set_up_windows_python
install_requirements
# Otherwise Wine would boot anew for each program.
"$wine_programs/wineserver" --kill || true
"$wine_programs/wineserver" --persistent </dev/null >/dev/null 2>&1
trap '"$wine_programs/wineserver" --kill' EXIT
"$folder/wine" cmd /c exit </dev/null >/dev/null 2>&1

echo "== the wheel for Windows, after $SECONDS s"
build_wheel win-amd64 -Cbuild-dir="$folder/meson"
wheel=$(echo "$folder"/dist/*-win_amd64.whl)
python tools/check_windows_wheel.py "$wheel"
"$folder/python" -m pip --isolated install --quiet --disable-pip-version-check --no-index \
    --no-deps --force-reinstall --no-warn-script-location "Z:$wheel"

echo "== the bits of Windows and Linux, after $SECONDS s"
for level in baseline avx2; do
    compare_bits "$level" "$folder/python" "$level"
done

echo "== tests, after $SECONDS s"
"$folder/python" -P -m pytest -q -p no:cacheprovider "$@"
