name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: bash .ci/run --all

  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - run: pipx run build --sdist
      - uses: actions/upload-artifact@v6
        with:
          name: sdist
          path: dist/

  wheel:
    needs: sdist
    strategy:
      fail-fast: false
      matrix:
        include:
          - {family: x86_64, runner: ubuntu-latest}
          - {family: aarch64, runner: ubuntu-24.04-arm}
          - {family: windows, runner: windows-2022}
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: sdist
      - name: Use the runner's MinGW-w64
        if: runner.os == 'Windows'
        run: |
          /c/mingw64/bin/gcc --version
          printf '%s\n' 'C:\mingw64\bin' >>"$GITHUB_PATH"
      - run: pipx run cibuildwheel --output-dir dist ./*.tar.gz
      - name: Check the DLLs that the wheel needs
        if: runner.os == 'Windows'
        run: |
          python -m pip install pefile
          python tools/check_windows_wheel.py dist/*.whl
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-${{ matrix.family }}
          path: dist/

  wheel-on-later-pythons:
    needs: wheel
    strategy:
      fail-fast: false
      matrix:
        python: ["3.12", "3.13", "3.14"]
        family: [x86_64, aarch64, windows]
        include:
          - {family: x86_64, runner: ubuntu-latest}
          - {family: aarch64, runner: ubuntu-24.04-arm}
          - {family: windows, runner: windows-2022}
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/download-artifact@v7
        with:
          name: wheel-${{ matrix.family }}
          path: dist/
      - run: pip install "$(echo dist/*-abi3-*.whl)[test]"
      - run: pytest

  manual:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install ".[docs]"
      - run: sphinx-build -W docs build/docs/html
      - uses: actions/upload-pages-artifact@v5
        with:
          path: build/docs/html

  publish-manual:
    if: github.ref == 'refs/heads/main'
    needs: [checks, manual]
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment: github-pages
    steps:
      - uses: actions/deploy-pages@v5
