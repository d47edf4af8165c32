//! One warehouse that supplies several depots and ships their large orders direct.
//!
//! The warehouse serves everything in the order in which the customers ordered. So when it runs
//! out, one order is cut short and all later ones wait in full. `docs/model.md` has the formulas.

mod circle;
mod depot;
mod margin;
mod search;
mod shortage;
mod slots;
mod tables;
mod waits;
mod warehouse;

use crate::exact::Level;
use crate::policy::{CurvePoint, Levels, Policy};
use crate::solve::{Method, exact_policy};
use crate::{Error, Problem};
use depot::{Depots, Fineness, Outcome};

const NO_RULE: f64 = f64::INFINITY;

pub struct Network<'a> {
    pub depots: &'a [Problem<'a>],
    /// L₀
    pub lead_time: f64,
    /// h₀
    pub holding_cost: f64,
    /// Of the factor that all depots' rates share. A depot with more has the rest to itself.
    pub rate_variance: f64,
    /// Whether fewer slots and warehouse levels will do. That takes about half the time, and suits
    /// only a sum over many networks.
    pub is_rough: bool,
}

/// The warehouse at one level. Costs are per period.
#[derive(Clone, Copy, Debug)]
pub struct WarehouseStock {
    pub order_up_to: f64,
    pub on_hand: f64,
    pub cost: f64,
    /// The chance that nothing waits after a review.
    pub service_level: f64,
}

/// A depot's policy beside its warehouse's. Without the rule, that has a level of its own.
#[derive(Clone, Copy, Debug)]
pub struct DepotPolicy {
    pub depot: Policy,
    pub warehouse: WarehouseStock,
    pub without_rule: WarehouseStock,
    pub service_level_without_rule: f64,
    pub fill_rate_without_rule: f64,
}

/// What is fixed in an evaluation; a level that is not given is the best one.
pub struct Given<'a> {
    pub warehouse_level: Option<f64>,
    pub break_quantities: &'a [f64],
    pub levels: &'a [Option<Levels>],
}

/// A warehouse level, and each depot under it.
struct Choice {
    level: f64,
    outcomes: Vec<Outcome>,
}

impl Network<'_> {
    /// Refuses min/max, as the formulas are for depots that order what they sold at every review.
    fn check(&self, levels: &[Option<Levels>]) -> Result<(), Error> {
        let has_terms = self.depots.iter().any(|depot| !depot.terms.are_free());
        let has_min = levels.iter().flatten().any(|levels| levels.reorder_point.is_some());
        if has_terms || has_min { Err(Error::MinMaxInNetwork) } else { Ok(()) }
    }

    /// Whether the warehouse can always deliver at no cost.
    fn is_free(&self) -> bool {
        let has_demand = self.depots.iter().any(|depot| depot.order_rate > 0.0);
        self.lead_time == 0.0 || self.holding_cost == 0.0 || !has_demand
    }

    fn free_stock(&self) -> WarehouseStock {
        let unlimited = self.lead_time > 0.0 && self.holding_cost == 0.0;
        let level = if unlimited { f64::INFINITY } else { 0.0 };
        WarehouseStock { order_up_to: level, on_hand: 0.0, cost: 0.0, service_level: 1.0 }
    }

    /// The best warehouse level, with each depot's break quantity and level.
    pub fn optimize(&self) -> Result<Vec<DepotPolicy>, Error> {
        self.check(&[])?;
        if self.is_free() {
            return self.alone(|_, depot| crate::optimize(depot, Method::Exact));
        }
        let mut depots = Depots::new(self, 0.0)?;
        let no_rule = search::level(&mut depots, &vec![NO_RULE; self.depots.len()])?;
        let mut best = search::everything(&mut depots)?;
        if total(&mut depots, &no_rule) <= total(&mut depots, &best) {
            best = Choice { level: no_rule.level, outcomes: no_rule.outcomes.clone() };
        }
        let waits = depots.warehouse.waits(best.level);
        for (problem, outcome) in self.depots.iter().zip(&mut best.outcomes) {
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

    pub fn evaluate(&self, given: &Given) -> Result<Vec<DepotPolicy>, Error> {
        let (quantities, levels) = (given.break_quantities, given.levels);
        self.check(levels)?;
        if self.is_free() && (given.warehouse_level.is_none() || self.lead_time == 0.0) {
            let mut alone =
                self.alone(|i, x| crate::evaluate(x, Method::Exact, quantities[i], levels[i]))?;
            if let Some(level) = given.warehouse_level {
                let cost = self.holding_cost * level;
                let held = WarehouseStock {
                    order_up_to: level,
                    on_hand: level,
                    cost,
                    ..alone[0].warehouse
                };
                alone.iter_mut().for_each(|policy| policy.warehouse = held);
            }
            return Ok(alone);
        }
        let mut depots = Depots::new(self, given.warehouse_level.unwrap_or(0.0))?;
        let no_rule = search::level(&mut depots, &vec![NO_RULE; self.depots.len()])?;
        let level = match given.warehouse_level {
            Some(level) => level,
            None => search::level(&mut depots, quantities)?.level,
        };
        let outcome = |i: usize| {
            let own = levels[i].map(|levels| levels.order_up_to);
            depots.outcome(i, level, quantities[i], own, Fineness::Full)
        };
        let outcomes = (0..self.depots.len()).map(outcome).collect::<Result<_, _>>()?;
        policies(&mut depots, &Choice { level, outcomes }, &no_rule)
    }

    /// For each depot's place and break quantity, its costs under one warehouse level.
    pub fn costs(&self, level: f64, points: &[(usize, f64)]) -> Result<Vec<CurvePoint>, Error> {
        self.check(&[])?;
        if self.is_free() {
            let alone =
                |&(i, q): &(usize, f64)| crate::costs_at(&self.depots[i], Method::Exact, &[q])?[0];
            return points.iter().map(alone).collect();
        }
        let mut depots = Depots::new(self, level)?;
        let point = |&(i, q): &(usize, f64)| {
            let outcome = depots.outcome(i, level, q, None, Fineness::Full)?;
            let point =
                CurvePoint::new(&self.depots[i], &outcome.level.split, &outcome.level.stock);
            let direct_cost = point.direct_cost + outcome.waiting_cost;
            Ok(CurvePoint { direct_cost, is_supplied: outcome.allowed, ..point })
        };
        points.iter().map(point).collect()
    }

    fn alone(
        &self,
        solve: impl Fn(usize, &Problem) -> Result<Policy, Error>,
    ) -> Result<Vec<DepotPolicy>, Error> {
        let policy = |(i, problem): (usize, &Problem)| {
            let no_rule = Level::best(problem, NO_RULE)?;
            Ok(DepotPolicy {
                depot: solve(i, problem)?,
                warehouse: self.free_stock(),
                without_rule: self.free_stock(),
                service_level_without_rule: no_rule.stock.service_level,
                fill_rate_without_rule: no_rule.fill_rate(problem)?,
            })
        };
        self.depots.iter().enumerate().map(policy).collect()
    }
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
