//! One item's inputs, and the quantities that every method shares.

use crate::compound::ln_chance_of_none;
use crate::rule::Rule;
use crate::sizes::{Sizes, Split};
use crate::streams::Exceptions;

/// Under a fill rate, the chance of a shortage counts as at least this share of the unfilled part.
const LEAST_RISK_SHARE: f64 = 1e-3;
/// Where sizes are not whole, a reorder point lies this share below the lowest position.
const HAIR: f64 = 1e-9;

/// What the order-up-to level is chosen for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// The least holding plus shortage cost, at this cost per unit short per period.
    ShortageCost(f64),
    /// The least stock at which a period ends without backlog with this chance.
    ServiceLevel(f64),
    /// The least stock that serves this share of local demand from the shelf.
    FillRate(f64),
}

impl Goal {
    /// Whether shortages are costed, not held to a target.
    pub(crate) fn is_cost(self) -> bool {
        matches!(self, Self::ShortageCost(_))
    }
}

/// What the supplier asks, and how reliable it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terms {
    /// Q. A pack of 1 stands for any quantity, also where sizes are not whole.
    pub pack_size: f64,
    /// As with the pack, 1 stands for none.
    pub min_order_quantity: f64,
    /// A
    pub replenishment_cost: f64,
    /// σ
    pub lead_time_sd: f64,
}

impl Terms {
    /// Any quantity, at no cost and always on time, as in the paper.
    pub const FREE: Self = Self {
        pack_size: 1.0,
        min_order_quantity: 1.0,
        replenishment_cost: 0.0,
        lead_time_sd: 0.0,
    };

    pub(crate) fn pack(&self) -> Option<f64> {
        Some(self.pack_size).filter(|pack| *pack != 1.0)
    }

    pub(crate) fn minimum(&self) -> Option<f64> {
        Some(self.min_order_quantity).filter(|least| *least != 1.0 && *least > 0.0)
    }

    pub fn are_free(&self) -> bool {
        let has_lots = self.pack().is_some() || self.minimum().is_some();
        !has_lots && self.replenishment_cost == 0.0 && self.lead_time_sd == 0.0
    }
}

/// One item at one stock point.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub sizes: &'a Sizes,
    /// λ
    pub order_rate: f64,
    /// Squared coefficient of variation of the rate itself: 0 makes the order count Poisson,
    /// more makes it negative binomial.
    pub rate_variance: f64,
    /// L
    pub lead_time: f64,
    /// h
    pub holding_cost: f64,
    pub goal: Goal,
    pub rule: Rule,
    pub exceptions: Exceptions<'a>,
    /// β
    pub min_local_share: f64,
    /// The lines up to this size stay in any case.
    pub always_local: f64,
    pub terms: Terms,
    /// Whether costs good to about 1% will do, as they do for a first search.
    pub draft: bool,
}

/// The stock point at one break quantity and one order-up-to level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stock {
    pub order_up_to: f64,
    pub on_hand: f64,
    pub backlog: f64,
    pub service_level: f64,
}

/// Why a problem has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    LatticeTooLarge,
    NetworkTooLarge,
    StepTooFine,
    NoVariance,
    GoalTooExtreme,
    TailTooHeavy,
    OutOfRange,
    MinMaxNeedsExact,
    RoutingNeedsExact,
    MarginNeedsExact,
    NoLeadTimeToVary,
    LevelsOutOfOrder,
}

impl Error {
    pub fn message(self) -> &'static str {
        match self {
            Self::LatticeTooLarge => {
                "order_rate × (lead_time + 1) is too large for the exact method's lattice of \
                 524,288 cells; use method 'normal', which is accurate at such rates"
            }
            Self::NetworkTooLarge => {
                "the network has too many orders in a lead time, or sizes and levels too far apart, \
                 for its lattice of 65,536 cells"
            }
            Self::StepTooFine => {
                "step is too fine: the rounded sizes would take more than 2,000,000 values; \
                 use a larger step, or the Gamma law without rounding"
            }
            Self::NoVariance => {
                "order_size has no finite variance, which methods 'normal' and 'quick' need; \
                 use method 'exact'"
            }
            Self::GoalTooExtreme => {
                "the exact method needs shortage_cost / holding_cost between 1e-8 and 1e8, or a \
                 target between 1e-8 and 1 - 1e-8"
            }
            Self::TailTooHeavy => {
                "the tail of order_size is too heavy for this target: the stock would be set by \
                 orders rarer than one in 1e18; use a lower target, or a law with an upper end"
            }
            Self::OutOfRange => "the inputs are too far apart in size to compute with",
            Self::MinMaxNeedsExact => {
                "pack_size, min_order_quantity, replenishment_cost, lead_time_sd and \
                 reorder_point need method 'exact'"
            }
            Self::RoutingNeedsExact => {
                "split_lines, keep_local and whole_orders need method 'exact'"
            }
            Self::MarginNeedsExact => "a line's margin needs method 'exact'",
            Self::NoLeadTimeToVary => "lead_time_sd must be 0 where the lead time is 0",
            Self::LevelsOutOfOrder => "order_up_to must be above reorder_point",
        }
    }
}

impl Problem<'_> {
    /// The periods that one order-up-to level has to cover.
    pub(crate) fn horizon(&self) -> f64 {
        self.lead_time + 1.0
    }

    /// Mean and variance of local demand in `periods`: equations (2) and (3).
    pub(crate) fn demand_moments(&self, split: &Split, periods: f64) -> (f64, f64) {
        let orders = self.order_rate * periods;
        let mean = orders * split.below[1];
        let variance = orders * split.below[2] + self.rate_variance * mean * mean;
        (mean, variance)
    }

    /// Cost per period of the orders above the split.
    pub(crate) fn direct_cost(&self, split: &Split) -> f64 {
        let per_order = self.rule.cost_of(split.above[0], split.above[1]);
        self.order_rate * per_order + 0.0 // + 0.0 turns -0.0 into 0.0
    }

    pub(crate) fn inventory_cost(&self, stock: &Stock) -> f64 {
        let shortage = match self.goal {
            Goal::ShortageCost(p) => p * stock.backlog,
            _ => 0.0,
        };
        self.holding_cost * stock.on_hand + shortage
    }

    /// The share of local demand served from the shelf, if `late` units a period are not.
    pub(crate) fn fill_rate(&self, split: &Split, late: f64) -> f64 {
        let demand = self.order_rate * split.below[1];
        if demand > 0.0 { (1.0 - late / demand).clamp(0.0, 1.0) } else { 1.0 }
    }

    /// The chance of ending a period short that the goal accepts. A fill rate fixes no such
    /// chance; its complement serves as a first guess.
    pub(crate) fn risk(&self) -> f64 {
        match self.goal {
            Goal::ShortageCost(p) => self.holding_cost / (self.holding_cost + p),
            Goal::ServiceLevel(target) | Goal::FillRate(target) => 1.0 - target,
        }
    }

    /// The shortage cost, or under a target the one at which `stock` would be the cheapest.
    pub(crate) fn shortage_cost(&self, stock: &Stock) -> f64 {
        let risk = match self.goal {
            Goal::ShortageCost(p) => return p,
            Goal::ServiceLevel(target) => 1.0 - target,
            Goal::FillRate(target) => {
                let least_risk = LEAST_RISK_SHARE * (1.0 - target);
                (1.0 - stock.service_level).clamp(least_risk, 0.5)
            }
        };
        self.holding_cost * (1.0 - risk) / risk
    }

    /// The chance that a period has a local order.
    pub(crate) fn chance_of_orders(&self, split: &Split) -> f64 {
        -ln_chance_of_none(self.order_rate * split.below[0], self.rate_variance).exp_m1()
    }

    /// The reorder point at which every position below `level` causes an order.
    pub(crate) fn just_below(&self, level: f64) -> f64 {
        if self.sizes.is_whole() {
            level.ceil() - 1.0
        } else {
            level - HAIR * self.sizes.mean().max(level.abs())
        }
    }

    /// The paper's a: the least break quantity that keeps enough orders local.
    pub fn lowest_break_quantity(&self) -> f64 {
        self.sizes.quantile(self.min_local_share).max(self.largest_always_local())
    }

    pub(crate) fn largest_always_local(&self) -> f64 {
        match self.sizes.discrete() {
            Some(table) => table.break_quantity(table.count(self.always_local)),
            None => self.always_local,
        }
    }
}
