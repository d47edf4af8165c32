//! Parts a stock point's lines into those that it serves and those that it does not.
//!
//! The local stream is a law of its own. With no rule on it, every method here can solve it, which
//! is how split lines, key accounts and whole orders reach them all.

use crate::Problem;
use crate::sizes::{Sizes, Split, Table};

/// A continuous law is tabulated on so many cells of equal width, and as many of equal chance.
const CELLS: usize = 256;
/// In such a table, the lines that are cut to one size lie within this share below it.
const HAIR: f64 = 1e-9;
/// A share of a size's lines that is smaller than this is left over from rounding.
const ROUNDING: f64 = 1e-12;

/// Some of a stock point's lines. Their sizes are among its own.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub sizes: &'a Sizes,
    pub rate: f64,
}

/// The lines that do not go by their size alone.
#[derive(Clone, Copy, Default)]
pub struct Exceptions<'a> {
    /// Key accounts' lines, which stay however large they are.
    pub kept: Option<Part<'a>>,
    /// Small lines that leave with another line of their order.
    pub taken: Option<Part<'a>>,
}

/// A stock point's lines under one break quantity.
pub struct Streams {
    sizes: Sizes,
    rate: f64,
    /// Per line of the stock point: those served whole and their units below, the others above.
    pub split: Split,
}

impl Part<'_> {
    /// The lines per period of exactly this size.
    fn rate_of(&self, size: f64) -> f64 {
        let Some(table) = self.sizes.discrete() else { return 0.0 };
        let last = table.count(size).checked_sub(1);
        let same = last.filter(|place| table.sizes()[*place] >= size * (1.0 - ROUNDING));
        same.map_or(0.0, |place| self.rate * table.masses()[place])
    }
}

impl<'a> Problem<'a> {
    /// Whether each line stays or goes as a whole, and by its size alone.
    pub(crate) fn goes_by_size(&self) -> bool {
        !self.rule.splits() && !self.has_exceptions()
    }

    pub(crate) fn has_exceptions(&self) -> bool {
        self.exceptions.kept.is_some() || self.exceptions.taken.is_some()
    }

    /// The lines per period of exactly this size.
    pub(crate) fn rate_of(&self, size: f64) -> f64 {
        Part { sizes: self.sizes, rate: self.order_rate }.rate_of(size)
    }

    /// The same stock point, where each line goes whole and by its size.
    pub(crate) fn by_size(&self) -> Self {
        Self { rule: self.rule.splitting(false), exceptions: Exceptions::default(), ..*self }
    }

    /// The share of the lines of one size that are served whole, where `rate` of them come.
    pub(crate) fn share_served_whole(&self, size: f64, rate: f64, is_large: bool) -> f64 {
        let share = |part: Option<Part>| match part {
            Some(part) if rate > 0.0 => part.rate_of(size) / rate,
            _ => 0.0,
        };
        let Exceptions { kept, taken } = self.exceptions;
        match if is_large { share(kept) } else { 1.0 - share(taken) } {
            share if share < ROUNDING => 0.0,
            share if share > 1.0 - ROUNDING => 1.0,
            share => share,
        }
    }

    pub(crate) fn streams(&self, q: f64) -> Streams {
        match self.sizes.discrete() {
            Some(table) => self.separate_streams(table, q),
            None => self.continuous_streams(q),
        }
    }

    fn separate_streams(&self, table: &Table, q: f64) -> Streams {
        let (mut sizes, mut masses) = (Vec::new(), Vec::new());
        let mut split = Split { below: [0.0; 3], above: [0.0; 2] };
        let mut serve = |size: f64, mass: f64| {
            if size > 0.0 && mass > 0.0 {
                sizes.push(size);
                masses.push(mass);
            }
        };
        let small = table.count(q);
        for (place, (&size, &mass)) in table.sizes().iter().zip(table.masses()).enumerate() {
            let is_large = place >= small;
            let whole = mass * self.share_served_whole(size, self.order_rate * mass, is_large);
            let at_once = if is_large && self.rule.splits() { q } else { 0.0 };
            serve(size, whole);
            serve(at_once, mass - whole);
            split.below[1] += whole * size + (mass - whole) * at_once;
            split.above[0] += mass - whole;
            split.above[1] += (mass - whole) * (size - at_once);
        }
        split.below[0] = (1.0 - split.above[0]).max(0.0);
        self.with_local(&sizes, &masses, Table::observed, split)
    }

    fn continuous_streams(&self, q: f64) -> Streams {
        let mut split = self.sizes.split(q);
        let top = q.min(self.sizes.reach()) * (1.0 - HAIR);
        let shares = (0..=CELLS).map(|cell| cell as f64 / CELLS as f64);
        let by_chance = shares.clone().map(|x| self.sizes.quantile(x * split.below[0]).min(top));
        let mut knots: Vec<f64> = shares.map(|share| share * top).chain(by_chance).collect();
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        let splits: Vec<Split> = knots.iter().map(|size| self.sizes.split(*size)).collect();
        let mut masses = vec![0.0];
        masses.extend(splits.windows(2).map(|pair| pair[0].up_to(&pair[1])[0]));
        if self.rule.splits() && 0.0 < q && q < self.sizes.reach() {
            knots.push(q);
            masses.push(split.above[0]);
            split.below[1] += q * split.above[0];
            split.above[1] = (split.above[1] - q * split.above[0]).max(0.0);
        }
        self.with_local(&knots, &masses, Table::continuous, split)
    }

    fn with_local(
        &self,
        sizes: &[f64],
        masses: &[f64],
        law: fn(&[f64], &[f64]) -> Table,
        split: Split,
    ) -> Streams {
        let share: f64 = masses.iter().sum();
        // A stream without lines still needs some law.
        let table = if share > 0.0 { law(sizes, masses) } else { Table::observed(&[1.0], &[1.0]) };
        Streams { sizes: Sizes::Table(table), rate: self.order_rate * share, split }
    }

    /// The least break quantity at which enough lines are served whole, key accounts' included.
    pub(crate) fn lowest_with_key_accounts(&self) -> f64 {
        let (Some(table), Some(_)) = (self.sizes.discrete(), self.exceptions.kept) else {
            return self.lowest_break_quantity();
        };
        let mut may_leave = 1.0 + ROUNDING - self.min_local_share;
        for (&size, &mass) in table.sizes().iter().zip(table.masses()).rev() {
            may_leave -= mass * (1.0 - self.share_served_whole(size, self.order_rate * mass, true));
            if may_leave < 0.0 {
                return size.max(self.largest_always_local());
            }
        }
        self.largest_always_local()
    }
}

impl Streams {
    /// The stock point that has only the local stream. It is to be solved without a rule.
    pub fn local<'a>(&'a self, problem: &Problem<'a>) -> Problem<'a> {
        match self.split.above[0] > 0.0 {
            true => Problem { sizes: &self.sizes, order_rate: self.rate, ..problem.by_size() },
            false => problem.by_size(),
        }
    }
}
