//! The paper's cost function (7), for demand taken as normal.

use crate::Problem;

/// C(q) = c₁·√E[Y²; Y ≤ q] + c₂·E[Y; Y > q] + c₃·P(Y > q)
pub struct Cost<'a> {
    pub problem: &'a Problem<'a>,
    pub c1: f64,
    pub c2: f64,
    pub c3: f64,
}

impl<'a> Cost<'a> {
    /// `cost_per_sd` is the inventory cost per standard deviation of demand: (p + h)·φ(z).
    /// The printed equation (6) has p + h under the root, against the paper's own tables.
    pub fn new(problem: &'a Problem<'a>, cost_per_sd: f64) -> Self {
        let rate = problem.order_rate;
        Self {
            problem,
            c1: (rate * problem.horizon()).sqrt() * cost_per_sd,
            c2: problem.rule.cost_of(0.0, rate),
            c3: problem.rule.cost_of(rate, 0.0),
        }
    }

    pub fn at(&self, q: f64) -> f64 {
        let split = self.problem.sizes.split(q);
        self.c1 * split.below[2].sqrt() + self.problem.direct_cost(&split)
    }

    /// 1/v(q), which unlike v is finite at q = 0.
    pub fn spread(&self, q: f64) -> f64 {
        self.problem.sizes.split(q).below[2].sqrt()
    }

    /// The positive root of ½·c₁·v·y² − c₂·y − c₃, for v = 1/`spread`.
    pub fn root(&self, spread: f64) -> f64 {
        let (linear, constant) = (self.c2 * spread, 2.0 * self.c3 * spread);
        let discriminant = (linear * linear + self.c1 * constant).sqrt();
        if linear < 0.0 {
            constant / (discriminant - linear)
        } else if linear + constant > 0.0 && self.c1 > 0.0 {
            (linear + discriminant) / self.c1
        } else if linear + constant > 0.0 {
            f64::INFINITY
        } else {
            0.0
        }
    }

    /// The derivative of that root with respect to `spread`², which falls as `spread` grows.
    pub fn root_slope(&self, spread: f64) -> f64 {
        let y = self.root(spread);
        self.c1 * y * y / (4.0 * spread * spread * (self.c1 * y - self.c2 * spread))
    }
}
