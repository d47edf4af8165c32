"""What a user can say about how to read an export."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from .._errors import InputError
from .._model.parameters import Choice, Group, Setting, Several, Switch


class Header(Setting):
    """The name of one of the export's columns."""


class OptionalHeader(Header):
    """The same for a column that can be done without. Left blank, it means that there is none."""

    @property
    def help(self) -> str:
        return f'{self.meaning}; "" for none.'


class Filter(Several):
    """A column with a value."""


DECIMAL = Choice("decimal", "The file's decimal mark, if it is not clear", ("point", "comma"))
DATE_ORDER = Choice(
    "date_order",
    "How the file writes dates, if it is not clear",
    ("day-first", "month-first", "year-first"),
)
READING = {
    row.name: replace(row, group=Group.READING)
    for row in (
        Header("item_column", "Name of the column with the item code."),
        Header("date_column", "Name of the column with the order date."),
        Header("quantity_column", "Name of the column with the quantity."),
        OptionalHeader("order_id_column", "Name of the column with the order number"),
        OptionalHeader("customer_column", "Name of the column with the customer"),
        OptionalHeader("location_column", "Name of the column with the stock location"),
        OptionalHeader("price_column", "Name of the column with the unit price"),
        Setting("sheet", "The sheet with the orders, if several fit."),
        DECIMAL,
        DATE_ORDER,
        Setting("encoding", "A text file's code page, such as cp1250, if the guess is wrong."),
        Filter("only", "Keep only the lines with this value in a column, as Status=Open."),
        Filter("exclude", "Leave out the lines with this value in a column, as Item=POST."),
        Switch("skip_unreadable", "Go on however many lines are unreadable, and list them."),
        Switch(
            "as_is",
            "Take every line as it stands, with no guess from a status, type, unit or amount.",
        ),
    )
}
"""A row for each field of `ReadOptions`."""
COLUMNS = [name.removesuffix("_column") for name, row in READING.items() if isinstance(row, Header)]
FILTERS = [name for name, row in READING.items() if isinstance(row, Filter)]

Filters = Mapping[str, object] | Iterable[str]
"""Values by the name of their column, or texts such as "Status=Open"."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """As the user gave them. `read_orders` takes a column's without `_column`."""

    item_column: str | None = None
    date_column: str | None = None
    quantity_column: str | None = None
    order_id_column: str | None = None
    customer_column: str | None = None
    location_column: str | None = None
    price_column: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    only: Filters | None = None
    exclude: Filters | None = None
    skip_unreadable: bool = False
    as_is: bool = False

    def checked(self) -> "ReadOptions":
        for name in (name for name, row in READING.items() if isinstance(row, Switch)):
            if (value := getattr(self, name)) not in (True, False):
                raise InputError(f"{name} must be True or False, not {value!r}")
        return replace(
            self,
            sheet=None if self.sheet is None else str(self.sheet),
            decimal=DECIMAL.given(self.decimal) if self.decimal else None,
            date_order=DATE_ORDER.given(self.date_order) if self.date_order else None,
            only=self.filters["only"],
            exclude=self.filters["exclude"],
        )

    @property
    def filters(self) -> dict[str, dict[str, list[str]]]:
        """For `only` and for `exclude`, the values of each column."""
        return {option: _by_column(option, getattr(self, option)) for option in FILTERS}

    @property
    def named_columns(self) -> dict[str, str]:
        """The header for each role that the user has named one for."""
        given = {role: getattr(self, f"{role}_column") for role in COLUMNS}
        return {role: str(header) for role, header in given.items() if header is not None}


def _by_column(option: str, given: object) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    if isinstance(given, Mapping):
        for column, values in given.items():
            found[str(column)] = [_as_text(value) for value in _several(values)]
            if not found[str(column)]:
                raise InputError(f"{option} lists no value for {column!r}")
        return found
    for text in [] if given is None else _several(given):
        column, sign, value = str(text).partition("=")
        if not sign or not column.strip():
            raise InputError(f"{option} needs a column and a value, as Status=Open, not {text!r}")
        found.setdefault(column.strip(), []).append(value.strip())
    return found


def _several(values: object) -> list[object]:
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def _as_text(value: object) -> str:
    return "" if value is None else str(value)
