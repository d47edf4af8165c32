//! How one more order of any size would wait at the warehouse, by when in the lead time it comes.

use super::shortage::Shortage;
use super::slots::Slots;
use super::tables::Summed;

const PARTS: usize = 4;

/// An order that comes at any time in these `periods` is still short of `units` on average.
#[derive(Clone, Copy)]
pub struct Wait {
    pub periods: f64,
    pub units: f64,
}

pub struct Waits {
    pub lead_time: f64,
    pub parts: Vec<Part>,
}

/// A stretch of the lead time.
pub struct Part {
    /// The time from its middle to the end of the lead time.
    pub rest: f64,
    step: f64,
    /// The time within it at which at least 0, 1, … cells of stock are left.
    in_stock: Summed,
    /// The time that the warehouse spends empty, from running out within it on.
    empty: f64,
}

impl Waits {
    pub fn new(shortage: &Shortage, slots: &Slots, lead_time: f64) -> Self {
        let (mut parts, mut rest, mut share_out) = (Vec::new(), lead_time, 0.0);
        let mut next = 0;
        while next < slots.reached.len() {
            let (first, mut length) = (next, 0.0);
            while next < slots.reached.len() && length < 0.99 * lead_time / PARTS as f64 {
                length += slots.reached[next] * slots.length;
                next += 1;
            }
            let in_stock = shortage.time_in_stock(slots, first..next);
            let out_by_now = (1.0 - in_stock[0] / length).max(share_out);
            parts.push(Part {
                rest: (rest - 0.5 * length).max(0.0),
                step: shortage.step(),
                in_stock: Summed::new(in_stock),
                empty: (out_by_now - share_out) * rest.max(length),
            });
            (rest, share_out) = (rest - length, out_by_now);
        }
        Self { lead_time, parts }
    }

    /// All of an order's waits as one.
    pub fn of(&self, size: f64) -> Wait {
        let (mut periods, mut unit_periods) = (0.0, 0.0);
        for wait in self.parts.iter().flat_map(|x| [x.caused_by(size), x.begun_by_others(size)]) {
            periods += wait.periods;
            unit_periods += wait.periods * wait.units;
        }
        Wait { periods, units: unit_periods / periods }
    }
}

impl Part {
    /// The wait of an order that comes within this part and empties the warehouse itself.
    pub fn caused_by(&self, size: f64) -> Wait {
        let (times, cells) = (&self.in_stock.values, size / self.step);
        let whole = (cells as usize).min(times.len() - 1);
        let with_enough = times.get(whole + 1).copied().unwrap_or(0.0);
        let of_whole_cells = self.in_stock.sum_of_first(whole + 1) - times[0];
        let served = of_whole_cells + (cells - whole as f64) * with_enough;
        let periods = times[0] - with_enough;
        let missing = (size * times[0] - served * self.step) / periods;
        Wait { periods, units: if periods > 0.0 { missing.clamp(0.0, size) } else { 0.0 } }
    }

    /// The wait of an order that comes at any time after others emptied it within this part.
    pub fn begun_by_others(&self, size: f64) -> Wait {
        Wait { periods: self.empty, units: size }
    }
}
