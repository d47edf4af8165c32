//! Adelson's recursion, with Panjer's extension to negative binomial counts.
//!
//! With νⱼ orders of size j expected, ν in all, and κ the variance of the rate,
//!
//! ```text
//! n·(1 + κν)·pₙ = Σⱼ νⱼ·(j + κ·(n − j))·pₙ₋ⱼ
//! ```
//!
//! and κ = 0 is Adelson's case. p₀ = e^(−ν) underflows at ν = 745 and loses digits well before, so
//! the recursion starts from 1, scales its values down as they grow, and applies p₀ at the end.

use super::{Compound, ln_chance_of_none};
use crate::special::vector::mul_add;
use multiversion::{multiversion, target::target_cfg_f};
use std::f64::consts::LN_2;
use std::ops::Range;

/// Values are made a block at a time: what earlier blocks contribute is then vector work.
const BLOCK: usize = 16;
/// Values are scaled down by two to this power whenever they pass it.
const RESCALE: i32 = 256;

pub fn probabilities(compound: &Compound, window: Range<usize>) -> Vec<f64> {
    let (kappa, orders) = (compound.rate_variance, compound.orders());
    let scale = 1.0 / (1.0 + kappa * orders);
    let terms = compound.terms.iter();
    let terms: Vec<_> = terms
        .map(|&(j, nu)| (j, nu * scale * j as f64 * (1.0 - kappa), nu * scale * kappa))
        .collect();
    // pₙ is at BLOCK − 1 + n, after zeros that stand for the negative n.
    let mut p = vec![0.0; BLOCK + window.end.next_multiple_of(BLOCK)];
    p[BLOCK - 1] = 1.0;
    let rescalings =
        if kappa > 0.0 { recur::<true>(&mut p, &terms) } else { recur::<false>(&mut p, &terms) };
    let factor = (ln_chance_of_none(orders, kappa) + rescalings * f64::from(RESCALE) * LN_2).exp();
    p[BLOCK - 1..][window].iter().map(|value| value * factor).collect()
}

/// Fills `p` from pₙ = Σ (u/n + v)·pₙ₋ⱼ over the `terms` (j, u, v). Returns how often it rescaled.
#[multiversion(targets("x86_64+avx2+fma"))]
fn recur<const MIXED: bool>(p: &mut [f64], terms: &[(usize, f64, f64)]) -> f64 {
    let fused = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let short = &terms[..terms.partition_point(|term| term.0 < BLOCK)];
    let (limit, mut rescalings, mut live) = (2.0_f64.powi(RESCALE), 0.0, 0);
    for start in (BLOCK..p.len()).step_by(BLOCK) {
        let (mut by_u, mut by_v) = ([0.0; BLOCK], [0.0; BLOCK]);
        for &(j, u, v) in terms.iter().take_while(|term| term.0 <= start).skip(short.len()) {
            let earlier = &p[start - j..][..BLOCK];
            for i in 0..BLOCK {
                by_u[i] = mul_add(fused, u, earlier[i], by_u[i]);
                if MIXED {
                    by_v[i] = mul_add(fused, v, earlier[i], by_v[i]);
                }
            }
        }
        let mut largest = 0.0;
        for i in 0..BLOCK {
            let over_n = 1.0 / f64::from((start + i + 1 - BLOCK) as u32);
            let mut value = by_u[i] * over_n + by_v[i];
            for &(j, u, v) in short.iter().rev() {
                let weight = if MIXED { mul_add(fused, u, over_n, v) } else { u * over_n };
                value = mul_add(fused, weight, p[start + i - j], value);
            }
            p[start + i] = value;
            largest = if value > largest { value } else { largest };
        }
        if largest > limit {
            for value in &mut p[live..start + BLOCK] {
                *value = if *value < 1e-100 { 0.0 } else { *value / limit };
            }
            live += p[live..].iter().take_while(|value| **value == 0.0).count();
            rescalings += 1.0;
        }
    }
    rescalings
}
