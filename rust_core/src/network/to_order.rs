//! Large lines that are bought to order touch no stock. So the network is one without a rule, on
//! the lines that stay.

use super::general::{Stocked, Stocking};
use super::{Given, Network, formulas};
use crate::streams::Streams;
use crate::{Error, Levels};

pub struct ToOrder<'a> {
    network: &'a Network<'a>,
    /// The break quantities drafted so far, each with the warehouse's best level.
    drafted: Vec<(Vec<f64>, f64)>,
}

impl<'a> ToOrder<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        Self { network, drafted: Vec::new() }
    }

    /// Lends `task` the network that has only the local streams.
    fn with_local<T>(&self, quantities: &[f64], task: impl FnOnce(&Network) -> T) -> T {
        let depots = self.network.depots;
        let streams: Vec<Streams> =
            depots.iter().zip(quantities).map(|(depot, q)| depot.streams(*q)).collect();
        let local: Vec<_> = streams.iter().zip(depots).map(|(x, depot)| x.local(depot)).collect();
        task(&Network { depots: &local, to_order: false, ..*self.network })
    }
}

impl Stocking for ToOrder<'_> {
    fn draft(&mut self, quantities: &[f64]) -> Result<f64, Error> {
        let (level, cost) = self.with_local(quantities, |local| match local.has_demand() {
            true => formulas::draft_all_local(local),
            false => Ok((0.0, 0.0)),
        })?;
        self.drafted.push((quantities.to_vec(), level));
        Ok(cost)
    }

    fn finish(&mut self, given: &Given) -> Result<Stocked, Error> {
        let drafted = self.drafted.iter().find(|each| each.0 == given.break_quantities);
        let drafted = drafted.map(|each| Levels { reorder_point: None, order_up_to: each.1 });
        self.with_local(given.break_quantities, |local| match local.has_demand() {
            true => formulas::all_local(
                local,
                &Given { warehouse: given.warehouse.or(drafted), ..*given },
            ),
            false => local.stock_alone(given),
        })
    }
}
