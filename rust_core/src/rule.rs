//! What it costs to send a line direct. Every method asks this type, and none reads c or K itself.

/// A line of size y that goes direct costs c·y + K more than one from the depot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule {
    /// c
    per_unit: f64,
    /// K
    per_line: f64,
    /// Whether the depot serves a large line up to the break quantity, so that y is only the rest.
    splits: bool,
}

impl Rule {
    pub fn new(per_unit: f64, per_line: f64) -> Self {
        Self { per_unit, per_line, splits: false }
    }

    pub fn splitting(self, splits: bool) -> Self {
        Self { splits, ..self }
    }

    pub(crate) fn splits(&self) -> bool {
        self.splits
    }

    /// The cost of so many direct lines, with so many units in all.
    pub(crate) fn cost_of(&self, lines: f64, units: f64) -> f64 {
        self.per_line * lines + self.per_unit * units
    }

    /// The size above which a line earns money by going direct. It is not positive if none does.
    pub(crate) fn earns_above(&self) -> f64 {
        self.per_line / -self.per_unit
    }

    /// The size up to which a line is cheaper at the depot, if it costs `slope`·y − `credit` there.
    pub(crate) fn break_even(&self, slope: f64, credit: f64) -> f64 {
        match slope <= self.per_unit {
            true => f64::INFINITY,
            false => (self.per_line + credit) / (slope - self.per_unit),
        }
    }

    /// The same if it costs `curvature`·y² + `slope`·y there.
    pub(crate) fn curved_break_even(&self, curvature: f64, slope: f64) -> f64 {
        let (a, b, k) = (curvature, slope - self.per_unit, self.per_line);
        let root = (b * b + 4.0 * a * k).sqrt();
        let y = if b > 0.0 { 2.0 * k / (b + root) } else { (root - b) / (2.0 * a) };
        if y.is_nan() { f64::INFINITY } else { y }
    }
}
