//! The warehouse on a simulated run: its lots, its stock, and the Mins that it may have.

use super::lots::{Asked, Lots, shared_unit};
use super::queue::Purchases;
use super::shelf::Depot;
use crate::network::{Network, WarehouseStock};
use crate::special::bisect;
use crate::{Goal, Levels, Problem};
use std::rc::Rc;

/// For a fill rate, the needs are summed up in so many values, each as likely.
const NEEDS: usize = 48;
const ROUNDING: f64 = 1e-9;

/// The lowest positions with which nothing would wait, over all looks.
pub struct Needs {
    pub mean: f64,
    pub spread: f64,
    /// The least that gives the direct lines their depots' targets.
    pub lowest: f64,
    /// No higher one is worth trying.
    pub highest: f64,
}

pub fn lots(network: &Network, quantities: &[f64], depots: &[Rc<Depot>], lots: &[Lots]) -> Lots {
    let (mut units, mut per_period, mut lines) = (Vec::new(), 0.0, 0.0);
    for (i, problem) in network.depots.iter().enumerate().filter(|x| x.1.order_rate > 0.0) {
        let split = &depots[i].streams.split;
        let from_stock = if network.to_order { 0.0 } else { split.above[1] };
        if split.below[1] > 0.0 {
            units.push(lots[i].order_unit());
        }
        if from_stock > 0.0 {
            units.push(problem.sizes.discrete().and_then(|table| table.unit()));
            units.extend(problem.rule.splits().then_some(Some(quantities[i])));
        }
        per_period += problem.order_rate * (split.below[1] + from_stock);
        lines += problem.order_rate;
    }
    let unit = units.into_iter().collect::<Option<Vec<f64>>>().and_then(shared_unit);
    let is_whole = unit.is_some_and(|unit| unit.fract() == 0.0);
    let asked = Asked { unit, is_whole, usual_quantity: per_period / lines, per_period };
    Lots::new(&network.terms, network.holding_cost, &asked)
}

pub fn stock(
    network: &Network,
    purchases: &Purchases,
    low: f64,
    given: Option<Levels>,
) -> WarehouseStock {
    let (mut on_hand, mut in_stock) = (0.0, 0.0);
    for &(need, weight) in &purchases.needs {
        on_hand += weight * (low - need).max(0.0);
        in_stock += if need <= low + ROUNDING * (1.0 + low.abs()) { weight } else { 0.0 };
    }
    let ordering = network.terms.replenishment_cost * purchases.replenishments;
    let just_below = network.just_below(low);
    WarehouseStock {
        reorder_point: given.and_then(|levels| levels.reorder_point).unwrap_or(just_below),
        order_up_to: low + purchases.lots.gap,
        on_hand,
        cost: network.holding_cost * on_hand + ordering,
        service_level: f64::min(in_stock, 1.0),
    }
}

impl Needs {
    pub fn new(
        network: &Network,
        quantities: &[f64],
        depots: &[Rc<Depot>],
        purchases: &Purchases,
    ) -> Self {
        let needs = &purchases.needs;
        let mean: f64 = needs.iter().map(|(need, weight)| weight * need).sum();
        let variance: f64 = needs.iter().map(|(need, weight)| weight * (need - mean).powi(2)).sum();
        let most = needs.iter().map(|x| x.0).fold(0.0, f64::max);

        let is_bound = |i: &usize| {
            let (problem, sent) = (&network.depots[*i], depots[*i].streams.split.above[0]);
            !network.to_order && !problem.goal.is_cost() && problem.order_rate * sent > 0.0
        };
        let (bound, mut lowest): (Vec<usize>, f64) =
            ((0..depots.len()).filter(is_bound).collect(), 0.0);
        if !bound.is_empty() {
            let sorted = Sorted::new(needs);
            let least = |i: usize| sorted.least_for(&network.depots[i], quantities[i], most);
            lowest = bound.into_iter().map(least).fold(0.0, f64::max);
        }
        // Steps below a unit would lead nowhere.
        let spread = variance.sqrt().max(2.0 * purchases.lots.unit);
        Self { mean, spread, lowest, highest: most.max(lowest) }
    }
}

/// The needs in ascending order, each with the weight up to and with it.
struct Sorted(Vec<(f64, f64)>);

impl Sorted {
    fn new(needs: &[(f64, f64)]) -> Self {
        let (mut sorted, mut so_far) = (needs.to_vec(), 0.0);
        sorted.sort_unstable_by(|x, y| x.0.total_cmp(&y.0));
        for (_, weight) in &mut sorted {
            so_far += *weight;
            *weight = so_far;
        }
        Self(sorted)
    }

    fn quantile(&self, share: f64) -> f64 {
        self.0[self.0.partition_point(|x| x.1 < share - ROUNDING).min(self.0.len() - 1)].0
    }

    /// The least lowest position that gives this depot's direct lines its target.
    ///
    /// For a fill rate, a line is taken to find the stock that a review leaves.
    fn least_for(&self, depot: &Problem, q: f64, most: f64) -> f64 {
        let Goal::FillRate(target) = depot.goal else { return self.quantile(1.0 - depot.risk()) };
        let from = if depot.sizes.split(q).above[0] > 0.0 { q } else { 0.0 };
        let (large, part) = (depot.sizes.split(from), 1.0 / NEEDS as f64);
        // The rarest needs decide a high target, so the values crowd towards them.
        let edge = |k: usize| 1.0 - (1.0 - k as f64 * part).powi(2);
        let needs: Vec<(f64, f64)> = (0..NEEDS)
            .map(|k| (self.quantile(0.5 * (edge(k) + edge(k + 1))), edge(k + 1) - edge(k)))
            .collect();
        let missing = |stock: f64| {
            let [count, volume] = depot.sizes.split(stock.max(from)).above;
            volume - stock.max(0.0) * count
        };
        let misses = |low: f64| {
            let late: f64 = needs.iter().map(|(need, weight)| weight * missing(low - need)).sum();
            late > (1.0 - target) * large.above[1]
        };
        bisect(0.0, most + depot.sizes.reach(), misses).1
    }
}
