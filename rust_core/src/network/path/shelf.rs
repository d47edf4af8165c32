//! A depot's shelf a lead time after each look.
//!
//! The run only tells what the depot was owed, and where its position stood. The demand that
//! follows is independent of both, given the factor on the rates, and is taken exactly.

use super::lines::Stratum;
use super::lots::{Asked, Lots};
use crate::exact::{self, Demand, FirstGuess};
use crate::min_max::{after_the_period, before_the_period, rounded_up, with_equal_variance};
use crate::network::{Effort, Network};
use crate::policy::Outcome;
use crate::solve::NO_RULE;
use crate::streams::Streams;
use crate::{Error, Goal, Problem};
use std::cell::OnceCell;

/// Demand is tabulated until the goal is missed by no more than this share of its risk.
const TAIL: f64 = 0.05;
const MOST_DOUBLINGS: usize = 40;
const MOST_BINS: f64 = 1024.0;
const ROUNDING: f64 = 1e-7;
/// A level that need not be a multiple of anything is found to this share of a bin.
const FINE: f64 = 1.0 / 64.0;

/// A depot under one break quantity.
pub struct Depot<'a> {
    problem: Problem<'a>,
    pub streams: Streams,
    pub lots: Lots,
    covers: Vec<Cover>,
    /// Bins this wide do not show beside the spread of its demand.
    width: f64,
    /// The most that it could want to hold for being owed.
    most_owed: f64,
}

/// Its demand in one stratum.
struct Cover {
    stratum: Stratum,
    top: f64,
    mean: f64,
    after: Demand,
    before: OnceCell<Result<Demand, Error>>,
}

/// How far below its lowest position a depot's stock and its deliveries on the way stood.
pub struct Shortfalls {
    origin: f64,
    width: f64,
    /// Whether every bin is a position that can occur. A part of one then counts as short.
    is_exact: bool,
    bins: usize,
    /// By stratum and bin: the weight with its mean kept, and the weight rounded up.
    weights: Vec<[f64; 2]>,
    /// By stratum, the weighted units beyond the last bin.
    beyond: Vec<f64>,
}

impl Shortfalls {
    #[inline]
    pub fn add(&mut self, stratum: usize, shortfall: f64, weight: f64) {
        let (at, last) = ((shortfall - self.origin) / self.width, (self.bins - 2) as f64);
        if at > last {
            self.beyond[stratum] += weight * (at - last) * self.width;
        }
        let at = at.clamp(0.0, last);
        let bin = (at + ROUNDING) as usize;
        let (upper, place) = (at - bin as f64, stratum * self.bins + bin);
        if upper < ROUNDING {
            self.weights[place][0] += weight;
            self.weights[place][1] += weight;
        } else {
            let rounded_up = if self.is_exact { 1.0 } else { upper };
            self.weights[place][0] += weight * (1.0 - upper);
            self.weights[place][1] += weight * (1.0 - rounded_up);
            self.weights[place + 1][0] += weight * upper;
            self.weights[place + 1][1] += weight * rounded_up;
        }
    }

    /// The stratum, the shortfall and both weights of each bin that is in use.
    fn used(&self) -> Vec<(usize, f64, [f64; 2])> {
        let bins = self.weights.iter().enumerate().filter(|bin| bin.1[0] > 0.0);
        let shortfall = |place: usize| self.origin + (place % self.bins) as f64 * self.width;
        bins.map(|(place, weights)| (place / self.bins, shortfall(place), *weights)).collect()
    }
}

impl<'a> Depot<'a> {
    pub fn new(
        network: &Network,
        problem: &Problem<'a>,
        q: f64,
        strata: &[Stratum],
    ) -> Result<Self, Error> {
        let problem = Problem { draft: network.effort != Effort::Thorough, ..*problem };
        let streams = problem.streams(q);
        let local = streams.local(&problem);
        let (all, unit) =
            (local.sizes.split(NO_RULE), local.sizes.discrete().and_then(|x| x.unit()));
        let asked = Asked {
            unit,
            is_whole: local.sizes.is_whole(),
            usual_quantity: all.below[1],
            per_period: local.order_rate * all.below[1],
        };
        let own_variance = (local.rate_variance - network.rate_variance).max(0.0);
        let cover = |stratum: &Stratum| {
            Cover::new(&local, Stratum { variance: stratum.variance + own_variance, ..*stratum })
        };
        let covers = strata.iter().map(cover).collect::<Result<_, _>>()?;

        let lead_time = local.lead_time + network.lead_time + 3.0 * network.terms.lead_time_sd;
        let most_owed =
            2.0 * FirstGuess::new(&Problem { lead_time, ..local }, NO_RULE, &all)?.top();
        let usual = local.sizes.split(local.sizes.quantile(1.0 - TAIL * local.risk()));
        let spread = local.demand_moments(&usual, local.horizon()).1.sqrt();
        let bins_to_a_spread = match network.effort {
            Effort::Rough => 3.0,
            Effort::Usual => 6.0,
            Effort::Thorough => 12.0,
        };
        let lots = Lots::new(&problem.terms, problem.holding_cost, &asked);
        Ok(Self { problem, lots, covers, width: spread / bins_to_a_spread, most_owed, streams })
    }

    pub fn local(&self) -> Problem<'_> {
        self.streams.local(&self.problem)
    }

    /// An empty record for the depot with these lots.
    pub fn shortfalls(&self, lots: &Lots) -> Shortfalls {
        let range = 2.0 * lots.span() + self.most_owed;
        let width = self.width.max(range / MOST_BINS).max(f64::MIN_POSITIVE);
        let is_exact = width < 2.0 * lots.unit;
        let width = if is_exact { lots.unit } else { rounded_up(width, lots.unit) };
        let bins = (range / width) as usize + 4;
        Shortfalls {
            origin: -rounded_up(lots.span(), width),
            width,
            is_exact,
            bins,
            weights: vec![[0.0; 2]; bins * self.covers.len()],
            beyond: vec![0.0; self.covers.len()],
        }
    }

    /// The least lowest position that meets the goal. The search starts at `guess`.
    pub fn best_low(&self, shortfalls: &Shortfalls, lots: &Lots, guess: f64) -> Result<f64, Error> {
        let (local, bins) = (self.local(), shortfalls.used());
        if local.order_rate == 0.0 {
            return Ok(0.0);
        }
        let step = if lots.step > 0.0 { lots.step } else { FINE * shortfalls.width };
        let meets_goal = |steps: f64| {
            let reached = match local.goal {
                Goal::FillRate(_) => self.fill_rate(&bins, steps * step)?,
                _ => self.service_level(&bins, steps * step),
            };
            Ok(reached >= 1.0 - local.risk() - 1e-12)
        };
        let stride = (0.5 * shortfalls.width / step).ceil();
        Ok(step * first_to_meet((guess / step).round(), stride, meets_goal)?)
    }

    /// What a lowest position brings, without the orders for stock. A fill rate only `in_full`.
    pub fn outcome(
        &self,
        shortfalls: &Shortfalls,
        lots: &Lots,
        low: f64,
        in_full: bool,
    ) -> Result<Outcome, Error> {
        let (local, bins) = (self.local(), shortfalls.used());
        let (mut on_hand, mut backlog) = (0.0, shortfalls.beyond.iter().sum::<f64>());
        for &(stratum, shortfall, [weight, _]) in &bins {
            let (cover, level) = (&self.covers[stratum], low - shortfall);
            let stock = cover.after.stock(level.min(cover.top));
            let beyond_top = (level - cover.top).max(0.0) * (1.0 - stock.service_level);
            let short = (stock.backlog - beyond_top).max(0.0);
            on_hand += weight * (level - cover.mean + short).max(0.0);
            backlog += weight * short;
        }
        let shortage_cost = if let Goal::ShortageCost(p) = local.goal { p * backlog } else { 0.0 };
        Ok(Outcome {
            reorder_point: local.just_below(low),
            order_up_to: low + lots.gap,
            inventory_cost: local.holding_cost * on_hand + shortage_cost,
            on_hand,
            service_level: if in_full { self.service_level(&bins, low).min(1.0) } else { f64::NAN },
            fill_rate: if in_full { self.fill_rate(&bins, low)?.min(1.0) } else { f64::NAN },
            replenishments: 0.0,
        })
    }

    fn service_level(&self, bins: &[(usize, f64, [f64; 2])], low: f64) -> f64 {
        let slack = ROUNDING * self.width;
        let in_bin = |&(stratum, shortfall, [_, weight]): &(usize, f64, [f64; 2])| {
            let (cover, level) = (&self.covers[stratum], low - shortfall);
            match level < -slack {
                true => 0.0,
                false => weight * cover.after.stock(level.min(cover.top)).service_level,
            }
        };
        bins.iter().map(in_bin).sum()
    }

    /// Each stratum counts by its demand.
    fn fill_rate(&self, bins: &[(usize, f64, [f64; 2])], low: f64) -> Result<f64, Error> {
        let (local, mut served) = (self.local(), 0.0);
        if local.order_rate == 0.0 {
            return Ok(1.0);
        }
        let all = local.sizes.split(NO_RULE);
        for run in bins.chunk_by(|x, y| x.0 == y.0) {
            let cover = &self.covers[run[0].0];
            let (own, before) = (cover.problem(&local), cover.before(&local)?);
            for &(_, shortfall, [weight, _]) in run.iter().filter(|bin| bin.1 < low) {
                let level = cover.top.min(low - shortfall);
                let share = exact::fill_rate(&own, &all, &cover.after, before, level);
                served += weight * cover.stratum.factor * share;
            }
        }
        Ok(served)
    }
}

impl Cover {
    fn new(local: &Problem, stratum: Stratum) -> Result<Self, Error> {
        let own = in_stratum(local, &stratum);
        let (all, unit) = (own.sizes.split(NO_RULE), own.sizes.discrete().and_then(|x| x.unit()));
        let mean = own.demand_moments(&all, own.horizon()).0;
        let guess = FirstGuess::new(&with_equal_variance(&own), NO_RULE, &all)?;
        let mut top = (guess.top() + guess.reserve).max(all.below[1]);
        for _ in 0..MOST_DOUBLINGS {
            let after = match mean > 0.0 {
                true => after_the_period(&own, NO_RULE, top, unit)?,
                false => Demand::new(&own, own.horizon(), NO_RULE, top)?,
            };
            let cover = Self { stratum, top, mean, after, before: OnceCell::new() };
            let reached = match own.goal {
                Goal::FillRate(_) if mean > 0.0 => {
                    exact::fill_rate(&own, &all, &cover.after, cover.before(local)?, top)
                }
                _ => cover.after.stock(top).service_level,
            };
            if 1.0 - reached <= TAIL * own.risk() {
                return Ok(cover);
            }
            top *= 2.0;
        }
        Err(Error::OutOfRange)
    }

    fn problem<'a>(&self, local: &Problem<'a>) -> Problem<'a> {
        in_stratum(local, &self.stratum)
    }

    /// The demand in the lead time alone.
    fn before(&self, local: &Problem) -> Result<&Demand, Error> {
        let unit = local.sizes.discrete().and_then(|table| table.unit());
        let made = || before_the_period(&self.problem(local), NO_RULE, self.top, unit);
        self.before.get_or_init(made).as_ref().map_err(|error| *error)
    }
}

fn in_stratum<'a>(local: &Problem<'a>, stratum: &Stratum) -> Problem<'a> {
    let order_rate = local.order_rate * stratum.factor;
    Problem { order_rate, rate_variance: stratum.variance, ..*local }
}

/// The least whole number from 0 up that `meets` a goal, by growing strides from `guess`.
fn first_to_meet(
    guess: f64,
    mut stride: f64,
    meets: impl Fn(f64) -> Result<bool, Error>,
) -> Result<f64, Error> {
    let (mut fails, mut passes, mut at) = (-1.0, f64::INFINITY, guess.max(0.0));
    while passes - fails > 1.0 {
        if at > 1.0 / f64::EPSILON {
            return Err(Error::OutOfRange);
        }
        let onward = match meets(at)? {
            true => {
                passes = at;
                at - stride
            }
            false => {
                fails = at;
                at + stride
            }
        };
        at = if fails < onward && onward < passes {
            onward
        } else {
            (0.5 * (fails + passes)).floor()
        };
        stride *= 2.0;
    }
    Ok(passes)
}
