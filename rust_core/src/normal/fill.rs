//! Normal demand under a fill rate: the level that meets it, and the margin at that level.

use crate::Problem;
use crate::sizes::Split;
use crate::special::standard_normal;

/// No fill rate needs more standard deviations of safety stock.
const HIGHEST_Z: f64 = 10.0;
/// After a step of Halley's method shorter than this, in standard deviations, only rounding is left.
const LAST_STEP: f64 = 2e-5;
const MOST_STEPS: usize = 100;

/// Local demand in so many periods.
#[derive(Clone, Copy)]
struct Spell {
    periods: f64,
    mean: f64,
    sd: f64,
}

/// What demand does to one level.
#[derive(Default)]
struct Beyond {
    chance: f64,
    backlog: f64,
    /// The backlog's derivative with respect to the variance.
    per_variance: f64,
}

impl Spell {
    fn new(problem: &Problem, split: &Split, periods: f64) -> Self {
        let (mean, variance) = problem.demand_moments(split, periods);
        Self { periods, mean, sd: variance.sqrt() }
    }

    fn beyond(&self, level: f64) -> Beyond {
        if self.sd == 0.0 {
            return Beyond::default();
        }
        let z = (level - self.mean) / self.sd;
        let (chance, density) = (standard_normal::tail(z), standard_normal::density(z));
        let backlog = self.sd * (density - z * chance).max(0.0);
        Beyond { chance, backlog, per_variance: 0.5 * density / self.sd }
    }
}

/// A stock point with some local demand. A period's late units are the backlog after it less the
/// backlog before it.
pub struct Fill<'a> {
    problem: &'a Problem<'a>,
    after: Spell,
    before: Spell,
    allowed_late: f64,
}

impl<'a> Fill<'a> {
    pub fn new(problem: &'a Problem<'a>, split: &Split) -> Self {
        Self {
            problem,
            after: Spell::new(problem, split, problem.horizon()),
            before: Spell::new(problem, split, problem.lead_time),
            allowed_late: problem.risk() * problem.order_rate * split.below[1],
        }
    }

    /// By Halley's method on the logarithm of the late units, halving where that would stray.
    pub fn level(&self) -> f64 {
        let Spell { mean, sd, .. } = self.after;
        let (mut low, mut high) = (0.0, mean + HIGHEST_Z * sd);
        // A rough inverse of the backlog, which is nearly straight well below the mean.
        let loss = self.allowed_late / sd;
        let z = if loss < 0.4 { 1.13 * (-2.0 * loss.ln()).sqrt() - 1.5 } else { 0.4 - loss };
        let mut level = (mean + z * sd).max(low).min(high);
        for _ in 0..MOST_STEPS {
            let (after, before) = (self.after.beyond(level), self.before.beyond(level));
            let late = after.backlog - before.backlog;
            if late > self.allowed_late {
                low = level;
            } else {
                high = level;
            }
            let fall = after.chance - before.chance;
            let newton = (late / self.allowed_late).ln() * late / fall;
            let bend = fall / late - 2.0 * (after.per_variance - before.per_variance) / fall;
            let step = newton / (1.0 + 0.5 * newton * bend).clamp(0.5, 2.0);
            let is_inside = (low..=high).contains(&(level + step));
            if is_inside && step.abs() <= LAST_STEP * sd {
                return level + step;
            }
            level = if is_inside { level + step } else { 0.5 * (low + high) };
        }
        high
    }

    /// The size y at which one more local order costs in stock what it would to ship direct.
    ///
    /// The order adds to the means and variances of demand, the level follows so as to keep the
    /// fill rate, and the stock on hand then grows by a quadratic in y.
    pub fn margin(&self, level: f64) -> f64 {
        let problem = self.problem;
        let (after, before) = (self.after.beyond(level), self.before.beyond(level));
        // The backlog's growth with the order, in y and in y².
        let growth = |spell: &Spell, beyond: &Beyond| {
            let by_the_rate = 2.0 * problem.rate_variance * spell.mean * beyond.per_variance;
            [beyond.chance + by_the_rate, beyond.per_variance].map(|x| spell.periods * x)
        };
        let (grows, grew) = (growth(&self.after, &after), growth(&self.before, &before));
        let stock_per_late = (1.0 - after.chance) / (after.chance - before.chance);
        let in_y = stock_per_late * (grows[0] - grew[0] - problem.risk()) + grows[0];
        let in_square = stock_per_late * (grows[1] - grew[1]) + grows[1];

        let h = problem.holding_cost;
        problem.rule.curved_break_even(h * in_square.max(0.0), h * (in_y - self.after.periods))
    }
}
