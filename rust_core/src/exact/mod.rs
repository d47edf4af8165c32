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
/// With more cells than this, a search under a target starts with a draft.
const DRAFT_FROM: usize = 8192;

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
        let (q, demand) = sweep.run(if start.beats(&top, search::TIE) { start } else { top })?;
        known = demand.and_then(|demand| Level::within(problem, q, demand)).or(known);
        q
    } else if !by_cost && let Some(cells) = large_lattice(problem, no_rule)? {
        let mut best = top;
        let affordable = (EXHAUSTIVE_CELLS / 8 / cells).max(1);
        for q in shortlist(problem)?.into_iter().take(affordable) {
            let level = Level::best(problem, q)?;
            if point(q, &level).beats(&best, search::TIE) {
                best = point(q, known.insert(level));
            }
        }
        best.q
    } else {
        let evaluate = |q| Ok(point(q, known.insert(Level::best(problem, q)?)));
        search::minimise(problem, limits(problem, no_rule), top, evaluate)?.q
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

fn limits(problem: &Problem, no_rule: &Level) -> Limits {
    let affordable = (EXHAUSTIVE_CELLS / no_rule.demand.cells()).clamp(32, 1000);
    Limits {
        rising: matches!(problem.goal, Goal::ShortageCost(_)),
        affordable: if problem.draft { 32 } else { affordable },
        jumps: matches!(problem.goal, Goal::ServiceLevel(_)) && affordable > 200,
    }
}

/// The lattice's cells, if they call for a draft. A very heavy tail leaves the lattice coarse
/// without a rule, however fine it is under one.
fn large_lattice(problem: &Problem, no_rule: &Level) -> Result<Option<usize>, Error> {
    if no_rule.demand.cells() > DRAFT_FROM {
        return Ok(Some(no_rule.demand.cells()));
    }
    let cells = Level::cells(problem, problem.lowest_break_quantity())?;
    Ok((cells > 4 * DRAFT_FROM).then_some(cells))
}

/// The few best break quantities on a coarse lattice. Under a target no bound prunes the search,
/// so on a large lattice only these are worked out in full.
fn shortlist(problem: &Problem) -> Result<Vec<f64>, Error> {
    let draft = &Problem { draft: true, ..*problem };
    let no_rule = Level::best(draft, f64::INFINITY)?;
    let top = Point::new(draft, draft.sizes.reach(), &no_rule.split, &no_rule.stock);
    let mut seen = Vec::new();
    let best = search::minimise(draft, limits(draft, &no_rule), top, |q| {
        let level = Level::best(draft, q)?;
        seen.push(Point::new(draft, q, &level.split, &level.stock));
        Ok(seen[seen.len() - 1])
    })?;
    seen.retain(|point| !best.beats(point, 0.01));
    seen.sort_by(|x, y| x.cost().total_cmp(&y.cost()));
    Ok(seen.iter().take(4).map(|point| point.q).collect())
}
