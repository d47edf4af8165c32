"""Walks forward through a history: plans from the past only, and charges what really happened."""

from dataclasses import replace

import numpy as np
import polars as pl

from .._errors import InputError
from .._forecast.periods import as_date
from .._planning import direct
from .._planning.basis import basis_of
from .._planning.job import Job
from .._running import background, progress
from . import (
    accounts,
    caveats,
    chance,
    equal_service,
    judging,
    ledger,
    other_targets,
    outcomes,
    rounds,
    schedule,
    service,
    tables,
    worlds,
)
from .ledger import World
from .lots import Lots
from .other_targets import Rung
from .outcomes import Replayed
from .records import ReplayResult
from .rules import Rule, by_review, without_a_plan


@progress.stage("replaying")
def run(job: Job) -> ReplayResult:
    """Replays the plan and its rivals on the later part of the job's history."""
    basis = basis_of(job)
    if not job.settings.routing.is_by_order:  # each round would copy these codes for nothing
        job = replace(job, book=replace(job.book, order_id=None, customer=None))
    history, labels = job.history, job.book.labels
    at_depots = job.settings.columns["lead_time"]
    at_warehouses = np.ceil(job.settings.warehouse["warehouse_lead_time"])
    tried = schedule.of(history, at_depots + at_warehouses)
    ladder = other_targets.ladder(job)
    made, prices = rounds.play(job, tried, ladder)
    settings = job.settings.with_prices(prices)
    goals = settings.columns
    world = worlds.of(replace(job, settings=settings), history, tried)

    small_world = worlds.of_some(world, settings, np.flatnonzero(ladder.weights))
    points, worth = {}, direct.worth(prices)

    def in_force(rules: list[Rule]) -> Rule:
        return by_review(rules, tried.replan_every, world.timeline.reviews)

    def replayed(policy: str) -> Replayed:
        own = world._replace(lots=Lots.of(settings.terms)) if policy == "today" else world
        booked = ledger.book(own, in_force([each.rules[policy] for each in made]))
        if policy in other_targets.POLICIES:
            none = without_a_plan(np.flatnonzero(ladder.weights).size)
            others = {
                x: in_force([each.at_other_targets.get(Rung(policy, x), none) for each in made])
                for x in ladder.other_factors
            }
            points[policy] = other_targets.points(booked, others, ladder, worth, small_world)
        return outcomes.of(booked, goals, prices)

    names = list(made[0].rules)
    with progress.stage("booking", len(names), "policies") as stage:
        policies = dict(zip(names, background.for_each(replayed, names, stage), strict=True))
    is_replayed = policies["plan"].sums.orders.periods > 0
    if not is_replayed.any():
        raise InputError("no item has orders early enough to plan from and try on later periods")

    targets = [x for x in service.MEASURES if not np.isnan(goals[x][is_replayed]).all()]
    found = {name: each.outcome for name, each in policies.items()}
    gains = {name: judging.gain_from_rule(each, found, targets) for name, each in found.items()}
    saving = gains["plan"]
    for policy in (name for name in ("current", "today") if name in found):
        saving = judging.gain(found["plan"], found[policy], targets)._replace(against=policy)
    memory = np.ceil(np.maximum(np.maximum(at_depots + 1, at_warehouses), tried.replan_every))
    doubt = chance.doubt(
        policies["plan"],
        policies[saving.against],
        memory,
        settings.network,
        is_from_the_rule=saving.against != "today",
    )
    if saving.basis == "at equal service":
        doubt = chance.at_equal_service(doubt, found[saving.against])
    table, totals = tables.of(labels, policies, basis.scenario)
    sums = {name: each.sums for name, each in policies.items()}
    main = equal_service.main_measure(goals)
    return ReplayResult(
        table=table,
        totals=totals,
        outcomes=found,
        gains=gains,
        saving=saving,
        few_items=labels["item"].unique(maintain_order=True).gather(doubt.few_items).to_list(),
        verdict=judging.verdict(found, saving, doubt, targets),
        caveats=caveats.of(job, tried, sums, saving.against, worth),
        trade_offs=_trade_offs(policies),
        stock_and_service=other_targets.table(points, ladder),
        without_todays=int(np.isnan(job.todays_levels[1][is_replayed]).sum())
        if job.todays_levels
        else 0,
        has_unstocked=any(each.rules["plan"].is_unstocked.any() for each in made),
        measures=list(dict.fromkeys([main, *(targets or service.MEASURES)])),
        has_mixed_goals=any(np.isnan(goals[x][is_replayed]).any() for x in targets),
        left_out=labels.with_columns(_problems(job, world)).filter(~is_replayed),
        first_day=as_date(tried.first_days[tried.lookback]),
        last_day=as_date(tried.first_days[-1] - 1),
        periods=policies["plan"].swings.size,
        is_longest=tried.is_longest,
        basis=basis,
    )


def _trade_offs(policies: dict[str, Replayed]) -> pl.DataFrame:
    rows = [(name, x.service, x.cost) for name, each in policies.items() for x in each.trade_off]
    return pl.DataFrame(rows, ["policy", "service", "cost"], orient="row")


def _problems(job: Job, world: World) -> pl.Series:
    """Says for each item why it has no charged period, should it have none."""
    is_too_slow = accounts.spans(world.timeline, world.supply) == 0
    cannot_vary = (world.timeline.lead_time == 0) & (job.settings.terms["lead_time_sd"] > 0)
    problems = {
        "replaced by another item": job.is_replaced,
        "its lead time is too long for the replayed periods": is_too_slow,
        "no price": ~job.settings.has_costs,
        "a lead time of 0 cannot vary": cannot_vary,
        **(job.master.stopped if job.master else {}),
    }
    first = np.select(list(problems.values()), list(problems), "no plan early enough")
    return pl.Series("problem", first)
