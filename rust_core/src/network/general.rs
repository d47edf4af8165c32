//! From any way of stocking a network under given break quantities, to its policies.

use super::{DepotPolicy, Effort, Given, Network, WarehouseStock, Way, quantities};
use crate::policy::{CurvePoint, Outcome, Policy};
use crate::solve::NO_RULE;
use crate::{Error, Problem};

/// The stock of a whole network under some break quantities.
#[derive(Clone)]
pub struct Stocked {
    pub warehouse: WarehouseStock,
    pub depots: Vec<Outcome>,
    /// For each depot, the cost per period of its direct lines' wait for stock.
    pub waiting_costs: Vec<f64>,
}

/// A way of finding the levels for given break quantities.
pub trait Stocking {
    /// About the least cost of all stock and waiting.
    fn draft(&mut self, quantities: &[f64]) -> Result<f64, Error>;

    fn finish(&mut self, given: &Given) -> Result<Stocked, Error>;
}

impl Stocked {
    pub fn cost(&self) -> f64 {
        let at_depots: f64 = self.depots.iter().map(|depot| depot.inventory_cost).sum();
        self.warehouse.cost + at_depots + self.waiting_costs.iter().sum::<f64>()
    }
}

pub fn optimize(network: &Network, stocking: &mut dyn Stocking) -> Result<Vec<DepotPolicy>, Error> {
    let none = vec![NO_RULE; network.depots.len()];
    let no_rule = without_rule(network, stocking)?;
    let first = quantities::first_guess(network)?;
    // Where formulas gave that cost, a rule has to beat no rule on its own simulated run as well.
    let on_the_run = match network.to_order || network.has_terms() {
        true => f64::INFINITY,
        false => stocking.finish(&Given::only(&none))?.cost(),
    };
    let (mut quantities, mut best, mut least) =
        (none, no_rule.clone(), no_rule.cost().min(on_the_run));
    // The lots that suit one set of break quantities may call for others.
    let rounds = if network.effort == Effort::Thorough { 2 } else { 1 };
    for _ in 0..rounds {
        let found = quantities::search(network, &first, |quantities| {
            Ok(stocking.draft(quantities)? + direct_cost(network, quantities))
        })?;
        if found == quantities || !quantities::sends_any(network, &found) {
            break;
        }
        let stocked = stocking.finish(&Given::only(&found))?;
        let cost = stocked.cost() + direct_cost(network, &found);
        if cost < least {
            (quantities, best, least) = (found, stocked, cost);
        }
    }
    let placed = |(i, q): (usize, &f64)| quantities::placed(network, i, *q, first[i], &best);
    let quantities: Vec<f64> = quantities.iter().enumerate().map(placed).collect();
    policies(network, &quantities, &best, &no_rule)
}

pub fn evaluate(
    network: &Network,
    stocking: &mut dyn Stocking,
    given: &Given,
) -> Result<Vec<DepotPolicy>, Error> {
    let has_levels = given.warehouse.is_some() || given.levels.iter().any(Option::is_some);
    let is_no_rule = !has_levels && !quantities::sends_any(network, given.break_quantities);
    let no_rule = (given.compares || is_no_rule).then(|| without_rule(network, stocking));
    let no_rule = no_rule.transpose()?;
    let own = match &no_rule {
        Some(no_rule) if is_no_rule => no_rule.clone(),
        _ => stocking.finish(given)?,
    };
    policies(network, given.break_quantities, &own, no_rule.as_ref().unwrap_or(&own))
}

/// Stocks the whole network anew for each point. All but its depot's direct cost counts as stock.
pub fn costs(
    network: &Network,
    stocking: &mut dyn Stocking,
    planned: &[f64],
    points: &[(usize, f64)],
) -> Result<Vec<CurvePoint>, Error> {
    let point = |&(i, q): &(usize, f64)| {
        let mut quantities = planned.to_vec();
        quantities[i] = q;
        let stocked = stocking.finish(&Given::only(&quantities))?;
        let split = network.depots[i].streams(q).split;
        let own = network.depots[i].direct_cost(&split) + stocked.waiting_costs[i];
        Ok(CurvePoint {
            inventory_cost: stocked.cost() + direct_cost(network, &quantities) - own,
            direct_cost: own,
            order_up_to: stocked.depots[i].order_up_to,
            local_share: split.below[0],
            is_supplied: true,
        })
    };
    points.iter().map(point).collect()
}

/// The stock without a rule, which is the same whatever would become of large lines.
fn without_rule(network: &Network, stocking: &mut dyn Stocking) -> Result<Stocked, Error> {
    let none = vec![NO_RULE; network.depots.len()];
    let depots: Vec<Problem> = network.depots.iter().map(Problem::by_size).collect();
    let plain = Network { depots: &depots, to_order: true, ..*network };
    let (given, way) = (Given::only(&none), plain.way(&Given::only(&none))?);
    match way {
        Way::Alone => plain.stock_alone(&given),
        Way::Path if !quantities::sends_any(network, &none) => stocking.finish(&given),
        way => plain.stocking(&way)?.finish(&given),
    }
}

fn direct_cost(network: &Network, quantities: &[f64]) -> f64 {
    let own = |(depot, q): (&Problem, &f64)| depot.direct_cost(&depot.streams(*q).split);
    network.depots.iter().zip(quantities).map(own).sum()
}

fn policies(
    network: &Network,
    quantities: &[f64],
    with: &Stocked,
    without: &Stocked,
) -> Result<Vec<DepotPolicy>, Error> {
    let policy = |(i, problem): (usize, &Problem)| {
        let (q, no_rule) = (quantities[i], &without.depots[i]);
        let depot = Policy::new(problem, q, &problem.streams(q).split, &with.depots[i], no_rule)?;
        Ok(DepotPolicy {
            depot: depot.with_extra(with.waiting_costs[i]),
            warehouse: with.warehouse,
            without_rule: without.warehouse,
            service_level_without_rule: no_rule.service_level,
            fill_rate_without_rule: no_rule.fill_rate,
        })
    };
    network.depots.iter().enumerate().map(policy).collect()
}
