//! The common unit of a list of sizes.

/// A size this close to a multiple of the unit, relative to itself, is that multiple.
const TOLERANCE: f64 = 1e-12;
/// A unit that cuts the smallest size into more parts would never fit a lattice.
const MOST_PARTS: f64 = 131_072.0;

/// The largest number of which all `sizes` (ascending) are multiples, if there is a useful one.
pub fn common_unit(sizes: &[f64]) -> Option<f64> {
    let smallest = *sizes.first()?;
    let mut parts = 1.0;
    for size in sizes {
        parts *= denominator(size / smallest * parts, MOST_PARTS / parts)?;
    }
    Some(smallest / parts)
}

/// The least whole d ≤ `most` that makes d·`ratio` whole, from the continued fraction of `ratio`.
fn denominator(ratio: f64, most: f64) -> Option<f64> {
    let (mut d, mut previous, mut rest) = (1.0, 0.0, ratio);
    while d <= most {
        let multiple = d * ratio;
        if (multiple - multiple.round()).abs() <= TOLERANCE * multiple {
            return Some(d);
        }
        rest = 1.0 / rest.fract();
        (d, previous) = (rest.floor() * d + previous, d);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::common_unit;

    #[test]
    fn finds_whole_and_fractional_units() {
        assert_eq!(common_unit(&[24.0, 36.0, 1.2e9]), Some(12.0));
        assert!((common_unit(&[0.3, 0.75, 9.6]).unwrap() - 0.15).abs() < 1e-15);
        assert_eq!(common_unit(&[1.0, 2.0_f64.sqrt(), 3.0_f64.sqrt()]), None);
    }
}
