"""The order size above which shipping direct beats holding stock.

`Model` plans one item from its figures, and `Network` does so for a warehouse and its depots.
`read_orders`, `plan` and `replay` plan a catalogue from its order history.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._reading import fork as _fork  # noqa: F401 - it has to see every fork
from ._running import emulation as _emulation

_emulation.allow_polars()

if TYPE_CHECKING:
    from ._api.orders import read_orders
    from ._api.plan import plan
    from ._api.replay import replay
    from ._core import __version__
    from ._errors import InputError
    from ._model.model import Model
    from ._model.network import Network
    from ._model.results import Policy
    from ._model.sizes import Empirical, Gamma

__all__ = [
    "Empirical",
    "Gamma",
    "InputError",
    "Model",
    "Network",
    "Policy",
    "__version__",
    "plan",
    "read_orders",
    "replay",
]

# Each name loads on first use. polars takes longer than all the rest, and the command must be able
# to say which dependency is broken.
_HOMES = {
    "Empirical": "._model.sizes",
    "Gamma": "._model.sizes",
    "InputError": "._errors",
    "MinMaxPolicy": "._model.results",  # no public name, but pickles look for it here
    "Model": "._model.model",
    "Network": "._model.network",
    "Policy": "._model.results",
    "__version__": "._core",
    "plan": "._api.plan",
    "read_orders": "._api.orders",
    "replay": "._api.replay",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'breakqty' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return __all__
