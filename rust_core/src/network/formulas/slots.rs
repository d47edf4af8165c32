//! The warehouse's lead time cut into slots, in one of which it may run out.
//!
//! An uncertain rate is the same as an uncertain length of time, so it makes the number of slots
//! random.

use crate::network::{Effort, Network};
use crate::sizes::Gamma;

const FEWEST: f64 = 8.0;
const FEWEST_IF_ROUGH: f64 = 3.0;
const ROUGH_PER_SD: f64 = 2.0;
const MOST: f64 = 64.0;
/// The factor's rarest values are folded into the last slot.
const COVERED: f64 = 0.9999;
const COVERED_IF_ROUGH: f64 = 0.997;

pub struct Slots {
    /// J, the slots in the lead time at the mean rate.
    pub per_lead_time: f64,
    /// δ, in periods.
    pub length: f64,
    /// Wⱼ, the chance that slot j is within the lead time.
    pub reached: Vec<f64>,
}

impl Slots {
    pub fn new(network: &Network) -> Self {
        let pace = network.depots.iter().map(|depot| depot.order_rate / depot.horizon());
        let count = (2.0 * network.lead_time * pace.fold(0.0, f64::max).sqrt()).ceil();
        let is_rough = network.effort == Effort::Rough;
        let count = match is_rough {
            // An uncertain rate blurs the time of running out far more than long slots do.
            true => count.min(ROUGH_PER_SD / network.rate_variance.sqrt()).ceil(),
            false => count,
        };
        let count = count.clamp(if is_rough { FEWEST_IF_ROUGH } else { FEWEST }, MOST);
        // Sharing the factor between neighbouring multiples of 1/J adds this much variance.
        let variance = network.rate_variance - 1.0 / (6.0 * count * count);
        let mut reached = vec![1.0; count as usize];
        if variance > 0.0 {
            let factor = Gamma::new(1.0, variance.sqrt());
            let excess = |slot: usize| {
                let [chance, mean] = factor.split(slot as f64 / count).above;
                mean - chance * slot as f64 / count
            };
            let slots = (factor.quantile(if is_rough { COVERED_IF_ROUGH } else { COVERED }) * count)
                as usize
                + 2;
            reached = (0..slots).map(|j| count * (excess(j) - excess(j + 1))).collect();
        }
        Self { per_lead_time: count, length: network.lead_time / count, reached }
    }

    /// Whether the number of slots within the lead time is fixed.
    pub fn is_certain(&self) -> bool {
        self.chance_of(self.reached.len()) == 1.0
    }

    /// πₖ, the chance that exactly k slots are within the lead time.
    pub fn chance_of(&self, count: usize) -> f64 {
        let at_least = count.checked_sub(1).map_or(1.0, |last| self.reached[last]);
        at_least - self.reached.get(count).unwrap_or(&0.0)
    }
}
