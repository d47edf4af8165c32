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

/// The least x in `[low, high]` at which a rising function is no longer negative, to 1e-14.
///
/// Secant steps from `guess` on, with a halving whenever one would leave the bracket or stall.
pub(crate) fn rising_root(mut low: f64, mut high: f64, guess: f64, f: impl Fn(f64) -> f64) -> f64 {
    const CLOSE: f64 = 1e-14;
    let (mut x, mut before, mut last_step) = (guess, None, f64::INFINITY);
    for _ in 0..120 {
        let value = f(x);
        if value < 0.0 {
            low = x
        } else {
            high = x
        }
        if high - low <= 4.0 * CLOSE * high {
            break;
        }
        let secant = before.map_or(f64::NAN, |(at, was)| x - value * (x - at) / (value - was));
        // Stepping a hair past the root closes the bracket from the other side.
        let secant = secant + if value < 0.0 { CLOSE * x } else { -CLOSE * x };
        let is_sound = low < secant && secant < high && (secant - x).abs() < 0.7 * last_step;
        let next = if is_sound { secant } else { 0.5 * (low + high) };
        (before, last_step, x) = (Some((x, value)), (next - x).abs(), next);
    }
    high
}

/// The same for a function that is straight between the multiples of `step`. `low` is one of them.
pub(crate) fn root_on_lattice(low: f64, high: f64, step: f64, f: impl Fn(f64) -> f64) -> f64 {
    let at = |cell: i64| (cell as f64 * step).min(high);
    let (mut left, mut right) = ((low / step + 0.5) as i64, (high / step) as i64 + 1);
    while right - left > 1 {
        let middle = (left + right) / 2;
        if f(at(middle)) < 0.0 {
            left = middle;
        } else {
            right = middle;
        }
    }
    let (short, spare) = (-f(at(left)), f(at(right)));
    if short <= 0.0 {
        at(left)
    } else {
        at(right) - (at(right) - at(left)) * spare / (short + spare)
    }
}
