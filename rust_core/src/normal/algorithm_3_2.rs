//! Algorithm 3.2: covers `[a, b′]` with ξ-iterations, and so meets every local minimum of C.

use super::algorithm_3_1::{only_xi, xi};
use super::cost::Cost;
use crate::sizes::Sizes;

/// The paper's ε, relative to the place so that the unit of measure does not matter.
const EPSILON: f64 = 1e-6;

/// The q in `[a, b]` with the lowest C(q); `a` if the interval is empty.
pub fn minimise(cost: &Cost, a: f64, b: f64) -> f64 {
    if b <= a {
        return a;
    }
    if let Sizes::Gamma(gamma) = cost.problem.sizes
        && let Some(q) = only_xi(cost, gamma, a, b)
    {
        return q;
    }
    // Steps 0 and 1.
    let (from_a, from_b) = (xi(cost, a, a, b), xi(cost, b, a, b));
    let mut candidates = vec![from_b, from_a];
    let mut uncovered = vec![(from_a, from_b)];
    // Step 4, printed the wrong way round: go on while an uncovered interval exceeds ε. As every
    // such interval gets its turn, their order is of no account.
    while let Some((low, high)) = uncovered.pop() {
        if high - low > EPSILON * high.max(EPSILON * from_b) {
            // Steps 2 and 3.
            let q = 0.5 * (low + high);
            let limit = xi(cost, q, low, high);
            uncovered.extend([(low, q.min(limit)), (q.max(limit), high)]);
            if low < limit && limit < high {
                candidates.push(limit);
            }
        }
    }
    let costed = candidates.into_iter().map(|q| (cost.at(q), q));
    costed.min_by(|x, y| x.0.total_cmp(&y.0)).map_or(a, |best| best.1)
}
