//! The best break quantity, from costs computed one break quantity at a time.
//!
//! This is the general search, for whatever the sweep and the ξ-iteration do not cover. It splits
//! `[a, b]` until each piece is ruled out by a bound or varies too little to hide a minimum, and
//! then closes in on the minima. With few enough separate sizes, only the bound ends a split.

use crate::problem::Stock;
use crate::sizes::Split;
use crate::{Error, Problem};

/// A piece is resolved when a part of the cost changes by less than this share across it.
const RESOLUTION: f64 = 0.05;
/// For a smooth cost: that share; the most that stock dips between two points under a target; the
/// gain worth another point; and the change across a piece up to which a parabola is trusted.
const SMOOTH_RESOLUTION: f64 = 0.15;
const SMOOTH_DIP: f64 = 0.9;
const SMOOTH_FLAT: f64 = 1e-7;
const TRUSTED_CHANGE: f64 = 0.004;
/// A smooth cost that is least at an end is followed until it changes by less than this share.
const END_FLAT: f64 = 2e-3;
/// Costs from different lattices may differ by this share.
const NOISE: f64 = 3e-4;
/// A cost must be lower by this share to beat a larger break quantity.
pub const TIE: f64 = 1e-12;
/// A stationary point must be dearer than no rule by this share to lose to it.
const STATIONARY_TIE: f64 = 1e-9;
/// The share of the cost of holding the whole order-up-to level that is only rounding.
const GRAIN: f64 = 1e-6;
/// The grid has about this many points at most, or `FINER` times as many where the cost jumps.
const MOST_POINTS: usize = 100;
const FINER: usize = 4;
/// Break quantities closer than this share, or below that share of the mean size, are as one.
const CLOSEST: f64 = 1e-7;
const SMALLEST: f64 = 1e-12;
/// A piece that starts at 0 has no geometric mean, and is split at this share of its end.
const FROM_ZERO: f64 = 0.125;
const ZOOMED_MINIMA: usize = 3;
/// A piece is flat when its cost, plus `DIRECT_WEIGHT` of its direct cost, changes by this share.
const FLAT: f64 = 1e-6;
const DIRECT_WEIGHT: f64 = 1e-3;
/// The share by which a break quantity may miss its margin, and the steps to get there.
const MARGIN_TOLERANCE: f64 = 1e-6;
const MOST_MARGIN_STEPS: usize = 24;

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub q: f64,
    pub inventory: f64,
    pub direct: f64,
    /// The cost of holding the horizon's mean local demand.
    pub cover: f64,
    /// See [`GRAIN`].
    pub grain: f64,
    /// If known, the size at which serving an order locally stops paying: cost falls towards it.
    pub margin: Option<f64>,
}

impl Point {
    pub fn new(problem: &Problem, q: f64, split: &Split, stock: &Stock) -> Self {
        let (inventory, direct) = (problem.inventory_cost(stock), problem.direct_cost(split));
        let grain = GRAIN * problem.holding_cost * stock.order_up_to.max(0.0);
        Self { q, inventory, direct, cover: Self::cover(problem, split), grain, margin: None }
    }

    pub fn cover(problem: &Problem, split: &Split) -> f64 {
        problem.holding_cost * problem.demand_moments(split, problem.horizon()).0
    }

    /// The least inventory cost at a higher break quantity with this `cover`. Under a target the
    /// level never falls as q rises, so the stock on hand falls by no more than mean demand grows.
    pub fn inventory_floor(&self, cover: f64) -> f64 {
        (self.inventory - (cover - self.cover)).max(0.0)
    }

    pub fn cost(&self) -> f64 {
        self.inventory + self.direct
    }

    /// The size of the costs, which unlike their sum cannot cancel. The grain keeps a search from
    /// chasing rounding errors where a target is met with next to no stock on hand.
    pub fn scale(&self) -> f64 {
        self.inventory + self.direct.abs() + self.grain
    }

    /// How far q lies above its margin; the cost rises with q where this is positive.
    fn past_margin(&self) -> f64 {
        self.q - self.margin.unwrap_or(f64::INFINITY)
    }

    /// Whether the margins show that the cost only falls, or only rises, up to a `higher` point.
    fn passes(&self, higher: &Self) -> bool {
        self.margin.is_some_and(|y| y >= higher.q) || higher.margin.is_some_and(|y| y <= self.q)
    }

    pub fn beats(&self, other: &Self, by: f64) -> bool {
        self.cost() < other.cost() - by * other.scale()
    }
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// Whether the inventory cost is known never to fall as q rises.
    pub rising: bool,
    /// Up to this many separate sizes are searched exhaustively.
    pub affordable: usize,
    /// Whether the cost may jump as q rises, and points are cheap enough for a finer grid.
    pub jumps: bool,
    /// Whether the cost is smooth in q, so that a coarse grid and parabolas find its minima.
    pub smooth: bool,
}

struct Search<'a, F> {
    problem: &'a Problem<'a>,
    evaluate: F,
    /// Ascending in q.
    points: Vec<Point>,
    best: Point,
}

/// The cheapest allowed point. `top` is the point without a rule, placed at the sizes' reach.
pub fn minimise(
    problem: &Problem,
    limits: Limits,
    top: Point,
    evaluate: impl FnMut(f64) -> Result<Point, Error>,
) -> Result<Point, Error> {
    let a = problem.lowest_break_quantity();
    if a >= top.q {
        return Ok(top);
    }
    let mut search = Search { problem, evaluate, points: vec![top], best: top };
    search.add(a)?;
    // Above K/−c an order earns money by going direct. With a point there, the direct cost is
    // monotonic on every piece.
    let turn = problem.rule.earns_above();
    let table = problem.sizes.discrete();
    for q in [Some(turn), top.margin].into_iter().flatten() {
        let q = table.map_or(q, |table| table.break_quantity(table.count(q)));
        if a < q && q < top.q {
            search.add(q)?;
        }
    }
    let exhaustive = table.is_some_and(|t| t.sizes().len() - t.count(a) <= limits.affordable);
    search.cover(limits, exhaustive)?;
    if top.margin.is_some() {
        return search.solve_margin(limits.rising);
    }
    if !exhaustive {
        search.zoom(limits.smooth)?;
    }
    Ok(search.best)
}

impl<F: FnMut(f64) -> Result<Point, Error>> Search<'_, F> {
    fn add(&mut self, q: f64) -> Result<Point, Error> {
        let at = self.points.partition_point(|point| point.q < q);
        if self.points[at].q != q {
            self.points.insert(at, (self.evaluate)(q)?);
        }
        if self.points[at].beats(&self.best, TIE) {
            self.best = self.points[at];
        }
        Ok(self.points[at])
    }

    /// A break quantity strictly between two others, near their geometric mean.
    fn between(&self, low: f64, high: f64) -> Option<f64> {
        let middle = if low > 0.0 { low.sqrt() * high.sqrt() } else { FROM_ZERO * high };
        let Some(table) = self.problem.sizes.discrete() else {
            let apart = high - low > CLOSEST * high && high > SMALLEST * self.problem.sizes.mean();
            return apart.then_some(middle);
        };
        let (first, end) = (table.count(low) + 1, table.count(high));
        (first < end).then(|| table.break_quantity(table.count(middle).clamp(first, end - 1)))
    }

    /// Splits pieces, coarse to fine, until none can hide a better point.
    fn cover(&mut self, limits: Limits, exhaustive: bool) -> Result<(), Error> {
        let (rising, finer) = (limits.rising, if limits.jumps { FINER } else { 1 });
        let mut open: std::collections::VecDeque<_> =
            self.points.windows(2).map(|pair| (pair[0], pair[1])).collect();
        while let Some((left, right)) = open.pop_front() {
            let sure_inventory = left.inventory_floor(right.cover);
            let lower = left.inventory.min(right.inventory);
            let least_inventory = match (rising, exhaustive) {
                (true, _) => left.inventory,
                (false, true) => sure_inventory * (1.0 - NOISE),
                (false, false) if limits.smooth => sure_inventory.max(SMOOTH_DIP * lower),
                (false, false) => sure_inventory.max(0.5 * lower),
            };
            let floor =
                Point { inventory: least_inventory, direct: left.direct.min(right.direct), ..left };
            let changes =
                [(right.inventory - left.inventory).abs(), (right.direct - left.direct).abs()];
            let steady = rising || limits.smooth;
            let change = if steady { changes[0].min(changes[1]) } else { changes[0] + changes[1] };
            let resolution = if limits.smooth { SMOOTH_RESOLUTION } else { RESOLUTION };
            let resolved = change * finer as f64 <= resolution * self.best.scale()
                || limits.smooth && left.passes(&right)
                || self.points.len() > MOST_POINTS * finer;
            if floor.beats(&self.best, TIE)
                && (exhaustive || !resolved)
                && let Some(q) = self.between(left.q, right.q)
            {
                let middle = self.add(q)?;
                open.extend([(left, middle), (middle, right)]);
            }
        }
        Ok(())
    }

    /// Halves the pieces beside the lowest local minima until they are flat.
    fn zoom(&mut self, smooth: bool) -> Result<(), Error> {
        let points = &self.points;
        let lowest = |i: &usize| {
            let around = &points[i.saturating_sub(1)..points.len().min(i + 2)];
            around.iter().all(|other| points[*i].cost() <= other.cost())
        };
        let mut minima: Vec<Point> = (0..points.len()).filter(lowest).map(|i| points[i]).collect();
        minima.retain(|point| !self.best.beats(point, RESOLUTION));
        minima.sort_by(|x, y| x.cost().total_cmp(&y.cost()));
        for mut centre in minima.into_iter().take(ZOOMED_MINIMA) {
            while let Some(q) = if smooth { self.vertex(&centre) } else { self.beside(&centre) } {
                let point = self.add(q)?;
                if point.beats(&centre, TIE) {
                    centre = point;
                }
            }
        }
        Ok(())
    }

    /// The lowest point of the parabola in ln q through `centre` and its neighbours, while that or
    /// the piece of a neighbour that is still far off may hold a gain.
    fn vertex(&self, centre: &Point) -> Option<f64> {
        let at = self.points.partition_point(|point| point.q < centre.q);
        let (left, right) =
            (self.points[at.saturating_sub(1)], *self.points.get(at + 1).unwrap_or(centre));
        let (back, on) = ((centre.q / left.q).ln(), (right.q / centre.q).ln());
        let (rise_back, rise_on) = (left.cost() - centre.cost(), right.cost() - centre.cost());
        let enough = SMOOTH_FLAT * centre.scale();
        if self.points.len() > MOST_POINTS * FINER || self.beside(centre).is_none() {
            return None;
        }
        if !(back > 0.0 && on > 0.0 && back.is_finite()) {
            // At an end, close in until the last piece is nearly flat.
            let far = if on > 0.0 { right } else { left };
            let change = (far.cost() - centre.cost()).abs() + (far.direct - centre.direct).abs();
            return (change > END_FLAT * centre.scale()).then(|| self.beside(centre))?;
        }
        let curvature = (rise_back / back + rise_on / on) / (back + on);
        let step = (curvature * on - rise_on / on) / (2.0 * curvature);
        if curvature * step * step > enough && -back < 0.9 * step && 0.9 * step < on {
            let q = centre.q * step.clamp(-0.7 * back, 0.7 * on).exp();
            return Some(q).filter(|q| *q != centre.q);
        }
        // Where both parts of the cost change much across a piece, it may hide a lower point.
        let hidden = |other: &Point| {
            (other.inventory - centre.inventory).abs().min((other.direct - centre.direct).abs())
        };
        let (wide, most) = if hidden(&left) > hidden(&right) {
            (-back, hidden(&left))
        } else {
            (on, hidden(&right))
        };
        (most > TRUSTED_CHANGE * centre.scale()).then(|| centre.q * (0.5 * wide).exp())
    }

    /// A new break quantity in the steeper of the two pieces at `centre`.
    fn beside(&self, centre: &Point) -> Option<f64> {
        let at = self.points.partition_point(|point| point.q < centre.q);
        self.points[at.saturating_sub(1)..self.points.len().min(at + 2)]
            .windows(2)
            .filter_map(|pair| {
                let gap = (pair[1].cost() - pair[0].cost()).abs();
                let change = gap + DIRECT_WEIGHT * (pair[1].direct - pair[0].direct).abs();
                let q = self.between(pair[0].q, pair[1].q)?;
                (change > FLAT * centre.scale()).then_some((change, q))
            })
            .max_by(|x, y| x.0.total_cmp(&y.0))
            .map(|steepest| steepest.1)
    }

    /// The cheapest point where q meets its own margin, which is C′(q) = 0, or an end.
    ///
    /// Near a minimum the cost is too flat to place q well, but the margin is not.
    fn solve_margin(mut self, rising: bool) -> Result<Point, Error> {
        let grid = self.points.clone();
        let (first, top) = (grid[0], grid[grid.len() - 1]);
        let mut minima = Vec::new();
        for pair in grid.windows(2) {
            let (left, right) = (pair[0], pair[1]);
            let inventory = if rising { left.inventory } else { left.inventory_floor(right.cover) };
            let floor = Point { inventory, direct: left.direct.min(right.direct), ..left };
            let holds_a_minimum = left.past_margin() < 0.0 && right.past_margin() >= 0.0;
            if holds_a_minimum && !self.best.beats(&floor, NOISE) {
                minima.push(self.meet_margin(left, right)?);
            }
        }
        if first.past_margin() >= 0.0 || first.q == 0.0 {
            minima.push(first);
        }
        let stationary = minima.into_iter().min_by(|x, y| x.cost().total_cmp(&y.cost()));
        let chosen = stationary.filter(|point| !top.beats(point, STATIONARY_TIE)).unwrap_or(top);
        Ok(if self.best.beats(&chosen, NOISE) { self.best } else { chosen })
    }

    /// Regula falsi, with the Illinois rule for an end that sticks.
    fn meet_margin(&mut self, mut left: Point, mut right: Point) -> Result<Point, Error> {
        let (mut below, mut above) = (left.past_margin(), right.past_margin());
        let (mut point, mut last_was_left) = (right, None);
        for _ in 0..MOST_MARGIN_STEPS {
            if point.past_margin().abs().min(right.q - left.q) <= MARGIN_TOLERANCE * point.q {
                break;
            }
            let crossing = left.q + (right.q - left.q) * below / (below - above);
            point = self.add(crossing.min(right.q))?;
            let is_left = point.past_margin() < 0.0;
            let damping = if last_was_left == Some(is_left) { 0.5 } else { 1.0 };
            if is_left {
                (left, below, above) = (point, point.past_margin(), above * damping);
            } else {
                (right, above, below) = (point, point.past_margin(), below * damping);
            }
            last_was_left = Some(is_left);
        }
        Ok(point)
    }
}
