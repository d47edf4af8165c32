//! A single site whose lines are split, or do not go by their size alone.

use crate::policy::{CurvePoint, Levels, Outcome, Policy};
use crate::search::{Limits, Point, TIE, minimise};
use crate::sizes::{Sizes, Table};
use crate::solve::{self, Method, NO_RULE};
use crate::{Error, Problem};

/// A split may pay between two sizes, so break quantities this far apart are tried as well.
const RUNG: f64 = 1.02;
const MOST_RUNGS: f64 = 400.0;
const SMALLEST_SHARE: f64 = 1e-9;
/// Up to this many break quantities are all tried, but for those that a bound rules out.
const AFFORDABLE: usize = 40;

/// The policy with the best break quantity, and the outcome without a rule.
pub fn optimize(problem: &Problem) -> Result<(Policy, Outcome), Error> {
    let no_rule = all_local(&problem.by_size(), None)?;
    let point = |q: f64| {
        let found = cost(&Problem { draft: !problem.terms.are_free(), ..*problem }, q)?;
        let cover = Point::cover(problem, &problem.streams(q).split);
        let (inventory, direct) = (found.inventory_cost, found.direct_cost);
        Ok(Point { q, inventory, direct, cover, grain: 0.0, margin: None })
    };
    let candidates = candidates(problem);
    let listed = candidates.as_ref().map_or(*problem, |sizes| {
        let may_keep_none = problem.lowest_with_key_accounts() == 0.0;
        let min_local_share = if may_keep_none { 0.0 } else { f64::EPSILON };
        Problem { sizes, min_local_share, always_local: 0.0, ..*problem }
    });
    let rising = problem.goal.is_cost();
    let limits = Limits { rising, affordable: AFFORDABLE, jumps: false, smooth: false };
    let reach = problem.sizes.reach();
    let best = minimise(&listed, limits, point(reach)?, point)?;

    let policy = under(problem, best.q, None, &no_rule)?;
    if best.q < reach && policy.saving > TIE {
        return Ok((policy, no_rule));
    }
    let margin = solve::margin(&problem.by_size(), Method::Exact, NO_RULE)?;
    let q = problem.sizes.place(reach, || margin);
    Ok((Policy::new(problem, q, &problem.sizes.split(NO_RULE), &no_rule, &no_rule)?, no_rule))
}

/// The policy with break quantity `q`, and with the given levels or else the best.
pub fn evaluate(problem: &Problem, q: f64, levels: Option<Levels>) -> Result<Policy, Error> {
    under(problem, q, levels, &all_local(&problem.by_size(), None)?)
}

pub fn cost(problem: &Problem, q: f64) -> Result<CurvePoint, Error> {
    let streams = problem.streams(q);
    let stock = solve::costs_at(&streams.local(problem), Method::Exact, &[NO_RULE])?[0]?;
    let (direct_cost, local_share) = (problem.direct_cost(&streams.split), streams.split.below[0]);
    Ok(CurvePoint { direct_cost, local_share, ..stock })
}

fn under(
    problem: &Problem,
    q: f64,
    levels: Option<Levels>,
    no_rule: &Outcome,
) -> Result<Policy, Error> {
    let streams = problem.streams(q);
    let is_no_rule = streams.split.above[0] == 0.0 && levels.is_none();
    let own = if is_no_rule { *no_rule } else { all_local(&streams.local(problem), levels)? };
    Policy::new(problem, q, &streams.split, &own, no_rule)
}

fn all_local(problem: &Problem, levels: Option<Levels>) -> Result<Outcome, Error> {
    solve::price(problem, Method::Exact, NO_RULE, levels).map(|policy| policy.outcome())
}

/// The break quantities to choose from, as the sizes of a law.
fn candidates(problem: &Problem) -> Option<Sizes> {
    let table = problem.sizes.discrete()?;
    let (lowest, top) = (problem.lowest_with_key_accounts(), table.largest());
    let mut listed: Vec<f64> = table.sizes().iter().copied().filter(|x| *x > lowest).collect();
    if problem.rule.splits() {
        let step = if table.is_whole() { 1.0 } else { table.unit().unwrap_or(0.0) };
        let mut rung = lowest.max(step).max(SMALLEST_SHARE * top);
        let factor = RUNG.max((top / rung).powf(1.0 / MOST_RUNGS));
        while rung < top {
            listed.push(if step > 0.0 { (rung / step).ceil() * step } else { rung });
            rung *= factor;
        }
        listed.retain(|x| lowest < *x && *x <= top);
    }
    listed.extend(Some(lowest).filter(|lowest| *lowest > 0.0));
    let weights = vec![1.0; listed.len()];
    Some(Sizes::Table(Table::observed(&listed, &weights)))
}
