"""The words for what becomes of a large line: it goes direct, or it waits for the supplier."""

from typing import NamedTuple

from .._settings.large_lines import days_to_promise
from .._settings.scenario import Scenario, Wait


class Way(NamedTuple):
    """Each field fits the sentence beside it."""

    go: str
    """A large line would ___."""
    gone: str
    """It would have ___."""
    sent: str
    """The value ___ is 12%."""
    lines: str
    """There were 90 ___."""
    shipping: str
    """___ earns money."""
    burden: str
    """The gain is gone if ___ costs more."""

    def send(self, what: str) -> str:
        """The plan would ___."""
        return f"send {what} direct" if self == _DIRECT else f"make {what} {self.go}"

    def did_send(self, what: str) -> str:
        """It ___."""
        return f"sent {what} direct" if self == _DIRECT else f"made {what} {self.go}"


_DIRECT = Way(
    "go direct", "gone direct", "sent direct", "direct lines", "Shipping direct", "shipping direct"
)


def way(scenario: Scenario) -> Way:
    """Gives the words that are true of this plan."""
    if scenario.wait is None:
        return _DIRECT
    time = how_long(scenario.wait)
    if scenario.wait.is_for_all:
        verbs = f"wait {time}", f"waited {time}", f"made to wait {time}"
        return Way(*verbs, "lines that waited", "Buying to order", "waiting")
    verbs = (
        f"go direct or wait {time}",
        f"gone direct or waited {time}",
        f"sent direct or made to wait {time}",
    )
    return Way(*verbs, "large lines", "Leaving the depot out", "shipping direct or waiting")


def how_long(wait: Wait) -> str:
    """Gives the time that a line waits, in weeks if it is whole ones."""
    shortest, longest = map(days_to_promise, wait[:2])
    count, unit = (longest / 7, "week") if longest and not longest % 7 else (longest, "day")
    return f"{'up to ' * (shortest < longest)}{count:g} {unit}{'s' * (count != 1)}"


def rule(scenario: Scenario) -> str:
    """States the rule, as a planner would pass it on."""
    what = "the whole order" if scenario.routing.whole_orders else "it"
    text = "The rule: if an order line is larger than its item's break quantity, "
    if scenario.is_split:
        text, what = f"{text}serve that quantity from stock at once, and ", "the rest"
    direct = f"ship {what} direct from the warehouse"
    if scenario.wait is None:
        text += f"{direct}."
    else:
        text += f"buy {what} to order. That customer waits {how_long(scenario.wait)}."
        if not scenario.wait.is_for_all:
            text += f" Where the supplier takes longer than promised, {direct}."
    kept = " Key accounts are always served from stock." if scenario.routing.kept else ""
    return f"{text} Serve all other lines from stock.{kept}"
