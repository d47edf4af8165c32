//! Min/max policies: packs, a minimum order, a cost per replenishment and a varying lead time.
//!
//! When the position is at or below the reorder point, whole packs and at least the minimum are
//! ordered, to reach the order-up-to level. [`positions`] finds where that leaves the position,
//! [`shelf`] what each position brings, [`draft`] and [`finish`] the best levels, and [`quantities`] the best
//! break quantity. `docs/min-max.md` has the formulas.

mod algebra;
mod draft;
mod finish;
mod grid;
mod lots;
mod outcome;
mod positions;
mod quantities;
mod shelf;
mod stock_point;

pub use lots::{rounded, rounded_up};
pub use shelf::{after_the_period, before_the_period, with_equal_variance};

use crate::exact::Level;
use crate::policy::{Levels, Outcome};
use crate::{Error, Problem};
use quantities::Candidate;

/// The best break quantity, placed by the margin, with its outcome and the one without a rule.
pub fn optimize(problem: &Problem) -> Result<(f64, Outcome, Outcome), Error> {
    check(problem)?;
    let (mut no_rule, best) = quantities::search(problem)?;
    let without_rule = no_rule.outcome(problem)?;
    let (mut best, outcome) = match best {
        Some(mut best) => {
            let outcome = best.outcome(problem)?;
            (best, outcome)
        }
        None => (no_rule, without_rule),
    };
    let mut failure = None;
    let q = problem.sizes.place(best.q, || {
        best.margin(problem, &outcome).inspect_err(|error| failure = Some(*error)).unwrap_or(0.0)
    });
    failure.map_or(Ok((q, outcome, without_rule)), Err)
}

/// The outcome under break quantity `q`, with the given levels or else the best.
pub fn evaluate(problem: &Problem, q: f64, levels: Option<Levels>) -> Result<Outcome, Error> {
    check(problem)?;
    let mut candidate = Candidate::drafted(problem, q)?;
    // Going by way of the best levels keeps their lattice, so that costs near the best compare.
    let best = candidate.outcome(problem)?;
    levels.map_or(Ok(best), |levels| candidate.outcome_of(problem, levels))
}

/// The cost of stock and the order-up-to level by a draft alone, for a catalogue's curves.
pub fn sketch(problem: &Problem, q: f64) -> Result<(f64, f64), Error> {
    check(problem)?;
    Ok(Candidate::drafted(problem, q)?.sketch())
}

/// The size up to which one more order is cheaper to serve locally, where all others are.
pub fn margin(problem: &Problem) -> Result<f64, Error> {
    check(problem)?;
    let mut no_rule = Candidate::drafted(problem, f64::INFINITY)?;
    let outcome = no_rule.outcome(problem)?;
    no_rule.margin(problem, &outcome)
}

pub fn check(problem: &Problem) -> Result<(), Error> {
    if problem.terms.lead_time_sd > 0.0 && problem.lead_time == 0.0 {
        return Err(Error::NoLeadTimeToVary);
    }
    Level::check_goal(problem)
}
