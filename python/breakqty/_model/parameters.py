"""The kinds of setting, and how each is checked. `inputs.py` has the table of them all."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, listed

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = float | Floats

LARGEST = 1e15
SMALLEST = 1e-30
ROUNDING = 1e-9
"""Times, shares and costs that differ by less than this count as equal."""
MIN_LOCAL_SHARE = 0.75
MOST_DEPOTS = 1000
LARGEST_LOT = 1e9
_YEARS = range(1970, 2101)


@dataclass(frozen=True)
class Range:
    words: str
    low: float
    high: float = LARGEST
    usual_from: float = 0.0
    """A fraction above 0 and below this was probably meant to be 100 times as large."""


POSITIVE = Range("a number above 0", SMALLEST)
NOT_NEGATIVE = Range("a number, 0 or more", 0.0)
ANY_SIGN = Range("a number of any sign", -LARGEST)
SHARE = Range("a fraction from 0 to 1", 0.0, 1.0)
TARGET = Range("a fraction above 0 and below 1", SMALLEST, math.nextafter(1.0, 0.0), usual_from=0.5)
RATE = Range("a fraction above 0, at most 2", SMALLEST, 2.0, usual_from=0.01)
FREE_RATE = Range("a fraction from 0 to 2", 0.0, 2.0, usual_from=0.01)
SIGNED_RATE = Range("a fraction from -1 to 1", -1.0, 1.0)
PACK = Range("a number above 0, at most 1,000,000,000", 1e-6, LARGEST_LOT)
LOT = Range("a number from 0 to 1,000,000,000", 0.0, LARGEST_LOT)
WAIT = Range("a number of days", -LARGEST)
"""A negative one is refused later, when the shortest that would help is known."""
LIMIT = Range("a number, 0 or more, or no limit", 0.0, math.inf)


class Group(Enum):
    """The parts of the Settings sheet, each with its caption."""

    SUPPLIER = (
        "First, who supplies your locations? If an outside supplier does, give promised_days. "
        "If your own warehouse does, go on to the next heading"
    )
    WAREHOUSE = (
        "If your own warehouse does, give one lead time, and a cost if not the depots'. "
        "Give promised_days too if large lines may wait for its supplier"
    )
    PERIOD = "Fill in the yellow cells that each heading asks for. Ranges are rules of thumb"
    LEAD_TIME = "The lead time: give one of these two"
    HOLDING = "The cost of holding stock: give one of these two"
    GOAL = "Your service target, or the cost of a shortage: give one of these four"
    PER_UNIT = "The extra cost of shipping direct, per unit: give one of these two"
    PER_LINE = "The extra cost of shipping direct, per order line"
    OPTIONAL = "Optional"
    STOCKING = "Which items to stock, and for how long at most"
    LOTS = "If stock comes in packs or lots, or comes late"
    WAREHOUSE_LOTS = "If your warehouse buys in packs or lots, or gets its stock late"
    ORDERS = "If it matters which lines make up an order, or whose it is"
    ERP = "For a file that your ERP system can load"
    NEXT_MONTH = "From the second plan on. A plan's own sheet leaves this blank"
    READING = "Reading the export: needed only if a message asks for it"

    @property
    def place(self) -> int:
        return list(Group).index(self)

    @property
    def is_needed(self) -> bool:
        return Group.PERIOD.place <= self.place < Group.OPTIONAL.place


class Unit(Enum):
    """What a figure counts, where it stands for another in periods or in money."""

    DAYS = auto()
    SHARE_OF_PRICE = auto()
    SHARE_OF_PRICE_A_YEAR = auto()


@dataclass(frozen=True)
class Setting:
    """Something that a user can give. This plain kind takes any text."""

    name: str
    meaning: str
    _: KW_ONLY
    group: Group | None = None
    """Without one, it is no setting of a plan."""
    default: object = None
    example: object = None
    """A usual value other than the default, for messages and for the tests of all settings."""
    instead_of: str = ""
    """The first of the alternatives that this is one of."""
    needs: str = ""
    """A setting without which, or an alternative to it, this one means nothing."""
    estimate: str = ""
    """How a planner can arrive at a figure. Its ranges are rules of thumb, not measurements."""
    on_the_sheet: str = ""
    """Its help on the Settings sheet, where that differs."""

    @property
    def help(self) -> str:
        return self.meaning

    def given(self, value: Any) -> Any:
        """Checks what was given as this setting, and puts it in the form that is used."""
        return value


class File(Setting):
    """A table, in a file or from a script."""


class Switch(Setting):
    """Yes or no."""

    def given(self, value: object) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{self.name} must be True or False, but is {value!r}")
        return bool(value)


class Several(Setting):
    """Names or numbers, spelled as an export would. It may be given several times."""

    def given(self, value: object) -> list[str]:
        names = (
            list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        )
        for name in names:
            if isinstance(name, bool) or not isinstance(name, str | Real):
                raise InputError(f"{self.name} needs names or numbers, but has {name!r}")
        return list(dict.fromkeys(filter(None, (str(name).strip() for name in names))))


class Day(Setting):
    """A date."""

    def given(self, value: object) -> dt.date:
        try:
            date = value if isinstance(value, dt.date) else dt.datetime.fromisoformat(str(value))
        except ValueError:
            raise InputError(
                f"{self.name} must be a date such as 2025-01-31, but is {value!r}"
            ) from None
        if date.year not in _YEARS:
            raise InputError(
                f"{self.name} must lie in the years {_YEARS[0]} to {_YEARS[-1]}, but is {value}"
            )
        return dt.date(date.year, date.month, date.day)


@dataclass(frozen=True)
class Parameter(Setting):
    """A number."""

    range: Range
    _: KW_ONLY
    unit: Unit | None = None
    free: float | None = None
    """For a term of replenishing, the value at which it asks for nothing."""
    headers: tuple[str, ...] = ()
    """Its other names in an item master, in groups from the best down."""
    is_per_item: bool = True

    @property
    def help(self) -> str:
        return f"{self.meaning}: {self.range.words}."

    @property
    def is_fraction(self) -> bool:
        return self.range in (SHARE, TARGET, RATE, FREE_RATE, SIGNED_RATE)

    def allows(self, values: Any) -> Any:
        """True for each value in range; false for NaN."""
        return (values >= self.range.low) & (values <= self.range.high)

    def complaint(self, value: object, where: str = "") -> str:
        hint = ""
        if isinstance(value, float):
            if self.range.high < value <= 100 and self.allows(value / 100):
                hint = f"; for {value:g}%, write {value / 100:g}"
            elif LARGEST < abs(value) < math.inf or 0 < value < SMALLEST:
                hint = f"; numbers may be from {SMALLEST:g} to {LARGEST:g} in size"
        shown = f"{value:.12g}" if isinstance(value, float) else repr(value)[:60]
        return f"{self.name} must be {self.range.words}, but is {shown}{where}{hint}"

    def check(self, value: object) -> Numbers:
        """The value as a float, or as a read-only array of floats."""
        if isinstance(value, float | int) and not isinstance(value, bool) and self.allows(value):
            return float(value)
        values = self._floats(value)
        if not (allowed := self.allows(values)).all():
            first = int(np.argmin(allowed))
            raise InputError(self.complaint(float(values.flat[first]), row(first, values.shape)))
        values.flags.writeable = False
        return values if values.ndim else float(values)

    def given(self, value: object) -> float:
        checked = self.check(value)
        if not isinstance(checked, float):
            raise InputError(f"{self.name} must be one number here, not an array")
        return checked

    def _floats(self, value: object) -> Floats:
        try:
            if np.ma.isMaskedArray(value):
                value = np.ma.filled(np.ma.array(value, dtype=float), np.nan)
            given = np.asarray(value)
            if _holds_numbers(given):
                return given.astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            pass
        raise InputError(self.complaint(value))


def _holds_numbers(values: NDArray[Any]) -> bool:
    if values.dtype.kind == "O":
        return not any(x is None or isinstance(x, str | bool) for x in values.flat)
    return values.dtype.kind in "iuf"


@dataclass(frozen=True)
class Choice(Setting):
    """One of a few words."""

    options: tuple[str, ...]

    @property
    def help(self) -> str:
        return f"{self.meaning}: {', '.join(self.options[:-1])} or {self.options[-1]}."

    def given(self, value: object) -> str:
        """The option meant, in whatever case and with whatever word separator."""
        word = str(value).strip().lower().replace("_", " ").replace("-", " ")
        for option in self.options:
            if word == option.replace("_", " ").replace("-", " "):
                return option
        raise InputError(f"{self.name} must be one of {listed(self.options)}, but is {value!r}")


def is_any(flags: bool | Flags) -> bool:
    """Tells whether any flag is set. For one item, numpy would take longer than the solver."""
    return flags if isinstance(flags, bool) else bool(flags.any())


def one_of(names: Iterable[str], given: Iterable[str], *, required: bool = True) -> None:
    """Insists that of some alternative settings no more than one is given."""
    names, given = list(names), set(given)
    found = [name for name in names if name in given]
    wanted = f"{', '.join(names[:-1])} or {names[-1]}"
    if len(found) > 1:
        raise InputError(f"give only one of {wanted}; got {' and '.join(found)}")
    if required and not found:
        raise InputError(to_give(names))


def to_give(names: Sequence[str]) -> str:
    """Asks for a setting, or for one of some alternatives."""
    *first, last = names
    return f"give one of {', '.join(first)} or {last}" if first else f"give {last}"


def row(flat: int, shape: tuple[int, ...]) -> str:
    """Where in an array a value stands, for a message."""
    if not shape:
        return ""
    if len(shape) == 1:
        return f" in row {flat} (counting from 0)"
    index = tuple(int(i) for i in np.unravel_index(flat, shape))
    return f" at index {index}"
