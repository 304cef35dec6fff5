# What tools/test_arm.sh and tools/test_windows.sh share. They set $folder, and work in the checkout.
export OPENBLAS_NUM_THREADS=1 PIP_DISABLE_PIP_VERSION_CHECK=1
tools=$folder/tools # a virtual environment of this machine's, with the build tools

fail() {
    echo "error: $1" >&2
    exit 1
}

# Usage: write_script PATH COMMAND
write_script() {
    printf '#!/bin/sh\n%s "$@"\n' "$2" >"$1"
    chmod +x "$1"
}

# Usage: private_apt ARCHITECTURE ARGUMENT...
# apt-get with lists of its own, in $folder/apt. For it nothing is installed, and it needs no root.
private_apt() {
    local architecture=$1 state=$folder/apt
    shift
    mkdir -p "$state/lists/partial" "$state/archives/partial"
    touch "$state/status"
    apt-get -qq -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" \
        -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state" \
        -o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3 "$@"
}

# Usage: activate_build_tools [REQUIREMENT...]
activate_build_tools() {
    [[ -x $tools/bin/pip ]] || python3 -m venv "$tools"
    export PATH=$tools/bin:$PATH
    pip install --quiet 'pip>=25.1' build patchelf "$@" # the first pip with dependency groups
    pip install --quiet --group build
}

# Usage: build_wheel PLATFORM [OPTION...]
# Builds with $folder/cross.ini, into $folder/dist.
build_wheel() {
    rm -rf "$folder/dist"
    _PYTHON_HOST_PLATFORM=$1 python -m build --wheel --no-isolation --outdir "$folder/dist" \
        -Csetup-args=--cross-file="$folder/cross.ini" "${@:2}" >"$folder/build.log" 2>&1 ||
        { cat "$folder/build.log"; fail "the build failed"; }
}

# Usage: compare_bits NATIVE_LEVEL PYTHON LEVEL
# Stops unless the table engine of that Python gives the bits of this machine's.
compare_bits() {
    if [[ -z ${NATIVE_PYTHON:-} ]]; then
        NATIVE_PYTHON=$tools/bin/python
        pip install --quiet --no-build-isolation .
    fi
    KWWSPECIAL_CPU=$1 "$NATIVE_PYTHON" tests/table_digests.py >"$folder/native.txt"
    KWWSPECIAL_CPU=$3 "$2" tests/table_digests.py | tr -d '\r' >"$folder/foreign.txt"
    diff "$folder/native.txt" "$folder/foreign.txt" || fail "the bits differ at the level $3"
    echo "$3 gives the bits of this machine's $1 in $(wc -l <"$folder/native.txt") loops"
}
