//! Panjer's recursion for several sums at once, each in a lane of the processor's vectors.
//!
//! The sums draw on one list of sizes. Each lane takes the first so many of them, and has a sum for
//! each of two spells of time. The recursion only looks back, so it can stop at any cell.

use super::ln_chance_of_none;
use crate::special::vector::mul_add;
use multiversion::{multiversion, target::target_cfg_f};
use std::array::from_fn;
use std::ops::Range;

pub const LANES: usize = 4;
pub const SPELLS: usize = 2;
/// The cells that one call adds.
pub const BLOCK: usize = 4;
/// The logarithm of the least chance of no order that the recursion can start from.
pub const LEAST_START: f64 = -300.0;
/// Smaller chances count as 0, which keeps slow subnormal numbers out.
const LEAST_CHANCE: f64 = 1e-200;

/// A number for each spell and lane, in one line of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Each(pub [[f64; LANES]; SPELLS]);

/// How far the recursion has come.
#[derive(Clone, Copy)]
pub struct Sums {
    pub cell: usize,
    /// P(sum ≤ cell)
    pub below: Each,
    /// E(cell − sum)⁺
    pub surplus: Each,
}

/// A size j adds (u/n + v)·pₙ₋ⱼ to pₙ, but for a factor that all sizes share.
#[derive(Clone, Copy, Default)]
struct Term {
    cells: usize,
    u: [f64; LANES],
    v: [f64; LANES],
}

pub struct Lanes {
    /// The sizes from 1 cell on that reach into their own block, and the others.
    short: [Term; BLOCK - 1],
    long: Vec<Term>,
    /// How many of those the recursion has got as far as.
    reached: usize,
    factor: Each,
    /// pₙ is at BLOCK − 1 + n, after zeros that stand for the negative n.
    chances: Vec<Each>,
    pub sums: Sums,
}

impl Lanes {
    /// At cell 0. `sizes` are in cells, ascending, each with its share of a spell's `orders`.
    pub fn new(
        sizes: &[(usize, f64)],
        counts: [usize; LANES],
        orders: [f64; SPELLS],
        kappa: f64,
        likely_cells: usize,
    ) -> Self {
        let taken = &sizes[..counts.into_iter().max().unwrap_or(0)];
        let (mut short, mut long) = ([Term::default(); BLOCK - 1], Vec::with_capacity(taken.len()));
        let mut shares = [0.0; LANES];
        for (place, &(cells, share)) in taken.iter().enumerate() {
            let nu = counts.map(|count| if place < count { share } else { 0.0 });
            shares = from_fn(|lane| shares[lane] + nu[lane]);
            let (u, v) = (nu.map(|x| x * cells as f64 * (1.0 - kappa)), nu.map(|x| x * kappa));
            match short.get_mut(cells - 1) {
                Some(term) => *term = Term { cells, u, v },
                None => long.push(Term { cells, u, v }),
            }
        }
        let each =
            |of: &dyn Fn(f64, f64) -> f64| Each(orders.map(|x| shares.map(|y| of(x, x * y))));
        let none = each(&|_, counted| ln_chance_of_none(counted, kappa).exp());
        let mut chances = Vec::with_capacity(likely_cells + 3 * BLOCK);
        chances.resize(BLOCK - 1, Each::default());
        chances.push(none);
        Self {
            short,
            long,
            reached: 0,
            factor: each(&|all, counted| all / (1.0 + kappa * counted)),
            chances,
            sums: Sums { cell: 0, below: none, surplus: Each::default() },
        }
    }

    /// Adds [`BLOCK`] cells.
    pub fn advance(&mut self) {
        advance(self);
    }

    pub fn chance_of_none(&self, spell: usize, lane: usize) -> f64 {
        self.chances[BLOCK - 1].0[spell][lane]
    }

    /// P(sum = n) for these cells n.
    pub fn chances(&self, spell: usize, lane: usize, cells: Range<usize>) -> Vec<f64> {
        self.chances[BLOCK - 1..][cells].iter().map(|each| each.0[spell][lane]).collect()
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn advance(lanes: &mut Lanes) {
    let fused = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let add = |sum: &mut Each, term: &Term, over_n: f64, earlier: &Each| {
        for spell in 0..SPELLS {
            for i in 0..LANES {
                let weight = mul_add(fused, term.u[i], over_n, term.v[i]);
                sum.0[spell][i] = mul_add(fused, weight, earlier.0[spell][i], sum.0[spell][i]);
            }
        }
    };
    let (start, sums) = (lanes.chances.len(), &mut lanes.sums);
    let over_n: [f64; BLOCK] = from_fn(|k| 1.0 / f64::from((sums.cell + 1 + k) as i32));

    // What the earlier blocks contribute does not wait for any cell of this one.
    let mut block = [Each::default(); BLOCK];
    while lanes.long.get(lanes.reached).is_some_and(|term| term.cells <= start) {
        lanes.reached += 1;
    }
    for term in lanes.long[..lanes.reached].iter().rev() {
        let earlier = &lanes.chances[start - term.cells..][..BLOCK];
        for k in 0..BLOCK {
            add(&mut block[k], term, over_n[k], &earlier[k]);
        }
    }
    let mut latest: [Each; BLOCK - 1] = from_fn(|back| lanes.chances[start - 1 - back]);
    for k in 0..BLOCK {
        let mut cell = block[k];
        for back in (0..BLOCK - 1).rev() {
            add(&mut cell, &lanes.short[back], over_n[k], &latest[back]);
        }
        for spell in 0..SPELLS {
            for i in 0..LANES {
                let chance = cell.0[spell][i] * lanes.factor.0[spell][i];
                cell.0[spell][i] = chance;
                block[k].0[spell][i] = if chance < LEAST_CHANCE { 0.0 } else { chance };
                sums.surplus.0[spell][i] += sums.below.0[spell][i];
                sums.below.0[spell][i] += chance;
            }
        }
        // Within the block the next cell need not wait for the test against `LEAST_CHANCE`.
        latest = from_fn(|back| if back == 0 { cell } else { latest[back - 1] });
    }
    sums.cell += BLOCK;
    lanes.chances.extend_from_slice(&block);
}
