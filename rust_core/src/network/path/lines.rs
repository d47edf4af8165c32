//! One long run of generated lines for a network, and the reviews at which it is looked at.
//!
//! The run comes in pieces. Each has its own factor on the rates, and starts at its own point in
//! the cycle of the lots. Periods without lines are left out, so a slow item costs no more.

use crate::network::Network;
use crate::sizes::Gamma;
use crate::{Error, Problem};

const PIECES: usize = 16;
/// Two pieces lie between each two of these shares of an uncertain factor's law, and four in a
/// stratum. Its high values matter most.
const EDGES: [f64; 9] = [0.0, 0.25, 0.5, 0.68, 0.8, 0.89, 0.95, 0.985, 1.0];
const PIECES_OF_A_STRATUM: usize = 4;
const LEAST_VARIANCE: f64 = 1e-4;
/// A lead time holds about so many looks; closer ones would tell nothing new.
const LOOKS_PER_LEAD_TIME: f64 = 4.0;
const MOST_LINES_PER_LOOK: f64 = 30.0;
/// Lines come at least so often in a lead time. Fewer would not show, and lose the calendar digits.
const FEWEST_LINES: f64 = 1e-9;
const MOST_LINES: f64 = 2e7;
const MOST_DEPOT_LOOKS: f64 = 4e5;
/// A piece is looked at for at least so many times as long as it takes to fill the pipeline.
const LEAST_LENGTH: f64 = 4.0;
/// A varying lead time takes so many values, each as likely.
const LEAD_TIMES: usize = 64;

pub struct Line {
    pub depot: usize,
    pub size: f64,
    /// From 0 to 1. It decides a route that the size alone does not.
    pub draw: f64,
}

/// The state after a review, told by how many periods with lines lie before it.
pub struct Look {
    pub now: usize,
    /// The same for the review whose purchase is the latest to have arrived.
    pub due: usize,
    /// Its share of all time.
    pub weight: f64,
}

pub struct Piece {
    pub stratum: usize,
    /// From 0 to 1: how much of a lot it starts with.
    pub phase: f64,
    pub lines: Vec<Line>,
    /// Where the lines of each period that has any begin, and then where the last one's end.
    pub starts: Vec<usize>,
    /// So many of those periods only fill the pipeline.
    pub warm_up: usize,
    /// What one order for stock in the other periods adds to the orders per period.
    pub per_order: f64,
    pub looks: Vec<Look>,
}

/// Some values of the factor on all rates.
#[derive(Clone, Copy)]
pub struct Stratum {
    pub chance: f64,
    pub factor: f64,
    /// Their squared coefficient of variation.
    pub variance: f64,
}

pub struct Run {
    pub pieces: Vec<Piece>,
    pub strata: Vec<Stratum>,
}

/// SplitMix64. Every network starts from the same seed, so no plan depends on the threads.
struct Random(u64);

impl Random {
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// The values of `law` at evenly spaced shares, in random order, so that none comes too often.
    fn dealt<T>(&mut self, count: usize, law: impl FnMut(f64) -> T) -> Vec<T> {
        let shares = (0..count).map(|k| (k as f64 + 0.5) / count as f64);
        let mut values: Vec<T> = shares.map(law).collect();
        for last in (1..count).rev() {
            values.swap(last, (self.next() * (last + 1) as f64) as usize);
        }
        values
    }
}

/// When a piece is looked at, in periods.
struct Calendar {
    lead_times: Vec<f64>,
    warm_up: f64,
    stride: f64,
    length: f64,
}

impl Run {
    /// One with about so many looks.
    pub fn new(network: &Network, looks: f64) -> Result<Self, Error> {
        let true_rate: f64 = network.depots.iter().map(|depot| depot.order_rate).sum();
        let rate = true_rate.max(FEWEST_LINES / (1.0 + network.lead_time));
        let calendar = Calendar::new(network, rate, looks)?;
        let (end, variance) = (calendar.warm_up + calendar.length, network.rate_variance);
        let is_certain = variance < LEAST_VARIANCE;
        let of_piece = |piece: usize| match is_certain {
            true => Stratum { chance: 2.0 / PIECES as f64, factor: 1.0, variance: 0.0 },
            false => stratum(variance, EDGES[piece / 2], EDGES[piece / 2 + 1]),
        };
        let factors: Vec<Stratum> = (0..PIECES).map(of_piece).collect();

        let mut random = Random(0);
        let expected: f64 = factors.iter().map(|x| rate * x.factor * end).sum();
        let gaps = random.dealt(expected as usize + PIECES, |share| -(1.0 - share).ln());
        let mut gaps = gaps.iter().cycle();
        let mut periods_of = |own: &Stratum| {
            let times = gaps.by_ref().scan(0.0, |time, gap| {
                *time += gap / (rate * own.factor);
                Some(time.floor())
            });
            times.take_while(|period| *period < end).collect::<Vec<f64>>()
        };
        let periods: Vec<Vec<f64>> = factors.iter().map(&mut periods_of).collect();
        let count = periods.iter().map(Vec::len).sum();
        let mut lines = random.dealt(count, depot_and_size(network.depots, true_rate)).into_iter();

        let mut pieces = Vec::with_capacity(PIECES);
        for (place, (periods, own)) in periods.iter().zip(&factors).enumerate() {
            let line = |(depot, size)| Line { depot, size, draw: random.next() };
            let lines = lines.by_ref().take(periods.len()).map(line).collect();
            let mut starts: Vec<usize> =
                (0..periods.len()).filter(|k| *k == 0 || periods[k - 1] < periods[*k]).collect();
            let busy: Vec<f64> = starts.iter().map(|k| periods[*k]).collect();
            starts.push(periods.len());
            let per_period = 0.5 * own.chance / calendar.length;
            pieces.push(Piece {
                stratum: if is_certain { 0 } else { place / PIECES_OF_A_STRATUM },
                phase: f64::from((place as u8).reverse_bits()) / 256.0 + 0.5 / PIECES as f64,
                lines,
                starts,
                warm_up: busy.partition_point(|period| *period < calendar.warm_up),
                per_order: per_period * true_rate / rate,
                looks: calendar.looks(&busy, per_period, &mut random),
            });
        }
        let edges = EDGES.iter().step_by(PIECES_OF_A_STRATUM / 2).copied().collect::<Vec<_>>();
        let strata = match is_certain {
            true => vec![Stratum { chance: 1.0, factor: 1.0, variance }],
            false => edges.windows(2).map(|pair| stratum(variance, pair[0], pair[1])).collect(),
        };
        Ok(Self { pieces, strata })
    }
}

impl Calendar {
    fn new(network: &Network, rate: f64, looks: f64) -> Result<Self, Error> {
        let (mean, sd) = (network.lead_time, network.terms.lead_time_sd);
        let lead_times = match sd > LEAST_VARIANCE * mean {
            true => {
                let law = Gamma::new(mean, sd);
                let shares = (0..LEAD_TIMES).map(|k| (k as f64 + 0.5) / LEAD_TIMES as f64);
                shares.map(|share| law.quantile(share)).collect()
            }
            false => vec![mean],
        };
        let warm_up = lead_times[lead_times.len() - 1].ceil() + 1.0;
        let stride = (mean / LOOKS_PER_LEAD_TIME).floor().max(1.0);
        let looks = looks.min(MOST_DEPOT_LOOKS / network.depots.len() as f64) / PIECES as f64;
        let per_period = (rate * (warm_up / stride + 1.0)).min(1.0 / stride);
        let length = looks / per_period.max(rate / MOST_LINES_PER_LOOK);
        let length = (length.max(LEAST_LENGTH * warm_up) / stride).ceil() * stride;
        match rate * (warm_up + length) * PIECES as f64 {
            lines if lines > MOST_LINES => Err(Error::NetworkTooLarge),
            _ if length > 1.0 / f64::EPSILON => Err(Error::OutOfRange),
            _ => Ok(Self { lead_times, warm_up, stride, length }),
        }
    }

    /// The looks at a piece with lines in the `busy` periods. Alike ones in a row count as one.
    ///
    /// Costs are averages over reviews, so each look may draw a lead time of its own.
    fn looks(&self, busy: &[f64], per_period: f64, random: &mut Random) -> Vec<Look> {
        let (mut looks, mut review) = (Vec::<Look>::new(), self.warm_up);
        let end = self.warm_up + self.length;
        let mut now = 0;
        while review < end {
            now += busy[now..].iter().take_while(|period| **period < review).count();
            let lead_time =
                self.lead_times[(random.next() * self.lead_times.len() as f64) as usize];
            let bought_at = review - (lead_time + random.next()).floor();
            let due = busy[..now].partition_point(|period| *period < bought_at);
            let is_at_rest = now == 0 || busy[now - 1] < review - self.warm_up;
            let next_change = busy.get(now).map_or(end, |period| end.min(period + 1.0));
            let strides =
                if is_at_rest { ((next_change - review) / self.stride).ceil() } else { 1.0 };
            let weight = strides * self.stride * per_period;
            match looks.last_mut() {
                Some(last) if (last.now, last.due) == (now, due) => last.weight += weight,
                _ => looks.push(Look { now, due, weight }),
            }
            review += strides * self.stride;
        }
        looks
    }
}

/// The part of a Gamma factor's law between two shares.
fn stratum(variance: f64, from: f64, to: f64) -> Stratum {
    let law = Gamma::new(1.0, variance.sqrt());
    let below = |share: f64| match share {
        0.0 => [0.0; 3],
        1.0 => [1.0, 1.0, 1.0 + variance],
        _ => law.split(law.quantile(share)).below,
    };
    let (low, high, chance) = (below(from), below(to), to - from);
    let (factor, square) = ((high[1] - low[1]) / chance, (high[2] - low[2]) / chance);
    Stratum { chance, factor, variance: (square / (factor * factor) - 1.0).max(0.0) }
}

/// Turns ascending shares of all lines into their depots and sizes.
fn depot_and_size<'a>(depots: &'a [Problem], rate: f64) -> impl FnMut(f64) -> (usize, f64) + 'a {
    let (mut depot, mut before) = (0, 0.0);
    move |share| {
        while depot + 1 < depots.len() && share * rate >= before + depots[depot].order_rate {
            before += depots[depot].order_rate;
            depot += 1;
        }
        let own = (share * rate - before) / depots[depot].order_rate;
        (depot, depots[depot].sizes.quantile(own.clamp(f64::EPSILON, 1.0 - f64::EPSILON)))
    }
}
