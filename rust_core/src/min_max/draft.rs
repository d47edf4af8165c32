//! A draft of the gaps between the reorder point and the order-up-to level.
//!
//! The cost has several minima in the gap, so the whole range is tried on a coarse grid.

use super::grid::Resolution;
use super::lots::rounded;
use super::stock_point::{StockPoint, Trial, economic_lot};
use crate::Error;

/// A draft tries this many gaps under a minimum. Above it, each lot is this much larger.
const GAPS_UNDER_A_MINIMUM: f64 = 24.0;
const GROWTH: f64 = 1.1;
const GROWTH_IF_ROUGH: f64 = 1.3;
const MOST_GROWTHS: usize = 400;
/// No lot is tried that is a smaller share of the economic one, but for the least.
const SMALLEST_LOT: f64 = 0.02;
const HALVINGS: usize = 2;

/// The drafted policies under one break quantity, in ascending order of their gaps.
pub struct Draft<'a> {
    pub point: StockPoint<'a>,
    pub trials: Vec<Trial>,
}

impl<'a> Draft<'a> {
    pub fn new(point: StockPoint<'a>, is_rough: bool) -> Result<Self, Error> {
        let mut draft = Self { point, trials: Vec::new() };
        let lots = draft.point.lots;
        if lots.minimum > lots.pack {
            draft.try_under_the_minimum()?;
        }
        let least = draft.add(lots.free_gap())?;
        if draft.point.problem.terms.replenishment_cost > 0.0 {
            draft.try_larger_lots(&least, if is_rough { GROWTH_IF_ROUGH } else { GROWTH })?;
        }
        Ok(draft)
    }

    /// The trial with the least smooth cost.
    pub fn best(&self) -> Trial {
        self.trials[self.best_place()]
    }

    /// The trial with the least cost.
    pub fn cheapest(&self) -> Trial {
        self.trials
            .iter()
            .fold(self.trials[0], |best, x| if x.cost < best.cost { *x } else { best })
    }

    /// Whether the draft had only one gap to try, and has costed that in full.
    pub fn is_final(&self) -> bool {
        self.trials.len() == 1 && self.point.shelf.demand.exact
    }

    fn best_place(&self) -> usize {
        let cost = |place: &usize| self.trials[*place].smooth_cost;
        (0..self.trials.len()).min_by(|x, y| cost(x).total_cmp(&cost(y))).unwrap_or(0)
    }

    /// Drafts the nearest gap that is worth trying, unless that has been done.
    fn add(&mut self, gap: f64) -> Result<Trial, Error> {
        let lots = self.point.lots;
        let gap = rounded(gap.max(0.0), lots.stride);
        let place = self.trials.partition_point(|trial| trial.gap < gap);
        if self.trials.get(place).is_none_or(|trial| trial.gap != gap) {
            let binds = gap < lots.free_gap();
            let resolution = if binds { Resolution::DRAFT_OF_A_MINIMUM } else { Resolution::DRAFT };
            self.trials.insert(place, self.point.trial(gap, resolution)?);
        }
        Ok(self.trials[place])
    }

    fn try_under_the_minimum(&mut self) -> Result<(), Error> {
        let lots = self.point.lots;
        let count = (lots.minimum / lots.pack).round().min(GAPS_UNDER_A_MINIMUM);
        for cell in 0..count as u32 {
            self.add((f64::from(cell) + 0.5) * lots.minimum / count - 0.5 * lots.pack)?;
        }
        Ok(())
    }

    /// Goes both ways from the economic lot, until one part of the cost rules out the rest.
    fn try_larger_lots(&mut self, least: &Trial, growth: f64) -> Result<(), Error> {
        let (lots, pack) = (self.point.lots, self.point.lots.pack);
        let economic = economic_lot(&self.point.problem, &self.point.split);
        let first = rounded(economic, pack).max(lots.minimum);
        let mut lot = first;
        for _ in 0..MOST_GROWTHS {
            if self.add(lot - pack)?.stock_cost >= self.least_cost() {
                break;
            }
            lot = (lot * growth).max(lot + lots.stride);
        }
        lot = first;
        while lot > lots.minimum.max(SMALLEST_LOT * economic) {
            lot = (lot / growth).min(lot - lots.stride).max(lots.minimum);
            let trial = self.add(lot - pack)?;
            if least.stock_cost + (trial.smooth_cost - trial.stock_cost) >= self.least_cost() {
                break;
            }
        }
        for _ in 0..HALVINGS {
            let (place, best) = (self.best_place(), self.best().gap);
            let beside = [place.saturating_sub(1), (place + 1).min(self.trials.len() - 1)];
            for other in beside.map(|place| self.trials[place].gap) {
                self.add((0.5 * (best + other)).max(lots.free_gap()))?;
            }
        }
        Ok(())
    }

    fn least_cost(&self) -> f64 {
        self.cheapest().cost
    }
}
