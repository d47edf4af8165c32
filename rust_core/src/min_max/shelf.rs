//! What each position brings a lead time later, and its average over a policy's positions.

use super::algebra::dot;
use super::lots::Lots;
use super::positions::Positions;
use crate::exact::{self, Demand};
use crate::{Error, Goal, Problem};

/// The service that still meets a target, for rounding.
const ROUNDING: f64 = 1e-12;

/// A figure at each level of a lattice. It holds for half a step to either side.
#[derive(Clone)]
pub struct Figure {
    step: f64,
    /// The number of the first level.
    start: f64,
    values: Vec<f64>,
    /// The sum of the values before each.
    sums: Vec<f64>,
    /// By how much the figure grows with each step below the first level.
    slope_below: f64,
}

impl Figure {
    /// Its mean where the lowest cell of `positions` begins at `edge`.
    pub fn mean(&self, positions: &Positions, edge: f64) -> f64 {
        let (chances, width) = (&positions.chances, positions.width / self.step);
        let from = edge / self.step + 0.5 - self.start;
        if width == 1.0 && from >= 0.0 {
            let (cell, beyond) = (from as usize, from.fract());
            let at = |cell: usize| dot(chances, &self.values[cell..]);
            return if beyond == 0.0 {
                at(cell)
            } else {
                (1.0 - beyond) * at(cell) + beyond * at(cell + 1)
            };
        }
        if width < 1.0 {
            // A mean over one step is the straight line between two levels.
            let middles = (0..).map(|cell| from + (f64::from(cell) + 0.5) * width);
            let around = |x: f64| self.integral(x + 0.5) - self.integral(x - 0.5);
            return chances.iter().zip(middles).map(|(chance, x)| chance * around(x)).sum();
        }
        let (mut total, mut before) = (0.0, self.integral(from));
        for (cell, chance) in (1..).zip(chances) {
            let after = self.integral(from + f64::from(cell) * width);
            total += chance * (after - before);
            before = after;
        }
        total / width
    }

    /// The integral from where the first value begins, over `x` steps.
    #[inline]
    fn integral(&self, x: f64) -> f64 {
        if x < 0.0 {
            let (steps, part) = ((-x).floor(), (-x).fract());
            return x * self.values[0] - self.slope_below * (steps + 1.0) * (0.5 * steps + part);
        }
        let cell = (x as u32 as usize).min(self.values.len() - 1);
        self.sums[cell] + (x - f64::from(cell as u32)) * self.values[cell]
    }
}

/// The demand that a position has to cover, for positions up to `top`.
pub struct Shelf {
    pub top: f64,
    pub demand: Demand,
    /// The service level, or under a fill rate that.
    goal: Figure,
    /// Of holding and shortage.
    pub cost: Figure,
    /// The least that the goal's figure may be.
    target: f64,
}

impl Shelf {
    pub fn new(problem: &Problem, q: f64, top: f64, lots: &Lots) -> Result<Self, Error> {
        let demand = after_the_period(problem, q, top, lots.lattice())?;
        let goal = match problem.goal {
            Goal::FillRate(_) => fill_rates(problem, q, top, lots, &demand)?,
            _ => service_levels(&demand),
        };
        let shortage = if let Goal::ShortageCost(p) = problem.goal { p } else { 0.0 };
        let cost = |level| problem.inventory_cost(&demand.stock(level));
        let cost = Figure {
            slope_below: shortage * demand.step,
            ..figure(&demand, lowest(&demand), cost)
        };
        Ok(Self { top, demand, goal, cost, target: 1.0 - problem.risk() - ROUNDING })
    }

    /// By how much the positions from `edge` up pass the target.
    pub fn spare(&self, positions: &Positions, edge: f64) -> f64 {
        self.goal.mean(positions, edge) - self.target
    }

    pub fn on_hand(&self) -> Figure {
        figure(&self.demand, lowest(&self.demand), |level| self.demand.stock(level).on_hand)
    }

    pub fn service_levels(&self) -> Figure {
        service_levels(&self.demand)
    }

    pub fn fill_rates(&self, problem: &Problem, q: f64, lots: &Lots) -> Result<Figure, Error> {
        match problem.goal {
            Goal::FillRate(_) => Ok(self.goal.clone()),
            _ => fill_rates(problem, q, self.top, lots, &self.demand),
        }
    }
}

/// The problem with a steady lead time whose demand in L + 1 periods has the same variance.
pub fn with_equal_variance<'a>(problem: &Problem<'a>) -> Problem<'a> {
    let (kappa, sd) = (problem.rate_variance, problem.terms.lead_time_sd);
    Problem { rate_variance: kappa + (1.0 + kappa) * (sd / problem.horizon()).powi(2), ..*problem }
}

/// κ′: a varying lead time is one more Gamma factor on the orders that come within it.
fn variance_in_lead_time(problem: &Problem) -> f64 {
    let (kappa, sd) = (problem.rate_variance, problem.terms.lead_time_sd);
    if sd > 0.0 { kappa + (1.0 + kappa) * (sd / problem.lead_time).powi(2) } else { kappa }
}

/// D: as many of the L + 1 periods share that factor as gives the right variance.
pub fn after_the_period(
    problem: &Problem,
    q: f64,
    top: f64,
    unit: Option<f64>,
) -> Result<Demand, Error> {
    let (whole, factor) = (with_equal_variance(problem), variance_in_lead_time(problem));
    let mixed_share = if factor > 0.0 { (whole.rate_variance / factor).sqrt() } else { 1.0 };
    Demand::partly_steady(&whole, problem.horizon(), 1.0 - mixed_share, q, top, unit)
}

/// D′: the demand in the lead time alone.
pub fn before_the_period(
    problem: &Problem,
    q: f64,
    top: f64,
    unit: Option<f64>,
) -> Result<Demand, Error> {
    let waiting = Problem { rate_variance: variance_in_lead_time(problem), ..*problem };
    match problem.lead_time {
        0.0 => Demand::new(problem, 0.0, q, top),
        periods => Demand::partly_steady(&waiting, periods, 0.0, q, top, unit),
    }
}

fn service_levels(demand: &Demand) -> Figure {
    let service = |level| if level < 0.0 { 0.0 } else { demand.stock(level).service_level };
    figure(demand, lowest(demand), service)
}

fn fill_rates(
    problem: &Problem,
    q: f64,
    top: f64,
    lots: &Lots,
    after: &Demand,
) -> Result<Figure, Error> {
    let before = before_the_period(problem, q, top, lots.lattice())?;
    let local = problem.sizes.split(q);
    let fill_rate = |level| match level > 0.0 {
        true => exact::fill_rate(problem, &local, after, &before, level),
        false => 0.0,
    };
    Ok(figure(after, lowest(&before).min(lowest(after)), fill_rate))
}

/// The level below which there is never any stock left.
fn lowest(demand: &Demand) -> f64 {
    demand.start as f64 * demand.step
}

/// Tabulates a figure on the lattice of `demand`, from just below the level `from`.
fn figure(demand: &Demand, from: f64, at: impl Fn(f64) -> f64) -> Figure {
    let (step, start) = (demand.step, (from / demand.step).floor() - 1.0);
    let count = ((demand.start + demand.cells()) as f64 - start) as u32;
    let values: Vec<f64> = (0..count).map(|cell| at((start + f64::from(cell)) * step)).collect();
    let mut sum = 0.0;
    let sums = values.iter().map(|value| {
        let before = sum;
        sum += value;
        before
    });
    Figure { step, start, sums: sums.collect(), values, slope_below: 0.0 }
}
