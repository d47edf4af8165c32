"""Commands for items given by their figures."""

import importlib.util
import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._model import Model
from .._options import ITEM
from .._parameters import GOALS, METHOD, PARAMETERS
from .._report import output
from .._report.words import text_table
from .._results import Sensitivity
from .._sizes import Gamma
from .frame import Parser, flag

FIGURES = {name: PARAMETERS[name].help for name in (*ITEM, *GOALS, "min_local_share")}
OPTIONS = FIGURES | {"method": METHOD.help}


def model(options: dict[str, Any]) -> tuple[Model, str]:
    """The model and the method that the options describe."""
    if missing := [name for name in ITEM if name not in options and name not in GOALS]:
        raise InputError(f"missing {', '.join(map(flag, missing))}")
    figures = {
        name: PARAMETERS[name].check_one(options[name]) for name in FIGURES if name in options
    }
    sizes = Gamma(figures.pop("size_mean"), figures.pop("size_sd"))
    return Model(order_size=sizes, **figures), options.get("method", "exact")


def optimize(as_json: bool = False, **options: Any) -> None:
    """The best break quantity for one item with Gamma order sizes."""
    item, method = model(options)
    policy = item.optimize(method)
    fields = {name: x if math.isfinite(x) else None for name, x in asdict(policy).items()}
    print(json.dumps(fields, indent=2) if as_json else policy)


def save(result: Sensitivity, path: Path) -> None:
    if path.suffix.lower() == ".png":
        with output.replacing(path) as scratch:
            result.plot().figure.savefig(scratch, dpi=130)  # type: ignore[union-attr]
    else:
        output.write(result, path)
    print(f"Wrote {path}")


def paper() -> None:
    """Recompute the paper's Tables 1 and 2, and draw its Figure 2 into the current folder."""
    from .. import _paper

    counts = [
        [
            f"{ours} ({theirs})"
            for ours, theirs in zip(_paper.table_1(m), _paper.TABLE_1[m], strict=True)
        ]
        for m in _paper.METHODS
    ]
    print("Dekker, Frenk, Kleijn, Piersma and de Kok (1995); published values in brackets.\n")
    print("Table 1: how many of the 1,000 settings give each saving")
    print(
        text_table(["Saving", *_paper.METHODS.values()], zip(_paper.CLASSES, *counts, strict=True))
    )

    header = ["p", "c", "K", "variance"]
    columns = [[str(x) for x in column] for column in zip(*_paper.TABLE_2_SETTINGS, strict=True)]
    for method, title in _paper.METHODS.items():
        policy, quantities = _paper.table_2(method), _paper.TABLE_2_QUANTITIES[method]
        savings = zip(policy.saving * 100, _paper.TABLE_2_SAVINGS[method], strict=True)
        header += [title, "F(q)", "saving %"]
        columns += [
            [f"{q:.1f} ({was})" for q, was in zip(policy.break_quantity, quantities, strict=True)],
            [f"{share:.3f}" for share in policy.local_share],
            [f"{saving:.2f} ({was:.2f})" for saving, was in savings],
        ]
    print("\nTable 2: the break quantity q, the share of orders served locally, and the saving")
    print(text_table(header, zip(*columns, strict=True)))
    print("\nThe exact columns differ a little from the published ones; the cause is not known.\n")
    drawn = "png" if importlib.util.find_spec("matplotlib") else "xlsx"
    save(_paper.figure_2(), Path(f"breakqty-figure-2.{drawn}"))


def register(root: Parser) -> None:
    root.command(optimize, {"the item": OPTIONS}).add_argument(
        "--json", dest="as_json", action="store_true", help="Print JSON; no limit is null."
    )
    root.command(paper)
