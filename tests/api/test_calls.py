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


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork here")
def test_a_plan_made_before_a_fork_says_so_instead_of_hanging(tmp_path, monkeypatch):
    made, context = plan(), multiprocessing.get_context("fork")
    calls = [lambda: plan(previous=made), made.rebates, made.common_break_quantity, made.__repr__]
    calls += [lambda: made.curve("SYN-001"), lambda: made.write(tmp_path / "plan.xlsx")]
    monkeypatch.setattr("breakqty._reading.fork._PATIENCE_SECONDS", 0.1)

    def in_the_child():
        for call in calls:
            with pytest.raises(bq.InputError, match="spawn"):
                call()

    child = context.Process(target=in_the_child, daemon=True)
    child.start()
    child.join(30)
    assert child.exitcode == 0
