//! Generating functions at points on a circle just inside the unit one.
//!
//! Tables are needed only up to a stock level. On this circle, whatever lies beyond the table's
//! length is damped by e⁻¹² before it can wrap round.

use crate::special::vector;
use multiversion::{multiversion, target::target_cfg_f};
use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

const DAMPING: f64 = 12.0;
const SHORTEST: usize = 32;

pub type Spectrum = Vec<Complex64>;

pub struct Circle {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    damp: Vec<f64>,
    undamp: Vec<f64>,
    scratch: RefCell<Spectrum>,
}

thread_local! {
    static CIRCLES: RefCell<HashMap<usize, Rc<Circle>>> = RefCell::default();
}

impl Circle {
    /// One for tables of at least this many cells.
    pub fn for_cells(cells: usize) -> Rc<Self> {
        let power = cells.max(SHORTEST).next_power_of_two();
        let length = if 4 * cells <= 3 * power && power > SHORTEST { 3 * power / 4 } else { power };
        CIRCLES
            .with_borrow_mut(|all| all.entry(length).or_insert_with(|| Self::new(length)).clone())
    }

    fn new(length: usize) -> Rc<Self> {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) =
            (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
        let n = length as f64;
        let damp: Vec<_> = (0..length).map(|x| (-DAMPING * x as f64 / n).exp()).collect();
        let undamp = damp.iter().map(|factor| 1.0 / (factor * n)).collect();
        let scratch =
            vec![Complex64::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())];
        Rc::new(Self { forward, inverse, damp, undamp, scratch: RefCell::new(scratch) })
    }

    pub fn cells(&self) -> usize {
        self.damp.len()
    }

    pub fn constant(&self, value: f64) -> Spectrum {
        vec![Complex64::new(value, 0.0); self.cells() / 2 + 1]
    }

    /// Uses up the table.
    pub fn transform(&self, table: &mut [f64], spectrum: &mut [Complex64]) {
        table.iter_mut().zip(&self.damp).for_each(|(value, factor)| *value *= factor);
        let scratch = &mut self.scratch.borrow_mut();
        self.forward.process_with_scratch(table, spectrum, scratch).expect("buffers fit the plan");
    }

    pub fn table(&self, mut spectrum: Spectrum) -> Vec<f64> {
        let mut table = vec![0.0; self.cells()];
        (spectrum[0].im, spectrum[self.cells() / 2].im) = (0.0, 0.0);
        let scratch = &mut self.scratch.borrow_mut();
        let done = self.inverse.process_with_scratch(&mut spectrum, &mut table, scratch);
        done.expect("buffers fit the plan");
        table.iter_mut().zip(&self.undamp).for_each(|(value, factor)| *value *= factor);
        table
    }

    /// ψ = Σ λ(y)·(zʸ − 1), where orders at the rate `beyond` are larger than any table.
    pub fn exponent(&self, terms: &[(usize, f64)], beyond: f64) -> Spectrum {
        let (mut table, mut spectrum) = (vec![0.0; self.cells()], self.constant(0.0));
        table[0] = -beyond;
        for &(size, rate) in terms {
            table[0] -= rate;
            if let Some(cell) = table.get_mut(size) {
                *cell += rate;
            }
        }
        self.transform(&mut table, &mut spectrum);
        spectrum
    }
}

/// e^(t·ψ)
#[multiversion(targets("x86_64+avx2+fma"))]
pub fn exp(exponent: &[Complex64], t: f64) -> Spectrum {
    let fused = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let mut result = exponent.to_vec();
    for z in &mut result {
        let (cos, sin) = vector::cos_sin(fused, t * z.im);
        let modulus = vector::exp(fused, t * z.re);
        *z = Complex64::new(modulus * cos, modulus * sin);
    }
    result
}

/// The exponent of t periods' orders whose rate has a Gamma factor of this variance.
pub fn mixed(exponent: &[Complex64], t: f64, variance: f64) -> Spectrum {
    let mut scaled: Spectrum = exponent.iter().map(|z| z * t).collect();
    if variance > 0.0 {
        crate::compound::mix(&mut scaled, variance);
    }
    scaled
}

/// Multiplies each value by its factor.
#[multiversion(targets("x86_64+avx2+fma"))]
pub fn multiply(values: &mut [Complex64], factors: &[Complex64]) {
    values.iter_mut().zip(factors).for_each(|(z, factor)| *z *= factor);
}

/// Multiplies each value by its factor, and then adds its term.
#[multiversion(targets("x86_64+avx2+fma"))]
pub fn multiply_add(values: &mut [Complex64], factors: &[Complex64], terms: &[Complex64]) {
    for (z, (factor, term)) in values.iter_mut().zip(factors.iter().zip(terms)) {
        *z = *z * factor + term;
    }
}
