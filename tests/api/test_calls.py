"""`plan` works from any thread."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import breakqty as bq
import pytest
from plans import plan


def cost_of_plan(_=None):
    return plan().table["cost"].to_list()


def test_plans_from_threads_agree_and_a_fork_never_hangs():
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(cost_of_plan, range(3))) == [cost_of_plan()] * 3
    if "fork" in multiprocessing.get_all_start_methods():
        with (
            multiprocessing.get_context("fork").Pool(1) as pool,
            pytest.raises(bq.InputError, match="spawn"),
        ):
            pool.apply_async(cost_of_plan).get(60)
