"""Numbers written as text. The whole column decides which mark is the decimal one."""

import polars as pl

from .._errors import InputError
from .._model.remedies import setting
from .vocabulary import VALUES

_NAMES = "|".join(name.strip() for name in VALUES["currencies"].split(","))
CURRENCY = (
    r"(?i)(?:R|US|A|AU|C|CA|NZ|HK|S|MX)?\$|[\p{Sc}元円]"
    rf"|^(?:{_NAMES})\.?|(?:{_NAMES})\.?$|\b(?:EUR|USD|GBP|CHF|BRL)\b"
)
_PREFIX = r"^([-(]?)(\p{L}{1,4}[$./]{0,2}) ?(-?[0-9])"
_NO_CENTS = r"([0-9])[.,:]-+$"
"""As in "12,-", which is no minus."""
_NUMBERS_SHARE = 0.9
_LOOKALIKES = {"−": "-", "–": "-"} | {chr(ord(c) + 0xFEE0): c for c in "0123456789.,+-"}
"""Typeset minus signs, and the full-width forms of East Asian keyboards."""


class UnclearMarkError(InputError):
    """The column alone does not show whether its mark is a decimal one."""


def parse(texts: pl.Series, decimal: str | None, *, percent: bool = False) -> pl.Series:
    """The value of each of the distinct `texts`, or null if it is no number."""
    if texts.str.contains(r"^-?[0-9]{1,15}(\.[0-9]+)?$").all():
        # The usual case: no marks, or a point that cannot be there to group thousands.
        pointed = texts.str.contains(r"\.([0-9]{1,2}|[0-9]{4,})$").any() and decimal != "comma"
        if pointed or not texts.str.contains(".", literal=True).any():
            return texts.cast(pl.Float64)
    both = _both_ways(texts, percent)
    return both[decimal] if decimal else _decided(both)


def without_prefix(texts: pl.Series) -> pl.Series:
    """Takes a currency that we do not know, such as Rp, off the amounts that all start with it."""
    prefixes = texts.filter(texts.str.contains("[0-9]")).str.extract(_PREFIX, 2)
    if prefixes.drop_nulls().n_unique() != 1 or prefixes.null_count() > len(prefixes) / 2:
        return texts
    return texts.str.replace(_PREFIX, "${1}${3}")


def marks_shown(texts: pl.Series) -> set[str]:
    """The decimal marks that a column of numbers proves, as 1,5 does. Other text proves none."""
    both = _both_ways(texts.drop_nulls(), percent=True)
    point, comma = both["point"].is_not_null(), both["comma"].is_not_null()
    if (point | comma).sum() < _NUMBERS_SHARE * both.height:
        return set()
    proofs = {"point": point & ~comma, "comma": comma & ~point}
    return {mark for mark, proof in proofs.items() if proof.any()}


def _both_ways(texts: pl.Series, percent: bool) -> pl.DataFrame:
    text = pl.col("text").str.replace_all(CURRENCY, "").str.replace_many(_LOOKALIKES)
    text = text.str.strip_chars().str.replace(_NO_CENTS, "$1")
    return (
        pl.LazyFrame({"text": texts})
        .with_columns(text.str.replace_all(r"[\s'’]+", " ").str.strip_chars().alias("bare"))
        .select("text", point=_value(r"\.", ",", percent), comma=_value(",", r"\.", percent))
        .collect()
    )


def _value(decimal: str, thousands: str, percent: bool) -> pl.Expr:
    groups = rf"[1-9][0-9]{{0,2}}(?:(?:{thousands}[0-9]{{3}})+|(?: [0-9]{{3}})+)"
    lakhs = r"|[1-9][0-9]?(?:,[0-9][0-9])+,[0-9]{3}" if thousands == "," else ""
    whole = f"(?:{groups}{lakhs}|[0-9]+)"
    body = f"(?:{whole}(?:{decimal}[0-9]*)?|{decimal}[0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?"
    body += "(?: ?%)?" if percent else ""
    bare = pl.col("bare")
    valid = bare.str.contains(rf"^(?:[+-]? ?{body}|{body} ?-|\( ?{body} ?\))$")
    digits = bare.str.strip_chars("+-()% ").str.replace_all(f"{thousands}| ", "")
    value = digits.str.replace(decimal, ".").cast(pl.Float64, strict=False)
    value = pl.when(bare.str.contains(r"^[-(]|-$")).then(-value).otherwise(value)
    value = pl.when(bare.str.contains("%")).then(value / 100).otherwise(value)
    return pl.when(valid & value.is_finite()).then(value)


def _decided(both: pl.DataFrame) -> pl.Series:
    point, comma = pl.col("point"), pl.col("comma")
    only_point = both.filter(point.is_not_null() & comma.is_null())["text"]
    only_comma = both.filter(comma.is_not_null() & point.is_null())["text"]
    unclear = both.filter(point != comma)
    settle = f"set {setting('decimal')} to point or comma"
    if unclear.is_empty():
        return both["point"].fill_null(both["comma"])
    if len(only_point) and len(only_comma):
        raise InputError(
            f"it mixes a decimal point ({only_point[0]!r}) with a decimal comma "
            f"({only_comma[0]!r}); {settle}"
        )
    if not len(only_point) + len(only_comma):
        text, with_point, with_comma = unclear.row(0)
        raise UnclearMarkError(f"{text!r} could be {with_point:g} or {with_comma:g}; {settle}")
    return both["comma" if len(only_comma) else "point"]
