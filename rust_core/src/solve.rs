//! From a problem and a method to a policy.

use crate::exact::{self, Level};
use crate::min_max;
use crate::normal::Normal;
use crate::policy::{Comparison, CurvePoint, Levels, Outcome, Policy};
use crate::problem::Stock;
use crate::routed;
use crate::sizes::Split;
use crate::{Error, Problem};

pub const POINTS_TOGETHER: usize = exact::ABREAST;
pub(crate) const NO_RULE: f64 = f64::INFINITY;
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

/// How stock is ordered and its demand is taken, which every task here goes by.
#[derive(Clone, Copy, PartialEq)]
enum StockModel {
    /// One order-up-to level, with the true distribution of demand.
    OneLevel,
    /// One order-up-to level, with normal demand.
    Normal,
    MinMax,
    /// Either of the exact ones, on the local stream of lines that do not go whole or by size.
    Routed,
}

impl StockModel {
    /// Picks the model for a problem and any given levels, or says why there is none.
    fn of(problem: &Problem, method: Method, levels: Option<Levels>) -> Result<Self, Error> {
        let given = levels.and_then(|levels| Some((levels.reorder_point?, levels.order_up_to)));
        let is_min_max = given.is_some() || !problem.terms.are_free();
        let is_out_of_order = given.is_some_and(|(reorder_point, level)| level <= reorder_point);
        match (method, is_min_max) {
            (Method::Exact, _) if !problem.goes_by_size() => Ok(Self::Routed),
            _ if !problem.goes_by_size() => Err(Error::RoutingNeedsExact),
            (Method::Exact, false) => Ok(Self::OneLevel),
            (Method::Exact, true) if is_out_of_order => Err(Error::LevelsOutOfOrder),
            (Method::Exact, true) => Ok(Self::MinMax),
            (Method::Normal | Method::Quick, false) => Ok(Self::Normal),
            (Method::Normal | Method::Quick, true) => Err(Error::MinMaxNeedsExact),
        }
    }
}

/// What a search has learned of the stock point without a rule.
enum NoRule {
    Level(Box<Level>),
    Outcome(Outcome),
    Nothing,
}

/// The policy with the best break quantity.
pub fn optimize(problem: &Problem, method: Method) -> Result<Policy, Error> {
    Ok(optimum(problem, method)?.0)
}

/// The same with the service without a rule, which may take one more distribution.
pub fn compare(problem: &Problem, method: Method) -> Result<Comparison, Error> {
    let (policy, no_rule) = optimum(problem, method)?;
    let (service_level_without_rule, fill_rate_without_rule) = match no_rule {
        NoRule::Level(level) => (level.stock.service_level, level.fill_rate(problem)?),
        NoRule::Outcome(outcome) => (outcome.service_level, outcome.fill_rate),
        NoRule::Nothing => {
            evaluate(problem, method, NO_RULE, None).map(|x| (x.service_level, x.fill_rate))?
        }
    };
    Ok(Comparison { policy, service_level_without_rule, fill_rate_without_rule })
}

fn optimum(problem: &Problem, method: Method) -> Result<(Policy, NoRule), Error> {
    Ok(match StockModel::of(problem, method, None)? {
        StockModel::OneLevel => {
            let (best, no_rule) = exact::optimize(problem)?;
            let policy = exact_policy(problem, &best, &no_rule)?;
            (without_rounding_loss(policy), NoRule::Level(Box::new(no_rule)))
        }
        StockModel::Normal => {
            let normal = Normal::new(problem)?;
            let q = if method == Method::Quick { normal.quick() } else { normal.optimize()? };
            (without_rounding_loss(normal_policy(problem, &normal, q, None)?), NoRule::Nothing)
        }
        StockModel::MinMax => {
            let (q, own, no_rule) = min_max::optimize(problem)?;
            let policy = Policy::new(problem, q, &problem.sizes.split(q), &own, &no_rule)?;
            (policy, NoRule::Outcome(no_rule))
        }
        StockModel::Routed => {
            let (policy, no_rule) = routed::optimize(problem)?;
            (policy, NoRule::Outcome(no_rule))
        }
    })
}

/// Far out in the tail the gain is smaller than the rounding.
fn without_rounding_loss(policy: Policy) -> Policy {
    match (-ROUNDING..0.0).contains(&policy.saving) {
        true => Policy { cost: policy.cost_without_rule, saving: 0.0, ..policy },
        false => policy,
    }
}

/// The policy with break quantity `q`, and with the given levels or else the best.
pub fn evaluate(
    problem: &Problem,
    method: Method,
    q: f64,
    levels: Option<Levels>,
) -> Result<Policy, Error> {
    let level = levels.map(|levels| levels.order_up_to);
    match StockModel::of(problem, method, levels)? {
        StockModel::OneLevel => given_one_level(problem, q, level),
        StockModel::Normal => normal_policy(problem, &Normal::new(problem)?, q, level),
        StockModel::MinMax => given_min_max(problem, q, levels),
        StockModel::Routed => routed::evaluate(problem, q, levels),
    }
}

/// The same without solving the case of no rule, for which the policy itself stands in.
pub fn price(
    problem: &Problem,
    method: Method,
    q: f64,
    levels: Option<Levels>,
) -> Result<Policy, Error> {
    let (split, own) = match StockModel::of(problem, method, levels)? {
        StockModel::OneLevel | StockModel::Normal => return evaluate(problem, method, q, levels),
        StockModel::MinMax => (problem.sizes.split(q), min_max::evaluate(problem, q, levels)?),
        StockModel::Routed => {
            let streams = problem.streams(q);
            let local = price(&streams.local(problem), method, NO_RULE, levels)?;
            (streams.split, local.outcome())
        }
    };
    Policy::new(problem, q, &split, &own, &own)
}

/// The size up to which one more order is cheaper to serve locally, beside those that stay under `q`.
pub fn margin(problem: &Problem, method: Method, q: f64) -> Result<f64, Error> {
    if q < NO_RULE || !problem.goes_by_size() {
        return margin(&problem.streams(q).local(problem), method, NO_RULE);
    }
    match StockModel::of(problem, method, None)? {
        StockModel::OneLevel | StockModel::Routed => {
            Ok(Level::best(problem, NO_RULE)?.margin(problem))
        }
        StockModel::Normal => Err(Error::MarginNeedsExact),
        StockModel::MinMax => min_max::margin(problem),
    }
}

/// The costs alone at each break quantity, which spares the comparison with no rule.
///
/// The exact method works on [`POINTS_TOGETHER`] of them at once.
pub fn costs_at(
    problem: &Problem,
    method: Method,
    quantities: &[f64],
) -> Result<Vec<Result<CurvePoint, Error>>, Error> {
    Ok(match StockModel::of(problem, method, None)? {
        StockModel::OneLevel => {
            let point = |level: Level| CurvePoint::new(problem, &level.split, &level.stock);
            exact::levels(problem, quantities).into_iter().map(|level| level.map(point)).collect()
        }
        StockModel::Normal => {
            let normal = Normal::new(problem)?;
            let point = |split| Ok(CurvePoint::new(problem, &split, &normal.stock(&split, None)));
            quantities.iter().map(|q| point(problem.sizes.split(*q))).collect()
        }
        StockModel::MinMax => quantities.iter().map(|q| min_max_cost(problem, *q)).collect(),
        StockModel::Routed => quantities.iter().map(|q| routed::cost(problem, *q)).collect(),
    })
}

fn given_one_level(problem: &Problem, q: f64, level: Option<f64>) -> Result<Policy, Error> {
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

/// The policy of ordering up to one level. Nothing asks for the fill rate without a rule.
fn policy(
    problem: &Problem,
    q: f64,
    split: &Split,
    stock: &Stock,
    fill_rate: f64,
    no_rule: &Stock,
) -> Result<Policy, Error> {
    let own = Outcome::of_one_level(problem, split, stock, fill_rate);
    Policy::new(problem, q, split, &own, &Outcome::of_one_level(problem, split, no_rule, f64::NAN))
}

fn given_min_max(problem: &Problem, q: f64, levels: Option<Levels>) -> Result<Policy, Error> {
    let no_rule = min_max::evaluate(problem, NO_RULE, None)?;
    let is_no_rule = levels.is_none() && q >= problem.sizes.reach();
    let own = if is_no_rule { no_rule } else { min_max::evaluate(problem, q, levels)? };
    Policy::new(problem, q, &problem.sizes.split(q), &own, &no_rule)
}

fn min_max_cost(problem: &Problem, q: f64) -> Result<CurvePoint, Error> {
    let split = problem.sizes.split(q);
    let (inventory_cost, order_up_to) = match problem.draft {
        true => min_max::sketch(problem, q)?,
        false => min_max::evaluate(problem, q, None).map(|x| (x.inventory_cost, x.order_up_to))?,
    };
    let (direct_cost, local_share) = (problem.direct_cost(&split), split.below[0]);
    Ok(CurvePoint { inventory_cost, direct_cost, order_up_to, local_share, is_supplied: true })
}
