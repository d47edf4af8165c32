"""Plans and replays in plain words, for the terminal and the workbook alike."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from .._parameters import PARAMETERS
from .._results import show

if TYPE_CHECKING:
    from .._planning.job import Job
    from .._planning.plan import Plan
    from .._planning.replay import Replay

LEFT_OUT = "Stock at the warehouse, seasonality, and fixed costs of replenishing."
_METHODS = {
    "exact": "exact",
    "normal": "normal approximation",
    "quick": "quick estimate, on the normal approximation",
}
_DEMANDS = {
    "adaptive": "adaptive: follows recent orders and allows for forecast error",
    "steady": "steady: the window's average order rate",
}
_RIVALS = {
    "no_rule": "the same forecast without the rule",
    "textbook": "textbook safety stock",
    "current": "today's break quantity",
}


def text_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Aligned columns: the first to the left, the others to the right."""
    lines = [
        [cell if cell.isprintable() else repr(cell) for cell in row] for row in [header, *rows]
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])
        for line in lines
    )


def amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def unit(job: "Job") -> str:
    return job.history.period.replace("_", " ")


def assumptions(job: "Job") -> list[tuple[str, str]]:
    from .._planning.history import as_date

    history, settings = job.history, job.settings
    own = settings.master.values if settings.master else {}
    rows = [
        ("Orders from", f"{as_date(history.start)} to {as_date(history.stop - 1)}"),
        ("Period: stock is ordered every", unit(job)),
    ]
    for name, parameter in PARAMETERS.items():
        values = ["the item master's"] * (name in own)
        values += [show(name, settings.given[name])] if name in settings.given else []
        rows += [(parameter.meaning, ", or else ".join(values))] * bool(values)
    return [
        *rows,
        ("Demand", _DEMANDS[job.demand]),
        ("Method", _METHODS[job.method]),
        ("Not in the model", LEFT_OUT),
    ]


def plan_text(plan: "Plan") -> str:
    totals, per = plan._totals, unit(plan._job)
    noted = plan.table["note"].gather(plan._planned).count()
    unplanned = plan.table.height - plan._planned.size
    lines = [
        f"Plan for {plan._planned.size:,} items; {totals.with_rule:,} save 1% or more.",
        f"  Cost per {per}: {amount(totals.cost)} against {amount(totals.cost_without_rule)} "
        f"without the rule, a saving of {totals.saving:.1%}.",
        f"  Stock freed: {amount(totals.stock_freed)} units. "
        f"Orders sent direct: {totals.direct_share:.1%}.",
        *[f"  {unplanned:,} items have no plan; their notes say why."] * bool(unplanned),
        *[f"  {noted:,} items have a note, such as a thin history."] * bool(noted),
    ]
    return "\n".join(lines)


def verdict(replay: "Replay") -> list[str]:
    rows = {row["policy"]: row for row in replay.totals.iter_rows(named=True)}
    ours = rows["plan"]

    def against(policy: str) -> str:
        other, name = rows[policy]["cost"], _RIVALS[policy]
        difference = ours["cost"] - other
        size = f"{abs(difference) / other:.0%}" if other > 0 else amount(abs(difference))
        return f"{size} {'more' if difference > 0 else 'less'} than {name}"

    rivals = [against(policy) for policy in _RIVALS if policy in rows]
    gain = "paid" if ours["cost"] < rows["no_rule"]["cost"] else "did not pay"
    lines = [
        f"The rule {gain} on periods the plan had not seen ({replay._description}).",
        f"The plan cost {', and '.join(rivals)}.",
        f"It ran short in {ours['short_share']:.0%} of periods ({ours['promised_short_share']:.0%} "
        f"promised), and served {ours['fill_rate']:.0%} of local demand from the shelf "
        f"({ours['promised_fill_rate']:.0%} promised).",
    ]
    if replay._job.settings.has_targets:
        lines.append("Under a service target shortages are not costed, so compare service as well.")
    return lines


def replay_text(replay: "Replay") -> str:
    from .._planning.replay import POLICIES

    header = ["", "Cost", "Relative", "Stock", "Direct", "Fill (promised)", "Short (promised)"]
    rows = [
        [
            POLICIES[row["policy"]],
            amount(row["cost"]),
            "-" if row["relative_cost"] is None else f"{row['relative_cost']:.2f}",
            amount(row["stock_on_hand"]),
            amount(row["direct_orders"]),
            f"{row['fill_rate']:.1%} ({row['promised_fill_rate']:.1%})",
            f"{row['short_share']:.1%} ({row['promised_short_share']:.1%})",
        ]
        for row in replay.totals.iter_rows(named=True)
    ]
    title = f"Per {unit(replay._job)}: cost, stock on hand, direct orders, fill rate, periods short"
    return "\n".join([title, text_table(header, rows), "", *verdict(replay)])
