"""Harmless columns with words from our own tables leave the orders alone, or get a warning."""

import breakqty as bq
from breakqty._reading.vocabulary import HEADERS, VALUES
from exports import history, orders_in, pasted
from hypothesis import given, settings
from hypothesis import strategies as st

CLEAN = orders_in(history())


def names(*rows):
    return sorted({" ".join(name.split()) for row in rows for name in row.split(",")})


TABLES = [table for table in VALUES.values() if isinstance(table, dict)]
WORDS = names(
    VALUES["yes"],
    VALUES["no"],
    *(x for table in TABLES for x in table.values() if isinstance(x, str)),
)
NOT_OF_THE_ORDER = (
    "other_status",
    "foreign_status",
    "perhaps_direction",
    "item_category",
    "perhaps_credit_flag",
)
HARMLESS = names(
    "Colour, Category, Customer Status, Customer Type, Payment Method, Channel, Note, Shelf Life",
    *(HEADERS[role]["also"] for role in NOT_OF_THE_ORDER),
)
TELLING = names(
    *(HEADERS[x["kind"]]["also"] for x in VALUES["columns"]), HEADERS["cancelled_flag"]["also"]
)
values = st.lists(st.sampled_from(WORDS), min_size=1, max_size=4)


@settings(max_examples=80)
@given(st.dictionaries(st.sampled_from(HARMLESS), values, min_size=1, max_size=3))
def test_a_column_that_is_not_about_the_order_never_changes_it(columns):
    assert orders_in(history(**columns)) == CLEAN


@settings(max_examples=80)
@given(st.dictionaries(st.sampled_from(TELLING), values, min_size=1, max_size=2))
def test_under_any_of_our_headers_each_change_is_told_with_advice_that_undoes_it(columns):
    lines, undoing = history(**columns), {}
    assert orders_in(lines, as_is=True) == CLEAN
    for _ in range(len(columns) + 1):
        try:
            orders = bq.read_orders(lines, only=undoing)
            if orders.table.rows() == CLEAN:
                return
            said = repr(orders)
            kept = orders.table["quantity"].sum() / lines["Quantity"].sum()
            assert orders.warnings or kept >= 0.9 ** len(columns) - 0.01
        except bq.InputError as stop:
            said = str(stop)
        for text in said.split("Undo it with")[1:]:
            undoing |= pasted(text)[0]["only"]
    raise AssertionError(f"the advice did not undo it: {said}")
