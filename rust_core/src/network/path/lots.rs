//! How one stock point orders. A position here counts from the lowest that needs no order.

use crate::min_max::{rounded, rounded_up};
use crate::sizes::common_unit;
use crate::{Levels, Terms};

/// Positions that differ by less than this share of a usual quantity are the same.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Lots {
    /// A shelf that starts empty only has positions that are multiples of this, unless it is 0.
    pub unit: f64,
    /// Q, or 0 for any quantity.
    pack: f64,
    /// The least order, in whole packs.
    minimum: f64,
    /// Levels are multiples of this, unless it is 0.
    pub step: f64,
    /// From the lowest position up to the order-up-to level.
    pub gap: f64,
    /// The economic order quantity.
    economic: f64,
    slack: f64,
}

/// What is asked of a stock point.
pub struct Asked {
    /// Every quantity is a multiple of this, if there is such a number.
    pub unit: Option<f64>,
    pub is_whole: bool,
    pub usual_quantity: f64,
    pub per_period: f64,
}

impl Lots {
    pub fn new(terms: &Terms, holding_cost: f64, asked: &Asked) -> Self {
        let pack = terms.pack().unwrap_or(0.0);
        let any = if asked.is_whole { 1.0 } else { 0.0 };
        let minimum = rounded_up(terms.minimum().unwrap_or(0.0), terms.pack().unwrap_or(any));
        let unit = asked.unit.and_then(|unit| shared_unit([unit, pack, minimum])).unwrap_or(0.0);
        Self {
            unit,
            pack,
            minimum: minimum.max(pack),
            step: if pack == 0.0 && asked.is_whole { 1.0 } else { unit },
            gap: 0.0,
            economic: (2.0 * terms.replenishment_cost * asked.per_period / holding_cost).sqrt(),
            slack: ROUNDING * asked.usual_quantity,
        }
    }

    /// With about this share of the usual lot as the gap.
    pub fn with_gap(self, share: f64) -> Self {
        let stride = if self.pack > 0.0 { self.pack } else { self.unit };
        let most = if self.economic > 0.0 { f64::INFINITY } else { self.minimum - stride };
        let gap = rounded(share * self.economic.max(self.minimum), stride).min(most).max(0.0);
        Self { gap, ..self }
    }

    /// With the gap of these levels, and their lowest position that needs no order.
    pub fn with_levels(self, levels: Levels) -> (Self, f64) {
        let top = levels.order_up_to;
        let low = match levels.reorder_point {
            None if self.pack > 0.0 => rounded_up(top, self.step),
            None => top,
            Some(point) if self.step > 0.0 => {
                ((point / self.step + 0.1 * ROUNDING).floor() + 1.0) * self.step
            }
            Some(point) => top.min(point + 2.0 * self.slack.max(ROUNDING * point.abs())),
        };
        (Self { gap: top - low, ..self }, low)
    }

    /// Every order is a multiple of this, if there is such a number.
    pub fn order_unit(&self) -> Option<f64> {
        Some(if self.pack > 0.0 { self.pack } else { self.unit }).filter(|unit| *unit > 0.0)
    }

    /// The width of the range of positions after a review.
    pub fn span(&self) -> f64 {
        self.minimum.max(self.gap + self.pack.max(self.unit))
    }

    /// A position that leaves this share of that range.
    pub fn start(&self, share: f64) -> f64 {
        if self.unit == 0.0 {
            return share * self.span();
        }
        let offset = if self.pack > 0.0 {
            0.0
        } else {
            self.gap - self.unit * (self.gap / self.unit + ROUNDING).floor()
        };
        offset + (share * (self.span() - offset) / self.unit).floor() * self.unit
    }

    /// What a review orders at this position.
    #[inline]
    pub fn order(&self, position: f64) -> f64 {
        match position < -self.slack {
            true => rounded_up((self.gap - position).max(self.minimum), self.pack),
            false => 0.0,
        }
    }
}

/// The largest number of which all these are multiples. Those that are 0 do not count.
pub fn shared_unit(numbers: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut numbers: Vec<f64> = numbers.into_iter().filter(|number| *number > 0.0).collect();
    numbers.sort_by(f64::total_cmp);
    common_unit(&numbers)
}
