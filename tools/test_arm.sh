#!/usr/bin/env bash
# Build the aarch64 wheel and test it under emulation. This needs Debian on x86-64 with AVX2, and
# Python with venv and a C compiler. All else is unpacked into build/arm, without root.
#
# Usage: tools/test_arm.sh [PYTEST ARGUMENT...]
# Without arguments, it runs the tests that depend on the CPU; `tests` runs the whole suite.
# NATIVE_PYTHON may name a Python that has this checkout installed, which saves building it.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=$PWD/build/arm
host=$folder/host     # the emulator and the cross compiler
target=$folder/target # Debian for arm64, with its Python
guest=$folder/guest   # a virtual environment of that Python
source tools/cross/common.sh

# Usage: unpack_packages ARCHITECTURE ROOT PACKAGE...
# It unpacks every dependency too.
unpack_packages() {
    local architecture=$1 root=$2 archives=$folder/apt/archives package
    shift 2
    mkdir -p "$root"
    private_apt "$architecture" update
    private_apt "$architecture" install --download-only --no-install-recommends "$@" >/dev/null
    rm -f "$archives"/libc6_*_amd64.deb # programs for this machine use its own C library
    for package in "$archives"/*.deb; do
        dpkg-deb --extract "$package" "$root"
    done
    rm -r "$folder/apt"
}

# Usage: install_in_guest REQUIREMENT...
install_in_guest() {
    local site=$guest/lib/python$version/site-packages minor script platforms=()
    for minor in {17..28}; do # the versions of glibc that wheels on PyPI ask for
        platforms+=(--platform "manylinux_2_${minor}_aarch64")
    done
    "$tools/bin/pip" install --quiet --upgrade --target "$site" --python-version "$version" \
        --only-binary :all: --platform linux_aarch64 --platform manylinux2014_aarch64 \
        "${platforms[@]}" "$@"
    for script in "$site"/bin/*; do # pip wrote them for this machine's Python
        write_script "$guest/bin/${script##*/}" "exec '$guest/bin/python' '$script'"
    done
}

unpack_debian() {
    local link
    rm -rf "$folder"
    unpack_packages amd64 "$host" qemu-user-static gcc-aarch64-linux-gnu pkgconf
    unpack_packages arm64 "$target" python3 libpython3-dev libc6-dev libstdc++6
    find "$target" -type l -lname '/*' | while read -r link; do
        ln -sfn "$target$(readlink "$link")" "$link"
    done
    echo "$folder" >"$folder/unpacked" # the links are wrong if it moves
}

write_launchers() {
    local qemu="exec '$host/usr/bin/qemu-aarch64-static' -L '$target' -cpu neoverse-n1"
    local on_host="LD_LIBRARY_PATH='$host/usr/lib/x86_64-linux-gnu' exec"
    mkdir -p "$guest/bin" "$folder/bin"
    write_script "$folder/bin/emulate" "$qemu"
    write_script "$folder/bin/cc" "$on_host '$host/usr/bin/aarch64-linux-gnu-gcc' --sysroot='$target'"
    write_script "$folder/bin/pkg-config" "$on_host '$host/usr/bin/pkgconf'"
    # With -0, sys.executable is this script, so the Pythons that a test starts are emulated too.
    write_script "$guest/bin/python" "$qemu -0 '$guest/bin/python' '$target/usr/bin/python3'"
    echo "home = $target/usr/bin" >"$guest/pyvenv.cfg"
    cat >"$folder/cross.ini" <<END
[binaries]
c = '$folder/bin/cc'
cython = '$tools/bin/cython'
exe_wrapper = '$folder/bin/emulate'
pkg-config = '$folder/bin/pkg-config'
python = '$guest/bin/python'

[properties]
sys_root = '$target'
pkg_config_libdir = '$target/usr/lib/aarch64-linux-gnu/pkgconfig'

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
END
}

grep -qx ID=debian /etc/os-release || fail "this needs Debian, whose archive also has arm64"
grep -qw avx2 /proc/cpuinfo || fail "this needs an x86-64 CPU with AVX2, to compare the bits with"

echo "== set-up in $folder"
grep -sqxF "$folder" "$folder/unpacked" || unpack_debian
version=$(readlink "$target/usr/bin/python3" | grep -o '3\..*')
write_launchers
activate_build_tools
install_in_guest numpy

echo "== the aarch64 wheel, after $SECONDS s"
build_wheel linux-aarch64
install_in_guest "$(echo "$folder"/dist/*_aarch64.whl)[test]"

echo "== the bits of neon and avx2, after $SECONDS s"
compare_bits avx2 "$guest/bin/python" neon

echo "== tests, after $SECONDS s"
if (($# == 0)); then
    set -- tests/ufuncs/test_{accuracy,paper_engine,ufuncs,fp_state,fuzz}.py \
        tests/models/test_{resolution,smooth_resolution}.py
fi
"$guest/bin/python" -m pytest -q -p no:cacheprovider "$@"
