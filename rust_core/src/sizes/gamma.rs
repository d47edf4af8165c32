//! Gamma order sizes.

use super::Split;
use crate::special::IncompleteGamma;

#[derive(Clone, Copy, Debug)]
pub struct Gamma {
    pub(super) function: IncompleteGamma,
    pub(super) scale: f64,
    mean: f64,
}

impl Gamma {
    pub fn new(mean: f64, sd: f64) -> Self {
        let function = IncompleteGamma::new((mean / sd).powi(2));
        Self { function, scale: sd / mean * sd, mean }
    }

    pub fn split(&self, x: f64) -> Split {
        let (p, q) = self.function.tails(x / self.scale);
        let p = if p[0] < 1e-200 { [0.0; 3] } else { p }; // nothing can be computed from less
        Split {
            below: [p[0], self.mean * p[1], self.mean * (self.mean + self.scale) * p[2]],
            above: [q[0], self.mean * q[1]],
        }
    }

    pub fn quantile(&self, share: f64) -> f64 {
        self.scale * self.function.quantile(share)
    }

    /// The size above which about 1e-14 of the volume lies, by Chernoff's bound.
    pub fn reach(&self) -> f64 {
        let (a, exponent) = (self.function.shape() + 1.0, 30.0);
        let mut x = a + exponent + (2.0 * a * exponent).sqrt();
        for _ in 0..3 {
            x -= (x - a - a * (x / a).ln() - exponent) / (1.0 - a / x);
        }
        self.scale * x
    }

    /// x²·f(x), the slope of E[Y²; Y ≤ x].
    pub(crate) fn second_moment_slope(&self, x: f64) -> f64 {
        x * self.function.shape() * self.function.term(x / self.scale)
    }

    /// The greatest value of that slope between `low` and `high`.
    pub(crate) fn steepest_second_moment_slope(&self, low: f64, high: f64) -> f64 {
        self.second_moment_slope((self.mean + self.scale).max(low).min(high))
    }
}
