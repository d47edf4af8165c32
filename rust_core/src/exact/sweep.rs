//! The sweep over break quantities, for Poisson orders with sizes on a lattice.
//!
//! Raising q past size j adds an independent j·Poisson(λ(L + 1)·fⱼ) to demand, which is a few
//! shifted multiply-adds over E(x − D)⁺. Two bounds let most sizes be passed over, with no risk
//! to the optimum:
//!
//! * The inventory cost never falls as q rises.
//! * Merging neighbouring sizes into one, no larger than their mean and with the same volume, makes
//!   demand less variable. One step for the whole group thus gives a floor under the cost.

use super::demand::Demand;
use super::lattice::cell_of;
use super::level::{Found, Level};
use crate::search::{Point, TIE};
use crate::sizes::Table;
use crate::special::vector::mul_add;
use crate::{Error, Goal, Problem};
use multiversion::{multiversion, target::target_cfg_f};

/// The cells that are updated together, and the zeros kept before cell 0.
const CHUNK: usize = 32;
/// Sizes are merged while the largest is at most this multiple of the smallest.
const MERGE: f64 = 1.12;
/// More steps than this cost more than a fresh distribution.
const MOST_STEPS: usize = 64;
/// With more orders above a, the steps have too many terms to pay.
const MOST_ORDERS: f64 = 300.0;
const FEW_SIZES: usize = 12;
/// Beyond this many cells a size is no longer a whole number as a float.
const LARGEST_CELL: f64 = 1e15;
/// Poisson probabilities below this are dropped from a step.
const LEAST_WEIGHT: f64 = 1e-16;

/// E(x − D)⁺ with the first `count` sizes local, or a floor under it.
#[derive(Clone)]
struct State {
    count: usize,
    surplus: Vec<f64>,
}

pub struct Sweep<'a> {
    problem: &'a Problem<'a>,
    table: &'a Table,
    shortage_cost: f64,
    unit: f64,
    /// The best level without a rule, in cells; no rule needs a higher one.
    top: usize,
    first: usize,
    /// The Poisson probabilities of the step in hand.
    weights: Vec<f64>,
    /// The last best level in cells, from which the next is sought.
    level: usize,
}

impl<'a> Sweep<'a> {
    /// Whether it would beat trying the break quantities abreast.
    pub fn is_quicker(problem: &Problem) -> bool {
        let many_sizes = problem.sizes.discrete().is_some_and(|t| t.sizes().len() > FEW_SIZES);
        many_sizes && problem.goal.is_cost() && problem.rate_variance == 0.0
    }

    /// The sweep, if it suits the problem.
    pub fn new(problem: &'a Problem<'a>, no_rule: &Level) -> Option<Self> {
        let (table, Goal::ShortageCost(shortage_cost)) = (problem.sizes.discrete()?, problem.goal)
        else {
            return None;
        };
        let (unit, first) = (table.unit()?, table.count(problem.lowest_break_quantity()));
        let orders = problem.order_rate * problem.horizon();
        let suits = problem.rate_variance == 0.0
            && no_rule.demand.exact
            && no_rule.demand.start == 0
            && orders * table.split_after(first).above[0] <= MOST_ORDERS
            && table.largest() / unit < LARGEST_CELL;
        let top = cell_of(no_rule.stock.order_up_to, 1.0 / unit);
        suits.then(|| Self {
            problem,
            table,
            shortage_cost,
            unit,
            top,
            first,
            weights: vec![],
            level: 0,
        })
    }

    pub fn search(self, no_rule: &Level) -> Result<Found, Error> {
        let problem = self.problem;
        // The margin without a rule lies near the optimum, so its cost prunes well.
        let near = no_rule.margin(problem).max(problem.lowest_break_quantity());
        let guess = Level::best(problem, near)?;
        let (guessed, top) = (guess.point(problem), no_rule.top_point(problem));
        let (q, demand) = self.run(if guessed.beats(&top, TIE) { guessed } else { top })?;
        let swept = demand.and_then(|demand| Level::within(problem, q, demand));
        Ok(Found { q, at_hand: swept.or(Some(guess)) })
    }

    /// The optimal break quantity, given the cheapest point known so far; and if it is another
    /// one, the demand under it.
    fn run(mut self, mut best: Point) -> Result<(f64, Option<Demand>), Error> {
        let (problem, table) = (self.problem, self.table);
        let direct = |count: usize| problem.direct_cost(&table.split_after(count));
        let mut exact: Option<State> = None;
        let mut floor: Option<State> = None;
        let mut cheapest: Option<State> = None;
        let (mut count, mut least_inventory) = (self.first, 0.0);
        loop {
            let to_beat = best.cost() - TIE * best.scale();
            let hopeful = |count: &usize| least_inventory + direct(*count) < to_beat;
            let Some(next) = (count..table.sizes().len()).find(hopeful) else {
                let demand = |state: State| {
                    let surplus = &state.surplus[CHUNK..=CHUNK + self.top];
                    Demand::from_surplus(problem, best.q, self.unit, surplus)
                };
                return Ok((best.q, cheapest.filter(|_| self.top > 0).map(demand)));
            };
            count = next + 1;
            if let Some(floor) = floor.as_mut() {
                least_inventory = self.floor_at(floor, next).max(least_inventory);
                if least_inventory + direct(next) >= to_beat {
                    continue;
                }
            }
            let state = match exact.as_mut() {
                Some(state) if next - state.count <= MOST_STEPS => state,
                _ => exact.insert(self.fresh(next)?),
            };
            while state.count < next {
                self.advance(state, state.count + 1);
            }
            least_inventory = self.inventory_cost(state, next);
            let q = table.break_quantity(next);
            let point = Point {
                q,
                inventory: least_inventory,
                direct: direct(next),
                cover: 0.0,
                grain: 0.0,
                margin: None,
            };
            if point.beats(&best, TIE) {
                (best, cheapest) = (point, Some(state.clone()));
            }
            floor = Some(state.clone());
        }
    }

    fn fresh(&self, count: usize) -> Result<State, Error> {
        let (q, top) = (self.table.break_quantity(count), self.top as f64 * self.unit);
        let demand = Demand::new(self.problem, self.problem.horizon(), q, top)?;
        let mut surplus = vec![0.0; CHUNK + (self.top + 1).next_multiple_of(CHUNK)];
        let cells = &mut surplus[CHUNK..=CHUNK + self.top];
        if count == 0 {
            cells.iter_mut().enumerate().for_each(|(x, value)| *value = x as f64);
        } else {
            let start = demand.start.min(cells.len());
            cells[start..].iter_mut().zip(&demand.surplus).for_each(|(to, from)| *to = *from);
        }
        Ok(State { count, surplus })
    }

    /// A floor under the inventory cost with `count` sizes local.
    fn floor_at(&mut self, floor: &mut State, count: usize) -> f64 {
        loop {
            let group_end = self.table.count(MERGE * self.table.sizes()[floor.count]);
            if group_end >= count {
                return self.inventory_cost(floor, count);
            }
            self.advance(floor, group_end);
        }
    }

    /// Sets the weights for the sizes after `from` up to `to`, merged, and returns their size.
    fn merge(&mut self, from: usize, to: usize) -> usize {
        let (before, after) = (self.table.split_after(from), self.table.split_after(to));
        let [mut mass, mut volume] = before.up_to(&after);
        if to == from + 1 {
            mass = self.table.masses()[from];
            volume = mass * self.table.sizes()[from];
        }
        let cell = |i: usize| cell_of(self.table.sizes()[i], 1.0 / self.unit);
        let size = if to > from && mass > 0.0 {
            ((volume / mass / self.unit) as usize).clamp(cell(from), cell(to - 1))
        } else {
            1
        };
        let orders =
            self.problem.order_rate * self.problem.horizon() * volume / (size as f64 * self.unit);
        self.weights.clear();
        let (mut weight, mut k) = ((-orders).exp(), 0.0);
        while self.weights.len() * size <= self.top && (k <= orders || weight > LEAST_WEIGHT) {
            self.weights.push(weight);
            k += 1.0;
            weight *= orders / k;
        }
        size
    }

    fn advance(&mut self, state: &mut State, count: usize) {
        let size = self.merge(state.count, count);
        add_orders(&mut state.surplus, size, &self.weights);
        state.count = count;
    }

    /// The least G(S) once the sizes from `state` up to `count` are added, merged.
    fn inventory_cost(&mut self, state: &State, count: usize) -> f64 {
        let size = self.merge(state.count, count);
        let (h, p) = (self.problem.holding_cost, self.shortage_cost);
        let mean =
            self.problem.demand_moments(&self.table.split_after(count), self.problem.horizon()).0;
        let cost = |level: usize| {
            let shifted = state.surplus[CHUNK..=CHUNK + level].iter().rev().step_by(size);
            let on_hand: f64 = self.weights.iter().zip(shifted).map(|(w, value)| w * value).sum();
            (h + p) * on_hand * self.unit + p * (mean - level as f64 * self.unit)
        };
        // G is convex: walk downhill, with a stride that doubles while it pays.
        let (mut level, mut least, mut stride) = (self.level, cost(self.level), 1);
        while stride > 0 {
            let mut tries =
                [(level + stride).min(self.top), level.saturating_sub(stride)].into_iter();
            match tries.find_map(|to| Some((to, cost(to))).filter(|tried| tried.1 < least)) {
                Some(lower) => ((level, least), stride) = (lower, 2 * stride),
                None => stride /= 2,
            }
        }
        self.level = level;
        least
    }
}

/// Replaces each value at x by Σₖ weights[k] · (the value at x − k·size), from the top down.
#[multiversion(targets("x86_64+avx2+fma"))]
fn add_orders(values: &mut [f64], size: usize, weights: &[f64]) {
    let fused = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    for start in (CHUNK..values.len()).step_by(CHUNK).rev() {
        let mut sum = [0.0; CHUNK];
        for (k, weight) in weights.iter().enumerate() {
            let Some(from) = start.checked_sub(k * size) else { break };
            let source = &values[from..][..CHUNK];
            for i in 0..CHUNK {
                sum[i] = mul_add(fused, *weight, source[i], sum[i]);
            }
        }
        values[start..][..CHUNK].copy_from_slice(&sum);
    }
}
