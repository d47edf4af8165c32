//! The best warehouse level, and the depots' break quantities at each level tried.
//!
//! Drafts on coarse lattices find the place, and a few full evaluations settle it.

use super::depot::{Depots, Outcome};
use super::{Choice, NO_RULE, Network, total};
use crate::network::Effort;
use crate::{Error, Goal, Problem};

/// How closely the warehouse's level is sought.
struct Closeness {
    /// The first levels are this many evenly spaced ones, and as many evenly spaced in probability.
    grid: usize,
    /// Gaps beside the best level are halved down to this share of the range.
    closest: f64,
    /// And no further once the costs on both sides are within this share of it.
    flat: f64,
}

const THOROUGH: Closeness = Closeness { grid: 4, closest: 0.01, flat: 1e-3 };
const ROUGH: Closeness = Closeness { grid: 2, closest: 0.04, flat: 5e-3 };
/// Each break quantity of a draft is at least this multiple of the one before.
const RUNG: f64 = 1.15;
const MOST_RUNGS: f64 = 60.0;
const FIRST_RUNGS: usize = 5;
/// Sizes rarer than this share of the orders get no rung, in a law without separate sizes.
const RAREST: f64 = 1e-6;
const MOST_POLISHES: usize = 6;
const FINE_RUNG: f64 = 1.04;

/// The best warehouse level for these break quantities.
pub fn level(depots: &mut Depots, quantities: &[f64]) -> Result<Choice, Error> {
    let (level, _) = draft(depots, quantities)?;
    settle(depots, level, quantities)
}

/// The same by drafts alone, with its cost.
pub fn draft(depots: &mut Depots, quantities: &[f64]) -> Result<(f64, f64), Error> {
    line_search(depots, |depots, level| {
        let mut cost = 0.0;
        for (i, q) in quantities.iter().enumerate() {
            cost += depots.draft(i, level, *q)?;
        }
        Ok(cost)
    })
}

/// The best level and break quantities together.
pub fn everything(depots: &mut Depots) -> Result<Choice, Error> {
    let mut ladders: Vec<_> = depots.network.depots.iter().map(Ladder::new).collect();
    let mut tried: Vec<(f64, Vec<f64>)> = Vec::new();
    let (level, _) = line_search(depots, |depots, level| {
        let (mut cost, mut quantities) = (0.0, Vec::new());
        for (i, ladder) in ladders.iter_mut().enumerate() {
            let (q, least) = ladder.best(depots, i, level)?;
            cost += least;
            quantities.push(q);
        }
        tried.push((level, quantities));
        Ok(cost)
    })?;
    let (_, quantities) = tried.iter().find(|each| each.0 == level).ok_or(Error::OutOfRange)?;
    let mut choice = settle(depots, level, quantities)?;
    for (i, outcome) in choice.outcomes.iter_mut().enumerate() {
        polish(depots, i, choice.level, outcome)?;
    }
    Ok(choice)
}

/// Under a fill rate the cost has several dips, between which a coarse grid falls.
fn closeness(network: &Network) -> Closeness {
    let by_volume = network.depots.iter().any(|depot| matches!(depot.goal, Goal::FillRate(_)));
    if network.effort == Effort::Rough && !by_volume { ROUGH } else { THOROUGH }
}

/// The level with the least cost, and that cost, of which `at_depots` gives the depots' part.
fn line_search(
    depots: &mut Depots,
    mut at_depots: impl FnMut(&mut Depots, f64) -> Result<f64, Error>,
) -> Result<(f64, f64), Error> {
    let highest = depots.warehouse.highest;
    let Closeness { grid, closest, flat } = closeness(depots.network);
    let mut levels = first_levels(depots, grid);
    // Each is a level, its cost, and the depots' part of that.
    let mut points: Vec<(f64, f64, f64)> = Vec::new();
    loop {
        while let Some(level) = levels.pop() {
            let (own, at) =
                (depots.warehouse.stock(level).cost, points.partition_point(|x| x.0 < level));
            // Less stock at the warehouse never helps the depots, so a higher level gives a floor.
            let floor = points.get(at).map_or(f64::NEG_INFINITY, |higher| higher.2);
            let is_hopeless = points.iter().any(|point| point.1 < own + floor);
            let others = if is_hopeless { floor } else { at_depots(depots, level)? };
            points.insert(at, (level, own + others, others));
        }
        // Of equal costs the highest level wins, since none may be allowed.
        let best = (0..points.len()).rev().min_by(|x, y| points[*x].1.total_cmp(&points[*y].1));
        let best = best.ok_or(Error::OutOfRange)?;
        let (level, least, _) = points[best];
        for &(other, cost, _) in &points[best.saturating_sub(1)..points.len().min(best + 2)] {
            let middle = depots.warehouse.rounded(0.5 * (level + other));
            let (gap, is_new) = ((level - other).abs(), middle != level && middle != other);
            let is_flat = cost - least < flat * least.abs() && gap < highest / (2 * grid) as f64;
            if is_new && gap > closest * highest && !is_flat {
                levels.push(middle);
            }
        }
        if levels.is_empty() {
            return Ok((level, least));
        }
    }
}

/// The levels to try first, ascending.
fn first_levels(depots: &mut Depots, grid: usize) -> Vec<f64> {
    let (warehouse, mut levels) = (&mut depots.warehouse, vec![0.0]);
    for share in (1..=grid).map(|k| k as f64 / grid as f64) {
        levels.push(share * warehouse.highest);
        levels.extend(warehouse.quantile(1.0 - share + 0.5 / grid as f64));
    }
    for depot in depots.network.depots {
        if let Goal::ServiceLevel(target) = depot.goal {
            levels.extend(warehouse.quantile(1.0 - target)); // the least that allows a rule
        }
    }
    levels.retain(|level| *level <= warehouse.highest);
    levels.iter_mut().for_each(|level| *level = warehouse.rounded(*level));
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels
}

/// Works a draft's choice out in full. Under a target, the best level is often the least allowed.
fn settle(depots: &mut Depots, level: f64, quantities: &[f64]) -> Result<Choice, Error> {
    let in_full = |depots: &mut Depots, level: f64| {
        let outcome = |(i, q): (usize, &f64)| depots.outcome(i, level, *q, None, depots.in_full());
        let outcomes = quantities.iter().enumerate().map(outcome).collect::<Result<_, _>>()?;
        Ok(Choice { level, outcomes })
    };
    let choice = in_full(depots, level)?;
    let network = depots.network;
    let is_bound = |(x, q): (&Problem, &f64)| !x.goal.is_cost() && *q < x.sizes.reach();
    if !network.depots.iter().zip(quantities).any(is_bound) {
        return Ok(choice);
    }
    let (mut low, mut high) = (0.0, depots.warehouse.rounded(depots.warehouse.highest));
    while high - low > 0.5 * depots.warehouse.own_step() {
        let middle = depots.warehouse.rounded(0.5 * (low + high));
        if middle == low || middle == high {
            break;
        }
        let allowed = |(i, q): (usize, &f64)| depots.allows(i, middle, *q, depots.in_full());
        if quantities.iter().enumerate().all(allowed) { high = middle } else { low = middle }
    }
    let least_allowed = in_full(depots, high)?;
    Ok(if total(depots, &least_allowed) <= total(depots, &choice) { least_allowed } else { choice })
}

/// Moves a depot's break quantity to neighbouring sizes for as long as that pays.
fn polish(depots: &mut Depots, i: usize, level: f64, best: &mut Outcome) -> Result<(), Error> {
    let problem = &depots.network.depots[i];
    let directions: &[bool] =
        if depots.network.effort == Effort::Rough { &[] } else { &[false, true] };
    for &upwards in directions {
        let start = best.level.q;
        for _ in 0..MOST_POLISHES {
            let Some(q) = neighbour(problem, best.level.q, upwards) else { break };
            let outcome = depots.outcome(i, level, q, None, depots.in_full())?;
            if outcome.allowed_cost() >= best.allowed_cost() {
                break;
            }
            *best = outcome;
        }
        if best.level.q != start {
            break;
        }
    }
    if !best.allowed {
        *best = depots.outcome(i, level, NO_RULE, None, depots.in_full())?;
    }
    Ok(())
}

fn neighbour(problem: &Problem, q: f64, upwards: bool) -> Option<f64> {
    let lowest = problem.lowest_break_quantity();
    let mut next = if upwards { q * FINE_RUNG } else { (q / FINE_RUNG).max(lowest) };
    if let Some(table) = problem.sizes.discrete() {
        let (count, wanted) = (table.count(q), table.count(next));
        let count = if upwards { wanted.max(count + 1) } else { wanted.min(count.checked_sub(1)?) };
        next = if count < table.sizes().len() { table.break_quantity(count) } else { NO_RULE };
    }
    (next >= lowest && next != q && q < NO_RULE).then_some(next)
}

/// A depot's break quantities for drafts, and the best one at the latest level.
struct Ladder {
    rungs: Vec<f64>,
    latest: Option<usize>,
    /// The cost without a rule at the first level tried, which is the highest.
    no_rule_floor: Option<f64>,
}

impl Ladder {
    fn new(problem: &Problem) -> Self {
        let (sizes, lowest) = (problem.sizes, problem.lowest_break_quantity());
        let top = sizes.discrete().map_or_else(|| sizes.quantile(1.0 - RAREST), |x| x.largest());
        let mut next = if lowest > 0.0 { lowest } else { sizes.quantile(0.1).max(RAREST * top) };
        let factor = RUNG.max((top / next).powf(1.0 / MOST_RUNGS));
        let mut rungs = vec![lowest];
        while next < top {
            rungs.push(sizes.discrete().map_or(next, |x| x.break_quantity(x.count(next))));
            next *= factor;
        }
        if let Some(table) = sizes.discrete() {
            rungs.push(table.break_quantity(table.sizes().len() - 1).max(lowest));
        }
        rungs.retain(|q| *q < top);
        rungs.sort_by(f64::total_cmp);
        rungs.dedup();
        rungs.push(NO_RULE);
        Self { rungs, latest: None, no_rule_floor: None }
    }

    /// Walks downhill from the latest best rung. No rule may be a minimum of its own.
    fn best(&mut self, depots: &mut Depots, i: usize, level: f64) -> Result<(f64, f64), Error> {
        let last = self.rungs.len() - 1;
        let mut cost = |rung: usize| depots.draft(i, level, self.rungs[rung]);
        let spread = || (0..FIRST_RUNGS).map(|k| k * last / FIRST_RUNGS).collect();
        let starts: Vec<usize> = self.latest.map_or_else(spread, |rung| vec![rung]);
        let (mut best, mut least) = (0, f64::INFINITY);
        for rung in starts {
            if cost(rung)? < least {
                (best, least) = (rung, cost(rung)?);
            }
        }
        let mut stride = if self.latest.is_none() { (last / FIRST_RUNGS / 2).max(1) } else { 1 };
        while stride > 0 {
            let before = best;
            for rung in [(best + stride).min(last), best.saturating_sub(stride)] {
                if best == before && cost(rung)? < least {
                    (best, least) = (rung, cost(rung)?);
                }
            }
            stride = if best == before { stride / 2 } else { 2 * stride };
        }
        if least.is_finite() && best < last {
            self.latest = Some(best);
        }
        let is_hopeless = self.no_rule_floor.is_some_and(|floor| floor > least);
        let no_rule = if is_hopeless { f64::INFINITY } else { cost(last)? };
        self.no_rule_floor.get_or_insert(no_rule);
        Ok(if no_rule <= least { (NO_RULE, no_rule) } else { (self.rungs[best], least) })
    }
}
