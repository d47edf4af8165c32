from collections.abc import Callable, Mapping, Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "Laws",
    "__version__",
    "distinct_sizes",
    "distribution",
    "gamma_quantile",
    "gamma_tails",
    "solve",
    "solve_networks",
]
__version__: str

@final
class Laws:
    @staticmethod
    def observed(
        sizes: NDArray[np.float64],
        weights: NDArray[np.float64],
        offsets: Sequence[int],
        threads: int,
    ) -> Laws: ...
    @staticmethod
    def tabulated(
        sizes: NDArray[np.float64],
        masses: NDArray[np.float64],
        second_moment: float,
        discrete: bool,
    ) -> Laws: ...

def solve(
    task: str,
    method: str,
    laws: Laws | None,
    others: tuple[Laws | None, Laws | None],
    columns: Mapping[str, float | NDArray[np.float64]],
    rows: int,
    threads: int,
    done: Callable[[int], None] | None,
) -> tuple[list[str], NDArray[np.float64], list[tuple[int, str]]]: ...
def solve_networks(
    task: str,
    laws: Sequence[Laws | None],
    others: tuple[Laws | None, Laws | None],
    columns: Mapping[str, float | NDArray[np.float64]],
    offsets: Sequence[int],
    threads: int,
    done: Callable[[int], None] | None,
) -> tuple[list[str], NDArray[np.float64], list[tuple[int, str]]]: ...
def distinct_sizes(
    item: NDArray[np.uint32], size: NDArray[np.float64]
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]: ...
def gamma_tails(shape: float, x: float) -> tuple[list[float], list[float]]: ...
def gamma_quantile(shape: float, p: float) -> float: ...
def distribution(
    orders: NDArray[np.float64], rate_variance: float, cells: int
) -> NDArray[np.float64]: ...
