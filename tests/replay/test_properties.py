"""What holds for every plan and replay, over seeded goals, lead times and warehouses."""

import breakqty as bq
import numpy as np
import openpyxl
import polars as pl
import pytest
from breakqty import _synthetic

GOALS = [{"shortage_cost": 4}, {"service_level": 0.95}, {"fill_rate": 0.95}]


def case(seed):
    """Every third has each goal, every second a warehouse, and every fourth no prices."""
    rng = np.random.default_rng(seed)
    items = int(rng.choice([1, 3, 6]))
    lines = _synthetic.orders(items=items, weeks=60, rate=rng.choice([3.0, 12.0]))
    lines = lines.with_columns(
        location=rng.choice(["N", "S", "W"], lines.height, p=[0.6, 0.3, 0.1])
    )
    master = _synthetic.item_master(items).with_columns(
        lead_time_days=rng.choice([0, 10, 14, 56, 140], items)
    )
    master[0, "lead_time_days"] = 14
    settings = {"period": "week", "holding_cost": 0.4, "direct_order_cost": 30, **GOALS[seed % 3]}
    settings["items"] = master.drop("unit_price") if seed % 4 == 3 else master
    settings |= {"direct_unit_cost": rng.choice([-3, 0, 0.5]), "current_break_quantity": 60}
    if seed % 2:
        settings["warehouse_lead_time"] = rng.choice([1, 2.5, 4])
    return lines, settings


def sheet_table(sheet):
    [table] = list(sheet.tables.values())[:1]
    header, *rows = ([cell.value for cell in row] for row in sheet[table.ref])
    return {
        name: list(column) for name, column in zip(header, zip(*rows, strict=True), strict=True)
    }


@pytest.fixture(scope="module", params=range(12))
def made(request, tmp_path_factory):
    lines, settings = case(request.param)
    plan, folder = bq.plan(lines, **settings), tmp_path_factory.mktemp("made")
    plan.write(folder / "plan.xlsx")
    plan.write(folder / "plan.csv")
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    return bq.replay(lines, **settings), pl.read_csv(folder / "plan.csv"), book


def summary(book, sheet="Summary"):
    return {row[0]: row[1:] for row in book[sheet].values}


def test_rows_add_up_to_the_summary(made):
    _, csv, book = made
    rows, shown = sheet_table(book["Plan"]), summary(book, "Details")
    prefix = "total_" if "Warehouse" in book else ""
    for label, heading, column in [
        ("Cost per week with the rule", "Cost per week", "cost"),
        ("Cost per week without the rule", "Cost without the rule", "cost_without_rule"),
        ("Cost per week with today's rule", "Cost at today's", "current_cost"),
    ]:
        total = pytest.approx(shown[label][0])
        assert (sum(rows[heading]), csv[prefix + column].sum()) == (total, total)
    saved = sum(rows["Cost at today's"]) - sum(rows["Cost per week"])
    saved -= shown.get("Of the difference, not counted", [0])[0]
    in_brief = [sum(rows["Cost at today's"]), sum(rows["Cost per week"]), saved]
    assert summary(book)["Cost per week, as forecast"][:3] == pytest.approx(in_brief)
    assert shown["Saving"][0] == pytest.approx(saved / abs(sum(rows["Cost at today's"])))
    assert shown["Saving"][1] == "against today's rule" + " at the depots only" * (not prefix)
    parts = np.add(rows["Cost of stock"], rows["Cost of direct orders"])
    assert parts == pytest.approx(rows["Cost per week"], abs=1e-6)
    if prefix:
        assert sum(sheet_table(book["Warehouse"])["Cost per week"]) == pytest.approx(
            csv["total_cost"].sum()
        )


def test_signs_agree_and_a_depot_that_loses_says_so(made):
    _, csv, book = made
    rows = sheet_table(book["Plan"])
    gain = np.subtract(rows["Cost without the rule"], rows["Cost per week"])
    assert rows["Saving per week"] == pytest.approx(gain, abs=1e-9)
    before = np.where(gain == 0, 1, rows["Cost without the rule"])  # no stock costs nothing
    assert rows["Saving (%)"] == pytest.approx(gain / before, abs=1e-9)
    assert ["loses so that" in str(note) for note in rows["Warning"]] == list(gain < -1e-7)
    assert sorted(csv["saving"]) == pytest.approx(sorted(rows["Saving (%)"]))


def test_the_replays_items_add_up_and_the_summary_shows_its_totals(made):
    replay, _, book = made
    columns = ["cost", "inventory_cost", "direct_cost", "stock_on_hand", "direct_orders"]
    sums = replay.table.group_by("policy", maintain_order=True).agg(pl.col(columns).sum())
    np.testing.assert_allclose(sums.select(columns), replay.totals.select(columns), atol=1e-9)
    parts = replay.totals.select(pl.sum_horizontal(pl.col("^(inventory|direct|warehouse)_cost$")))
    assert parts.to_series().to_list() == pytest.approx(replay.totals["cost"].to_list())
    cost = dict(replay.totals.select("policy", "cost").rows())
    shown = summary(book)["Cost per week, as it happened"][:2]
    assert shown == pytest.approx((cost["current"], cost["plan"]))


def test_the_one_yearly_figure_is_the_smallest_saving_on_the_page(made):
    _, _, book = made
    shown, yearly = summary(book), book["Summary"]["A3"].value
    without, with_rule = shown["Cost per week, as it happened"][:2]
    assert yearly == shown["Saving per year"][0]
    if yearly != "not known":
        savings = [x[2] for label, x in shown.items() if str(label).startswith("Cost per week")]
        assert yearly == pytest.approx(min(x for x in savings if x != "-") * 365.25 / 7)
        assert yearly * 7 / 365.25 <= min(without - with_rule, abs(without)) + 1e-9


def test_the_summary_asks_three_questions_and_never_names_the_paper(made):
    texts = [str(label) for label in summary(made[2])]
    assert [text for text in texts if text.endswith("?")] == [
        "What should we do?",
        "What is it worth against today?",
        "Who will notice?",
    ]
    assert not any("paper" in text for text in texts)


@pytest.mark.parametrize("seed", range(12))
def test_equal_policies_get_equal_figures(seed):
    lines, settings = case(seed)
    never = {"direct_unit_cost": 1e9, "current_break_quantity": 1e9}
    result = bq.replay(lines, **settings | never)
    rows = {row.pop("policy"): row for row in result.totals.iter_rows(named=True)}
    assert rows["plan"] == pytest.approx(rows["no_rule"])
    assert rows["current"] == pytest.approx(rows["no_rule"])
    assert repr(result).startswith("The rule changed nothing")
