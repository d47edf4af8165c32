//! The exact method: lead-time demand by its true, compound distribution.

mod demand;
mod lattice;
mod level;
mod sweep;

pub use level::Level;

use crate::search::{self, Limits, Point};
use crate::{Error, Goal, Problem};
use sweep::Sweep;

/// The cells that an exhaustive search may compute in all.
const EXHAUSTIVE_CELLS: usize = 2_000_000;

/// The stock point under the optimal break quantity, with that break quantity placed by the margin.
pub fn optimize(problem: &Problem, no_rule: &Level) -> Result<Level, Error> {
    let sizes = problem.sizes;
    let by_cost = matches!(problem.goal, Goal::ShortageCost(_));
    let smooth = by_cost && sizes.discrete().is_none() && problem.rate_variance == 0.0;
    let point = |q: f64, level: &Level| Point {
        margin: smooth.then(|| level.margin(problem)),
        ..Point::new(problem, q, &level.split, &level.stock)
    };
    let top = Point { direct: 0.0, ..point(sizes.reach(), no_rule) };

    let mut known = None;
    let q = if let Some(sweep) = Sweep::new(problem, no_rule) {
        // The margin without a rule lies near the optimum, so its cost prunes well.
        let guess =
            Level::best(problem, no_rule.margin(problem).max(problem.lowest_break_quantity()))?;
        let start = point(guess.q, known.insert(guess));
        sweep.run(if start.beats(&top, search::TIE) { start } else { top })?
    } else {
        let affordable = (EXHAUSTIVE_CELLS / no_rule.demand.cells()).clamp(32, 1000);
        let limits = Limits { rising: by_cost, affordable };
        search::minimise(problem, limits, top, |q| {
            Ok(point(q, known.insert(Level::best(problem, q)?)))
        })?
        .q
    };
    let same_orders = |level: &Level| level.split.below == sizes.split(q).below;
    let mut level = match known {
        _ if q >= sizes.reach() => no_rule.clone(),
        Some(level) if same_orders(&level) => level,
        _ => Level::best(problem, q)?,
    };
    level.q = sizes.place(q, || level.margin(problem));
    Ok(level)
}
