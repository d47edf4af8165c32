//! The formulas for a warehouse without lots, whose depots order what they sold at every review.

mod circle;
mod depot;
mod margin;
mod search;
mod shortage;
mod slots;
mod tables;
mod waits;
mod warehouse;

use super::general::Stocked;
use super::{DepotPolicy, Given, Network, WarehouseStock};
use crate::policy::{self, CurvePoint};
use crate::solve::{NO_RULE, exact_policy};
use crate::{Error, Problem};
use depot::{Depots, Outcome};

/// A warehouse level, and each depot under it.
struct Choice {
    level: f64,
    outcomes: Vec<Outcome>,
}

pub fn optimize(network: &Network) -> Result<Vec<DepotPolicy>, Error> {
    let mut depots = Depots::new(network, 0.0)?;
    let no_rule = search::level(&mut depots, &vec![NO_RULE; network.depots.len()])?;
    let mut best = search::everything(&mut depots)?;
    if total(&mut depots, &no_rule) <= total(&mut depots, &best) {
        best = Choice { level: no_rule.level, outcomes: no_rule.outcomes.clone() };
    }
    let waits = depots.warehouse.waits(best.level);
    for (problem, outcome) in network.depots.iter().zip(&mut best.outcomes) {
        // Under a target, only a warehouse that meets it may get larger orders than those seen.
        if problem.goal.is_cost() || outcome.level.split.above[0] > 0.0 {
            let level = &mut outcome.level;
            let q = level.q.min(problem.sizes.reach());
            let margin = || margin::margin(problem, level, &waits).unwrap_or(NO_RULE);
            level.q = problem.sizes.place(q, margin);
        }
    }
    policies(&mut depots, &best, &no_rule)
}

pub fn evaluate(network: &Network, given: &Given) -> Result<Vec<DepotPolicy>, Error> {
    let mut depots = Depots::new(network, given.warehouse.map_or(0.0, |x| x.order_up_to))?;
    let none = vec![NO_RULE; network.depots.len()];
    let no_rule = given.compares.then(|| search::level(&mut depots, &none)).transpose()?;
    let choice = chosen(&mut depots, given)?;
    policies(&mut depots, &choice, no_rule.as_ref().unwrap_or(&choice))
}

/// For each depot's place and break quantity, its costs under one warehouse level.
pub fn costs(
    network: &Network,
    level: f64,
    points: &[(usize, f64)],
) -> Result<Vec<CurvePoint>, Error> {
    let mut depots = Depots::new(network, level)?;
    let point = |&(i, q): &(usize, f64)| {
        let outcome = depots.outcome(i, level, q, None, depots.in_full())?;
        let point = CurvePoint::new(&network.depots[i], &outcome.level.split, &outcome.level.stock);
        let direct_cost = point.direct_cost + outcome.waiting_cost;
        Ok(CurvePoint { direct_cost, is_supplied: outcome.allowed, ..point })
    };
    points.iter().map(point).collect()
}

/// The warehouse's best level where every line stays local, and a draft of the cost in all.
pub fn draft_all_local(network: &Network) -> Result<(f64, f64), Error> {
    search::draft(&mut Depots::new(network, 0.0)?, &vec![NO_RULE; network.depots.len()])
}

/// The stock where every line stays local, whatever break quantities are given.
pub fn all_local(network: &Network, given: &Given) -> Result<Stocked, Error> {
    let mut depots = Depots::new(network, given.warehouse.map_or(0.0, |x| x.order_up_to))?;
    let no_rule = vec![NO_RULE; network.depots.len()];
    let choice = chosen(&mut depots, &Given { break_quantities: &no_rule, ..*given })?;
    let outcome = |(problem, found): (&Problem, &Outcome)| {
        let (level, fill_rate) = (&found.level, found.level.fill_rate(problem)?);
        Ok(policy::Outcome::of_one_level(problem, &level.split, &level.stock, fill_rate))
    };
    let outcomes = network.depots.iter().zip(&choice.outcomes).map(outcome);
    Ok(Stocked {
        warehouse: depots.warehouse.stock(choice.level),
        depots: outcomes.collect::<Result<_, Error>>()?,
        waiting_costs: vec![0.0; no_rule.len()],
    })
}

fn chosen(depots: &mut Depots, given: &Given) -> Result<Choice, Error> {
    let quantities = given.break_quantities;
    let level = match given.warehouse {
        Some(levels) => levels.order_up_to,
        None if given.levels.iter().all(Option::is_none) => {
            return search::level(depots, quantities);
        }
        None => search::level(depots, quantities)?.level,
    };
    let outcome = |(i, q): (usize, &f64)| {
        depots.outcome(i, level, *q, given.levels_of(i).map(|x| x.order_up_to), depots.in_full())
    };
    let outcomes = quantities.iter().enumerate().map(outcome).collect::<Result<_, _>>()?;
    Ok(Choice { level, outcomes })
}

/// Infinite if a depot ships direct from a warehouse that misses its target.
fn total(depots: &mut Depots, choice: &Choice) -> f64 {
    let at_depots: f64 = choice.outcomes.iter().map(Outcome::allowed_cost).sum();
    depots.warehouse.stock(choice.level).cost + at_depots
}

fn policies(
    depots: &mut Depots,
    with: &Choice,
    without: &Choice,
) -> Result<Vec<DepotPolicy>, Error> {
    let [warehouse, without_rule] = [with, without].map(|x| depots.warehouse.stock(x.level));
    let policy = |(problem, (own, no_rule)): (&Problem, (&Outcome, &Outcome))| {
        Ok(DepotPolicy {
            depot: exact_policy(problem, &own.level, &no_rule.level)?.with_extra(own.waiting_cost),
            warehouse,
            without_rule,
            service_level_without_rule: no_rule.level.stock.service_level,
            fill_rate_without_rule: no_rule.level.fill_rate(problem)?,
        })
    };
    let pairs = with.outcomes.iter().zip(&without.outcomes);
    depots.network.depots.iter().zip(pairs).map(policy).collect()
}
