"""The work behind BQ_NETWORK."""

from typing import Any

from ..._errors import InputError, listed
from ..._model.inputs import FREE_TERMS, GOALS, ITEM_FIGURES, SPLIT
from ..._model.model import Model, with_gamma_sizes
from ..._model.network import MinMaxNetworkPolicy, Network
from ..._settings.settings_table import option_name
from . import convert
from .convert import Arguments, CellError, Grid

_NAMES = (*ITEM_FIGURES, "service_level", "fill_rate", "min_local_share", *FREE_TERMS, SPLIT)
_NEEDED = [name for name in ITEM_FIGURES if name not in GOALS]
_COLUMNS = ("break_quantity", "order_up_to", "cost", "cost_without_rule", "local_share")


def network(cells: Arguments) -> Grid:
    """Solves a warehouse and its depots, and gives a row for each.

    The warehouse's row comes last, and has the saving of the whole network. Any term of
    replenishing adds a column with the reorder points.
    """
    figures: dict[str, Any] = {
        name: convert.number(f"warehouse_{name}", convert.single(name, cells[name]))[1]
        for name in ("lead_time", "holding_cost")
    }
    terms = {name: convert.single(name, cells[name]) for name in FREE_TERMS}
    figures |= dict(convert.number(name, x) for name, x in terms.items() if x is not None)
    figures["to_order"] = convert.switch("to_order", cells["to_order"])
    header, *rows = convert.trimmed(cells["depots"])
    names = [option_name(cell) for cell in header]
    if missing := [name for name in _NEEDED if name not in names]:
        raise CellError(f"depots needs a header row with {listed(missing)}")
    label = next((place for place, name in enumerate(names) if name not in _NAMES), None)
    models = [_model(names, row, number) for number, row in enumerate(rows, 1)]
    best = Network(models, **figures).optimize()

    table: Grid = [["depot", *_COLUMNS, "network_saving"]]
    for number, (row, policy) in enumerate(zip(rows, best.depots, strict=True), 1):
        own = None if label is None else row[label]
        name = f"depot {number}" if convert.is_blank(own) or convert.error_code(own) else own
        table.append([name, *(convert.output(x, getattr(policy, x)) for x in _COLUMNS), ""])
    before = best.cost_without_rule - sum(policy.cost_without_rule for policy in best.depots)
    level = convert.output("break_quantity", best.warehouse_order_up_to)  # free stock has no limit
    table.append(["warehouse", "", level, best.warehouse_cost, before, "", best.saving])
    if isinstance(best, MinMaxNetworkPolicy):
        at_warehouse = convert.output("break_quantity", best.warehouse_reorder_point)
        lows = ["reorder_point", *(policy.reorder_point for policy in best.depots), at_warehouse]
        return [[*row, low] for row, low in zip(table, lows, strict=True)]
    return table


def _model(names: list[str], row: list[Any], number: int) -> Model:
    try:
        cells = [pair for pair in zip(names, row, strict=True) if pair[0] in _NAMES]
        given = [
            (name, cell) for name, cell in cells if name in _NEEDED or not convert.is_blank(cell)
        ]
        figures = dict(convert.number(name, cell) for name, cell in given if name != SPLIT)
        return with_gamma_sizes(figures | {SPLIT: convert.switch(SPLIT, dict(given).get(SPLIT))})
    except InputError as problem:
        raise CellError(f"depot {number}: {problem}", convert.code_for(problem)) from None
