"""Dates, quantities, prices, columns and layouts as older and foreign systems write them."""

import datetime as dt
import re

import breakqty as bq
import polars as pl
import pytest
from exports import COSTS, changed, history, orders_in, pasted

LINES = history()
CLEAN = orders_in(LINES)
DAYS = [dt.date.fromisoformat(day) for day in LINES["Order Date"]]
SIZES = LINES["Quantity"].to_list()


@pytest.mark.parametrize(
    "form",
    [
        "1%y%j",
        "%Y%j",
        "1%y%m%d",
        "%y%m%d",
        "%d%m%y",
        "%m%d%y",
        "%Y年%m月%d日",
        "%Y년 %m월 %d일 10:30",
    ],
)
def test_dates(form):
    texts = [re.sub("%.", lambda part, day=day: day.strftime(part[0]), form) for day in DAYS]
    as_numbers = [int(text) if text.isdigit() else text for text in texts]
    for cells in (texts, as_numbers):
        assert orders_in(changed(LINES, **{"Order Date": cells})) == CLEAN


def test_julian_dates_that_could_be_a_december_and_months_that_are_no_dates():
    in_2023 = changed(LINES, **{"Order Date": [123001 + 2 * n for n in range(24)]})
    assert bq.read_orders(in_2023).table["date"].min() == dt.date(2023, 1, 1)
    with pytest.raises(bq.InputError, match="totals"):
        bq.read_orders(changed(LINES, **{"Order Date": [201201, 201202, 201203]}))


@pytest.mark.parametrize(
    ("names", "month"), [(("Jahr", "Monat", "Tag"), "%m"), (("Year", "Month", "Day"), "%b")]
)
def test_a_date_in_three_columns(names, month):
    parts = [[day.strftime(form) for day in DAYS] for form in ("%Y", month, "%d")]
    columns = dict(zip(names, parts, strict=True))
    assert orders_in(changed(LINES, **columns, **{"Order Date": None})) == CLEAN
    assert orders_in(changed(LINES, **dict.fromkeys(names, ("1",)))) == CLEAN


@pytest.mark.parametrize(("header", "period"), [("ts", "week"), ("Zeitpunkt", "KW")])
def test_a_week_beside_a_time_of_any_name_is_no_total(header, period):
    columns = {header: [f"{day} 10:30:00" for day in DAYS], period: [3, 4], "Order Date": None}
    assert orders_in(changed(LINES, **columns)) == CLEAN


@pytest.mark.parametrize("form", ["{},00 Stk.", "{}EA", "{} roll(s)"])
def test_a_quantity_with_its_unit(form):
    orders = bq.read_orders(changed(LINES, Quantity=[form.format(size) for size in SIZES]))
    assert (orders.table.rows(), orders.warnings) == (CLEAN, [])


def test_mixed_units_within_the_quantities_get_a_warning_and_a_multiple_is_no_unit():
    mixed = changed(LINES, Quantity=["5 pcs", "2 boxes"])
    [warning] = bq.read_orders(mixed).warnings
    assert bq.read_orders(mixed, **pasted(warning)[-1]).warnings == []
    with pytest.raises(bq.InputError, match="'2k' is not a quantity"):
        bq.read_orders(changed(LINES, Quantity=["2k"]))


@pytest.mark.parametrize(("sign", "head"), [("# ", ""), ("// ", ""), ("-- ", "# ")])
def test_comment_lines(tmp_path, sign, head):
    header, *rows = (
        changed(LINES, **{"Order No": [f"#{n}" for n in range(24)]}).write_csv().splitlines()
    )
    remarks = [f"{sign}columns: a, b, c, d, e, f, g"] * 8
    top = [] if head else [f"{sign}it has, item, date, quantity"]
    (tmp_path / "x.csv").write_text(
        "\n".join([*top, head + header, *rows[:5], *remarks, *rows[5:]])
    )
    orders = bq.read_orders(tmp_path / "x.csv")
    assert (orders.table.rows(), orders.unreadable.rows()) == (CLEAN, [])


@pytest.mark.parametrize("has_ruler", [True, False])
def test_fixed_width_text(tmp_path, has_ruler):
    def line(number, day, customer, item, size, name="Big red thing"):
        return f"{number:<10}{day:<12}{item:<9}{name:<16}{customer:<10}{size:>9}"

    ruler = " ".join("-" * (width - 1) for width in (10, 12, 9, 16, 10, 10))
    header = line("Order No", "Order Date", "Customer", "Item No", "Order Qty", "Description")
    rows = ["Sales report", header, *[ruler] * has_ruler, *(line(*x) for x in LINES.rows())]
    (path := tmp_path / "x.txt").write_text("\r\n".join([*rows, "", "(24 rows affected)"]))
    assert orders_in(path) == CLEAN
    if has_ruler:
        path.write_text("\n".join([*rows, line("1", "2025-02-02", "C1", "A-VERY-LONG-CODE", 5)]))
        assert bq.read_orders(path).unreadable["line"].to_list() == [28]


@pytest.mark.parametrize("form", ["csv", "range"])
def test_without_a_header_the_columns_go_by_number(tmp_path, form):
    LINES.write_csv(tmp_path / "x.csv", include_header=False, separator=";")
    source = tmp_path / "x.csv" if form == "csv" else LINES.rows()
    with pytest.raises(bq.InputError, match=r"no header row.*item=.*'column 5' is '4'"):
        bq.read_orders(source)
    assert orders_in(source, item="column 4", quantity="column 5") == CLEAN


@pytest.mark.parametrize(
    ("page", "item", "code"),
    [("cp1254", "Ürün adı", "Şiş"), ("cp852", "Położenie", "Łoś"), ("big5", "料號", "螺栓")],
)
def test_the_names_that_were_given_show_the_code_page(tmp_path, page, item, code):
    lines = changed(LINES, **{item: [code], "Item No": None})
    (tmp_path / "x.csv").write_bytes(lines.write_csv().encode(page))
    assert set(bq.read_orders(tmp_path / "x.csv", item=item).table["item"]) == {code}
    with pytest.raises(bq.InputError, match="encoding="):
        bq.read_orders(tmp_path / "x.csv", item="Nö such")


@pytest.mark.parametrize("better", ["Variant SKU", "Description"])
def test_an_orders_reference_is_not_taken_for_the_item(better):
    references = [f"PO {n}" for n in range(24)]
    lines = changed(LINES, Reference=references).rename({"Item No": better})
    assert orders_in(lines) == CLEAN
    [warning] = bq.read_orders(lines.drop(better)).warnings
    assert bq.read_orders(lines.drop(better), **pasted(warning)[0]).warnings == []
    french = changed(LINES, Désignation=["x", "y"]).rename({"Item No": "Référence"})
    assert (orders_in(french), bq.read_orders(french).warnings) == (CLEAN, [])


@pytest.mark.parametrize(
    "bins",
    [
        ["01.02.3", "01.04.1", "07.11.2"],
        [f"{x}{n}" for x in "ABC" for n in (1, 2, 3)],
        ["WH/Shelf 1", "WH/Shelf 2", "WH/Rack 9"],
    ],
)
def test_bins_get_a_warning(bins):
    lines = changed(LINES, Lagerort=bins)
    [warning] = bq.read_orders(lines).warnings
    as_one, confirmed = (bq.read_orders(lines, **x) for x in pasted(warning))
    assert (as_one.table.rows(), as_one.warnings, confirmed.warnings) == (CLEAN, [], [])


@pytest.mark.parametrize(
    ("title", "texts"),
    [
        ("Umsatz nach Artikel", ["eilig", "Tel."]),
        ("Report", None),
        ("Report", ["rush", "by phone"]),
    ],
)
def test_headings_name_the_items_above_a_description(title, texts):
    rows = [[title], [None, "Date", "Customer", "Description", "Qty"]]
    for (item,), lines in LINES.group_by("Item No", maintain_order=True):
        described = changed(lines, text=texts or [f"a fine {item.lower()}"])
        rows += [
            [item],
            *(
                [None, *x]
                for x in described.select("Order Date", "Customer", "text", "Quantity").rows()
            ),
        ]
    orders = bq.read_orders(rows)
    if title == "Report" and texts:
        orders = bq.read_orders(rows, **pasted(orders.warnings[0])[0])
    assert (orders.table.rows(), orders.warnings) == (CLEAN, [])


@pytest.mark.parametrize("first", ["Order Date", "Order No"])
def test_group_rows_with_a_count_are_totals(first):
    lines = LINES.select(first, pl.exclude(first))
    rows = [lines.columns]
    for part in lines.iter_slices(3):
        rows += [["A group (3)", None, None, None, part["Quantity"].sum()], *part.rows()]
    orders = bq.read_orders(rows)
    assert (orders.table.rows(), orders.unreadable.rows()) == (CLEAN, [])


def priced(**columns):
    plan = bq.plan(changed(LINES, **columns), holding_rate=0.25, **COSTS)
    return pytest.approx(plan.table["cost"].to_list()), plan.warnings


@pytest.mark.parametrize(
    "columns",
    [
        {"Price": ["4,00 zł"]},
        {"Price": ["kr. 4,-"]},
        {"Price": ["CA$4.00"]},
        {"Preis": [4, 4, 400], "Preiseinheit": [1, None, 100], "Betrag": [4 * n for n in SIZES]},
        {"Price": [48], "Price quantity": [12], "Amount": [4 * n for n in SIZES]},
        {"Sales price": [4000], "Price unit": ["1000 pcs"]},
        {"Price": [4], "Price unit": [100], "Amount": [4 * n for n in SIZES]},
        {"Price": [4, 100], "Currency": ["EUR", "CZK"], "Exchange Rate": [1, 0.04]},
        {"Preis": [4, 100], "Währung": [None, "CZK"], "Kurs": [None, 25]},
        {"Price": [4, 8], "Currency": ["DKK", "SEK"], "Exchange Rate": [100, 50]},
        {"Price": [4], "Currency": ["EUR", "HUF"], "Exchange Rate": [1, 400]},
        {"Price": [4], "Total": [4 * n * 1.25 + 15 for n in SIZES]},
        {"Price": [4], "Totaal": [4 * n * 1.21 for n in SIZES]},
    ],
    ids=lambda columns: str(columns)[:50],
)
def test_each_of_these_is_4_a_unit(columns):
    assert priced(**columns) == (priced(Price=[4])[0].expected, [])


@pytest.mark.parametrize(
    "columns",
    [{"Price": [4, 4, 4, 900], "Devise": ["EUR"] * 3 + ["JPY"]}, {"Price": ["€4"] * 3 + ["¥900"]}],
)
def test_currencies_without_a_rate_get_a_warning(columns):
    cost, [warning] = priced(**columns)
    assert cost == priced(Price=[4])[0].expected and "several currencies" in warning
    as_they_are = bq.read_orders(changed(LINES, **columns), **pasted(warning)[0])
    assert bq.plan(as_they_are, holding_rate=0.25, **COSTS).warnings == []
