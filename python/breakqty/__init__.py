"""The order size above which shipping direct beats holding stock.

`Model` plans one item from its figures. `read_orders`, `plan` and `replay` plan a catalogue from
its order history.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import _fork  # noqa: F401 - it has to see every fork
from ._core import __version__
from ._errors import InputError
from ._model import Model
from ._results import Policy
from ._sizes import Empirical, Gamma

if TYPE_CHECKING:
    from ._orders import read_orders
    from ._planning.plan import plan
    from ._planning.replay import replay

__all__ = [
    "Empirical",
    "Gamma",
    "InputError",
    "Model",
    "Policy",
    "__version__",
    "plan",
    "read_orders",
    "replay",
]

# These need polars, which takes longer to load than all the rest.
_LAZY = {"read_orders": "._orders", "plan": "._planning.plan", "replay": "._planning.replay"}


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module 'breakqty' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
