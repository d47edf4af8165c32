"""Writes a few rows in each form that an export may take, and follows the reader's advice."""

import ast
import csv
import datetime as dt
import io
import itertools
import re

import breakqty as bq
import openpyxl
import pandas as pd
import polars as pl
import pytest

COSTS = {"period": "week", "lead_time": 1, "fill_rate": 0.9}
COSTS |= {"direct_unit_cost": 0, "direct_order_cost": 5}
FORMS = ["csv", "xlsx", "html", "range", "polars", "pandas"]
every_form = pytest.mark.parametrize("form", FORMS)


def rows_of(text):
    """Bars part the cells. "@3" is 3 March 2025."""
    text = re.sub(r"@(\d+)", lambda day: f"2025-03-{int(day[1]):02}", text.strip("\n"))
    rows = [[cell.strip() or None for cell in line.split("|")] for line in text.splitlines()]
    rows = [row for row in rows if row != [None]]
    return [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]


def source(text, form, folder):
    rows, path = rows_of(text), folder / f"export.{form}"
    plain = io.StringIO()
    csv.writer(plain).writerows(rows)
    typed = [[float(x) if re.fullmatch(r"-?\d+(\.\d+)?", x or "") else x for x in r] for r in rows]
    if form == "range":
        return typed
    if form == "pandas":
        return pd.read_csv(io.StringIO(plain.getvalue()))
    if form == "polars":
        return pl.read_csv(plain.getvalue().encode())
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in typed:
            book.active.append(row)
        book.save(path)
    elif form == "html":
        cells = ["".join(f"<td>{cell or '&nbsp;'}" for cell in row) for row in rows]
        path.write_text("<TABLE><tr>" + "<tr>".join(cells), "utf-8")
    else:
        path.write_text(plain.getvalue(), "utf-8")
    return path


def brief(orders):
    """As "a3:5", for 5 of item a on 3 March; with any location before the day."""
    return " ".join(
        f"{'/'.join(map(str, label))}{day.day}:{size:g}"
        for *label, day, size in orders.table.rows()
    )


def advised(warning, option):
    """The filter that a warning suggests, as an argument of read_orders."""
    return next({option: each[option]} for each in pasted(warning) if option in each)


def plan(orders, **changes):
    return bq.plan(orders, **COSTS | {"start": "2025-01-01"} | (changes or {"holding_cost": 1}))


def doubts(warnings):
    """The warnings other than those of a decision that removed much."""
    return [text for text in warnings if not re.search(r"\. That is .*\. Undo it with", text)]


def pasted(text):
    """Each run of keywords that a message suggests for `read_orders`, as its arguments."""
    one = r"[a-z_]+=(?:True|'[^']*'|\{.*?\]\})"
    runs = re.findall(rf"({one}(?:, {one})*) in read_orders", text)
    calls = (ast.parse(f"read({run})", mode="eval").body for run in runs)
    return [{x.arg: ast.literal_eval(x.value) for x in call.keywords} for call in calls]


def as_options(words):
    options, words = {}, iter(words)
    for word in words:
        flag, sign, _ = word.removeprefix("--").partition("=")
        name = flag.removesuffix("-column").replace("-", "_")
        if name in ("only", "exclude"):
            options.setdefault(name, []).append(next(words))
        else:
            options[name] = True if name == "as_is" else "" if sign else next(words)
    return options


def history(lines=24, **columns):
    """Clean orders of three items, four days apart. A column's values repeat down the lines."""
    sizes = [4, 12, 6, 8, 3, 60, 5, 10, 7, 9, 2, 14]
    own = {
        "Order No": [str(1001 + n) for n in range(lines)],
        "Order Date": [str(dt.date(2025, 1, 13) + dt.timedelta(4 * n)) for n in range(lines)],
        "Customer": ["C1", "C2", "C3", "C4", "C5"],
        "Item No": ["HINGE", "BOLT", "SEAL"],
        "Quantity": sizes,
    }
    return changed(pl.DataFrame({"line": range(lines)}), **own | columns).drop("line")


def changed(frame, **columns):
    """With these columns repeated down the lines, or dropped where they are None."""
    for name, values in columns.items():
        if values is None:
            frame = frame.drop(name, strict=False)
        else:
            cells = itertools.islice(itertools.cycle(values), frame.height)
            frame = frame.with_columns(pl.Series(name, list(cells), strict=False))
    return frame


def orders_in(source, **options):
    return bq.read_orders(source, **options).table.rows()
