//! When and how the warehouse runs out, at one level and on one lattice.
//!
//! Most levels that a search tries are only asked for their stock or service, so the rest is
//! worked out when it is first needed.

use super::slots::Slots;
use super::tables::{Summed, Tables};
use crate::compound::Compound;
use multiversion::multiversion;
use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

pub struct Shortage {
    pub level: f64,
    pub service_level: f64,
    tables: Rc<Tables>,
    place: Place,
    running_out: OnceCell<RunningOut>,
    /// s(y): by size in cells, the units served at once times the time in which they would be.
    /// That is within the lead time, and within one period less.
    served: OnceCell<[Vec<f64>; 2]>,
}

/// Where a level lies on the lattice. One between two cells is a mixture of both.
#[derive(Clone, Copy)]
struct Place {
    cell: usize,
    /// The share of the cell above.
    upper: f64,
    /// With this many cells of stock left or more, no order empties the warehouse.
    depth: usize,
}

/// The slots of the lead time in which the warehouse may run out.
pub struct RunningOut {
    /// vⱼ, the chance of running out in each slot.
    pub chances: Vec<f64>,
    /// r, the mean time from running out to the end of that slot.
    pub rest_of_slot: f64,
    /// Slot after slot, the time spent with each amount left, from `depth` − 1 cells down to none.
    left: Vec<f64>,
}

impl Place {
    /// The table's sum over the cells of demand that leave at least `left` cells of stock.
    fn leaving(self, table: &Summed, left: usize) -> f64 {
        let up_to = |end: usize| table.sum_of_first(end.saturating_sub(left));
        (1.0 - self.upper) * up_to(self.cell + 1) + self.upper * up_to(self.cell + 2)
    }

    /// Fills `left` with the table's value at each amount left, from `depth` − 1 down to none.
    fn fill(self, table: &Summed, left: &mut [f64]) {
        let values = &table.values[self.cell + 2 - self.depth..=self.cell + 1];
        let below = (self.cell + 1).checked_sub(self.depth).map_or(0.0, |x| table.values[x]);
        left[0] = (1.0 - self.upper) * below + self.upper * values[0];
        for (to, (lower, higher)) in left[1..].iter_mut().zip(values.iter().zip(&values[1..])) {
            *to = (1.0 - self.upper) * lower + self.upper * higher;
        }
    }
}

impl Shortage {
    pub fn new(tables: Rc<Tables>, level: f64) -> Self {
        let at = level / tables.step + 1e-9;
        let (cell, upper) = (at as usize, if tables.exact { 0.0 } else { at.fract() });
        let place = Place { cell, upper, depth: tables.larger.len().min(cell + 2) };
        Self {
            level,
            service_level: place.leaving(&tables.demand, 0).clamp(0.0, 1.0),
            tables,
            place,
            running_out: OnceCell::new(),
            served: OnceCell::new(),
        }
    }

    /// E(S₀ − X)⁺
    pub fn on_hand(&self) -> f64 {
        let (tables, cell) = (&self.tables, self.place.cell);
        let above_cell = self.level - cell as f64 * tables.step;
        let within_cell = above_cell * tables.demand.sum_of_first(cell + 1);
        (tables.surplus.sum_of_first(cell) * tables.step + within_cell).max(0.0)
    }

    pub fn running_out(&self, slots: &Slots) -> &RunningOut {
        self.running_out.get_or_init(|| {
            let (tables, place) = (&self.tables, self.place);
            let larger: Vec<_> = tables.larger[..place.depth].iter().rev().copied().collect();
            let mut left = vec![0.0; tables.slot_times.len() * place.depth];
            let mut chances = Vec::with_capacity(slots.reached.len());
            let (mut so_far, mut time_out, mut chance_out) = (0.0, 0.0, 0.0);
            let by_slot = tables.slot_times.iter().zip(left.chunks_mut(place.depth));
            for ((times, left), reached) in by_slot.zip(&slots.reached) {
                place.fill(times, left);
                let chance = dot(left, &larger);
                time_out += reached * (slots.length * (1.0 - so_far) - place.leaving(times, 0));
                (chance_out, so_far) = (chance_out + reached * chance, so_far + chance);
                chances.push(chance);
            }
            let rest = if chance_out > 0.0 { time_out / chance_out } else { 0.0 };
            RunningOut { chances, rest_of_slot: rest.clamp(0.0, slots.length), left }
        })
    }

    /// Σ λ(y)·s(y) over these orders, in cells, for both stretches of time.
    pub fn served(&self, orders: &Compound) -> [f64; 2] {
        let by_size = |time: &Summed| {
            // An order's n-th cell is served while at least n cells are left.
            let by_cell = (1..=self.place.depth).map(|left| self.place.leaving(time, left));
            Summed::new(by_cell.collect()).into_sums()
        };
        self.served.get_or_init(|| self.tables.time.each_ref().map(by_size)).each_ref().map(
            |served| {
                let last = served.len() - 1;
                let each = orders.terms.iter().map(|&(size, rate)| rate * served[size.min(last)]);
                each.sum::<f64>() + orders.beyond * served[last]
            },
        )
    }

    pub fn step(&self) -> f64 {
        self.tables.step
    }

    /// The time within these slots at which at least 0, 1, … cells of stock are left.
    pub fn time_in_stock(&self, slots: &Slots, within: Range<usize>) -> Vec<f64> {
        let in_slot = |slot: usize, left: usize| {
            slots.reached[slot] * self.place.leaving(&self.tables.slot_times[slot], left)
        };
        let in_all = |left: usize| within.clone().map(|slot| in_slot(slot, left)).sum();
        (0..=self.place.cell + 1).map(in_all).collect()
    }

    /// oⱼ: the chance of running out in this slot with each amount cut from one of these orders.
    pub fn cut_from(&self, out: &RunningOut, slot: usize, orders: &Compound, table: &mut [f64]) {
        let (place, times) = (self.place, &self.tables.slot_times[slot]);
        let in_stock = place.leaving(times, 0);
        let time_short_of = |size: usize| in_stock - place.leaving(times, size.min(place.depth));
        let own = orders.terms.iter().map(|&(size, rate)| rate * time_short_of(size)).sum::<f64>()
            + orders.beyond * time_short_of(place.depth);
        table.fill(0.0);
        add_cuts(table, &orders.terms, &out.left[slot * place.depth..][..place.depth]);
        table[0] = out.chances[slot] - own;
    }
}

/// An order that finds some stock left has its size less that stock cut from it.
#[multiversion(targets("x86_64+avx2+fma"))]
fn add_cuts(table: &mut [f64], orders: &[(usize, f64)], left: &[f64]) {
    for &(size, rate) in orders {
        let ways = size.min(left.len());
        if let Some(cuts) = table.get_mut(size + 1 - ways..) {
            cuts.iter_mut().zip(&left[left.len() - ways..]).for_each(|(o, t)| *o += rate * t);
        }
    }
}

/// Σ xᵢyᵢ, as several sums side by side so that it vectorises.
#[multiversion(targets("x86_64+avx2+fma"))]
fn dot(x: &[f64], y: &[f64]) -> f64 {
    let ((x_lanes, x_rest), (y_lanes, y_rest)) = (x.as_chunks::<8>(), y.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (x, y) in x_lanes.iter().zip(y_lanes) {
        (0..8).for_each(|lane| sums[lane] += x[lane] * y[lane]);
    }
    sums.iter().sum::<f64>() + x_rest.iter().zip(y_rest).map(|(x, y)| x * y).sum::<f64>()
}
