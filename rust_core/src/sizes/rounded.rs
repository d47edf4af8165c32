//! The paper's discrete Gamma law: every size rounded up to a multiple of a step.

use super::{Gamma, Table};
use crate::Error;
use crate::special::vector;
use multiversion::{multiversion, target::target_cfg_f};

const MOST_SIZES: f64 = 2e6;

pub fn table(gamma: &Gamma, step: f64) -> Result<Table, Error> {
    let count = (gamma.reach() / step).ceil();
    if count > MOST_SIZES {
        return Err(Error::StepTooFine);
    }
    let mut masses = vec![0.0; count as usize];
    let (shape, width) = (gamma.function.shape(), step / gamma.scale);
    // Within these limits the series in `smooth_masses` is good to 1e-13.
    let smooth_from = if width <= 0.05 && shape < 100.0 { 52.0 * shape.max(1.0) } else { count };
    let (rough, smooth) = masses.split_at_mut(smooth_from.min(count) as usize);

    let mut previous = gamma.split(0.0);
    for (cell, mass) in rough.iter_mut().enumerate() {
        let next = gamma.split((cell + 1) as f64 * step);
        *mass = previous.up_to(&next)[0];
        previous = next;
    }
    let ln_gamma = gamma.function.ln_factorial() - shape.ln();
    smooth_masses(smooth, rough.len(), width, shape, ln_gamma);
    Ok(Table::multiples(step, masses))
}

/// Integrates the density over each cell by its Taylor series at the cell's middle.
#[multiversion(targets("x86_64+avx2+fma"))]
fn smooth_masses(masses: &mut [f64], first: usize, width: f64, shape: f64, ln_gamma: f64) {
    let fused = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let (b, w2) = (shape - 1.0, width * width);
    for (i, mass) in masses.iter_mut().enumerate() {
        let x = (f64::from((first + i) as i32) + 0.5) * width;
        let r = 1.0 / x;
        // The first four derivatives of the logarithm of the density.
        let (d1, d2) = (b * r - 1.0, -b * r * r);
        let (d3, d4) = (-2.0 * d2 * r, 6.0 * d2 * r * r);
        let second = d1 * d1 + d2;
        let fourth = d1 * d1 * (d1 * d1 + 6.0 * d2) + 3.0 * d2 * d2 + 4.0 * d1 * d3 + d4;
        let density = vector::exp(fused, b * vector::ln(fused, x) - x - ln_gamma);
        *mass =
            density * width * (1.0 + w2 * (second * (1.0 / 24.0) + w2 * fourth * (1.0 / 1920.0)));
    }
}
