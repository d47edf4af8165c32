//! Order sizes given as a table: separate sizes, or cells of even density.

use super::{Split, unit::common_unit};

/// A size within this relative distance above q counts as equal to q, as 3 × 0.2 does to 0.6.
const ROUNDING: f64 = 1.0 + 1e-14;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// Sizes seen in a history; others may come. `whole` says that all are whole numbers.
    Observed { whole: bool },
    /// Every multiple of the unit.
    Multiples,
    /// Each entry's mass is spread evenly from the entry before it.
    Continuous,
}

pub struct Table {
    kind: Kind,
    unit: Option<f64>,
    sizes: Vec<f64>,
    masses: Vec<f64>,
    /// Partial moments of the first i entries, and of the others.
    below: Vec<[f64; 3]>,
    above: Vec<[f64; 2]>,
}

impl Table {
    /// Positive sizes in any order, with weights that are not negative and not all zero.
    pub fn observed(sizes: &[f64], weights: &[f64]) -> Self {
        // The bits of positive numbers sort as the numbers do. Sorting on the weight as well makes
        // the sums independent of the order of the input.
        let pairs = sizes.iter().zip(weights).filter(|pair| *pair.1 > 0.0);
        let mut pairs: Vec<_> = pairs.map(|(y, w)| (y.to_bits(), w.to_bits())).collect();
        pairs.sort_unstable();
        let (sizes, masses): (Vec<f64>, Vec<f64>) = pairs
            // Sizes that only rounding tells apart are one: no break quantity lies between them.
            .chunk_by(|a, b| f64::from_bits(b.0) <= f64::from_bits(a.0) * ROUNDING * ROUNDING)
            .map(|run| {
                (f64::from_bits(run[0].0), run.iter().map(|p| f64::from_bits(p.1)).sum::<f64>())
            })
            .unzip();
        let whole = sizes.iter().all(|size| size.fract() == 0.0);
        Self::new(Kind::Observed { whole }, common_unit(&sizes), sizes, masses)
    }

    /// The sizes `unit`, 2·`unit`, and so on.
    pub fn multiples(unit: f64, masses: Vec<f64>) -> Self {
        let sizes = (1..=masses.len() as i32).map(|i| f64::from(i) * unit).collect();
        Self::new(Kind::Multiples, Some(unit), sizes, masses)
    }

    /// A continuous law with `masses[i]` between `knots[i - 1]` and `knots[i]`; `masses[0]` is 0.
    pub fn continuous(knots: &[f64], masses: &[f64]) -> Self {
        Self::new(Kind::Continuous, None, knots.to_vec(), masses.to_vec())
    }

    /// Raises E[Y²] to `second_moment`, perhaps infinite, if a heavy tail has some beyond the table.
    pub fn with_second_moment(mut self, second_moment: f64) -> Self {
        let total = &mut self.below[self.sizes.len()][2];
        if second_moment > *total * (1.0 + 1e-4) {
            *total = second_moment;
        }
        self
    }

    fn new(kind: Kind, unit: Option<f64>, sizes: Vec<f64>, mut masses: Vec<f64>) -> Self {
        let total: f64 = masses.iter().sum();
        masses.iter_mut().for_each(|mass| *mass /= total);
        let moments = |i: usize| {
            let from = if kind == Kind::Continuous { i.saturating_sub(1) } else { i };
            even_moments(masses[i], sizes[from], sizes[i])
        };
        let count = sizes.len();
        let (mut below, mut above) = (vec![[0.0; 3]; count + 1], vec![[0.0; 2]; count + 1]);
        let (mut up, mut down) = ([0.0; 3], [0.0; 2]);
        for i in 0..count {
            let (low, high) = (moments(i), moments(count - 1 - i));
            up = [up[0] + low[0], up[1] + low[1], up[2] + low[2]];
            down = [down[0] + high[0], down[1] + high[1]];
            (below[i + 1], above[count - 1 - i]) = (up, down);
        }
        below[count][0] = 1.0;
        Self { kind, unit, sizes, masses, below, above }
    }

    pub(crate) fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    pub(crate) fn masses(&self) -> &[f64] {
        &self.masses
    }

    pub(crate) fn unit(&self) -> Option<f64> {
        self.unit
    }

    pub(crate) fn is_discrete(&self) -> bool {
        self.kind != Kind::Continuous
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.kind == Kind::Observed { whole: true }
    }

    pub(crate) fn largest(&self) -> f64 {
        self.sizes[self.sizes.len() - 1]
    }

    /// The number of entries up to and including `x`.
    pub(crate) fn count(&self, x: f64) -> usize {
        self.sizes.partition_point(|size| *size <= x * ROUNDING)
    }

    /// The least break quantity that keeps `count` entries local.
    pub(crate) fn break_quantity(&self, count: usize) -> f64 {
        count.checked_sub(1).map_or(0.0, |last| self.sizes[last])
    }

    pub(crate) fn split_after(&self, count: usize) -> Split {
        Split { below: self.below[count], above: self.above[count] }
    }

    pub(crate) fn split(&self, x: f64) -> Split {
        let i = self.count(x);
        if self.is_discrete() || i == 0 || i == self.sizes.len() {
            return self.split_after(i);
        }
        let (left, right) = (self.sizes[i - 1], self.sizes[i]);
        let density = self.masses[i] / (right - left);
        let low = even_moments(density * (x - left).max(0.0), left, x);
        let high = even_moments(density * (right - x), x, right);
        Split {
            below: [0, 1, 2].map(|k| self.below[i][k] + low[k]),
            above: [0, 1].map(|k| self.above[i + 1][k] + high[k]),
        }
    }

    pub(crate) fn quantile(&self, share: f64) -> f64 {
        if share >= 1.0 {
            return self.largest();
        }
        let count = self.below.partition_point(|below| below[0] < share * (1.0 - 1e-12));
        if self.is_discrete() || count < 2 {
            return self.break_quantity(count);
        }
        let part = (share - self.below[count - 1][0]) / self.masses[count - 1];
        self.sizes[count - 2] + part.min(1.0) * (self.sizes[count - 1] - self.sizes[count - 2])
    }

    /// See [`super::Sizes::place`].
    pub(crate) fn place(&self, q: f64, margin: impl FnOnce() -> f64) -> f64 {
        let count = self.count(q);
        let low = self.break_quantity(count);
        let high = match (self.sizes.get(count), self.kind) {
            (None, _) => f64::INFINITY,
            (Some(_), Kind::Multiples) => return low,
            (Some(next), Kind::Observed { whole: true }) => next - 1.0,
            // The gap is open at its top. Stay clear of it, so that q survives being rounded.
            (Some(next), _) => low + 0.99 * (next - low),
        };
        if high <= low {
            return low;
        }
        let y = if self.is_whole() { (margin() * (1.0 + 1e-12)).floor() } else { margin() };
        let placed = y.min(high).max(low);
        if self.count(placed) == count { placed } else { low }
    }
}

/// E[Yᵏ] times `mass`, for Y spread evenly from `left` to `right`.
fn even_moments(mass: f64, left: f64, right: f64) -> [f64; 3] {
    let (middle, width) = (0.5 * (left + right), right - left);
    [mass, mass * middle, mass * (middle * middle + width * width * (1.0 / 12.0))]
}
