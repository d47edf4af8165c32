"""Whole runs of the command on Online Retail, beside pandas and beside each other."""

import compileall
import gzip
import io
import os
import subprocess
import sys
from pathlib import Path

import breakqty as bq
import polars as pl
import xlsxwriter
from timing import report, seconds, timed

COSTS = [
    *("--period", "week", "--lead-time", "2", "--holding-cost", "1", "--shortage-cost", "10"),
    *("--direct-unit-cost", "1", "--direct-order-cost", "50"),
]
# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_MEASURE = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
_IOWA = "iowa_liquor.parquet"
_GIGABYTE = 1e9 if sys.platform == "darwin" else 1e9 / 1024


def runs(*commands: list[object], rounds: int) -> list[tuple[float, float]]:
    """The best time and the peak gigabytes of each Python command, run in turn."""

    def once(command: list[object]) -> tuple[float, float]:
        line = [sys.executable, "-S", "-c", _MEASURE, sys.executable, *map(str, command)]
        took, peak = timed(lambda: subprocess.check_output(line))
        return took, int(peak) / _GIGABYTE

    compileall.compile_dir(Path(bq.__file__).parent, quiet=1)  # as pip does on installing
    results = zip(*([once(command) for command in commands] for _ in range(rounds)), strict=True)
    return [(min(r[0] for r in each), max(r[1] for r in each)) for each in results]


def breakqty(command: str, source: Path, *more: object) -> list[object]:
    return ["-m", "breakqty", command, source, *COSTS, *more]


def copies(lines: pl.DataFrame, count: int) -> pl.DataFrame:
    """The history several times over, each time with its own items and order numbers."""
    codes = pl.col("StockCode", "InvoiceNo").str.strip_chars()
    return pl.concat(lines.with_columns(codes + f"-{i}") for i in range(count))


def text_files(source: Path, folder: Path) -> None:
    plain, large, out = folder / "once.csv", folder / "ten.csv", folder / "plan.csv"
    plain.write_bytes(gzip.decompress(source.read_bytes()))
    copies(pl.read_csv(plain, infer_schema=False), 10).write_csv(large)
    os.sync()
    pandas: list[object] = ["-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", plain]
    (ours, memory), (theirs, _), (ten, ten_memory) = runs(
        breakqty("plan", plain, "-o", out),
        pandas,
        breakqty("plan", large, "-o", folder / "ten-plan.csv"),
        rounds=2,
    )
    once, tenfold = (
        pl.read_csv(out, infer_schema=False),
        pl.read_csv(folder / "ten-plan.csv", infer_schema=False),
    )
    assert tenfold.height == 10 * once.height
    totals = [float(plan["cost"].cast(float).sum()) for plan in (once, tenfold)]
    figure = (
        f"{ours / theirs:.2f} times ({seconds(ours)} against {seconds(theirs)}), {memory:.2f} GB"
    )
    report(
        "Online Retail, CSV to CSV, beside pandas.read_csv",
        figure,
        "2.5 times",
        ours <= 2.5 * theirs,
    )
    figure = f"{ten / ours:.1f} times ({seconds(ten)}), {ten_memory:.2f} GB"
    # Not exactly ten: the forecast learns from the catalogue, and ten copies are more evidence.
    figure += f", for {totals[1] / totals[0]:.2f} times the cost"
    report("Ten times that file", figure, "11 times, 2 GB", ten <= 11 * ours and ten_memory < 2)

    (steady, memory), (replay, _) = runs(
        breakqty("plan", source, "--demand", "steady", "-o", out),
        breakqty("replay", source),
        rounds=1,
    )
    figure = f"{steady / theirs:.1f} times pandas.read_csv ({seconds(steady)}), {memory:.2f} GB"
    report("Online Retail, gzipped, steady", figure, "10 s, 1 GB", steady < 10 and memory < 1)
    figure = f"{replay / theirs:.1f} times pandas.read_csv ({seconds(replay)})"
    report("Replay of the whole file", figure, "60 s", replay < 60)


def plan_workbooks(source: Path, folder: Path) -> None:
    (plain := folder / "retail.csv").write_bytes(gzip.decompress(source.read_bytes()))
    exports = {plain: 6, source.with_name(_IOWA): 20}
    pandas: list[object] = ["-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", plain]
    plans = [_for_a_fill_rate(export, folder / "plan.xlsx") for export in exports]
    (theirs, _), *ours = runs(pandas, *plans, rounds=3)
    for (export, most), (took, memory) in zip(exports.items(), ours, strict=True):
        figure = f"{took / theirs:.1f} times ({seconds(took)}), {memory:.2f} GB"
        what = f"{export.name} to a workbook, beside pandas.read_csv of Online Retail"
        report(what, figure, f"{most} times", took <= most * theirs)


def one_target(source: Path, folder: Path) -> None:
    for export in (source, source.with_name(_IOWA)):
        plain = _for_a_fill_rate(export, folder / "plan.csv")
        shared = [str(word).replace("--fill-rate", "--catalogue-fill-rate") for word in plain]
        (each, _), (took, _) = runs(plain, [*shared], rounds=3)
        what = f"{export.name} to CSV under one target, beside a fill rate for each item"
        report(what, f"{took / each:.2f} times ({seconds(took)})", "3 times", took <= 3 * each)


def ten_iowas(retail: Path, folder: Path) -> None:
    once, large, out = retail.with_name(_IOWA), folder / "ten.parquet", folder / "plan.csv"
    lines = pl.read_parquet(once)
    copied = (lines.with_columns(pl.col("item", "order") + f"-{i}") for i in range(10))
    pl.concat(copied).write_parquet(large)
    (small, _), (took, memory) = runs(*(_for_a_fill_rate(x, out) for x in (once, large)), rounds=2)
    figure = f"{took / small:.1f} times ({seconds(took)} against {seconds(small)}), {memory:.2f} GB"
    met = took <= 11 * small and memory < 4
    report("Ten times Iowa to CSV, beside Iowa", figure, "11 times, 4 GB", met)


def _for_a_fill_rate(export: Path, output: Path) -> list[object]:
    flags = ["--period=week", "--lead-time=2", "--holding-rate=0.25", "--fill-rate=0.98"]
    flags += ["--direct-unit-cost=0", "--direct-order-cost=10"]
    return ["-m", "breakqty", "plan", export, *flags, "-o", output]


def workbook(source: Path, folder: Path) -> None:
    text = io.BytesIO(gzip.decompress(source.read_bytes()))
    lines = copies(pl.read_csv(text, infer_schema=False), 2).head(1_000_000)
    lines = lines.with_columns(
        pl.col("Quantity", "UnitPrice", "CustomerID").cast(float),
        pl.col("InvoiceDate").str.to_datetime(),
    )
    path = folder / "million.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([lines.columns, *lines.rows()]):
            sheet.write_row(number, 0, row)
    peer: list[object] = ["-c", "import sys, polars; polars.read_excel(sys.argv[1])", path]
    (theirs, _), *ours = runs(
        peer,
        *(breakqty("plan", path, "-o", folder / out) for out in ("plan.csv", "plan.xlsx")),
        rounds=1,
    )
    for output, (took, memory) in zip(["CSV", "the workbook"], ours, strict=True):
        figure = f"{took / theirs:.1f} times polars.read_excel ({seconds(took)}), {memory:.2f} GB"
        report(f"A million-line xlsx to {output}", figure, "30 s, 2 GB", took < 30 and memory < 2)
