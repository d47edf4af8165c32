//! Several break quantities abreast, for a short list of sizes on their own lattice.
//!
//! That is what an order history gives. One pass of the recursion works out demand in the horizon
//! and in the lead time for four break quantities, under any goal and with uncertain rates, and
//! ends at the highest of their levels.

use super::demand::{Demand, Window};
use super::first_guess::FirstGuess;
use super::lattice::{MOST_EXACT_CELLS, cell_of};
use super::level::Level;
use crate::compound::lanes::{BLOCK, LANES, LEAST_START, Lanes, Sums};
use crate::compound::ln_chance_of_none;
use crate::search::{Point, TIE};
use crate::sizes::Table;
use crate::{Error, Goal, Problem};

/// The break quantities of one pass.
pub const ABREAST: usize = LANES;
/// Its two spells.
const HORIZON: usize = 0;
const LEAD_TIME: usize = 1;
/// A level lies in the block after the last sums that miss the goal, and a look-up needs spare cells.
const WINDOW: usize = 2 * BLOCK + 1;
/// A level less than this many cells above those sums is not trusted to be.
const FOOT: f64 = 1e-6;
/// With more sizes, a Fourier transform for each break quantity is quicker. It is so sooner where
/// demand's coefficient of variation is below `STEADY`, as a short transform then holds the tail.
const MOST_SIZES: usize = 128;
const MOST_SIZES_IF_STEADY: usize = 32;
const STEADY: f64 = 0.25;
/// The cells times the sizes that the passes for all break quantities may take.
const MOST_WORK: f64 = 2e8;
/// With fewer orders, rounding hides the cell at which a fill rate is met.
const FEWEST_ORDERS: f64 = 1e-9;
/// With more hopeful break quantities than this, a pass takes a spread of them, for their bounds.
const SPREAD_FROM: usize = 3 * ABREAST;

pub struct Abreast<'a> {
    problem: &'a Problem<'a>,
    table: &'a Table,
    unit: f64,
    /// Each size in cells, with its chance.
    sizes: Vec<(usize, f64)>,
    /// Of a pass: about how many it takes without a rule, and where it gives up.
    likely_cells: usize,
    most_cells: usize,
}

/// The recursion for some break quantities, run as far as their levels.
struct Pass {
    lanes: Lanes,
    /// For each of them that is within reach, the last sums that miss the goal.
    windows: [Option<Sums>; ABREAST],
}

impl<'a> Abreast<'a> {
    /// The method, if it suits the problem.
    pub fn new(problem: &'a Problem<'a>) -> Option<Self> {
        let table = problem.sizes.discrete().filter(|table| table.sizes().len() <= MOST_SIZES)?;
        let (unit, count) = (table.unit()?, table.sizes().len());
        Level::check_goal(problem).ok()?;
        let guess = FirstGuess::new(problem, f64::INFINITY, &table.split_after(count)).ok()?;
        let likely_cells = guess.top() / unit;
        let most_cells = MOST_EXACT_CELLS.min(MOST_WORK / (count * count.div_ceil(ABREAST)) as f64);
        let orders = problem.order_rate * problem.horizon();
        let (mean, variance) = problem.demand_moments(&table.split_after(count), problem.horizon());
        let suits = orders >= FEWEST_ORDERS
            && (count <= MOST_SIZES_IF_STEADY || variance.sqrt() > STEADY * mean)
            && ln_chance_of_none(orders, problem.rate_variance) >= LEAST_START
            && likely_cells <= 0.5 * most_cells;
        let cells = table.sizes().iter().map(|size| cell_of(*size, 1.0 / unit));
        suits.then(|| Self {
            problem,
            table,
            unit,
            sizes: cells.zip(table.masses().iter().copied()).collect(),
            likely_cells: likely_cells as usize,
            most_cells: most_cells as usize,
        })
    }

    /// The stock point with the best level under each of up to [`ABREAST`] break quantities.
    ///
    /// Each holds demand only near its level, which is too little for a margin.
    pub fn levels(&self, quantities: &[f64]) -> Vec<Result<Level, Error>> {
        let pass = self.pass(quantities);
        quantities.iter().enumerate().map(|(lane, q)| self.level(&pass, lane, *q)).collect()
    }

    fn pass(&self, quantities: &[f64]) -> Pass {
        let problem = self.problem;
        let counts = std::array::from_fn(|i| quantities.get(i).map_or(0, |q| self.table.count(*q)));
        let orders = [problem.horizon(), problem.lead_time].map(|x| problem.order_rate * x);
        let mut lanes =
            Lanes::new(&self.sizes, counts, orders, problem.rate_variance, 2 * self.likely_cells);

        let (share, by_volume) = (1.0 - problem.risk(), matches!(problem.goal, Goal::FillRate(_)));
        // What each lane has to reach; once it has, nothing does.
        let mut goals = counts.map(|count| {
            let demand = problem.order_rate * self.table.split_after(count).below[1] / self.unit;
            let goal = if by_volume { share * demand } else { share };
            if count > 0 { goal } else { f64::INFINITY }
        });
        let mut windows = [None; ABREAST];
        let mut open = counts.iter().filter(|count| **count > 0).count();
        while open > 0 && lanes.sums.cell < self.most_cells {
            let last = lanes.sums;
            lanes.advance();
            let (below, surplus) = (&lanes.sums.below.0, &lanes.sums.surplus.0);
            for lane in 0..ABREAST {
                let served = surplus[LEAD_TIME][lane] - surplus[HORIZON][lane];
                if (if by_volume { served } else { below[HORIZON][lane] }) >= goals[lane] {
                    (windows[lane], goals[lane], open) = (Some(last), f64::INFINITY, open - 1);
                }
            }
        }
        lanes.advance(); // to the end of the last window
        Pass { lanes, windows }
    }

    fn level(&self, pass: &Pass, lane: usize, q: f64) -> Result<Level, Error> {
        let (problem, split) = (self.problem, self.table.split(q));
        let within = |sums: Sums| {
            let demand = |spell: usize, periods: f64| {
                let mut chances = pass.lanes.chances(spell, lane, sums.cell..sums.cell + WINDOW);
                chances[0] = sums.below.0[spell][lane];
                Demand::from_window(Window {
                    mean: problem.demand_moments(&split, periods).0,
                    chance_of_none: pass.lanes.chance_of_none(spell, lane),
                    step: self.unit,
                    start: sums.cell,
                    surplus: sums.surplus.0[spell][lane],
                    chances,
                })
            };
            let after = demand(HORIZON, problem.horizon());
            let before = demand(LEAD_TIME, problem.lead_time);
            // Where rounding decides, the level may turn out to lie at the window's foot or below.
            let is_inside = |level: &Level| {
                sums.cell == 0 || level.stock.order_up_to / self.unit > sums.cell as f64 + FOOT
            };
            Level::of(problem, q, after, Some(before), None, false).filter(is_inside)
        };
        pass.windows[lane].and_then(within).map_or_else(|| Level::best(problem, q), Ok)
    }

    /// The stock points under the optimal break quantity and without a rule.
    pub fn search(&self) -> Result<(Level, Level), Error> {
        let (problem, all) = (self.problem, self.sizes.len());
        let first = self.table.count(problem.lowest_break_quantity());
        let mut known: Vec<Option<Point>> = vec![None; all + 1];
        let mut open: Vec<usize> = (first..=all).collect();
        let (mut best, mut no_rule): (Option<(Point, Level)>, _) = (None, None);
        while !open.is_empty() {
            let counts = next_pass(&open);
            let quantities: Vec<_> = counts.iter().map(|count| self.quantity(*count)).collect();
            let (pass, mut best_lane) = (self.pass(&quantities), None);
            for (lane, count) in counts.into_iter().enumerate() {
                let level = self.level(&pass, lane, quantities[lane])?;
                let point = *known[count].insert(level.point(problem));
                if count == all {
                    no_rule = Some(level.clone());
                }
                if best.as_ref().is_none_or(|(other, _)| point.beats(other, TIE)) {
                    (best, best_lane) = (Some((point, level)), Some(lane));
                }
            }
            let Some((point, level)) = best.as_mut() else { break };
            if let Some(lane) = best_lane {
                self.complete(level, &pass, lane);
            }
            open = self.hopeful(first, &known, point);
        }
        best.map(|(_, level)| level).zip(no_rule).ok_or(Error::OutOfRange)
    }

    /// Gives a level all the demand below it, which its margin needs, if it came from its window.
    fn complete(&self, level: &mut Level, pass: &Pass, lane: usize) {
        if let Some(sums) = pass.windows[lane].filter(|sums| sums.cell == level.demand.start) {
            let chances = pass.lanes.chances(HORIZON, lane, 0..sums.cell + WINDOW);
            let (problem, horizon) = (self.problem, self.problem.horizon());
            level.demand = Demand::from_chances(problem, horizon, level.q, self.unit, 0.0, chances);
        }
    }

    fn quantity(&self, count: usize) -> f64 {
        if count < self.sizes.len() { self.table.break_quantity(count) } else { f64::INFINITY }
    }

    /// The numbers of local sizes that have not been tried, and that no bound rules out.
    fn hopeful(&self, first: usize, known: &[Option<Point>], best: &Point) -> Vec<usize> {
        let problem = self.problem;
        let (mut open, mut left) = (Vec::new(), None);
        for (count, point) in known.iter().enumerate().skip(first) {
            if point.is_some() {
                left = *point;
                continue;
            }
            let split = self.table.split_after(count);
            let inventory = left.map_or(0.0, |left| match problem.goal.is_cost() {
                true => left.inventory,
                false => left.inventory_floor(Point::cover(problem, &split)),
            });
            if (Point { inventory, direct: problem.direct_cost(&split), ..*best }).beats(best, TIE)
            {
                open.push(count);
            }
        }
        open
    }
}

/// From the highest down, so that the larger break quantity wins a tie. A pass costs what its
/// highest does, so the highest go together.
fn next_pass(open: &[usize]) -> Vec<usize> {
    if open.len() > SPREAD_FROM {
        (0..ABREAST).rev().map(|i| open[i * (open.len() - 1) / (ABREAST - 1)]).collect()
    } else {
        open.iter().rev().take(ABREAST).copied().collect()
    }
}
