"""Who hears Ctrl-C while a workbook is read."""

import signal

import pytest
from breakqty._cli import ctrl_c


@pytest.mark.parametrize(
    ("name", "size", "handler"),
    [
        ("large.XLSX", 6_000_000, signal.SIG_DFL),
        ("small.xlsx", 1000, signal.default_int_handler),
        ("large.csv", 6_000_000, signal.default_int_handler),
    ],
)
def test_the_system_does_only_for_a_large_workbook(tmp_path, name, size, handler):
    (tmp_path / name).write_bytes(bytes(size))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with ctrl_c.at_once_if_large_workbook([tmp_path / "gone.xlsx", tmp_path / name]):
            assert signal.getsignal(signal.SIGINT) is handler
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
