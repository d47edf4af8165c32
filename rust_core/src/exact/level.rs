//! The order-up-to level for one break quantity, and the margin that goes with it.

use super::demand::Demand;
use super::first_guess::{FirstGuess, excess};
use super::lattice::Lattice;
use crate::problem::Stock;
use crate::search::Point;
use crate::sizes::{Split, Table};
use crate::special::{bisect, rising_root, root_on_lattice};
use crate::{Error, Goal, Problem};

/// Smaller tail probabilities would drown in the rounding of the distribution.
const LEAST_CHANCE: f64 = 0.99e-8;
/// How often the reserve above the first guess may double.
const MOST_DOUBLINGS: usize = 60;
/// Against this many times any demand, a period's demand is lost in the rounding of the stock.
const AMPLE: f64 = 100.0;
/// A level this little above a whole number is that number.
const ROUNDING: f64 = 1e-13;

/// The outcome of a search.
pub struct Found {
    pub q: f64,
    /// A level that the search has worked out anyway, and that may be the one for `q`.
    pub at_hand: Option<Level>,
}

impl Found {
    pub fn into_level(self, problem: &Problem, no_rule: &Level) -> Result<Level, Error> {
        if self.q >= problem.sizes.reach() {
            return Ok(no_rule.clone());
        }
        let local = problem.sizes.split(self.q).below;
        match self.at_hand {
            Some(level) if level.split.below == local => Ok(Level { q: self.q, ..level }),
            _ => Level::best(problem, self.q),
        }
    }
}

/// The stock point under one break quantity.
#[derive(Clone)]
pub struct Level {
    pub q: f64,
    pub split: Split,
    pub demand: Demand,
    pub stock: Stock,
    /// Demand in the lead time alone, if it has been needed.
    before: Option<Demand>,
}

impl Level {
    /// With the best order-up-to level for the goal.
    pub fn best(problem: &Problem, q: f64) -> Result<Self, Error> {
        Self::check_goal(problem)?;
        let split = problem.sizes.split(q);
        let mut guess = FirstGuess::new(problem, q, &split)?;
        for _ in 0..MOST_DOUBLINGS {
            let top = guess.top();
            let demand = Demand::new(problem, problem.horizon(), q, top)?;
            let by_volume = matches!(problem.goal, Goal::FillRate(_)) && top > 0.0;
            let before = by_volume.then(|| Demand::new(problem, problem.lead_time, q, top));
            let before = before.transpose()?;
            let level = least_level(problem, &split, &demand, before.as_ref(), top);
            if let Some(level) = level {
                let stock = demand.stock(usable(problem, &demand, level));
                return Ok(Self { q, split, demand, stock, before });
            }
            guess.reserve *= 2.0;
        }
        Err(Error::OutOfRange)
    }

    pub fn check_goal(problem: &Problem) -> Result<(), Error> {
        let is_extreme = problem.risk().min(1.0 - problem.risk()) < LEAST_CHANCE;
        if is_extreme { Err(Error::GoalTooExtreme) } else { Ok(()) }
    }

    /// From the demand in the horizon and in the lead time: with the given level, or else the best
    /// if it lies within them. A draft's level is not rounded.
    pub fn of(
        problem: &Problem,
        q: f64,
        demand: Demand,
        before: Option<Demand>,
        given: Option<f64>,
        is_draft: bool,
    ) -> Option<Self> {
        let split = problem.sizes.split(q);
        let best = || {
            let level = least_level(problem, &split, &demand, before.as_ref(), demand.top())?;
            Some(if is_draft { level } else { usable(problem, &demand, level) })
        };
        let stock = demand.stock(given.or_else(best)?);
        Some(Self { q, split, demand, stock, before })
    }

    /// The same under a shortage cost, if the level lies within `demand`.
    pub fn within(problem: &Problem, q: f64, demand: Demand) -> Option<Self> {
        let stock = demand.stock(usable(problem, &demand, demand.quantile(problem.risk())?));
        Some(Self { q, split: problem.sizes.split(q), demand, stock, before: None })
    }

    /// About how many cells [`Self::best`] would take.
    pub fn cells(problem: &Problem, q: f64) -> Result<usize, Error> {
        let top = FirstGuess::new(problem, q, &problem.sizes.split(q))?.top();
        if top == 0.0 {
            return Ok(1);
        }
        Ok(Lattice::new(problem, problem.horizon(), q, top)?.window.len())
    }

    /// With the given order-up-to level.
    pub fn fixed(problem: &Problem, q: f64, level: f64) -> Result<Self, Error> {
        let best = Self::best(problem, q)?;
        // Keep the best level's lattice while it serves, so that costs near the best compare.
        if (0.5..=1.0).contains(&(level / best.stock.order_up_to)) {
            return Ok(Self { stock: best.demand.stock(level), ..best });
        }
        let demand = Demand::new(problem, problem.horizon(), q, level)?;
        Ok(Self { stock: demand.stock(level), demand, before: None, ..best })
    }

    pub fn point(&self, problem: &Problem) -> Point {
        Point::new(problem, self.q, &self.split, &self.stock)
    }

    /// The level without a rule as a point, placed at the sizes' reach where a search ends.
    pub fn top_point(&self, problem: &Problem) -> Point {
        Point { q: problem.sizes.reach(), direct: 0.0, ..self.point(problem) }
    }

    pub fn fill_rate(&self, problem: &Problem) -> Result<f64, Error> {
        let level = self.stock.order_up_to;
        let (mean, variance) = problem.demand_moments(&self.split, problem.horizon());
        if level > AMPLE * (mean + variance.sqrt() + self.q.min(problem.sizes.reach())) {
            return Ok(1.0);
        }
        let before = match &self.before {
            Some(before) => before,
            None => &Demand::new(problem, problem.lead_time, self.q, level)?,
        };
        Ok(fill_rate(problem, &self.split, &self.demand, before, level))
    }

    /// The largest y with (L + 1)·[G(S − y) − G(S)] ≤ c·y + K: the largest order that is cheaper
    /// to serve from stock. G is convex, so the inequality holds for every smaller y too.
    pub fn margin(&self, problem: &Problem) -> f64 {
        let (h, p) = (problem.holding_cost, problem.shortage_cost(&self.stock));
        let (periods, level) = (problem.horizon(), self.stock.order_up_to);
        // Once the shelf is empty, G is a straight line.
        let on_the_line =
            problem.rule.break_even(periods * p, periods * (h + p) * self.stock.on_hand);
        if on_the_line >= level {
            return on_the_line;
        }
        let pays = |y: f64| {
            let lost = self.stock.on_hand - self.demand.stock(level - y).on_hand;
            periods * (p * y - (h + p) * lost) <= problem.rule.cost_of(1.0, y)
        };
        bisect(0.0, on_the_line, pays).0
    }
}

/// The level that the goal asks for, if it is at most `top`. A fill rate needs `before`.
fn least_level(
    problem: &Problem,
    local: &Split,
    after: &Demand,
    before: Option<&Demand>,
    top: f64,
) -> Option<f64> {
    match (problem.goal, before) {
        _ if top == 0.0 => Some(0.0),
        (Goal::FillRate(target), Some(before)) => {
            let spare = |level| fill_rate(problem, local, after, before, level) - target;
            let start = after.start as f64 * after.step;
            let low = if start > 0.0 && spare(start) < 0.0 { start } else { 0.0 };
            (spare(top) >= 0.0).then(|| match after.exact && before.exact {
                true => root_on_lattice(low, top, after.step, spare),
                false => rising_root(low, top, low + 0.6 * (top - low), spare),
            })
        }
        _ => after.quantile(problem.risk()),
    }
}

/// A period's demand served from the shelf is the stock before it less the stock after it.
///
/// Where other orders take next to none of the shelf, that difference would be lost in the
/// rounding. Each order then finds the shelf full.
pub fn fill_rate(
    problem: &Problem,
    local: &Split,
    after: &Demand,
    before: &Demand,
    level: f64,
) -> f64 {
    let others = problem.order_rate * problem.horizon() * (1.0 + problem.rate_variance);
    let late = if others * local.below[0].min(local.below[1] / level) < Demand::NEGLIGIBLE {
        problem.order_rate * excess(problem.sizes.split(level).up_to(local), level)
    } else {
        let served = before.stock(level).on_hand - after.stock(level).on_hand;
        problem.order_rate * local.below[1] - served
    };
    problem.fill_rate(local, late)
}

/// Makes a computed level one that can be held: whole for whole sizes, and not a hair below a
/// spike of demand that the lattice has blurred.
pub fn usable(problem: &Problem, demand: &Demand, level: f64) -> f64 {
    let table = problem.sizes.discrete();
    let level = match problem.goal {
        _ if table.is_none() || demand.exact || level == 0.0 => level,
        Goal::ShortageCost(_) => level + demand.step,
        Goal::ServiceLevel(_) => demand.past_spike(level),
        Goal::FillRate(_) => level,
    };
    if table.is_some_and(Table::is_whole) { (level * (1.0 - ROUNDING)).ceil() } else { level }
}
