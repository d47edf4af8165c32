//! The search for a network's break quantities, where each set of them needs its own stock.
//!
//! A single site stands in for each depot and gives a first guess. All guesses are then raised or
//! lowered together, for as long as the whole network gains.

use super::general::Stocked;
use super::{Effort, Network};
use crate::policy::CurvePoint;
use crate::solve::{Method, NO_RULE};
use crate::{Error, Goal, Problem, Terms};

/// Each step raises or lowers the break quantities by this factor.
const STEP: f64 = 1.4;
const MOST_STEPS: i32 = 12;
/// A thorough search also moves each depot by itself, if there are no more than these.
const MOST_MOVED_ALONE: usize = 10;

/// A single site whose stock costs about what a depot's lines cost the network.
///
/// Lines from the warehouse's stock weigh on it either way. Those bought to order spare it too,
/// which matters less the more depots it pools and the cheaper its stock is.
fn stand_in<'a>(network: &Network, depot: &Problem<'a>) -> Problem<'a> {
    let pooling = (network.depots.len() as f64).powf(-0.25);
    let share = pooling * (network.holding_cost / depot.holding_cost).min(1.0);
    let longer = if network.to_order { share * network.lead_time } else { 0.0 };
    Problem { lead_time: depot.lead_time + longer, terms: Terms::FREE, ..*depot }
}

/// The points of each depot's stand-in.
pub fn sketches(network: &Network, points: &[(usize, f64)]) -> Result<Vec<CurvePoint>, Error> {
    let mut found = Vec::with_capacity(points.len());
    for run in points.chunk_by(|x, y| x.0 == y.0) {
        let quantities: Vec<f64> = run.iter().map(|point| point.1).collect();
        let site = stand_in(network, &network.depots[run[0].0]);
        found.extend(crate::costs_at(&site, Method::Exact, &quantities)?);
    }
    found.into_iter().collect()
}

pub fn first_guess(network: &Network) -> Result<Vec<f64>, Error> {
    let guess = |depot: &Problem| {
        let site = stand_in(network, &depot.by_size());
        Ok(crate::optimize(&site, Method::Exact)?.break_quantity)
    };
    network.depots.iter().map(guess).collect()
}

pub fn sends_any(network: &Network, quantities: &[f64]) -> bool {
    let sends = |(x, q): (&Problem, &f64)| x.order_rate * x.streams(*q).split.above[0] > 0.0;
    network.depots.iter().zip(quantities).any(sends)
}

/// The cheapest break quantities near the `first` ones. A rough search may leave it at those.
pub fn search(
    network: &Network,
    first: &[f64],
    cost: impl FnMut(&[f64]) -> Result<f64, Error>,
) -> Result<Vec<f64>, Error> {
    let lowest = network.depots.iter().map(Problem::lowest_with_key_accounts).collect();
    let mut search =
        Search { network, cost, lowest, tried: Vec::new(), best: first.to_vec(), least: f64::MAX };
    let is_thorough = network.effort == Effort::Thorough;
    let is_well_guessed = network.to_order && network.depots.iter().all(Problem::goes_by_size);
    if network.effort == Effort::Rough && is_well_guessed {
        return Ok(search.scaled(first, 1.0, None));
    }
    search.attempt(first, 1.0, None)?;
    let patience = if is_thorough { 3 } else { 1 };
    let rose = search.walk(first, STEP, patience)?;
    if is_thorough {
        search.walk(first, 1.0 / STEP, patience)?;
        for factor in [STEP.sqrt(), 1.0 / STEP.sqrt(), STEP.powf(0.25), STEP.powf(-0.25)] {
            search.attempt(&search.best.clone(), factor, None)?;
        }
        for depot in (0..first.len()).filter(|_| (2..=MOST_MOVED_ALONE).contains(&first.len())) {
            for factor in [STEP, 1.0 / STEP] {
                while search.attempt(&search.best.clone(), factor, Some(depot))? == Some(true) {}
            }
        }
    } else if !rose {
        search.walk(first, 1.0 / STEP, 1)?;
    }
    Ok(search.best)
}

struct Search<'a, F> {
    network: &'a Network<'a>,
    cost: F,
    lowest: Vec<f64>,
    /// For each attempt, the units that every depot sent away.
    tried: Vec<Vec<f64>>,
    best: Vec<f64>,
    least: f64,
}

impl<F: FnMut(&[f64]) -> Result<f64, Error>> Search<'_, F> {
    /// Steps on until so many attempts in a row have failed. Tells whether any gained.
    fn walk(&mut self, from: &[f64], factor: f64, patience: usize) -> Result<bool, Error> {
        let (mut failures, mut has_gained) = (0, false);
        for steps in 1..=MOST_STEPS {
            match self.attempt(from, factor.powi(steps), None)? {
                Some(true) => (failures, has_gained) = (0, true),
                Some(false) => failures += 1,
                None => {}
            }
            if failures == patience {
                break;
            }
        }
        Ok(has_gained)
    }

    /// Scales all break quantities, or `only` one depot's.
    fn scaled(&self, from: &[f64], factor: f64, only: Option<usize>) -> Vec<f64> {
        let scaled = |(i, depot): (usize, &Problem)| {
            let q = if only.is_none_or(|moved| moved == i) { from[i] * factor } else { from[i] };
            usable(depot, q).max(self.lowest[i])
        };
        self.network.depots.iter().enumerate().map(scaled).collect()
    }

    /// Tells whether scaling them gains, unless that has been tried.
    fn attempt(
        &mut self,
        from: &[f64],
        factor: f64,
        only: Option<usize>,
    ) -> Result<Option<bool>, Error> {
        let (depots, quantities) = (self.network.depots, self.scaled(from, factor, only));
        let away = |(depot, q): (&Problem, &f64)| depot.streams(*q).split.above[1];
        let sent: Vec<f64> = depots.iter().zip(&quantities).map(away).collect();
        if self.tried.contains(&sent) {
            return Ok(None);
        }
        self.tried.push(sent);
        let cost = (self.cost)(&quantities)?;
        let gains = cost < self.least;
        if gains {
            (self.best, self.least) = (quantities, cost);
        }
        Ok(Some(gains))
    }
}

/// A break quantity that sends the same lines away. Lines are split on the sizes' own unit.
fn usable(depot: &Problem, q: f64) -> f64 {
    let Some(table) = depot.sizes.discrete() else { return q };
    match table.unit().filter(|_| depot.rule.splits()) {
        Some(unit) => (q / unit).round() * unit,
        None => table.place(q, || q),
    }
}

/// Where to put a depot's break quantity, among those that send the same lines away.
pub fn placed(network: &Network, i: usize, q: f64, first_guess: f64, stocked: &Stocked) -> f64 {
    let (depot, own) = (&network.depots[i], &stocked.depots[i]);
    let (reach, sends) = (depot.sizes.reach(), q < depot.sizes.reach());
    if sends && (network.to_order || depot.rule.splits()) {
        return q;
    }
    if network.to_order {
        return depot.sizes.place(reach, || first_guess);
    }
    // From the warehouse's stock, only a line that no wait could make dearer is sure to gain.
    let Goal::ShortageCost(p) = depot.goal else { return if sends { q } else { NO_RULE } };
    let periods = depot.horizon() + network.lead_time;
    let most_spared = periods * (depot.holding_cost + p) * own.on_hand;
    depot.sizes.place(q.min(reach), || depot.rule.break_even(depot.horizon() * p, most_spared))
}
