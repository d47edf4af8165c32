//! The size above which one more order is surely cheaper direct, where the warehouse may run out.
//!
//! The order empties the warehouse just as much either way. But a direct customer waits for every
//! unit that is missing there, while a local one may be served from the depot's shelf meanwhile.

use super::shortage::Waits;
use crate::Problem;
use crate::exact::Level;
use crate::special::bisect;

/// Serving locally may pay again at a larger size, so the search comes down in this many steps.
const STEPS: usize = 64;

/// The largest order that may be cheaper to serve from this depot.
///
/// The shelf is taken to be as full during a wait as at any other time, and all waits for one size
/// as equally deep. Both favour the depot, so the margin errs upwards if at all.
pub fn margin(problem: &Problem, level: &Level, waits: &Waits) -> f64 {
    let stock = &level.stock;
    let (h, p) = (problem.holding_cost, problem.shortage_cost(stock));
    let from_shelf = |y: f64| stock.on_hand - level.demand.stock(stock.order_up_to - y).on_hand;
    let pays = |y: f64| {
        let wait = waits.of(y);
        let spared = if wait.periods > 0.0 { wait.periods * from_shelf(wait.units) } else { 0.0 };
        let at_depot = problem.horizon() * (p * y - (h + p) * from_shelf(y));
        at_depot - (h + p) * spared <= problem.rule.cost_of(1.0, y)
    };
    let most_spared = (problem.horizon() + waits.lead_time) * (h + p) * stock.on_hand;
    let highest = problem.rule.break_even(problem.horizon() * p, most_spared);
    if highest.is_infinite() {
        return highest;
    }
    let step = highest / STEPS as f64;
    let last_that_pays = (1..=STEPS).rev().map(|k| k as f64 * step).find(|y| pays(*y));
    let low = last_that_pays.unwrap_or(0.0);
    bisect(low, low + step, pays).0
}
