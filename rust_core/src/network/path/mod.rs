//! A network with lots, or with lines that go by more than their size, on one simulated run.
//!
//! [`lines`] makes the run, and [`queue`] the orders along it. A [`shelf`] turns what each depot
//! was owed into its levels and costs. This module searches the gaps and the warehouse's Min.

mod lines;
mod lots;
mod queue;
mod shelf;
mod warehouse;

use super::general::{Stocked, Stocking};
use super::{Effort, Given, Network};
use crate::min_max::{self, rounded_up};
use crate::{Error, Goal, Problem};
use lines::{Line, Run};
use lots::Lots;
use queue::{Orders, Purchases, Routed};
use shelf::Depot;
use std::cell::{Cell, RefCell};
use std::collections::hash_map::{Entry, HashMap};
use std::rc::Rc;
use warehouse::Needs;

/// The gaps that are tried, as shares of the minimum or of the economic order quantity.
const GAPS: [f64; 13] = [0.0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 1.1, 1.35, 1.7, 2.2, 3.0, 4.0];
const FIRST_GAP: usize = 4;
/// The warehouse's lowest positions that are tried first, in spreads above its mean need.
const FIRST_LOWS: [f64; 4] = [-0.7, 0.2, 1.2, 2.5];
const THOROUGH_LOWS: usize = 12;
/// The steps from there begin at the first of these shares of that spread, and end below the next.
const FIRST_STEP: f64 = 0.4;
const DRAFT_STEP: f64 = 0.3;

pub struct Simulated<'a> {
    network: &'a Network<'a>,
    /// The searches go by the first, and the final levels by the last.
    runs: Vec<Run>,
    depots: RefCell<HashMap<(usize, u64), Rc<Depot<'a>>>>,
    /// The places in [`GAPS`] that were best so far, for the depots and for the warehouse.
    gaps: Cell<[usize; 2]>,
    /// The warehouse's latest best lowest position, in spreads above its mean need.
    latest_low: Cell<Option<f64>>,
    /// Each depot's, from which its next search starts.
    latest_lows: RefCell<Vec<f64>>,
}

/// The depots under some break quantities, and their orders.
struct Routing<'a> {
    given: &'a Given<'a>,
    depots: Vec<Rc<Depot<'a>>>,
    orders: Orders<'a>,
}

impl<'a> Simulated<'a> {
    pub fn new(network: &'a Network<'a>) -> Result<Self, Error> {
        network.depots.iter().try_for_each(min_max::check)?;
        let looks: &[f64] = match network.effort {
            Effort::Rough => &[400.0],
            Effort::Usual => &[600.0, 3000.0],
            Effort::Thorough => &[4000.0, 40_000.0],
        };
        Ok(Self {
            network,
            runs: looks.iter().map(|looks| Run::new(network, *looks)).collect::<Result<_, _>>()?,
            depots: RefCell::default(),
            gaps: Cell::new([FIRST_GAP; 2]),
            latest_low: Cell::new(None),
            latest_lows: RefCell::new(vec![0.0; network.depots.len()]),
        })
    }

    fn depots(&self, quantities: &[f64]) -> Result<Vec<Rc<Depot<'a>>>, Error> {
        let mut known = self.depots.borrow_mut();
        let depot = |(i, (problem, &q)): (usize, (&Problem<'a>, &f64))| {
            let key = (i, problem.streams(q).split.above[1].to_bits());
            Ok(match known.entry(key) {
                Entry::Occupied(found) => found.get().clone(),
                Entry::Vacant(place) => {
                    let made = Depot::new(self.network, problem, q, &self.runs[0].strata)?;
                    place.insert(Rc::new(made)).clone()
                }
            })
        };
        self.network.depots.iter().zip(quantities).enumerate().map(depot).collect()
    }

    /// Each depot's lots: for its given levels, or else with the gap at this place.
    fn lots(&self, depots: &[Rc<Depot>], given: &Given, gap: usize) -> Vec<Lots> {
        let own = |(i, depot): (usize, &Rc<Depot>)| match given.levels_of(i) {
            Some(levels) => depot.lots.with_levels(levels).0,
            None => depot.lots.with_gap(GAPS[gap]),
        };
        depots.iter().enumerate().map(own).collect()
    }

    fn routing<'b>(
        &'b self,
        given: &'b Given<'b>,
        gap: usize,
        run: usize,
    ) -> Result<Routing<'b>, Error> {
        let depots = self.depots(given.break_quantities)?;
        let route = |line: &Line| self.route(line, given.break_quantities[line.depot]);
        let orders = Orders::new(&self.runs[run], self.lots(&depots, given, gap), route);
        Ok(Routing { given, depots, orders })
    }

    fn route(&self, line: &Line, q: f64) -> Routed {
        let (problem, size) = (&self.network.depots[line.depot], line.size);
        let is_large = size > q * (1.0 + 1e-14);
        let stays = match problem.has_exceptions() {
            true => line.draw < problem.share_served_whole(size, problem.rate_of(size), is_large),
            false => !is_large,
        };
        let local = if stays {
            size
        } else if is_large && problem.rule.splits() {
            q
        } else {
            0.0
        };
        (local, if self.network.to_order { 0.0 } else { size - local })
    }

    fn warehouse_lots(&self, routing: &Routing, gap: usize) -> Lots {
        let quantities = routing.given.break_quantities;
        let lots = warehouse::lots(self.network, quantities, &routing.depots, &routing.orders.lots);
        routing.given.warehouse.map_or(lots.with_gap(GAPS[gap]), |x| lots.with_levels(x).0)
    }

    /// The stock where the warehouse's lowest position is `low`.
    fn stocked(
        &self,
        routing: &Routing,
        purchases: &Purchases,
        low: f64,
        in_full: bool,
    ) -> Result<Stocked, Error> {
        let (depots, orders, count) = (&routing.depots, &routing.orders, routing.depots.len());
        let mut shortfalls: Vec<_> =
            depots.iter().zip(&orders.lots).map(|(x, lots)| x.shortfalls(lots)).collect();
        let mut waiting_costs = vec![0.0; count];
        orders.for_each_look(purchases, low, |stratum, weight, positions, queued| {
            for (i, own) in shortfalls.iter_mut().enumerate() {
                own.add(stratum, queued[i] - positions[i], weight);
                waiting_costs[i] += weight * queued[count + i];
            }
        });

        let (mut outcomes, mut latest) = (Vec::with_capacity(count), self.latest_lows.borrow_mut());
        for (i, (depot, lots)) in depots.iter().zip(&orders.lots).enumerate() {
            latest[i] = match routing.given.levels_of(i) {
                Some(levels) => lots.with_levels(levels).1,
                None => depot.best_low(&shortfalls[i], lots, latest[i])?,
            };
            let (problem, mut own) =
                (depot.local(), depot.outcome(&shortfalls[i], lots, latest[i], in_full)?);
            own.replenishments = orders.replenishments[i];
            own.inventory_cost += problem.terms.replenishment_cost * own.replenishments;
            if let Some(levels) = routing.given.levels_of(i) {
                own.reorder_point = levels.reorder_point(&problem);
            }
            outcomes.push(own);
            let p = if let Goal::ShortageCost(p) = problem.goal { p } else { 0.0 };
            waiting_costs[i] = p * waiting_costs[i].max(0.0);
        }
        let warehouse = warehouse::stock(self.network, purchases, low, routing.given.warehouse);
        Ok(Stocked { warehouse, depots: outcomes, waiting_costs })
    }

    /// The warehouse's best lowest position, to `closest` spreads, and the cost of all stock.
    fn best_low(
        &self,
        routing: &Routing,
        purchases: &Purchases,
        closest: f64,
    ) -> Result<(f64, f64), Error> {
        let cost = |low: f64| Ok(self.stocked(routing, purchases, low, false)?.cost());
        if let Some(levels) = routing.given.warehouse {
            let low = purchases.lots.with_levels(levels).1;
            return Ok((low, cost(low)?));
        }
        let Needs { mean, spread, lowest, highest } =
            Needs::new(self.network, routing.given.break_quantities, &routing.depots, purchases);
        let mut tried: Vec<(f64, f64)> = Vec::new();
        let mut attempt = |low: f64| -> Result<(f64, f64), Error> {
            let low = rounded_up(low.clamp(lowest, highest), purchases.lots.unit);
            if tried.iter().all(|point| point.0 != low) {
                tried.push((low, cost(low)?));
            }
            Ok(*tried.iter().min_by(|x, y| x.1.total_cmp(&y.1)).expect("one has been tried"))
        };
        let mut best = attempt(lowest)?;
        let first: Vec<f64> = match self.latest_low.get() {
            _ if self.network.effort == Effort::Thorough && closest < 0.5 * DRAFT_STEP => {
                (0..THOROUGH_LOWS).map(|k| 5.5 * k as f64 / THOROUGH_LOWS as f64 - 2.0).collect()
            }
            Some(latest) if self.network.effort != Effort::Thorough => vec![latest],
            latest => FIRST_LOWS.iter().copied().chain(latest).collect(),
        };
        for spreads in first {
            best = attempt(mean + spreads * spread)?;
        }
        let mut step = FIRST_STEP;
        while step >= closest {
            let from = best.0;
            best = attempt(from + step * spread)?;
            if best.0 == from {
                best = attempt(from - step * spread)?;
            }
            if best.0 == from {
                step *= 0.5;
            }
        }
        self.latest_low.set(Some(if spread > 0.0 { (best.0 - mean) / spread } else { 0.0 }));
        Ok(best)
    }

    fn draft_with(&self, routing: &Routing, warehouse_gap: usize) -> Result<f64, Error> {
        let purchases = routing.orders.purchases(self.warehouse_lots(routing, warehouse_gap));
        let closest = if self.network.effort == Effort::Thorough { 0.5 } else { 1.0 } * DRAFT_STEP;
        Ok(self.best_low(routing, &purchases, closest)?.1)
    }

    /// Walks from one place in [`GAPS`] for as long as that gains, past those that give the same.
    ///
    /// A tie goes to the smaller gap: the run then had no order that the larger one would enlarge.
    fn best_gap(
        &self,
        from: usize,
        gaps_at: impl Fn(usize) -> Vec<f64>,
        cost: impl Fn(usize) -> Result<f64, Error>,
    ) -> Result<usize, Error> {
        let (stride, patience) =
            if self.network.effort == Effort::Thorough { (1, 3) } else { (2, 1) };
        let mut tried = vec![gaps_at(from)];
        if gaps_at(0) == gaps_at(GAPS.len() - 1) {
            return Ok(from);
        }
        let (mut best, mut least) = (from, cost(from)?);
        let lower: Vec<usize> = (0..=from).rev().step_by(stride).collect();
        for places in [lower, (from..GAPS.len()).step_by(stride).collect()] {
            let mut failures = 0;
            for place in places {
                if failures == patience || tried.contains(&gaps_at(place)) {
                    continue;
                }
                tried.push(gaps_at(place));
                match cost(place)? {
                    found if (found, place) < (least, best) => {
                        (best, least, failures) = (place, found, 0)
                    }
                    _ => failures += 1,
                }
            }
            if best != from && patience == 1 {
                break;
            }
        }
        Ok(best)
    }
}

impl Stocking for Simulated<'_> {
    fn draft(&mut self, quantities: &[f64]) -> Result<f64, Error> {
        let [at_depots, at_warehouse] = self.gaps.get();
        self.draft_with(&self.routing(&Given::only(quantities), at_depots, 0)?, at_warehouse)
    }

    fn finish(&mut self, given: &Given) -> Result<Stocked, Error> {
        let [mut at_depots, mut at_warehouse] = self.gaps.get();
        let depots = self.depots(given.break_quantities)?;
        at_depots = self.best_gap(
            at_depots,
            |gap| self.lots(&depots, given, gap).iter().map(|lots| lots.gap).collect(),
            |gap| self.draft_with(&self.routing(given, gap, 0)?, at_warehouse),
        )?;
        let mut routing = self.routing(given, at_depots, 0)?;
        at_warehouse = self.best_gap(
            at_warehouse,
            |gap| vec![self.warehouse_lots(&routing, gap).gap],
            |gap| self.draft_with(&routing, gap),
        )?;
        self.gaps.set([at_depots, at_warehouse]);

        if self.runs.len() > 1 {
            routing = self.routing(given, at_depots, self.runs.len() - 1)?;
        }
        let purchases = routing.orders.purchases(self.warehouse_lots(&routing, at_warehouse));
        let closest = match self.network.effort {
            Effort::Rough => 0.15,
            Effort::Usual => 0.08,
            Effort::Thorough => 0.02,
        };
        let (low, _) = self.best_low(&routing, &purchases, closest)?;
        self.stocked(&routing, &purchases, low, true)
    }
}
