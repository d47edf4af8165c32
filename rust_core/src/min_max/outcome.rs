//! What a min/max policy brings in full, and the margin that goes with it.

use super::grid::Resolution;
use super::lots::rounded_up;
use super::stock_point::{StockPoint, Trial};
use crate::policy::{Levels, Outcome};
use crate::problem::Stock;
use crate::special::bisect;
use crate::{Error, Problem};

/// The outcome of a trial that was worked out in full.
pub fn of_trial(point: &mut StockPoint, trial: &Trial) -> Result<Outcome, Error> {
    let positions = point.positions(trial.gap, Resolution::FULL)?;
    point.reach(trial.low + positions.span())?;
    let low = point.settled(trial, &positions);
    let levels =
        Levels { reorder_point: Some(point.problem.just_below(low)), order_up_to: low + trial.gap };
    at(point, low, trial.gap, levels)
}

/// The outcome of any levels. An order below the minimum is raised to it.
pub fn of_levels(point: &mut StockPoint, levels: Levels) -> Result<Outcome, Error> {
    point.sharpen()?;
    point.allow(levels.order_up_to)?;
    let (unit, level) = (point.lots.unit, levels.order_up_to);
    let reorder_point = levels.reorder_point(&point.problem);
    let top = rounded_up(level, unit);
    let low = if unit > 0.0 {
        let is_on_the_lattice = (rounded_up(reorder_point, unit) - reorder_point)
            < 1e-11 * unit.max(reorder_point.abs());
        rounded_up(reorder_point, unit) + if is_on_the_lattice { unit } else { 0.0 }
    } else if reorder_point >= point.problem.just_below(level) {
        level
    } else {
        reorder_point
    };
    at(point, low, (top - low).max(0.0), levels)
}

fn at(point: &mut StockPoint, low: f64, gap: f64, levels: Levels) -> Result<Outcome, Error> {
    let positions = point.positions(gap, Resolution::FULL)?;
    point.reach(low + positions.span())?;
    let (problem, shelf, edge) = (&point.problem, &point.shelf, point.edge(low));
    let fill_rates = shelf.fill_rates(problem, point.q, &point.lots)?;
    let ordering = problem.terms.replenishment_cost * positions.replenishments;
    Ok(Outcome {
        reorder_point: levels.reorder_point(problem),
        order_up_to: levels.order_up_to,
        inventory_cost: shelf.cost.mean(&positions, edge) + ordering,
        on_hand: shelf.on_hand().mean(&positions, edge),
        service_level: shelf.service_levels().mean(&positions, edge).clamp(0.0, 1.0),
        fill_rate: fill_rates.mean(&positions, edge).clamp(0.0, 1.0),
        replenishments: positions.replenishments,
    })
}

/// Without local demand, nothing is ordered after the first review. The best is to hold nothing.
pub fn without_demand(problem: &Problem, given: Option<Levels>) -> Outcome {
    let levels = given.unwrap_or(Levels { reorder_point: None, order_up_to: 0.0 });
    let on_hand = levels.order_up_to.max(0.0);
    Outcome {
        reorder_point: levels.reorder_point(problem),
        order_up_to: levels.order_up_to,
        inventory_cost: problem.holding_cost * on_hand,
        on_hand,
        service_level: 1.0,
        fill_rate: 1.0,
        replenishments: 0.0,
    }
}

/// The largest y with (L + 1)·[Ḡ(s − y) − Ḡ(s)] + A·min(y·r/μ, 1 − r) ≤ c·y + K, where Ḡ is the
/// cost of stock averaged over the positions: the largest order that is cheaper to serve locally.
pub fn margin(point: &mut StockPoint, trial: &Trial, outcome: &Outcome) -> Result<f64, Error> {
    let positions = point.positions(trial.gap, Resolution::DRAFT_OF_A_MINIMUM)?;
    let (problem, edge, on_hand) = (&point.problem, point.edge(trial.low), point.shelf.on_hand());
    let Outcome { order_up_to, service_level, replenishments, .. } = *outcome;
    let stock =
        Stock { order_up_to, on_hand: on_hand.mean(&positions, edge), backlog: 0.0, service_level };
    let (h, p) = (problem.holding_cost, problem.shortage_cost(&stock));
    let periods = problem.horizon();
    let never_above = problem.rule.break_even(periods * p, periods * (h + p) * stock.on_hand);
    if never_above == f64::INFINITY {
        return Ok(f64::INFINITY);
    }
    let per_unit = replenishments / (problem.order_rate * point.split.below[1]);
    let pays = |y: f64| {
        let lost = stock.on_hand - on_hand.mean(&positions, edge - y);
        let ordering = problem.terms.replenishment_cost * (y * per_unit).min(1.0 - replenishments);
        periods * (p * y - (h + p) * lost) + ordering <= problem.rule.cost_of(1.0, y)
    };
    Ok(bisect(0.0, never_above, pays).0)
}
