"""Runs the benchmarks: `python benchmarks/run.py [NAME...]`. docs/figures.md has the results."""

import os
import sys
import tempfile
from pathlib import Path

import catalogue
import files
import min_max
import money
import network
import next_month
import shipments
import solver
import windows

ALONE = {
    "exact": solver.exact,
    "gamma": solver.gamma_rows,
    "normal": solver.normal,
    "distribution": solver.distribution,
    "extremes": solver.extremes,
    "excel": solver.excel,
    "stockpyl": min_max.poisson,
    "windows": windows.installer,
}
WITH_DATA = {
    "threads": catalogue.two_threads,
    "replay": money.businesses,
    "all-stock": money.with_all_stock,
    "everything": money.with_everything,
    "parts": money.parts,
    "lots": money.in_lots,
    "min-max": min_max.plans,
    "shipments": shipments.plans,
    "next-month": next_month.changes,
    "network": network.reference,
    "network-plan": network.plan_iowa,
    "network-workbook": network.workbook_iowa,
    "promise-workbook": network.workbook_to_order,
    "lots-workbook": network.workbook_in_lots,
    "network-replay": network.replay_iowa,
    "csv": files.text_files,
    "workbooks": files.plan_workbooks,
    "one-target": files.one_target,
    "ten-iowas": files.ten_iowas,
    "xlsx": files.workbook,
}


def main(names: list[str]) -> None:
    if unknown := set(names) - {*ALONE, *WITH_DATA}:
        sys.exit(f"unknown: {', '.join(unknown)}; there are {', '.join([*ALONE, *WITH_DATA])}")
    for name in names or [*ALONE, *WITH_DATA]:
        if name in ALONE:
            ALONE[name]()
        elif shared := os.environ.get("BREAKQTY_SHARED"):
            with tempfile.TemporaryDirectory() as folder:
                WITH_DATA[name](Path(shared, "data", "online_retail.csv.gz"), Path(folder))
        else:
            print(f"{name}: skipped, as BREAKQTY_SHARED does not name the folder with the data")


if __name__ == "__main__":
    main(sys.argv[1:])
