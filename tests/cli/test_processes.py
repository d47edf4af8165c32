"""The command as a process of its own: its output, its drawing and its broken libraries."""

import os
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from breakqty import _synthetic

COSTS = [f"--{name.replace('_', '-')}={value}" for name, value in _synthetic.SETTINGS.items()]
ITEM = [*COSTS[1:], "--order-rate=10", "--size-mean=10", "--size-sd=10"]


def run(folder, *arguments, **variables):
    command = [sys.executable, "-m", "breakqty", *arguments]
    return subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True)


@pytest.mark.parametrize(
    ("variables", "shown"),
    [
        ({"LC_ALL": "POSIX", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}, "Łożysko".encode()),
        ({"PYTHONIOENCODING": "cp1252"}, rb"\u0141o\u017cysko"),
    ],
)
def test_redirected_output_loses_no_letter(tmp_path, variables, shown):
    if "PYTHONIOENCODING" in variables and sys.flags.ignore_environment:
        pytest.skip("the installer's Python takes no settings from the environment")
    _synthetic.orders(items=1).with_columns(item=pl.lit("Łożysko")).write_csv(tmp_path / "o.csv")
    assert shown in run(tmp_path, "plan", "o.csv", *COSTS, **variables).stdout


def test_a_picture_is_drawn_without_a_window_backend(tmp_path):
    vary = ["--vary=lead-time=1,2", "--vary=size-sd=5,9"]
    done = run(tmp_path, "sensitivity", *ITEM, *vary, "-o", "s.png", MPLBACKEND="module://absent")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(sys.flags.ignore_environment, reason="needs PYTHONPATH")
@pytest.mark.parametrize(
    ("module", "fault", "command"),
    [
        ("numpy", "raise ImportError('DLL load failed')", ["excel", "doctor"]),
        ("polars", "raise RuntimeError('DLL load failed')", ["demo"]),
        ("pyopenvba", "raise OSError('DLL load failed')", ["excel", "build"]),
    ],
)
def test_a_broken_library_is_a_finding_with_its_cure(tmp_path, module, fault, command):
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / f"{module}.py").write_text(fault)
    done = run(tmp_path, *command, PYTHONPATH=str(tmp_path / "broken"))
    assert (done.returncode, done.stderr) == (1, b"")
    assert f"DLL load failed. Run pip install --force-reinstall {module}".encode() in done.stdout


@pytest.mark.skipif(sys.flags.ignore_environment, reason="needs PYTHONPATH")
def test_the_doctor_survives_a_library_that_crashes(tmp_path, monkeypatch):
    from breakqty.excel._setup import doctor

    (tmp_path / "polars.py").write_text("import os; os._exit(29)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    [finding] = doctor.examine(profile=None)
    assert finding.cure.startswith("polars cannot: it crashed with code 29.")


@pytest.mark.skipif(sys.flags.ignore_environment, reason="needs PYTHONPATH")
@pytest.mark.parametrize("then", ["", "import os; os._exit(29)"])
def test_the_doctor_names_a_processor_that_is_too_old_for_polars(tmp_path, monkeypatch, then):
    from breakqty.excel._setup import doctor

    warning = "import warnings; warnings.warn('Missing required CPU features.\\n avx2')"
    (tmp_path / "polars.py").write_text(f"{warning}\n{then}")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    [finding] = doctor.examine(profile=None)
    assert "AVX2" in finding.cure and 'pip install "polars[rtcompat]"' in finding.cure


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
def test_a_full_disk_under_standard_output_gets_a_message():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "breakqty", "optimize", *ITEM]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "breakqty: cannot write the output: No space left on device\n"


@pytest.mark.skipif(sys.platform == "win32", reason="no limit on a file's size")
@pytest.mark.parametrize("name", ["plan.parquet", "plan.csv", "plan.xlsx"])
def test_a_file_that_finds_no_room_gets_a_message(tmp_path, name):
    _synthetic.orders(items=9).write_csv(tmp_path / "o.csv")
    limited = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900))"
    command = [sys.executable, "-Bc", f"{limited}; from breakqty._cli import main; main()"]
    command += ["plan", "o.csv", *COSTS, "-o", name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (2, f"breakqty: cannot write {name}: File too large\n")
    assert [file.name for file in tmp_path.iterdir()] == ["o.csv"]
