//! Special functions and root finding.

mod incomplete_gamma;
pub(crate) mod standard_normal;
pub(crate) mod vector;

pub use incomplete_gamma::IncompleteGamma;

/// Narrows `[low, high]` round the point where `holds` stops being true, and returns both ends.
pub(crate) fn bisect(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> (f64, f64) {
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        if holds(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    (low, high)
}
