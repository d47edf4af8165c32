//! The search for the best break quantity: drafts of many, and the most promising in full.

use super::draft::Draft;
use super::stock_point::{StockPoint, Trial};
use super::{finish, outcome};
use crate::policy::{Levels, Outcome};
use crate::search::{Limits, Point, TIE, minimise};
use crate::sizes::{Sizes, Table};
use crate::{Error, Problem};

/// Up to this many separate sizes are all drafted, but for those that a bound rules out.
const MOST_SIZES: usize = 256;
/// The share by which a draft's cost of stock may be too high, against another break quantity's.
const DRAFT_ERROR: f64 = 0.005;
/// No further break quantity is worked out after so many, or after this much work in all.
const MOST_FINALISTS: usize = 24;
const MOST_WORK: usize = 6_000_000;
/// Under a continuous law, a rule that keeps a smaller share of the orders gives way to keeping none.
const FEWEST_LOCAL: f64 = 1e-3;
/// A rough search tries sizes at which the variance of local demand has fallen to this share.
const RUNG: f64 = 0.7;
/// It ends at a cost that is this share above the least so far.
const CLEARLY_DEARER: f64 = 0.02;

/// A break quantity with the draft of its levels, and the best of them once that is worked out.
pub struct Candidate<'a> {
    pub q: f64,
    direct_cost: f64,
    /// None if there is no local demand.
    draft: Option<Draft<'a>>,
    best: Option<Trial>,
    /// Whether a few gaps worked out in full will do.
    is_rough: bool,
}

impl<'a> Candidate<'a> {
    pub fn drafted(problem: &Problem<'a>, q: f64) -> Result<Self, Error> {
        let split = problem.sizes.split(q);
        let has_demand = problem.order_rate * split.below[1] > 0.0;
        let rough = Problem { draft: true, ..*problem };
        let draft = has_demand
            .then(|| Draft::new(StockPoint::new(&rough, q)?, problem.draft))
            .transpose()?;
        let direct_cost = problem.direct_cost(&split);
        Ok(Self { q, direct_cost, draft, best: None, is_rough: problem.draft })
    }

    /// The drafted cost of stock, and order-up-to level.
    pub fn sketch(&self) -> (f64, f64) {
        self.draft.as_ref().map(Draft::cheapest).map_or((0.0, 0.0), |x| (x.cost, x.low + x.gap))
    }

    pub fn outcome(&mut self, problem: &Problem) -> Result<Outcome, Error> {
        self.work_out()?;
        match (&mut self.draft, &self.best) {
            (Some(draft), Some(best)) => outcome::of_trial(&mut draft.point, best),
            _ => Ok(outcome::without_demand(problem, None)),
        }
    }

    pub fn outcome_of(&mut self, problem: &Problem, levels: Levels) -> Result<Outcome, Error> {
        match &mut self.draft {
            Some(draft) => outcome::of_levels(&mut draft.point, levels),
            None => Ok(outcome::without_demand(problem, Some(levels))),
        }
    }

    /// The size up to which serving an order locally pays. An empty shelf is best left alone.
    pub fn margin(&mut self, problem: &Problem, outcome: &Outcome) -> Result<f64, Error> {
        match (&mut self.draft, &self.best) {
            (Some(draft), Some(best)) => outcome::margin(&mut draft.point, best, outcome),
            _ => Ok(if problem.order_rate > 0.0 { 0.0 } else { f64::INFINITY }),
        }
    }

    /// Finds the best levels, unless that has been done. Returns the work that this took.
    fn work_out(&mut self) -> Result<usize, Error> {
        let Some(draft) = self.draft.as_mut().filter(|_| self.best.is_none()) else {
            return Ok(0);
        };
        let (best, work) = finish::best_in_full(draft, self.is_rough)?;
        self.best = Some(best);
        Ok(work)
    }

    /// The cost in all, once the levels are worked out.
    fn cost(&self) -> f64 {
        self.direct_cost + self.best.map_or(0.0, |best| best.cost)
    }

    /// The least that the stock could cost in full, by the draft.
    fn least_stock_cost(&self) -> f64 {
        self.draft.as_ref().map_or(0.0, |draft| {
            draft.best().smooth_cost * if draft.is_final() { 1.0 } else { 1.0 - DRAFT_ERROR }
        })
    }

    /// The same at a higher break quantity, with this mean demand in the horizon.
    ///
    /// Stock gets no cheaper as q rises, unless it exceeds a target even at the least reorder point.
    fn least_stock_cost_with(&self, demand: f64) -> f64 {
        let is_in_excess =
            |draft: &&Draft| draft.best().smooth_low == 0.0 && !draft.point.problem.goal.is_cost();
        let used_up = self.draft.as_ref().filter(is_in_excess).map_or(0.0, |draft| {
            let problem = &draft.point.problem;
            let own = problem.demand_moments(&draft.point.split, problem.horizon()).0;
            problem.holding_cost * (demand - own)
        });
        self.least_stock_cost() - used_up
    }

    fn least_cost(&self) -> f64 {
        self.direct_cost + self.least_stock_cost()
    }

    fn point(&self) -> Point {
        let inventory = self.draft.as_ref().map_or(0.0, |draft| draft.best().smooth_cost);
        Point {
            q: self.q,
            inventory,
            direct: self.direct_cost,
            cover: 0.0,
            grain: 0.0,
            margin: None,
        }
    }
}

/// The candidate without a rule, and the best other if that is cheaper. Both are worked out.
pub fn search<'a>(problem: &Problem<'a>) -> Result<(Candidate<'a>, Option<Candidate<'a>>), Error> {
    let mut no_rule = Candidate::drafted(problem, f64::INFINITY)?;
    no_rule.work_out()?;
    let (mut drafts, q) = match problem.sizes.discrete().filter(|_| problem.draft) {
        Some(table) => draft_down_a_ladder(problem, table, &no_rule)?,
        None => draft_towards_the_best(problem, &no_rule)?,
    };
    let mut least = no_rule.cost();
    let mut work = 0;
    if let Some(first) = drafts.iter_mut().find(|candidate| candidate.q == q) {
        work += first.work_out()?;
        least = least.min(first.cost());
    }
    if problem.sizes.discrete().is_some() && !problem.draft {
        draft_the_rest(problem, &mut drafts, least)?;
    } else {
        drafts.retain(|candidate| candidate.q == q);
        if problem.min_local_share == 0.0 {
            drafts.push(Candidate::drafted(problem, 0.0)?);
        }
    }

    drafts.sort_by(|x, y| x.least_cost().total_cmp(&y.least_cost()));
    let mut best: Option<Candidate> = None;
    for mut candidate in drafts.into_iter().take(MOST_FINALISTS) {
        if candidate.q == q || (candidate.least_cost() < least && work < MOST_WORK) {
            work += candidate.work_out()?;
            let rival = best.as_ref().unwrap_or(&no_rule).cost();
            if candidate.cost() < rival - TIE * rival.abs() {
                least = least.min(candidate.cost());
                best = Some(candidate);
            }
        }
    }
    Ok((no_rule, best))
}

/// Runs the general search on drafts. Returns all that it made, and the best break quantity.
fn draft_towards_the_best<'a>(
    problem: &Problem<'a>,
    no_rule: &Candidate,
) -> Result<(Vec<Candidate<'a>>, f64), Error> {
    let smooth = matches!(problem.sizes, Sizes::Gamma(law) if law.is_smooth());
    let limits = Limits { rising: true, affordable: MOST_SIZES, jumps: false, smooth };
    let top = Point { q: problem.sizes.reach(), ..no_rule.point() };
    let mut drafts = Vec::new();
    let fewest = if problem.sizes.discrete().is_some() { 0.0 } else { FEWEST_LOCAL };
    let allowed = Problem { min_local_share: problem.min_local_share.max(fewest), ..*problem };
    let best = minimise(&allowed, limits, top, |q| {
        let candidate = Candidate::drafted(problem, q)?;
        let point = candidate.point();
        drafts.push(candidate);
        Ok(point)
    })?;
    Ok((drafts, best.q))
}

/// Drafts a few sizes from the top down, and one on each side of the best of those.
///
/// Returns the drafts, and the best break quantity.
fn draft_down_a_ladder<'a>(
    problem: &Problem<'a>,
    table: &Table,
    no_rule: &Candidate,
) -> Result<(Vec<Candidate<'a>>, f64), Error> {
    let cost = |candidate: &Candidate| candidate.direct_cost + candidate.point().inventory;
    let (lowest, all) = (table.count(problem.lowest_break_quantity()), table.sizes().len());
    let (mut drafts, mut best, mut least) = (Vec::new(), all, cost(no_rule));
    let (mut rungs, mut variance) = (vec![all], table.split_after(all).below[2]);
    for count in (lowest..all).rev() {
        let split = table.split_after(count);
        let is_a_rung = split.below[2] <= RUNG * variance || count == lowest;
        if !is_a_rung || problem.direct_cost(&split) >= least {
            continue;
        }
        variance = split.below[2];
        rungs.push(count);
        let candidate = Candidate::drafted(problem, table.break_quantity(count))?;
        let found = cost(&candidate);
        drafts.push(candidate);
        if found < least {
            (best, least) = (count, found);
        } else if found - least > CLEARLY_DEARER * least.abs() {
            break;
        }
    }

    let below = rungs.iter().copied().find(|rung| *rung < best).unwrap_or(lowest.min(best));
    let above = rungs.iter().copied().rfind(|rung| *rung > best).unwrap_or(best);
    for count in [(best + above) / 2, (best + below) / 2] {
        if !rungs.contains(&count) && problem.direct_cost(&table.split_after(count)) < least {
            drafts.push(Candidate::drafted(problem, table.break_quantity(count))?);
        }
    }
    let cheapest = drafts.iter().chain([no_rule]).min_by(|x, y| cost(x).total_cmp(&cost(y)));
    let q = cheapest.map_or(no_rule.q, |candidate| candidate.q);
    Ok((drafts, q))
}

/// Drafts the other sizes that might cost less than `least`.
fn draft_the_rest<'a>(
    problem: &Problem<'a>,
    drafts: &mut Vec<Candidate<'a>>,
    least: f64,
) -> Result<(), Error> {
    let Some(table) = problem.sizes.discrete() else { return Ok(()) };
    let counts = table.count(problem.lowest_break_quantity())..table.sizes().len();
    if counts.len() > MOST_SIZES {
        return Ok(());
    }
    let mut below: Option<usize> = None;
    for count in counts {
        let (q, split) = (table.break_quantity(count), table.split_after(count));
        let demand = problem.demand_moments(&split, problem.horizon()).0;
        let stock_cost = below.map_or(0.0, |place| drafts[place].least_stock_cost_with(demand));
        if let Some(place) = drafts.iter().position(|candidate| candidate.q == q) {
            below = Some(place);
        } else if stock_cost + problem.direct_cost(&split) < least {
            below = Some(drafts.len());
            drafts.push(Candidate::drafted(problem, q)?);
        }
    }
    Ok(())
}
