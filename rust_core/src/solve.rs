//! From a problem and a method to a policy.

use crate::exact::{self, Level};
use crate::normal::Normal;
use crate::problem::Stock;
use crate::sizes::Split;
use crate::{Error, Problem};

pub const POINTS_TOGETHER: usize = exact::ABREAST;
const NO_RULE: f64 = f64::INFINITY;
/// A rule that seems to lose a smaller share than this has only met the rounding.
const ROUNDING: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The true distribution of demand.
    Exact,
    /// Normal demand, optimised by Algorithm 3.2.
    Normal,
    /// Normal demand, with q = max(u, a).
    Quick,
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
}

impl Policy {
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
}

impl CurvePoint {
    pub(crate) fn new(problem: &Problem, split: &Split, stock: &Stock) -> Self {
        Self {
            inventory_cost: problem.inventory_cost(stock),
            direct_cost: problem.direct_cost(split),
            order_up_to: stock.order_up_to.max(0.0),
            local_share: split.below[0],
        }
    }
}

/// The policy with the best break quantity.
pub fn optimize(problem: &Problem, method: Method) -> Result<Policy, Error> {
    Ok(optimum(problem, method)?.0)
}

/// The same with the service without a rule, which may take one more distribution.
pub fn compare(problem: &Problem, method: Method) -> Result<Comparison, Error> {
    let (policy, no_rule) = optimum(problem, method)?;
    let without = match no_rule {
        Some(no_rule) => exact_policy(problem, &no_rule, &no_rule)?,
        None => evaluate(problem, method, NO_RULE, None)?,
    };
    Ok(Comparison {
        policy,
        service_level_without_rule: without.service_level,
        fill_rate_without_rule: without.fill_rate,
    })
}

/// The best policy; and from the exact method, the stock point without a rule.
fn optimum(problem: &Problem, method: Method) -> Result<(Policy, Option<Level>), Error> {
    let (mut policy, no_rule) = if method == Method::Exact {
        let (best, no_rule) = exact::optimize(problem)?;
        (exact_policy(problem, &best, &no_rule)?, Some(no_rule))
    } else {
        let normal = Normal::new(problem)?;
        let q = if method == Method::Quick { normal.quick() } else { normal.optimize()? };
        (normal_policy(problem, &normal, q, None)?, None)
    };
    if (-ROUNDING..0.0).contains(&policy.saving) {
        // Far out in the tail the gain is smaller than the rounding.
        (policy.cost, policy.saving) = (policy.cost_without_rule, 0.0);
    }
    Ok((policy, no_rule))
}

/// The policy with break quantity `q`, and with the given order-up-to level or else the best.
pub fn evaluate(
    problem: &Problem,
    method: Method,
    q: f64,
    level: Option<f64>,
) -> Result<Policy, Error> {
    if method != Method::Exact {
        return normal_policy(problem, &Normal::new(problem)?, q, level);
    }
    let quantities: &[f64] =
        if level.is_none() && q < NO_RULE { &[NO_RULE, q] } else { &[NO_RULE] };
    let best: Vec<Level> =
        exact::levels(problem, quantities).into_iter().collect::<Result<_, _>>()?;
    let no_rule = &best[0];
    match level {
        Some(level) => exact_policy(problem, &Level::fixed(problem, q, level)?, no_rule),
        None => exact_policy(problem, best.get(1).unwrap_or(no_rule), no_rule),
    }
}

/// The costs at `q` alone, which spares the comparison with no rule.
pub fn cost_at(problem: &Problem, method: Method, q: f64) -> Result<CurvePoint, Error> {
    if method == Method::Exact {
        return exact_costs(problem, &[q]).swap_remove(0);
    }
    let split = problem.sizes.split(q);
    Ok(CurvePoint::new(problem, &split, &Normal::new(problem)?.stock(&split, None)))
}

/// The same by the exact method, at several break quantities. It works on [`POINTS_TOGETHER`] at once.
pub fn exact_costs(problem: &Problem, quantities: &[f64]) -> Vec<Result<CurvePoint, Error>> {
    let point = |level: Level| CurvePoint::new(problem, &level.split, &level.stock);
    exact::levels(problem, quantities).into_iter().map(|level| level.map(point)).collect()
}

pub(crate) fn exact_policy(
    problem: &Problem,
    level: &Level,
    no_rule: &Level,
) -> Result<Policy, Error> {
    let fill_rate = level.fill_rate(problem)?;
    policy(problem, level.q, &level.split, &level.stock, fill_rate, &no_rule.stock)
}

fn normal_policy(
    problem: &Problem,
    normal: &Normal,
    q: f64,
    level: Option<f64>,
) -> Result<Policy, Error> {
    let split = problem.sizes.split(q);
    let stock = normal.stock(&split, level);
    let no_rule = match level {
        None if q == NO_RULE => stock,
        _ => normal.stock(&problem.sizes.split(NO_RULE), None),
    };
    policy(problem, q, &split, &stock, normal.fill_rate(&split, &stock), &no_rule)
}

fn policy(
    problem: &Problem,
    q: f64,
    split: &Split,
    stock: &Stock,
    fill_rate: f64,
    no_rule: &Stock,
) -> Result<Policy, Error> {
    let (inventory_cost, direct_cost) = (problem.inventory_cost(stock), problem.direct_cost(split));
    let (cost, cost_without_rule) = (inventory_cost + direct_cost, problem.inventory_cost(no_rule));
    if q.is_nan() || !(cost + cost_without_rule + fill_rate).is_finite() {
        return Err(Error::OutOfRange);
    }
    Ok(Policy {
        break_quantity: q,
        order_up_to: stock.order_up_to.max(0.0),
        cost,
        inventory_cost,
        direct_cost,
        cost_without_rule,
        saving: saving(cost, cost_without_rule),
        local_share: split.below[0].min(1.0),
        local_volume_share: split.below[1] / (split.below[1] + split.above[1]),
        service_level: stock.service_level,
        fill_rate,
        order_up_to_without_rule: no_rule.order_up_to.max(0.0),
        stock_on_hand: stock.on_hand,
        stock_freed: no_rule.on_hand - stock.on_hand,
        direct_orders: problem.order_rate * split.above[0],
        direct_units: problem.order_rate * split.above[1],
    })
}
