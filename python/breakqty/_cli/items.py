"""Commands for items given by their figures."""

import json
import math
from dataclasses import asdict
from typing import Any

from .._errors import InputError
from .._model.inputs import FREE_TERMS, GOALS, ITEM_FIGURES, METHOD, PARAMETERS, PLANNING, SPLIT
from .._model.model import Model, with_gamma_sizes
from .parser import Parser, flag

FIGURES = {x: PARAMETERS[x] for x in (*ITEM_FIGURES, *GOALS, "min_local_share", *FREE_TERMS)}
OPTIONS = FIGURES | {"method": METHOD, SPLIT: PLANNING[SPLIT]}


def model(options: dict[str, Any]) -> tuple[Model, str]:
    """The model and the method that the options describe."""
    if missing := [name for name in ITEM_FIGURES if name not in options and name not in GOALS]:
        raise InputError(f"missing {', '.join(map(flag, missing))}")
    figures = {name: row.given(options[name]) for name, row in FIGURES.items() if name in options}
    return with_gamma_sizes(figures | {SPLIT: options.get(SPLIT, False)}), options.get(
        "method", "exact"
    )


def optimize(as_json: bool = False, **options: Any) -> None:
    """The best break quantity for one item with Gamma order sizes."""
    item, method = model(options)
    policy = item.optimize(method)
    if as_json:
        fields = {name: x if math.isfinite(x) else None for name, x in asdict(policy).items()}
        print(json.dumps(fields, indent=2))
    else:
        print(policy)


def register(root: Parser) -> None:
    parser = root.command(optimize)
    parser.add_settings("the item", OPTIONS.values())
    parser.add_argument(
        "--json", dest="as_json", action="store_true", help="Print JSON; no limit is null."
    )
