"""What a plan or a replay rests on, in its workbook."""

import polars as pl

from .._model.columns import COUNT
from .._planning.records import Basis
from . import words
from .sheets import PALE_YELLOW, Book, Sheet


def add_warnings(sheet: Sheet, basis: Basis) -> None:
    sheet.text(*words.warnings(basis.warnings), bg_color=PALE_YELLOW)


def add_assumptions(sheet: Sheet, basis: Basis) -> None:
    sheet.heading("Assumptions")
    for label, value in words.assumptions(basis):
        sheet.pair(label, value, "left")


def add_input(book: Book, basis: Basis, unmatched_rules: pl.DataFrame | None = None) -> None:
    sheet, account = Sheet(book, "Input", [48, 14, 60]), basis.account
    sheet.heading("What was read")
    sheet.text(*account.sources, *account.decisions, *words.remarks(basis))
    sheet.heading("Every line, accounted for")
    sheet.table(account.lines)
    sheet.pair("All lines", float(account.lines["lines"].sum()), bold=1, num_format=COUNT)
    if account.unreadable.height:
        sheet.heading("Lines left out as unreadable")
        sheet.table(account.unreadable)
    if unmatched_rules is not None and unmatched_rules.height:
        sheet.heading("Items that do not match your system's rules")
        sheet.table(sheet.what_fits(unmatched_rules, "In Python, plan.unmatched has them all."))
    if basis.unmatched.height:
        sheet.heading("Items that do not match the item master")
        sheet.table(sheet.what_fits(basis.unmatched, "In Python, plan.unmatched has them all."))
