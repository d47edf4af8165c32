//! The size above which one more order is cheaper direct, where the warehouse may run out.
//!
//! The order empties the warehouse just as much either way. But a direct customer waits for every
//! unit that is missing there, while a local one may be served from the depot's shelf meanwhile.
//! What the shelf spares is bounded in two ways, so the margin errs upwards if at all.

use super::waits::{Wait, Waits};
use crate::exact::{Demand, Level};
use crate::special::bisect;
use crate::{Error, Problem};

/// Serving locally may pay again at a larger size, so the search comes down in this many steps.
const STEPS: usize = 64;

/// The largest order that may be cheaper to serve from this depot.
pub fn margin(problem: &Problem, level: &Level, waits: &Waits) -> Result<f64, Error> {
    let (stock, horizon) = (&level.stock, problem.horizon());
    let (h, p) = (problem.holding_cost, problem.shortage_cost(stock));
    let most_spared = (horizon + waits.lead_time) * (h + p) * stock.on_hand;
    let highest = problem.rule.break_even(horizon * p, most_spared);
    if highest.is_infinite() {
        return Ok(highest);
    }
    // Nothing that the depot orders after the warehouse has run out arrives within the lead time.
    let cut_off = |rest: f64| Demand::new(problem, horizon + rest, level.q, stock.order_up_to);
    let cut_off: Vec<_> = waits.parts.iter().map(|x| cut_off(x.rest)).collect::<Result<_, _>>()?;

    let from_shelf = |demand: &Demand, units: f64| {
        demand.stock(stock.order_up_to).on_hand - demand.stock(stock.order_up_to - units).on_hand
    };
    let spared = |demand: &Demand, wait: Wait| match wait.periods > 0.0 {
        true => wait.periods * from_shelf(demand, wait.units),
        false => 0.0,
    };
    let pays = |y: f64| {
        let from_usual_shelf = spared(&level.demand, waits.of(y));
        let by_part = waits.parts.iter().zip(&cut_off).map(|(part, demand)| {
            spared(demand, part.caused_by(y)) + spared(demand, part.begun_by_others(y))
        });
        let served = horizon * from_shelf(&level.demand, y) + from_usual_shelf.min(by_part.sum());
        horizon * p * y - (h + p) * served <= problem.rule.cost_of(1.0, y)
    };
    let step = highest / STEPS as f64;
    let last_that_pays = (1..=STEPS).rev().map(|k| k as f64 * step).find(|y| pays(*y));
    let low = last_that_pays.unwrap_or(0.0);
    Ok(bisect(low, low + step, pays).0)
}
