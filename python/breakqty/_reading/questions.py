"""What may change the plan, but only the planner can tell."""

from collections.abc import Iterable
from typing import NamedTuple

_MOST = 5
OPENING = "Check "


class Question(NamedTuple):
    """A doubt with the setting that settles it, and the share of all units that it is about."""

    text: str
    share: float


def worth_asking(questions: Iterable[Question]) -> list[str]:
    """Words the few questions with most at stake, the largest first."""
    ranked = sorted(questions, key=lambda question: -question.share)
    return list(dict.fromkeys(OPENING + question.text for question in ranked))[:_MOST]


def of_the_units(share: float) -> str:
    """Words a share of the units."""
    return f"{share:.0%} of the units" if share >= 0.01 else "under 1% of the units"
