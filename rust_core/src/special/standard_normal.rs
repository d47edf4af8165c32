//! The standard normal law.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

pub fn density(z: f64) -> f64 {
    (-0.5 * z * z).exp() / TAU.sqrt()
}

/// P(Z > z)
pub fn tail(z: f64) -> f64 {
    0.5 * libm::erfc(z * FRAC_1_SQRT_2)
}

/// The z with P(Z > z) = `chance`, to 5e-4 (Abramowitz and Stegun 26.2.23).
pub fn rough_upper_quantile(chance: f64) -> f64 {
    let t = (-2.0 * chance.min(1.0 - chance).max(1e-300).ln()).sqrt();
    let z = t
        - (2.515517 + t * (0.802853 + t * 0.010328))
            / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
    if chance > 0.5 { -z } else { z }
}

/// The z with P(Z > z) = `chance`: the rough value, corrected by the inverse's Taylor series.
pub fn upper_quantile(chance: f64) -> f64 {
    if chance > 0.5 {
        return -upper_quantile((1.0 - chance).max(1e-300));
    }
    let z = rough_upper_quantile(chance);
    let d = (tail(z) - chance) / density(z);
    let (second, third) = (z / 2.0, (1.0 + 2.0 * z * z) / 6.0);
    let fourth = z * (7.0 + 6.0 * z * z) / 24.0;
    z + d * (1.0 + d * (second + d * (third + d * fourth)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantile_inverts_the_tail() {
        for chance in [1e-12, 1e-6, 0.01, 0.09, 0.4999, 0.5, 0.7, 0.999] {
            assert!((tail(upper_quantile(chance)) / chance - 1.0).abs() < 1e-12);
        }
    }
}
