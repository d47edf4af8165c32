"""Laws of the order size."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from . import scipy_law
from .engine import Laws
from .inputs import PARAMETERS
from .parameters import NOT_NEGATIVE, POSITIVE, Floats, Numbers, Parameter

_MEAN = replace(PARAMETERS["size_mean"], name="mean")
_SD = replace(PARAMETERS["size_sd"], name="sd")
_STEP = Parameter("step", "Multiple to which sizes are rounded up", POSITIVE)
_SIZES = Parameter("sizes", "Order sizes seen", POSITIVE)
_WEIGHTS = Parameter("weights", "How often each size was seen", NOT_NEGATIVE)


class EngineSizes(NamedTuple):
    """A law as the engine takes it: a table and its place, or the columns of a Gamma law."""

    laws: Laws | None
    inputs: dict[str, Numbers]


@dataclass(frozen=True, eq=False, init=False)
class Gamma:
    """Gamma order sizes, by mean and standard deviation. Either may be an array.

    With `sd=0` every order has the same size.
    """

    __module__ = "breakqty"

    mean: Numbers
    sd: Numbers
    _step: Numbers = field(repr=False)

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        vars(self).update(mean=_MEAN.check(mean), sd=_SD.check(sd), _step=0.0)

    def rounded_up(self, step: ArrayLike) -> "Gamma":
        """The law with every size rounded up to a multiple of `step`; the paper's N is 1/step.

        This raises mean demand and depends on the unit of measure: it is for reproducing the paper.
        """
        rounded = Gamma(self.mean, self.sd)
        vars(rounded).update(_step=_STEP.check(step))
        return rounded

    def __repr__(self) -> str:
        rounding = f".rounded_up({self._step})" if np.any(self._step) else ""
        return f"Gamma(mean={self.mean}, sd={self.sd}){rounding}"

    def _for_engine(self) -> EngineSizes:
        columns = {"size_mean": self.mean, "size_sd": self.sd, "size_step": self._step}
        return EngineSizes(None, columns)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Empirical:
    """Observed order sizes, in any order and with repeats, each counted `weights` times."""

    __module__ = "breakqty"

    sizes: Floats
    weights: Floats
    _laws: Laws

    def __init__(self, sizes: ArrayLike, weights: ArrayLike | None = None) -> None:
        values = np.atleast_1d(_SIZES.check(sizes))
        if weights is None:
            weights = np.ones(values.shape)
        counts = np.atleast_1d(_WEIGHTS.check(weights))
        if values.ndim != 1 or not values.size:
            raise InputError(f"sizes must be a flat, non-empty list, but has shape {values.shape}")
        if counts.shape != values.shape:
            raise InputError(f"weights must be one per size: {counts.size} for {values.size} sizes")
        if not counts.any():
            raise InputError("weights must not all be 0")
        laws = Laws.observed(values, counts, [0, values.size], 1)
        vars(self).update(sizes=values, weights=counts, _laws=laws)

    def __reduce__(self) -> tuple[Any, ...]:
        return Empirical, (self.sizes, self.weights)

    def __repr__(self) -> str:
        sizes = self.sizes
        return f"Empirical({sizes.size:,} sizes from {sizes.min():g} to {sizes.max():g})"

    def _for_engine(self) -> EngineSizes:
        return _only_law(self._laws)


def _only_law(laws: Laws) -> EngineSizes:
    return EngineSizes(laws, {"law": 0.0})


def for_engine(law: object) -> EngineSizes:
    """What the engine needs to know of any kind of size law."""
    if isinstance(law, Gamma | Empirical):
        return law._for_engine()  # noqa: SLF001 - hidden from users, not from this module
    if hasattr(law, "dist") and hasattr(law, "sf"):
        return _only_law(scipy_law.tabulate(law))
    raise InputError(
        "order_size must be Gamma(mean, sd), Empirical(sizes) or a frozen scipy.stats law such as "
        f"scipy.stats.lognorm(1, scale=10), but is {repr(law)[:60]}"
    )
