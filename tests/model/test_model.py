"""The Model interface: arrays, errors, results, and properties that hold for any input."""

import dataclasses
import math
import multiprocessing
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import breakqty as bq
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import BASE, model
from scipy import stats

METHODS = st.sampled_from(["exact", "normal"])
SEEDS = st.integers(0, 10**6)


def random_model(seed, unit=1.0, money=1.0):
    rng = np.random.default_rng(seed)
    sd, sizes = 10 ** rng.uniform(0, 1.6), rng.lognormal(2, 1, 30)
    laws = [
        bq.Gamma(10 * unit, sd * unit),
        bq.Empirical(sizes * unit),
        bq.Empirical((np.ceil(sizes) + 0.5) * unit),
    ]
    goals = [
        {"shortage_cost": 10 ** rng.uniform(0, 2) * money / unit},
        {"service_level": rng.uniform(0.7, 0.99)},
        {"fill_rate": rng.uniform(0.8, 0.99)},
    ]
    return model(
        laws[seed % 3],
        order_rate=10 ** rng.uniform(-1, 2),
        lead_time=rng.uniform(0, 4),
        holding_cost=money / unit,
        direct_unit_cost=rng.uniform(-1, 3) * money / unit,
        direct_order_cost=rng.uniform(0, 100) * money,
        **goals[rng.choice([0, 0, 1, 2])],
    )


@settings(max_examples=60)
@given(SEEDS, METHODS, st.floats(-3, 6), st.floats(-3, 3))
def test_unit_and_currency_only_rescale(seed, method, log_unit, log_money):
    unit, money = math.pi * 10**log_unit, 10**log_money
    plain, scaled = (
        random_model(seed).optimize(method),
        random_model(seed, unit, money).optimize(method),
    )
    assert scaled.cost == pytest.approx(plain.cost * money, rel=1e-6)
    assert scaled.order_up_to == pytest.approx(plain.order_up_to * unit, rel=1e-4)
    assert scaled.break_quantity == pytest.approx(plain.break_quantity * unit, rel=1e-3)


@settings(max_examples=60)
@given(SEEDS, METHODS)
def test_optimum_is_no_worse_than_any_allowed_rule_and_evaluates_to_itself(seed, method):
    item = random_model(seed)
    best, others = item.optimize(method), item.evaluate(np.geomspace(1, 1000, 25), method)
    lattice_error = 3e-4 * (best.inventory_cost + abs(best.direct_cost))
    assert best.cost <= others.cost[others.local_share >= 0.75].min() + lattice_error
    assert best.cost <= best.cost_without_rule
    assert best.local_share >= 0.75 - 1e-9
    for level in (None, best.order_up_to):
        again = item.evaluate(best.break_quantity, method, order_up_to=level)
        assert dataclasses.astuple(again) == pytest.approx(
            dataclasses.astuple(best), rel=1e-7, abs=1e-7
        )


def test_order_of_observed_sizes_does_not_matter():
    rng = np.random.default_rng(0)
    sizes, weights, order = rng.integers(1, 60, 500), rng.random(500), rng.permutation(500)
    shuffled = bq.Empirical(sizes[order], weights[order])
    assert model(bq.Empirical(sizes, weights)).optimize() == model(shuffled).optimize()


@pytest.mark.parametrize("name", [*BASE, "min_local_share"])
@pytest.mark.parametrize("method", ["exact", "normal", "quick"])
def test_every_argument_changes_the_result(name, method):
    changed = model(**{name: 0.9999 if name == "min_local_share" else BASE[name] * 1.5})
    assert changed.optimize(method).break_quantity != model().optimize(method).break_quantity


def test_arrays_broadcast():
    policy = model(bq.Gamma(10, [[5], [15]]), direct_unit_cost=[-1, 0, 1]).optimize()
    assert policy.cost.shape == (2, 3)
    assert policy.cost[1, 2] == model(bq.Gamma(10, 15)).optimize().cost
    assert model(order_rate=[]).optimize().cost.shape == (0,)
    assert type(model().optimize().cost) is float


def test_any_array_layout_works_and_is_copied():
    expected = model(order_rate=[2.0, 4.0, 6.0]).optimize().cost
    read_only = np.array([2.0, 4.0, 6.0])
    read_only.flags.writeable = False
    for rates in [
        np.arange(2.0, 8.0)[::2],
        np.array([6.0, 4.0, 2.0])[::-1],
        np.array([2, 4, 6], np.float32),
        np.array([2, 4, 6], np.uint8),
        np.array([2, 4, 6], ">f8"),
        read_only,
    ]:
        item = model(order_rate=rates)
        if rates.flags.writeable:
            rates[:] = 1
        assert (item.optimize().cost == expected).all()


def many_costs(_=None):
    return model(order_rate=np.linspace(1, 20, 40)).optimize().cost.tolist()


def test_threads_and_fork_give_the_same_bits(monkeypatch):
    expected = many_costs()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(many_costs, range(4))) == [expected] * 4
    if "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.apply_async(many_costs).get(60) == expected
    monkeypatch.setenv("BREAKQTY_THREADS", "1")
    assert many_costs() == expected
    monkeypatch.setenv("BREAKQTY_THREADS", "none")
    with pytest.raises(bq.InputError, match="BREAKQTY_THREADS"):
        many_costs()


@pytest.mark.skipif(sys.platform == "win32", reason="needs an interval timer")
def test_a_signal_stops_a_run_that_would_take_hours():
    item = model(order_rate=np.full(10**6, 1e4))
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    with pytest.raises(KeyboardInterrupt):
        item.optimize()
    signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"order_rate": math.nan}, "order_rate must be a number, 0 or more, but is nan"),
        ({"order_rate": [1, -2]}, "is -2 in row 1"),
        ({"holding_cost": 0}, "holding_cost must be a number above 0, but is 0"),
        ({"min_local_share": 75}, "for 75%, write 0.75"),
        ({"service_level": 95}, "for 95%, write 0.95"),
        ({"fill_rate": 1}, "below 1"),
        ({"lead_time": "2"}, "lead_time .* is '2'"),
        ({"lead_time": True}, "is True"),
        ({"lead_time": None}, "is None"),
        ({"lead_time": [1, None]}, "lead_time"),
        ({"lead_time": 10**400}, "lead_time"),
        ({"direct_unit_cost": math.inf}, "direct_unit_cost"),
        ({"order_rate": [1, 2], "lead_time": [1, 2, 3]}, r"order_rate \(2,\), lead_time \(3,\)"),
        ({"shortage_cost": None}, "give one of shortage_cost, service_level or fill_rate"),
        ({"service_level": 0.9, "fill_rate": 0.9}, "got service_level and fill_rate"),
        ({"order_size": 10}, "order_size must be"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(bq.InputError, match=message):
        model(**changes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bq.Gamma(0, 1), "mean"),
        (lambda: bq.Gamma(1, -1), "sd"),
        (lambda: bq.Gamma(1, 1).rounded_up(0), "step"),
        (lambda: bq.Empirical([]), "non-empty"),
        (lambda: bq.Empirical([1, 0]), "is 0 in row 1"),
        (lambda: bq.Empirical([1, 2], [1]), "one per size"),
        (lambda: bq.Empirical([1, 2], [0, 0]), "all be 0"),
        (lambda: model().optimize("fast"), "'exact', 'normal', 'quick'"),
        (lambda: model().evaluate(-1), "break_quantity"),
        (lambda: model(order_rate=[1, 1e13]).optimize(), "lattice.* in row 1"),
        (lambda: model(order_rate=[1, 2]).curve(), "one item"),
        (lambda: model().sensitivity(), "one or two"),
        (lambda: model().sensitivity(lead_time=[1], fill_rate=[0.9]), "one or two"),
    ],
)
def test_bad_calls_name_their_cause(call, message):
    with pytest.raises(bq.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "law", [bq.Gamma(9, 9).rounded_up(1), bq.Empirical([1, 90]), stats.expon()]
)
def test_models_and_policies_pickle(law):
    policy = model(law).optimize()
    assert pickle.loads(pickle.dumps(policy)) == policy
    assert pickle.loads(pickle.dumps(model(law))).optimize() == policy
    with pytest.raises(dataclasses.FrozenInstanceError):
        policy.cost = 0


def test_results_read_well():
    policy = model(direct_unit_cost=[-1, 40]).optimize("exact")
    assert "no limit" in repr(policy)
    assert "26.40%" in policy._repr_html_()
    assert "<table" in model().curve()._repr_html_()


@pytest.mark.parametrize("law", [bq.Gamma(10, 10), bq.Empirical([1, 1, 2, 3, 3, 5, 8, 90])])
def test_curve_has_its_minimum_at_the_optimum(law):
    item = model(law)
    curve = item.curve()
    assert curve.cost.min() == pytest.approx(item.optimize().cost, rel=1e-9)
    assert curve.cost == pytest.approx(item.evaluate(curve.break_quantity).cost)
    assert (curve.plot().lines[0].get_ydata() == curve.table["cost"].to_numpy()).all()


def test_rebate_uses_up_the_saving():
    item = model(direct_unit_cost=-1)
    q, rebate = item.optimize().break_quantity, item.rebate()
    per_order = model(direct_unit_cost=-1, direct_order_cost=50 + rebate.per_order)
    assert per_order.evaluate(q).saving == pytest.approx(0, abs=1e-12)
    assert model(direct_unit_cost=-1 + rebate.per_unit).evaluate(q).saving == pytest.approx(
        0, abs=1e-12
    )
    assert math.isnan(model(direct_unit_cost=40).rebate().per_order)


def test_sensitivity_is_the_optimal_saving_on_a_grid():
    result = model().sensitivity(size_sd=[5, 20], direct_order_cost=[10, 50, 90])
    expected = model(bq.Gamma(10, 20), direct_order_cost=90).optimize().saving
    assert result.saving[1, 2] == result.table["direct_order_cost=90"][1] == expected
    assert len(result.plot().lines) == 3


def test_sensitivity_takes_a_single_input():
    result = model().sensitivity(size_sd=[5, 20])
    expected = [model(bq.Gamma(10, sd)).optimize().saving for sd in (5, 20)]
    assert result.table.to_dict(as_series=False) == {"size_sd": [5, 20], "saving": expected}
    assert len(result.plot().lines) == 1


def test_import_loads_numpy_and_the_core_only():
    code = "import sys, breakqty; print(*{'polars', 'scipy', 'xlwings'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
