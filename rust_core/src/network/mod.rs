//! One warehouse that supplies several depots. Their large lines come from its stock, or are
//! bought to order.
//!
//! The warehouse serves everything in the order in which the customers ordered. So when it runs
//! out, one order is cut short and all later ones wait in full. Without lots, [`formulas`] give the
//! costs. With lots, or with lines from its stock that do not go whole and by size, a simulated
//! [`path`] does. `docs/model.md` has both.

mod formulas;
mod general;
mod path;
mod quantities;
mod to_order;

use crate::policy::{CurvePoint, Levels, Policy};
use crate::solve::{Method, NO_RULE};
use crate::{Error, Problem, Terms};
use general::{Stocked, Stocking};

/// A Min that lies within this share below its Max orders whatever was sold.
const ROUNDING: f64 = 1e-8;

#[derive(Clone, Copy)]
pub struct Network<'a> {
    pub depots: &'a [Problem<'a>],
    /// L₀
    pub lead_time: f64,
    /// h₀
    pub holding_cost: f64,
    /// What the warehouse's own supplier asks.
    pub terms: Terms,
    /// Of the factor that all depots' rates share. A depot with more has the rest to itself.
    pub rate_variance: f64,
    /// Whether large lines are bought to order, and so take none of the warehouse's stock.
    pub to_order: bool,
    pub effort: Effort,
}

/// How closely a network is solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Suits only a sum over many networks.
    Rough,
    /// For one of a catalogue's.
    Usual,
    /// For one that is asked for by itself.
    Thorough,
}

/// The warehouse at its levels. Costs are per period.
#[derive(Clone, Copy, Debug)]
pub struct WarehouseStock {
    pub reorder_point: f64,
    pub order_up_to: f64,
    pub on_hand: f64,
    /// Of holding and replenishing.
    pub cost: f64,
    /// The chance that nothing waits after a review.
    pub service_level: f64,
}

/// A depot's policy beside its warehouse's. Without the rule, that has levels of its own.
#[derive(Clone, Copy, Debug)]
pub struct DepotPolicy {
    pub depot: Policy,
    pub warehouse: WarehouseStock,
    pub without_rule: WarehouseStock,
    pub service_level_without_rule: f64,
    pub fill_rate_without_rule: f64,
}

/// What is fixed in an evaluation; levels that are not given are the best ones.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub warehouse: Option<Levels>,
    pub break_quantities: &'a [f64],
    /// One for each depot, or none at all.
    pub levels: &'a [Option<Levels>],
    /// Whether the case without a rule is solved as well. If not, the policy stands in for it.
    pub compares: bool,
}

/// How a network is solved.
enum Way {
    /// The warehouse always delivers, so each depot stands alone.
    Alone,
    Formulas,
    /// The formulas, on the lines that stay.
    ToOrder,
    Path,
}

impl<'a> Given<'a> {
    fn only(break_quantities: &'a [f64]) -> Self {
        Self { warehouse: None, break_quantities, levels: &[], compares: false }
    }

    fn levels_of(&self, depot: usize) -> Option<Levels> {
        self.levels.get(depot).copied().flatten()
    }
}

impl<'a> Network<'a> {
    /// The best levels of the warehouse, with each depot's break quantity and levels.
    pub fn optimize(&self) -> Result<Vec<DepotPolicy>, Error> {
        match self.way(&Given::only(&[]))? {
            Way::Alone => self.alone(None, |_, depot| crate::optimize(depot, Method::Exact)),
            Way::Formulas => formulas::optimize(self),
            way => general::optimize(self, &mut *self.stocking(&way)?),
        }
    }

    pub fn evaluate(&self, given: &Given) -> Result<Vec<DepotPolicy>, Error> {
        match self.way(given)? {
            Way::Alone => self.alone(given.warehouse, |i, depot| {
                crate::evaluate(depot, Method::Exact, given.break_quantities[i], given.levels_of(i))
            }),
            Way::Formulas => formulas::evaluate(self, given),
            way => general::evaluate(self, &mut *self.stocking(&way)?, given),
        }
    }

    /// For each depot's place and break quantity, its costs while the others keep to the `plan`.
    ///
    /// Where the formulas serve lines from stock, the warehouse keeps its level too. Elsewhere a
    /// point's cost of stock is the whole network's, or in a sketch that of a single site that
    /// stands in for the depot.
    pub fn costs(
        &self,
        plan: &Given,
        points: &[(usize, f64)],
        is_sketch: bool,
    ) -> Result<Vec<CurvePoint>, Error> {
        match self.way(&Given::only(&[]))? {
            Way::Alone => {
                let alone = |&(i, q): &(usize, f64)| {
                    crate::costs_at(&self.depots[i], Method::Exact, &[q])?[0]
                };
                points.iter().map(alone).collect()
            }
            Way::Formulas => {
                formulas::costs(self, plan.warehouse.ok_or(Error::OutOfRange)?.order_up_to, points)
            }
            _ if is_sketch => quantities::sketches(self, points),
            way => general::costs(self, &mut *self.stocking(&way)?, plan.break_quantities, points),
        }
    }

    fn way(&self, given: &Given) -> Result<Way, Error> {
        if self.terms.lead_time_sd > 0.0 && self.lead_time == 0.0 {
            return Err(Error::NoLeadTimeToVary);
        }
        let all_levels = || given.levels.iter().flatten().chain(&given.warehouse);
        if all_levels().any(|x| x.reorder_point.is_some_and(|low| x.order_up_to <= low)) {
            return Err(Error::LevelsOutOfOrder);
        }
        let leaves_a_gap = |levels: &Levels| {
            let lowest = self.just_below(levels.order_up_to * (1.0 - ROUNDING));
            levels.reorder_point.is_some_and(|low| low < lowest)
        };
        let has_min = all_levels().any(leaves_a_gap);
        let is_instant = self.lead_time == 0.0 && self.terms.are_free();
        let is_unlimited = self.holding_cost == 0.0 && given.warehouse.is_none();
        Ok(if is_instant || is_unlimited || !self.has_demand() {
            Way::Alone
        } else if self.has_terms() || has_min {
            Way::Path
        } else if self.to_order {
            Way::ToOrder
        } else if self.depots.iter().all(Problem::goes_by_size) {
            Way::Formulas
        } else {
            Way::Path
        })
    }

    fn has_terms(&self) -> bool {
        !self.terms.are_free() || self.depots.iter().any(|depot| !depot.terms.are_free())
    }

    fn has_demand(&self) -> bool {
        self.depots.iter().any(|depot| depot.order_rate > 0.0)
    }

    /// The stock without a rule, where the warehouse always delivers.
    fn stock_alone(&self, given: &Given) -> Result<Stocked, Error> {
        let outcome = |(i, depot): (usize, &Problem)| {
            Ok(crate::evaluate(depot, Method::Exact, NO_RULE, given.levels_of(i))?.outcome())
        };
        Ok(Stocked {
            warehouse: self.free_stock(given.warehouse),
            depots: self.depots.iter().enumerate().map(outcome).collect::<Result<_, Error>>()?,
            waiting_costs: vec![0.0; self.depots.len()],
        })
    }

    fn stocking(&'a self, way: &Way) -> Result<Box<dyn Stocking + 'a>, Error> {
        Ok(match way {
            Way::ToOrder => Box::new(to_order::ToOrder::new(self)),
            _ => Box::new(path::Simulated::new(self)?),
        })
    }

    /// The reorder point at which every position below `level` causes an order.
    fn just_below(&self, level: f64) -> f64 {
        let is_broken = |depot: &&Problem| !depot.sizes.is_whole();
        self.depots.iter().find(is_broken).unwrap_or(&self.depots[0]).just_below(level)
    }

    /// A warehouse that always delivers, and that holds the `given` level if there is one.
    fn free_stock(&self, given: Option<Levels>) -> WarehouseStock {
        let is_unlimited = self.lead_time > 0.0 && self.holding_cost == 0.0;
        let on_hand = given.map_or(0.0, |levels| levels.order_up_to);
        let order_up_to = if is_unlimited && given.is_none() { f64::INFINITY } else { on_hand };
        WarehouseStock {
            reorder_point: if is_unlimited { order_up_to } else { self.just_below(order_up_to) },
            order_up_to,
            on_hand,
            cost: self.holding_cost * on_hand,
            service_level: 1.0,
        }
    }

    fn alone(
        &self,
        warehouse: Option<Levels>,
        solve: impl Fn(usize, &Problem) -> Result<Policy, Error>,
    ) -> Result<Vec<DepotPolicy>, Error> {
        let policy = |(i, problem): (usize, &Problem)| {
            let no_rule = crate::evaluate(&problem.by_size(), Method::Exact, NO_RULE, None)?;
            Ok(DepotPolicy {
                depot: solve(i, problem)?,
                warehouse: self.free_stock(warehouse),
                without_rule: self.free_stock(None),
                service_level_without_rule: no_rule.service_level,
                fill_rate_without_rule: no_rule.fill_rate,
            })
        };
        self.depots.iter().enumerate().map(policy).collect()
    }
}
