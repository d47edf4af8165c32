# On a tag: builds one abi3 wheel per system and the Windows installer, tests them, and attaches
# them to a release. Started by hand, it does all but the last.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  # The latest of a series for which python.org still makes binaries.
  EMBEDDED_PYTHON: "3.14.8"

defaults:
  run:
    shell: bash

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
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          args: --release --locked --out dist
          manylinux: auto
      - name: Try the wheel outside the checkout
        run: |
          python -m pip install dist/*.whl
          cd "$RUNNER_TEMP"
          breakqty demo
          breakqty paper | grep "502 (499)"
          breakqty excel build -o breakqty.xlam
      - name: Run the tests
        if: runner.os == 'Windows'
        run: |
          python -m pip install "pip>=25.1"
          python -m pip install --group test
          python -m pytest -q tests
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.os }}
          path: dist/*.whl

  installer:
    needs: wheel
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v8
        with:
          name: wheel-windows-latest
          path: wheel
      - name: Package python.org's embeddable build
        run: |
          curl --fail --location --output python.zip \
            "https://www.python.org/ftp/python/$EMBEDDED_PYTHON/python-$EMBEDDED_PYTHON-embed-amd64.zip"
          scripts/package-windows python.zip wheel/*.whl
      - uses: actions/upload-artifact@v7
        with:
          name: installer
          path: dist/*-setup.exe

  try-installer:
    needs: installer
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: installer
          path: dist
      - name: Install, call a function through the DLL, and uninstall
        shell: pwsh
        run: |
          $setup = Start-Process (Get-Item dist/*-setup.exe) /S -Wait -PassThru
          Get-Content $env:TEMP/breakqty-setup.log
          if ($setup.ExitCode) { throw "the installer ended with $($setup.ExitCode)" }
          $folder = "$env:LOCALAPPDATA/Programs/breakqty"
          & $folder/bin/breakqty.exe excel doctor
          if ($LASTEXITCODE) { throw "the doctor found a problem" }
          $call = '["breakqty.excel.functions", "BQ_OPTIMAL", [10.0, 10.0, 10.0, 2.0, 1.0, 10.0, -1.0, 50.0]]'
          $answer = $call | & $folder/breakqty-python/python.exe -I tests/windows/addin_link.py
          if ($answer -notlike "?21.496*") { throw "BQ_OPTIMAL gave $answer" }
          $removal = Start-Process $folder/uninstall.exe "/S _?=$(Resolve-Path $folder)" -Wait -PassThru
          if ($removal.ExitCode) { throw "the uninstaller ended with $($removal.ExitCode)" }
          if (Test-Path $folder/breakqty-python) { throw "the uninstaller left files" }

  release:
    if: github.event_name == 'push' && github.ref_type == 'tag'
    needs: [wheel, try-installer]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - name: Attach the installer and the wheels
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          test -f "dist/breakqty-${GITHUB_REF_NAME#v}-setup.exe"
          gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --generate-notes
