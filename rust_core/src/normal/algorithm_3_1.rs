//! Algorithm 3.1: from any q, the ξ-iteration runs to the next stationary point downhill.

use super::cost::Cost;
use crate::sizes::Gamma;

/// Step 2 as printed waits for equality, which rounding may never bring.
const TOLERANCE: f64 = 1e-12;
/// Stopping early is safe: Algorithm 3.2 goes on with whatever is left uncovered.
const MOST_STEPS: usize = 2000;

/// ξ(q) on `[low, high]`. No stationary point lies strictly between q and ξ(q) (Lemma 3.1).
pub fn xi(cost: &Cost, mut q: f64, low: f64, high: f64) -> f64 {
    for _ in 0..MOST_STEPS {
        let next = cost.root(cost.spread(q));
        if next <= low || next >= high || (next - q).abs() <= TOLERANCE * q {
            return next.max(low).min(high);
        }
        q = next;
    }
    q
}

/// The common value of ξ on all of `[low, high]`, if it can be shown to have just one.
///
/// The iteration's map rises with q, so its steps from both ends enclose every stationary point.
/// Once a bound on its slope there is below 1, it has one fixed point, and Newton's method may
/// take the place of the slow iteration.
pub fn only_xi(cost: &Cost, gamma: &Gamma, mut low: f64, mut high: f64) -> Option<f64> {
    for _ in 0..6 {
        let spread = cost.spread(low);
        let next = cost.root(spread).min(high);
        let slope =
            cost.root_slope(spread) * gamma.steepest_second_moment_slope(next.max(low), high);
        if next >= high {
            return Some(high);
        }
        if slope < 1.0 {
            return Some(if next <= low { low } else { newton(cost, gamma, next, high) });
        }
        if next <= low {
            return None;
        }
        (low, high) = (next, cost.root(cost.spread(high)).min(high));
    }
    None
}

fn newton(cost: &Cost, gamma: &Gamma, mut low: f64, mut high: f64) -> f64 {
    let mut q = high;
    for _ in 0..MOST_STEPS {
        let spread = cost.spread(q);
        let plain = cost.root(spread).max(low).min(high);
        if plain > q {
            low = plain
        } else {
            high = plain
        }
        let slope = cost.root_slope(spread) * gamma.second_moment_slope(q);
        let next = (q + (plain - q) / (1.0 - slope)).max(low).min(high);
        if (next - q).abs() <= 1e-7 * q {
            return next;
        }
        q = next;
    }
    q
}
