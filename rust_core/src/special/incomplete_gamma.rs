//! The regularised incomplete Gamma functions P(a, x) and Q(a, x), and their inverse.
//!
//! A small tail is always computed directly, never as one minus the other.

use super::standard_normal;
use std::f64::consts::TAU;

/// From this shape on, a·ln x − x − ln Γ(a + 1) cancels too much, and Stirling's form is used.
const LARGE_SHAPE: f64 = 20.0;
const EPSILON: f64 = 1e-16;

#[derive(Clone, Copy, Debug)]
pub struct IncompleteGamma {
    shape: f64,
    /// ln Γ(a + 1)
    ln_factorial: f64,
}

impl IncompleteGamma {
    pub fn new(shape: f64) -> Self {
        let ln_factorial = libm::lgamma(shape + 1.0);
        Self { shape, ln_factorial }
    }

    pub fn shape(&self) -> f64 {
        self.shape
    }

    pub(crate) fn ln_factorial(&self) -> f64 {
        self.ln_factorial
    }

    /// xᵃ e⁻ˣ / Γ(a + 1), the difference between P(a, x) and P(a + 1, x).
    pub(crate) fn term(&self, x: f64) -> f64 {
        let a = self.shape;
        if a < LARGE_SHAPE {
            return (a * x.ln() - x - self.ln_factorial).exp();
        }
        let r = 1.0 / (a * a);
        let stirling = (1.0 / 12.0
            - r * (1.0 / 360.0 - r * (1.0 / 1260.0 - r * (1.0 / 1680.0 - r / 1188.0))))
            / a;
        (-deviance(a, x) - stirling).exp() / (TAU * a).sqrt()
    }

    /// P at shapes a, a + 1 and a + 2, and Q at a and a + 1, for the price of one of them.
    pub fn tails(&self, x: f64) -> ([f64; 3], [f64; 2]) {
        if x <= 0.0 {
            return ([0.0; 3], [1.0; 2]);
        }
        if x == f64::INFINITY {
            return ([1.0; 3], [0.0; 2]);
        }
        let a = self.shape;
        let t0 = self.term(x);
        let t1 = t0 * x / (a + 1.0);
        let small_shape = a < 0.25;
        if x < if small_shape { 1.1 } else { a + 3.0 } {
            let p2 = t1 * x / (a + 2.0) * series(a + 2.0, x);
            let (p1, p0) = (p2 + t1, p2 + t1 + t0);
            let q0 = if small_shape { self.upper_for_small_shape(x) } else { 1.0 - p0 };
            ([p0.min(1.0), p1, p2], [q0, q0 + t0])
        } else {
            let q0 = if t0 > 0.0 { a * t0 * continued_fraction(a, x) } else { 0.0 };
            let q1 = q0 + t0;
            ([1.0 - q0, 1.0 - q1, 1.0 - q1 - t1], [q0, q1])
        }
    }

    /// Q(a, x) where P is close to 1 although x is small (DLMF 8.7.3).
    fn upper_for_small_shape(&self, x: f64) -> f64 {
        let a = self.shape;
        let (mut power, mut sum) = (1.0, 0.0);
        for n in 1..24 {
            power *= -x / f64::from(n);
            sum += power / (a + f64::from(n));
        }
        let ln_lead = a * x.ln() - self.ln_factorial;
        -ln_lead.exp_m1() - a * ln_lead.exp() * sum
    }

    /// The x with P(a, x) = `p`.
    pub fn quantile(&self, p: f64) -> f64 {
        if p <= 0.0 {
            return 0.0;
        }
        if p >= 1.0 {
            return f64::INFINITY;
        }
        let a = self.shape;
        let z = -standard_normal::rough_upper_quantile(p);
        let wilson_hilferty = a * (1.0 - 1.0 / (9.0 * a) + z / (3.0 * a.sqrt())).powi(3);
        let lower_bound = ((p.ln() + self.ln_factorial) / a).exp();
        if lower_bound < 1e-17 {
            return lower_bound;
        }
        let mut x = wilson_hilferty.max(lower_bound);
        // Halley's method on the logarithm of the smaller tail, which is concave in ln x.
        for _ in 0..100 {
            let (below, above) = self.tails(x);
            let (tail, target, sign) =
                if p <= 0.5 { (below[0], p, 1.0) } else { (above[0], 1.0 - p, -1.0) };
            let slope = sign * a * self.term(x) / tail;
            let newton = (target / tail).ln() / slope;
            let step = newton / (1.0 + 0.5 * newton * (a - x - slope)).clamp(0.5, 2.0);
            x *= step.clamp(-1.0, 1.0).exp();
            if step.abs() * (1.0 + a.sqrt()) < 1e-5 {
                break;
            }
        }
        x
    }
}

/// a·ln(a/x) + x − a, without cancellation near x = a.
fn deviance(a: f64, x: f64) -> f64 {
    let v = (a - x) / (a + x);
    if v.abs() > 0.2 {
        return a * (a / x).ln() + x - a;
    }
    let odd_terms = (1..13).rev().fold(0.0, |sum, k| (sum + 1.0 / f64::from(2 * k + 1)) * v * v);
    (a - x) * v + 2.0 * a * v * odd_terms
}

/// Σ xⁿ / ((a + 1)…(a + n)), DLMF 8.7.1.
fn series(a: f64, x: f64) -> f64 {
    let (mut term, mut sum, mut next) = (1.0, 1.0, a + 1.0);
    while term > EPSILON * sum {
        let shared = x / (next * (next + 1.0)); // two terms for one division
        sum += term * (shared * (next + 1.0 + x));
        term *= shared * x;
        next += 2.0;
    }
    sum
}

/// Γ(a, x) / (xᵃ e⁻ˣ) by Legendre's continued fraction, DLMF 8.9.2.
///
/// The convergents come from the three-term recurrence, which needs no division. Two of them
/// differ by the product of the partial numerators over their denominators.
fn continued_fraction(a: f64, x: f64) -> f64 {
    let mut b = x + 1.0 - a;
    let (mut top, mut previous_top, mut bottom, mut previous_bottom) = (1.0, 0.0, b, 1.0);
    let (mut product, mut n) = (1.0_f64, 0.0);
    while product.abs() > EPSILON * top * previous_bottom {
        n += 1.0;
        b += 2.0;
        let numerator = n * (a - n);
        (top, previous_top) = (b * top + numerator * previous_top, top);
        (bottom, previous_bottom) = (b * bottom + numerator * previous_bottom, bottom);
        product *= numerator;
        if bottom > 1e100 {
            for value in [&mut top, &mut previous_top, &mut bottom, &mut previous_bottom] {
                *value *= 1e-100;
            }
            product *= 1e-200;
        }
    }
    top / bottom
}
