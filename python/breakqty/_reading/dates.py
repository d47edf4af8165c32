"""Dates written as text. The whole column decides whether the day or the month comes first."""

import datetime as dt
import re

import polars as pl

from .._errors import InputError
from .._parameters import DATE_ORDER
from .names import words

_MONTHS = [
    "january januar janner janvier januari enero janeiro",
    "february februar fevrier februari febrero fevereiro",
    "march marz maerz mrz mars maart mrt marzo marco",
    "april avril abril",
    "may mai mei mayo maio",
    "june juni juin junio junho",
    "july juli juillet julio julho",
    "august aout augustus agosto",
    "september septembre septiembre setiembre setembro",
    "october oktober octobre octubre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro",
]
_MONTH = {
    name[:length]: str(number)
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in (3, 4, 5, 20)
    if name[:length] != "jui"  # juin or juillet
}
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch \
donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche maandag \
dinsdag woensdag donderdag vrijdag zaterdag zondag lunes martes miercoles jueves viernes sabado \
domingo segunda terca quarta quinta sexta feira"
_IGNORED = {"de", "of", "st", "nd", "rd", "th", "er", "o"} | {
    name[:length] for name in _WEEKDAYS.split() for length in (2, 3, 4, 20)
}
_MOMENT = (
    r"^(?:(?<serial>[0-9]{5})(?<fraction>[.,][0-9]+)?|(?<day>.*?)"
    r"(?:(?:,? |T)(?<hour>[01]?[0-9]|2[0-3])[:.](?<minute>[0-5][0-9])"
    r"(?:[:.](?<second>[0-5][0-9])(?:[.,][0-9]+)?)? ?(?:(?<half>[apAP])\.? ?[mM]\.?)?"
    r" ?(?:Z|UTC|GMT|[+-][0-9]{2}(?::?[0-9]{2})?)?)?)$"
)
_EXCEL_EPOCH = dt.date(1899, 12, 30)
YEARS = range(1971, 2100)
"""Systems write dates outside these years to mean "none"."""


def parse(texts: pl.Series, order: str | None) -> pl.Series:
    """The moment in each of the distinct `texts`, or null. A time zone is left as it stands."""
    text = pl.col("text").str.replace_all(r"\s+", " ")
    hour, minute, second = (
        pl.col(x).cast(pl.Int64, strict=False) for x in ("hour", "minute", "second")
    )
    afternoon = pl.col("half").str.to_lowercase() == "p"
    hour = (hour % 12 + 12 * afternoon.cast(pl.Int64)).fill_null(hour)
    fraction = pl.col("fraction").str.replace(",", ".").cast(pl.Float64, strict=False)
    by_clock = 3600 * hour + 60 * minute + second.fill_null(0)
    seconds = pl.coalesce((fraction * 86400).round().clip(0, 86399), by_clock, 0).cast(pl.Int64)
    groups = pl.DataFrame({"text": texts}).select(text.str.extract_groups(_MOMENT)).unnest("text")
    parts = groups.select(day=pl.coalesce("serial", "day"), seconds=seconds)
    days = parts["day"].drop_nulls().unique(maintain_order=True)
    values = pl.Series(_days(days.to_list(), order), dtype=pl.Date)
    day = pl.col("day").replace_strict(days, values, default=None, return_dtype=pl.Date)
    return parts.select(day.cast(pl.Datetime("us")) + pl.duration(seconds="seconds")).to_series()


def _days(texts: list[str], order: str | None) -> list[dt.date | None]:
    readings = [_readings(text) for text in texts]
    if order is None:
        order = _decide(dict(zip(texts, readings, strict=True)))
    return [reading.get("any", reading.get(order)) for reading in readings]


def _decide(readings: dict[str, dict[str, dt.date]]) -> str:
    """The order that reads the most dates; an error if another does as well and differs."""
    unsure = {text: found for text, found in readings.items() if found and "any" not in found}
    dates = {
        order: [found[order] for found in unsure.values() if order in found]
        for order in DATE_ORDER.options
    }
    most = max(map(len, dates.values()))
    best = [order for order in dates if len(dates[order]) == most]
    # 31.01.25 also reads as 2031-01-25. That rare order stays in the running only if the usual
    # one scatters the dates over more years.
    years = {order: len({date.year for date in dates[order]}) for order in best}
    if len(best) > 1 and years.get("year-first", 0) >= years[best[0]]:
        best = [order for order in best if order != "year-first"]
    settle = f"set date_order= (--date-order) to {' or '.join(best)}"
    for text, found in unsure.items():
        if len(values := {found[order] for order in best if order in found}) > 1:
            raise InputError(f"{text!r} could be {' or '.join(map(str, sorted(values)))}; {settle}")
    order = best[0]
    against = [
        text
        for text, found in unsure.items()
        if found.keys() - {order, "year-first"} and order not in found
    ]
    if against and order != "year-first":
        raise InputError(
            f"most dates are {order}, but {against[0]!r} is not; correct the file, or set "
            "date_order= (--date-order) to leave such lines out"
        )
    sure = [found["any"] for found in readings.values() if "any" in found]
    if (
        len(sure) > 3
        and most
        and all(d.day <= 12 for d in sure)
        and all(d.day > 12 for d in dates[order])
    ):
        raise InputError(
            "the dates up to the 12th of a month are real dates and the others text, so a "
            "spreadsheet has probably swapped day and month; use the original export"
        )
    return order


def _readings(text: str) -> dict[str, dt.date]:
    """The date by each order of its parts that gives one; by "any" if there is no doubt."""
    if re.fullmatch(r"[0-9]{5}", text):
        date = _EXCEL_EPOCH + dt.timedelta(int(text))
        return {"any": date} if date.year in YEARS else {}
    if compact := re.fullmatch(r"([0-9]{7,8})(?:\.0)?|([0-9]{8})T?[0-9]{6}", text):
        digits = (compact[1] or compact[2]).zfill(8)
        if date_ := _date(digits[:4], digits[4:6], digits[6:]):
            return {"any": date_}
        text = f"{digits[:2]} {digits[2:4]} {digits[4:]}"
    tokens = re.findall(r"[0-9]+|[^0-9 ]+", " ".join(words(text))) if len(text) < 60 else []
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    names = [
        token
        for token in tokens
        if token not in numbers and (token in _MONTH or token not in _IGNORED)
    ]
    if (
        len(numbers) == 2
        and 0 < len(names) <= 2
        and names[-1] in _MONTH
        and set(names[:-1]) <= _IGNORED
    ):
        (first, last), month = numbers, _MONTH[names[-1]]
        usual, reverse = (last, month, first), (first, month, last)
        options = {"day-first": usual, "month-first": usual, "year-first": reverse}
        if len(first) == 4 or len(last) == 4 or tokens[0] not in numbers:
            options = {"any": reverse if len(first) == 4 else usual}
    elif len(numbers) == 3 and not names:
        a, b, c = numbers
        options = {"day-first": (c, b, a), "month-first": (c, a, b), "year-first": (a, b, c)}
        options = {"any": (a, b, c)} if len(a) == 4 else options
    else:
        return {}
    return {order: found for order, parts in options.items() if (found := _date(*parts))}


def _date(year: str, month: str, day: str) -> dt.date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    number = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
    try:
        return dt.date(number, int(month), int(day)) if number in YEARS else None
    except ValueError:
        return None
