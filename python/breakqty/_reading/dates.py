"""Dates written as text. The whole column decides whether the day or the month comes first."""

import datetime as dt
import re

import polars as pl

from .._errors import InputError
from .._model.remedies import setting
from . import compact_dates
from .options import DATE_ORDER
from .serials import EPOCH_1900
from .vocabulary import words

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
    for length in (3, 4, 5, None)
    if name[:length] != "jui"  # juin or juillet
}
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch \
donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche maandag \
dinsdag woensdag donderdag vrijdag zaterdag zondag lunes martes miercoles jueves viernes sabado \
domingo segunda terca quarta quinta sexta feira"
_IGNORED = {"de", "of", "st", "nd", "rd", "th", "er", "o", "utc", "gmt", "z"} | {
    name[:length] for name in _WEEKDAYS.split() for length in (2, 3, 4, None)
}
_IGNORED |= set(words("年 月 日 号 년 월 일"))
_ISO = r"^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-5][0-9]$"
_ZONE = (
    r"(?: ?(?:Z|[A-Z]{2,5}|Uhr|uur|h|[A-Za-z]+/[A-Za-z_/-]+))?"
    r"(?: ?[+-][0-9]{1,2}(?::?[0-9]{2})?)?(?: [A-Z]{2,5}| ?[(\[].*[)\]])?"
)
"""As in "PST", "GMT+0100 (CET)" and "Europe/Berlin"."""
_YEAR_LAST = r"^(.* [0-9]{1,2}) ([0-9]{1,2}:[0-9:]{2,5})(?: [A-Z+0-9-]+)? ([0-9]{4})$"
"""As in "Mon Jan 13 15:04:11 PST 2025"."""
_MOMENT = (
    r"^(?:(?<serial>[0-9]{5})(?<fraction>[.,][0-9]+)?|(?<day>.*?)"
    r"(?:(?:,? |T)(?<hour>[01]?[0-9]|2[0-3])[:.](?<minute>[0-5][0-9])"
    r"(?:[:.](?<second>[0-5][0-9])(?:[.,][0-9]+)?)? ?(?:(?<half>[apAP])\.? ?[mM]\.?)?"
    rf"{_ZONE})?)$"
)
YEARS = range(1971, 2100)
"""Systems write dates outside these years to mean "none"."""
_CENTURY_TURNS = 70
"""A two-digit year from this one on is of the 1900s."""
_DAY_SECONDS = 86_400
_LONGEST_DATE = 59
_EARLY_SHARE = 0.4
"""Of all dates, those up to the 12th of a month."""
_UNLIKELY = 0.02
_ANY = "any"

Readings = dict[str, dt.date]
"""A text's date by each order of its parts that gives one; by `_ANY` if there is no doubt."""
_Parts = dict[str, tuple[str, str, str]]
"""Year, month and day by each order."""


def parse(texts: pl.Series, order: str | None, epoch: dt.date = EPOCH_1900) -> pl.Series:
    """The moment in each of the distinct `texts`, or null. A time zone is left as it stands."""
    if texts.str.contains(_ISO).all():  # the usual case
        moments = texts.str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="us", strict=False)
        if moments.count() == texts.count() and moments.dt.year().is_in(list(YEARS)).all():
            return moments
    text = pl.col("text").str.replace_all(r"\s+", " ").str.replace(_YEAR_LAST, "$1 $3 $2")
    hour, minute, second = (
        pl.col(x).cast(pl.Int64, strict=False) for x in ("hour", "minute", "second")
    )
    afternoon = pl.col("half").str.to_lowercase() == "p"
    hour = (hour % 12 + 12 * afternoon.cast(pl.Int64)).fill_null(hour)
    fraction = pl.col("fraction").str.replace(",", ".").cast(pl.Float64, strict=False)
    by_clock = 3600 * hour + 60 * minute + second.fill_null(0)
    by_fraction = (fraction * _DAY_SECONDS).round().clip(0, _DAY_SECONDS - 1)
    seconds = pl.coalesce(by_fraction, by_clock, 0).cast(pl.Int64)
    groups = pl.DataFrame({"text": texts}).select(text.str.extract_groups(_MOMENT)).unnest("text")
    parts = groups.select(day=pl.coalesce("serial", "day"), seconds=seconds)
    days = parts["day"].drop_nulls().unique(maintain_order=True)
    values = pl.Series(_days(days.to_list(), order, epoch), dtype=pl.Date)
    day = pl.col("day").replace_strict(days, values, default=None, return_dtype=pl.Date)
    return parts.select(day.cast(pl.Datetime("us")) + pl.duration(seconds="seconds")).to_series()


def is_period(text: str) -> bool:
    """Whether the text names a week, a month or a quarter, as "2025-W03" and "Jan 25" do."""
    plain = " ".join(re.findall(r"[0-9]+|[^0-9 ]+", " ".join(words(text))))
    year = "(?:19|20)[0-9]{2}"
    named = r"(?:w|wk|week|kw|cw|woche|s|sem|semaine|semana|m|p|period|q|t|month) [0-9]{1,2}"
    month = "|".join(_MONTH)
    forms = [
        rf"(?:{year} )?{named}(?: {year})?",
        rf"{year} ?[0-5][0-9]|[0-9]{{1,2}} {year}",
        rf"(?:{year} )?(?:{month})(?: {year}| [0-9]{{2}})?",
    ]
    return re.fullmatch("|".join(forms), plain) is not None


def is_date(text: str) -> bool:
    """In any order of day and month, with or without a time."""
    return bool(_readings(re.sub(r",?[ T][0-9]{1,2}:[0-9].*$", "", text), EPOCH_1900))


def is_written_date(text: str) -> bool:
    """Tells whether the text is a date that could not just as well be a code or a quantity."""
    is_number = re.fullmatch(r"[0-9]*[.,]?[0-9]*", text) and not re.fullmatch(r"20[0-9]{6}", text)
    return not is_number and is_date(text)


def _days(texts: list[str], order: str | None, epoch: dt.date) -> list[dt.date | None]:
    texts = compact_dates.spelled_out(texts, order, lambda text: _readings(text, epoch))
    readings = [_readings(text, epoch) for text in texts]
    named = order is not None
    order = order or _decide(dict(zip(texts, readings, strict=True)))
    real = [reading.get(_ANY) for reading in readings]
    written = [reading.get(order) for reading in readings]
    if order != "year-first" and _were_swapped(set(real), set(written)):
        if not named:
            raise InputError(
                "the dates up to the 12th of a month are real dates and the others text, so a "
                "spreadsheet has probably swapped day and month; use the original export, or set "
                f"{setting('date_order')} to {order} to swap them back"
            )
        real = [date and dt.date(date.year, date.day, date.month) for date in real]
    return [date or other for date, other in zip(real, written, strict=True)]


def _decide(readings: dict[str, Readings]) -> str:
    """The order that reads the most dates; an error if another does as well and differs."""
    unsure = {text: found for text, found in readings.items() if found and _ANY not in found}
    dates = {
        order: [found[order] for found in unsure.values() if order in found]
        for order in DATE_ORDER.options
    }
    best = _best_orders(dates)
    for text, found in unsure.items():
        values = {found[order] for order in best if order in found}
        if len(values) > 1:
            raise InputError(
                f"{text!r} could be {' or '.join(map(str, sorted(values)))}; "
                f"set {setting('date_order')} to {' or '.join(best)}"
            )
    order = best[0]
    if order != "year-first":
        _refuse_the_other_order(unsure, order)
    return order


def _best_orders(dates: dict[str, list[dt.date]]) -> list[str]:
    most = max(map(len, dates.values()))
    best = [order for order in dates if len(dates[order]) == most]
    # 31.01.25 also reads as 2031-01-25. That rare order stays in the running only if the usual
    # one scatters the dates over more years.
    years = {order: len({date.year for date in dates[order]}) for order in best}
    if len(best) > 1 and "year-first" in best and years["year-first"] >= years[best[0]]:
        best.remove("year-first")
    return best


def _refuse_the_other_order(unsure: dict[str, Readings], order: str) -> None:
    for text, found in unsure.items():
        if order not in found and found.keys() != {"year-first"}:
            raise InputError(
                f"most dates are {order}, but {text!r} is not; correct the file, or set "
                f"{setting('date_order')} to leave such lines out"
            )


def _were_swapped(real: set[dt.date | None], written: set[dt.date | None]) -> bool:
    """A spreadsheet of the other order makes dates of what it can, and leaves the rest as text."""
    early = [date.day <= 12 for date in real if date]
    late = [date.day > 12 for date in written if date]
    by_chance = _EARLY_SHARE ** len(early) * (1 - _EARLY_SHARE) ** len(late)
    return bool(early and late and all(early) and all(late) and by_chance < _UNLIKELY)


def _readings(text: str, epoch: dt.date) -> Readings:
    if re.fullmatch(r"[0-9]{5}", text):
        serial = epoch + dt.timedelta(int(text))
        return {_ANY: serial} if serial.year in YEARS else {}
    if compact := re.fullmatch(r"([0-9]{7,8})(?:\.0)?|([0-9]{8})T?[0-9]{6}", text):
        digits = (compact[1] or compact[2]).zfill(8)
        if year_first := _date(digits[:4], digits[4:6], digits[6:]):
            return {_ANY: year_first}
        text = f"{digits[:2]} {digits[2:4]} {digits[4:]}"
    if len(text) > _LONGEST_DATE:
        return {}
    dates = {order: _date(*parts) for order, parts in _parts(text).items()}
    return {order: date for order, date in dates.items() if date}


def _parts(text: str) -> _Parts:
    tokens = re.findall(r"[0-9]+|[^0-9 ]+", " ".join(words(text)))
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    others = [token for token in tokens if token not in numbers]
    names = [token for token in others if token in _MONTH or token not in _IGNORED]
    if len(numbers) == 3 and not names:
        return _numeric_parts(*numbers)
    if len(numbers) == 2 and _is_a_month(names):
        first, last = numbers
        return _named_parts(first, last, _MONTH[names[-1]], word_leads=tokens[0] not in numbers)
    return {}


def _is_a_month(names: list[str]) -> bool:
    """A month, perhaps after a weekday that is spelled like one, as "mar" for Tuesday."""
    return 1 <= len(names) <= 2 and names[-1] in _MONTH and set(names[:-1]) <= _IGNORED


def _numeric_parts(first: str, second: str, third: str) -> _Parts:
    if len(first) == 4:
        return {_ANY: (first, second, third)}
    return {
        "day-first": (third, second, first),
        "month-first": (third, first, second),
        "year-first": (first, second, third),
    }


def _named_parts(first: str, last: str, month: str, *, word_leads: bool) -> _Parts:
    year_last, year_first = (last, month, first), (first, month, last)
    if len(first) == 4:
        return {_ANY: year_first}
    if len(last) == 4 or word_leads:
        return {_ANY: year_last}
    return {"day-first": year_last, "month-first": year_last, "year-first": year_first}


def _date(year: str, month: str, day: str) -> dt.date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if full_year < _CENTURY_TURNS else 1900
    if full_year not in YEARS:
        return None
    try:
        return dt.date(full_year, int(month), int(day))
    except ValueError:
        return None
