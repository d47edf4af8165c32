//! The lattice on which demand is computed, and the order sizes laid on it.

use crate::compound::Compound;
use crate::sizes::Table;
use crate::{Error, Goal, Problem};
use std::ops::Range;

/// The sizes' own unit is the step while the window has no more cells than this.
const MOST_EXACT_CELLS: f64 = 131_072.0;
const MOST_CELLS: f64 = 524_288.0;
/// Spreading sizes over cells may add this share to the variance, and so half of it to the cost.
const ADDED_VARIANCE: f64 = 5e-4;
/// How much coarser the lattice of a draft is.
const DRAFT: f64 = 6.0;
/// Demand lies this many standard deviations below its mean with a chance under 3e-18.
const LOWER_TAIL: f64 = 9.0;

pub struct Lattice {
    pub step: f64,
    /// The cells in which the distribution is needed.
    pub window: Range<usize>,
    /// Whether every size is a multiple of the step.
    pub exact: bool,
    /// If not, at most the standard deviation that this adds to demand.
    pub blur: f64,
    /// Larger local sizes lift demand above the window on their own.
    cap: f64,
}

impl Lattice {
    /// A lattice for local demand in `periods` under break quantity `q`, good up to `top`.
    pub fn new(problem: &Problem, periods: f64, q: f64, top: f64) -> Result<Self, Error> {
        let sizes = problem.sizes;
        let orders = problem.order_rate * periods;
        // Leaving out the rare largest orders only lowers demand, and keeps them from widening
        // the bound exp(−t²/2σ²) on its lower tail.
        let common = if orders > 80.0 {
            sizes.quantile(1.0 - (1.0 / orders).max(1e-15)).min(q)
        } else {
            0.0
        };
        let (mean, variance) = problem.demand_moments(&sizes.split(common), periods);
        let bottom = (mean - LOWER_TAIL * variance.sqrt()).max(0.0);
        let span = (top - bottom).max(variance.sqrt());
        let lattice = |step: f64, exact: bool, blur: f64| {
            let start = ((bottom - LOWER_TAIL * blur).max(0.0) / step) as usize;
            let window = start..((bottom + span + LOWER_TAIL * blur) / step) as usize + 3;
            let cap = (window.len() as f64 * step).max(common).min(q);
            Self { step, window, exact, blur, cap }
        };
        let coarser = if problem.draft { DRAFT } else { 1.0 };
        if let Some(unit) = sizes.discrete().and_then(Table::unit)
            && span / unit * coarser * coarser <= MOST_EXACT_CELLS
        {
            return Ok(lattice(unit, true, 0.0));
        }

        let local = sizes.split(span.max(common).min(q));
        let (mean, variance) = problem.demand_moments(&local, periods);
        // Far above the bulk of demand, its finer shape no longer shows.
        let far = (top - mean - LOWER_TAIL * variance.sqrt()).max(0.0);
        let mut coarseness = 0.01;
        if periods < problem.horizon() && far > 0.0 {
            // Only the fill rate needs this demand, and only orders that reach so far can spoil it.
            let reaching = sizes.split(0.5 * far).up_to(&sizes.split(q))[0];
            coarseness =
                (1e-3 * local.below[1] / (periods * reaching * far + 1e-300)).clamp(0.01, 1.0);
        }
        let allowed = coarser * coarser * ADDED_VARIANCE * (variance + (coarseness * far).powi(2));
        // A size y gains a variance of at most step·y, and at most step²/4.
        let added = |step: f64| {
            let small = sizes.split((0.25 * step).min(q)).below;
            orders * step * (small[1] + 0.25 * step * (local.below[0] - small[0]).max(0.0))
        };
        // Demand with spikes makes the error proportional to the step, not to its square.
        let size = local.below[1] / local.below[0];
        let size_variance = (local.below[2] / local.below[0] - size * size).max(0.0);
        let by_quantile = matches!(problem.goal, Goal::ServiceLevel(_));
        let cells = match sizes.discrete() {
            Some(table) if by_quantile && !problem.draft && table.count(q) <= 32 => 32_768.0,
            Some(_) => 8192.0,
            None if size_variance > 0.06 * size * size => 512.0,
            // Sizes so alike that their sums still form ripples, which move a quantile.
            None if by_quantile && orders * local.below[0] * size_variance < 0.3 * size * size => {
                (2.0 * span / size_variance.sqrt()).clamp(8192.0, 0.25 * MOST_CELLS)
            }
            None => 8192.0,
        };
        let cells = f64::max(cells / coarser, 512.0);
        // Steps are the mean size times a power of two. They follow the unit of measure, and nearby
        // break quantities share one, so that their costs differ by no lattice error.
        let mut step = sizes.mean() * (span / cells / sizes.mean()).log2().floor().exp2();
        if !(step > 0.0 && step.is_finite()) {
            return Err(Error::OutOfRange);
        }
        while added(step) > allowed && span / step < 0.5 * MOST_CELLS {
            step *= 0.5;
        }
        if added(step) > 4.0 * allowed + (0.002 * far).powi(2) {
            return Err(Error::LatticeTooLarge);
        }
        Ok(lattice(step, false, added(step).sqrt()))
    }

    /// The local orders of `periods`. A size between two cells is shared so as to keep its mean.
    pub fn compound(&self, problem: &Problem, periods: f64, q: f64) -> Compound {
        let (sizes, orders) = (problem.sizes, problem.order_rate * periods);
        let beyond = orders * sizes.split(self.cap).up_to(&sizes.split(q))[0];
        let mut terms = Vec::new();
        let mut share = |cell: usize, part: f64, mass: f64| {
            for (cell, mass) in [(cell, mass * (1.0 - part)), (cell + 1, mass * part)] {
                match terms.iter_mut().rev().take(2).find(|term: &&mut (usize, f64)| term.0 == cell)
                {
                    Some(term) => term.1 += orders * mass,
                    None if cell > 0 && mass > 0.0 => terms.push((cell, orders * mass)),
                    None => {}
                }
            }
        };
        let per_step = 1.0 / self.step;
        match sizes.discrete() {
            Some(table) if self.exact => {
                let entries = table.sizes()[..table.count(self.cap)].iter().zip(table.masses());
                terms.extend(entries.map(|(y, mass)| (cell_of(*y, per_step), orders * mass)));
            }
            _ => {
                let (mut cell, mut previous) = (0, sizes.split(0.0));
                let end = self
                    .cap
                    .min(sizes.reach() * if sizes.discrete().is_some() { 1.0 } else { 2.0 });
                while (cell as f64) * self.step < end {
                    let next = sizes.split(((cell + 1) as f64 * self.step).min(end));
                    let [mass, volume] = previous.up_to(&next);
                    if mass > 0.0 {
                        share(cell, (volume / mass * per_step - cell as f64).clamp(0.0, 1.0), mass);
                    }
                    (cell, previous) = (cell + 1, next);
                    // Skip the empty cells up to the next separate size.
                    if let Some(table) = sizes.discrete()
                        && mass == 0.0
                        && let Some(size) = table.sizes().get(table.count(cell as f64 * self.step))
                    {
                        cell = cell.max(((size * per_step) as usize).saturating_sub(1));
                    }
                }
            }
        }
        Compound { terms, beyond, rate_variance: problem.rate_variance }
    }
}

/// The cell of a size that is a multiple of the step.
pub fn cell_of(size: f64, per_step: f64) -> usize {
    (size * per_step + 0.5) as i64 as usize
}
