//! The warehouse's demand on one lattice, and the time that it spends at each cell.

use super::Network;
use super::circle::{self, Circle, Spectrum};
use super::slots::Slots;

/// Orders beyond the lattice at a lower rate than this do not lengthen the table of larger orders.
const LEAST_RATE: f64 = 1e-8;

/// A period's orders at all depots.
#[derive(Default)]
pub struct Orders {
    /// Sizes in cells, each with its rate. A size may occur once for each depot.
    pub terms: Vec<(usize, f64)>,
    /// The rate of orders larger than any table.
    pub beyond: f64,
}

/// A table with its running sums.
pub struct Summed {
    pub values: Vec<f64>,
    sums: Vec<f64>,
}

impl Summed {
    pub fn new(values: Vec<f64>) -> Self {
        let (mut sums, mut sum) = (vec![0.0; values.len() + 1], 0.0);
        for (to, value) in sums[1..].iter_mut().zip(&values) {
            sum += value;
            *to = sum;
        }
        Self { values, sums }
    }

    pub fn sum_of_first(&self, count: usize) -> f64 {
        self.sums[count]
    }

    /// The sums of the first 0, 1, … values.
    pub fn into_sums(self) -> Vec<f64> {
        self.sums
    }
}

/// The tables on one lattice, by cell of demand so far.
pub struct Tables {
    pub step: f64,
    pub exact: bool,
    /// The rate of orders larger than each cell.
    pub larger: Vec<f64>,
    /// P(X = cell)
    pub demand: Summed,
    /// P(X ≤ cell), whose sums are E(cell − X)⁺.
    pub surplus: Summed,
    /// U: the time spent at each cell within the lead time, and within one period less.
    pub time: [Summed; 2],
    /// Vⱼ: the same within each slot.
    pub slot_times: Vec<Summed>,
}

impl Tables {
    pub fn new(
        network: &Network,
        slots: &Slots,
        orders: &Orders,
        cells: usize,
        step: f64,
        exact: bool,
    ) -> Self {
        let circle = Circle::for_cells(cells);
        let psi = circle.exponent(&orders.terms, orders.beyond);
        let over_psi: Spectrum = psi.iter().map(|z| z.inv()).collect();
        let table = |spectrum: Spectrum| {
            let mut values = circle.table(spectrum);
            values.truncate(cells);
            Summed::new(values)
        };
        let after = |t: f64| circle::exp(&circle::mixed(&psi, t, network.rate_variance), 1.0);
        let time =
            |end: Spectrum| end.iter().zip(&over_psi).map(|(z, by)| (z - 1.0) * by).collect();

        let per_slot = circle::exp(&psi, slots.length);
        let mut slot: Spectrum = time(per_slot.clone());
        let slot_times = slots.reached.iter().map(|_| {
            let times = table(slot.clone());
            slot.iter_mut().zip(&per_slot).for_each(|(z, factor)| *z *= factor);
            times
        });
        let periods = [network.lead_time, (network.lead_time - 1.0).max(0.0)];
        let demand = table(after(network.lead_time));
        Self {
            step,
            exact,
            larger: larger(orders, cells),
            surplus: Summed::new(demand.sums[1..].to_vec()),
            demand,
            slot_times: slot_times.collect(),
            time: periods.map(|t| table(time(after(t)))),
        }
    }
}

/// The rate of orders larger than each cell, up to the cell at which it is 0.
fn larger(orders: &Orders, cells: usize) -> Vec<f64> {
    let (terms, beyond) = (&orders.terms, orders.beyond);
    let largest = terms.iter().map(|term| term.0).max().unwrap_or(1);
    let mut rates = vec![0.0; if beyond > LEAST_RATE { cells } else { cells.min(largest) }];
    let last = rates.len() - 1;
    rates[last] = beyond;
    terms.iter().for_each(|&(size, rate)| rates[(size - 1).min(last)] += rate);
    (0..last).rev().for_each(|cell| rates[cell] += rates[cell + 1]);
    rates
}
