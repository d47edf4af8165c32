# Builds one abi3 wheel per system, so that users need no Rust, and tries each outside the checkout.
name: wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, target: x64 }
          - { os: macos-latest, target: universal2-apple-darwin }
          - { os: ubuntu-latest, target: x86_64 }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          args: --release --locked --out dist
          manylinux: auto
      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl
          cd "$RUNNER_TEMP"
          breakqty demo
          breakqty paper | grep "502 (499)"
          breakqty excel build -o breakqty.xlam
      - name: Try the installer
        if: runner.os == 'Windows'
        run: |
          cd "$RUNNER_TEMP"
          breakqty excel install
          breakqty excel doctor
          breakqty excel uninstall
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist/*.whl
