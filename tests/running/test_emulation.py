"""An x64 Python on Windows on ARM."""

import os
import platform
import sys

import pytest
from breakqty._running import emulation


@pytest.mark.parametrize(
    ("system", "built_for", "machine", "is_skipped"),
    [
        ("win32", "AMD64", "ARM64", True),
        ("win32", "AMD64", "AMD64", False),
        ("win32", "ARM64", "ARM64", False),
        ("darwin", "Clang", "arm64", False),
    ],
)
def test_polars_check_is_skipped_only_there(system, built_for, machine, is_skipped, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(os, "environ", environment := {})
        patched.setattr(sys, "platform", system)
        patched.setattr(sys, "version", f"3.14.8 [MSC v.1944 64 bit ({built_for})]")
        patched.setattr(platform, "machine", lambda: machine)
        emulation.allow_polars()
    assert ("POLARS_SKIP_CPU_CHECK" in environment) == is_skipped
