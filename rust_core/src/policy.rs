//! The results that all methods give.

use crate::problem::Stock;
use crate::sizes::Split;
use crate::{Error, Problem};

/// The levels of a given policy.
#[derive(Clone, Copy, Debug)]
pub struct Levels {
    /// Without one, every position below the order-up-to level causes an order.
    pub reorder_point: Option<f64>,
    pub order_up_to: f64,
}

impl Levels {
    pub(crate) fn reorder_point(&self, problem: &Problem) -> f64 {
        self.reorder_point.unwrap_or_else(|| problem.just_below(self.order_up_to))
    }
}

/// The levels under one break quantity, and what they bring per period.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub reorder_point: f64,
    pub order_up_to: f64,
    /// Of holding, shortage and replenishing.
    pub inventory_cost: f64,
    pub on_hand: f64,
    pub service_level: f64,
    pub fill_rate: f64,
    pub replenishments: f64,
}

impl Outcome {
    /// The outcome of ordering up to one level at every review.
    pub fn of_one_level(problem: &Problem, split: &Split, stock: &Stock, fill_rate: f64) -> Self {
        let order_up_to = stock.order_up_to.max(0.0);
        Self {
            reorder_point: problem.just_below(order_up_to),
            order_up_to,
            inventory_cost: problem.inventory_cost(stock),
            on_hand: stock.on_hand,
            service_level: stock.service_level,
            fill_rate,
            replenishments: problem.chance_of_orders(split),
        }
    }
}

/// A break quantity, its order-up-to level, and what they bring per period.
#[derive(Clone, Copy, Debug)]
pub struct Policy {
    pub break_quantity: f64,
    pub order_up_to: f64,
    pub cost: f64,
    pub inventory_cost: f64,
    pub direct_cost: f64,
    pub cost_without_rule: f64,
    pub saving: f64,
    pub local_share: f64,
    pub local_volume_share: f64,
    pub service_level: f64,
    pub fill_rate: f64,
    pub order_up_to_without_rule: f64,
    pub stock_on_hand: f64,
    /// Average stock on hand that the rule frees.
    pub stock_freed: f64,
    pub direct_orders: f64,
    pub direct_units: f64,
    pub reorder_point: f64,
    pub reorder_point_without_rule: f64,
    pub replenishments: f64,
}

impl Policy {
    pub(crate) fn new(
        problem: &Problem,
        q: f64,
        split: &Split,
        own: &Outcome,
        no_rule: &Outcome,
    ) -> Result<Self, Error> {
        let direct_cost = problem.direct_cost(split);
        let (cost, cost_without_rule) = (own.inventory_cost + direct_cost, no_rule.inventory_cost);
        if q.is_nan() || !(cost + cost_without_rule + own.fill_rate).is_finite() {
            return Err(Error::OutOfRange);
        }
        Ok(Self {
            break_quantity: q,
            order_up_to: own.order_up_to,
            cost,
            inventory_cost: own.inventory_cost,
            direct_cost,
            cost_without_rule,
            saving: saving(cost, cost_without_rule),
            local_share: split.below[0].min(1.0),
            local_volume_share: split.below[1] / (split.below[1] + split.above[1]),
            service_level: own.service_level,
            fill_rate: own.fill_rate,
            order_up_to_without_rule: no_rule.order_up_to,
            stock_on_hand: own.on_hand,
            stock_freed: no_rule.on_hand - own.on_hand,
            direct_orders: problem.order_rate * split.above[0],
            direct_units: problem.order_rate * split.above[1],
            reorder_point: own.reorder_point,
            reorder_point_without_rule: no_rule.reorder_point,
            replenishments: own.replenishments,
        })
    }

    pub(crate) fn outcome(&self) -> Outcome {
        Outcome {
            reorder_point: self.reorder_point,
            order_up_to: self.order_up_to,
            inventory_cost: self.inventory_cost,
            on_hand: self.stock_on_hand,
            service_level: self.service_level,
            fill_rate: self.fill_rate,
            replenishments: self.replenishments,
        }
    }

    /// With a further cost of shipping direct.
    pub(crate) fn with_extra(self, direct_cost: f64) -> Self {
        let cost = self.cost + direct_cost;
        let saving = saving(cost, self.cost_without_rule);
        Self { cost, saving, direct_cost: self.direct_cost + direct_cost, ..self }
    }
}

fn saving(cost: f64, without_rule: f64) -> f64 {
    if cost == without_rule { 0.0 } else { 1.0 - cost / without_rule }
}

/// A policy, with the service that the best level without a rule would give.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub policy: Policy,
    pub service_level_without_rule: f64,
    pub fill_rate_without_rule: f64,
}

/// What a cost curve shows at one break quantity.
#[derive(Clone, Copy, Debug)]
pub struct CurvePoint {
    pub inventory_cost: f64,
    pub direct_cost: f64,
    pub order_up_to: f64,
    pub local_share: f64,
    /// Whether the warehouse, if there is one, gives the direct orders the depot's target.
    pub is_supplied: bool,
}

impl CurvePoint {
    pub(crate) fn new(problem: &Problem, split: &Split, stock: &Stock) -> Self {
        Self {
            inventory_cost: problem.inventory_cost(stock),
            direct_cost: problem.direct_cost(split),
            order_up_to: stock.order_up_to.max(0.0),
            local_share: split.below[0],
            is_supplied: true,
        }
    }
}
