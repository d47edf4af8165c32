//! The warehouse: which lattices its depots need, its tables on each, and its stock at a level.
//!
//! No break quantity changes its demand, so the tables are made once.

use super::shortage::Shortage;
use super::slots::Slots;
use super::tables::{Orders, Tables};
use super::waits::Waits;
use super::{Network, WarehouseStock};
use crate::compound::Compound;
use crate::exact::Lattice;
use crate::network::Effort;
use crate::sizes::{Sizes, common_unit};
use crate::special::standard_normal;
use crate::{Error, Goal, Problem};
use std::collections::HashMap;
use std::rc::Rc;

/// The cells of one table, and of all slots' tables together.
pub const MOST_CELLS: f64 = 65_536.0;
const MOST_TABLE_CELLS: f64 = 4e6;
/// The warehouse's own figures come from a lattice that adds this share to its variance.
const ADDED_VARIANCE: f64 = 1e-3;
const FEWEST_CELLS: f64 = 2048.0;
/// A rough search makes do with a lattice that is this much coarser.
const ROUGHLY: f64 = 8.0;
/// With more blur than this on the finest lattice that fits, the answer would be no good.
const TOLERATED_VARIANCE: f64 = 0.05;
/// Orders this many times rarer than a shortage do not count in the spread of demand.
const RARER: f64 = 10.0;
const RAREST_SHARE: f64 = 1e-9;
const MOST_DOUBLINGS: usize = 40;
/// A level this many times the highest useful one is never emptied.
const AMPLE: f64 = 8.0;

pub struct Warehouse<'a> {
    network: &'a Network<'a>,
    pub slots: Slots,
    /// The common unit of all sizes, or else a size of which steps are powers of two.
    base: f64,
    has_unit: bool,
    mean: f64,
    variance: f64,
    /// The tables reach this far.
    reach: f64,
    /// No higher level is worth trying.
    pub highest: f64,
    own_power: i32,
    tables: HashMap<i32, Rc<Tables>>,
    latest: HashMap<i32, Rc<Shortage>>,
}

impl<'a> Warehouse<'a> {
    /// Its tables serve for the levels worth trying, and for `level`.
    pub fn new(network: &'a Network<'a>, level: f64) -> Result<Self, Error> {
        let risk = network.depots.iter().map(|x| risk(network, x)).fold(0.5, f64::min);
        let (mut mean, mut variance, mut bulk, mut largest) = (0.0, 0.0, 0.0, 0.0_f64);
        for depot in network.depots.iter().filter(|depot| depot.order_rate > 0.0) {
            let orders = depot.order_rate * network.lead_time;
            let size = usual_size(depot.sizes, orders, risk);
            let usual = depot.sizes.split(size).below;
            mean += orders * depot.sizes.mean();
            (bulk, variance) = (bulk + orders * usual[1], variance + orders * usual[2]);
            largest = largest.max(size);
        }
        variance += network.rate_variance * bulk * bulk;
        let units: Option<Vec<_>> =
            network.depots.iter().map(|x| x.sizes.discrete()?.unit()).collect();
        let unit = units.and_then(|mut units| {
            units.sort_by(f64::total_cmp);
            common_unit(&units)
        });
        let mut warehouse = Self {
            network,
            slots: Slots::new(network),
            base: unit.unwrap_or(network.depots[0].sizes.mean()),
            has_unit: unit.is_some(),
            mean,
            variance,
            reach: 0.0,
            highest: 0.0,
            own_power: 0,
            tables: HashMap::new(),
            latest: HashMap::new(),
        };
        // Under a fill rate, a direct order must find its whole size on the shelf.
        let by_volume = network.depots.iter().any(|x| matches!(x.goal, Goal::FillRate(_)));
        let extra = if by_volume { largest } else { 0.0 };
        let z = standard_normal::rough_upper_quantile(risk);
        let mut reach = bulk + (z + 1.0) * variance.sqrt() + 0.5 * largest;
        for _ in 0..MOST_DOUBLINGS {
            let given = if level < AMPLE * (reach + extra) { level } else { 0.0 };
            warehouse.reach_to((reach + extra).max(given))?;
            if let Some(quantile) = warehouse.quantile(risk).filter(|x| *x <= reach) {
                warehouse.highest = quantile + extra;
                return Ok(warehouse);
            }
            reach *= 2.0;
        }
        Err(Error::OutOfRange)
    }

    fn reach_to(&mut self, reach: f64) -> Result<(), Error> {
        if !(reach > 0.0 && reach.is_finite()) {
            return Err(Error::OutOfRange);
        }
        self.reach = reach;
        self.tables.clear();
        let coarser = if self.network.effort == Effort::Rough { ROUGHLY } else { 1.0 };
        self.own_power = self.power(reach * coarser / FEWEST_CELLS, coarser * ADDED_VARIANCE);
        let fits = self.blur(self.own_power) <= TOLERATED_VARIANCE * self.variance;
        if fits { Ok(()) } else { Err(Error::NetworkTooLarge) }
    }

    pub fn step(&self, power: i32) -> f64 {
        self.base * f64::from(power).exp2()
    }

    pub fn is_exact(&self, power: i32) -> bool {
        self.has_unit && power == 0
    }

    fn blur(&self, power: i32) -> f64 {
        let blur = |x: &Problem| blur(x, f64::INFINITY, self.step(power)) * self.network.lead_time;
        if self.is_exact(power) { 0.0 } else { self.network.depots.iter().map(blur).sum() }
    }

    /// The coarsest lattice with at most this step that adds at most this share to the variance,
    /// or else the finest that fits.
    pub fn power(&self, step: f64, added: f64) -> i32 {
        let cells = MOST_CELLS.min(MOST_TABLE_CELLS / self.slots.reached.len() as f64);
        let mut finest = (self.reach / cells / self.base).log2().ceil() as i32;
        if self.has_unit {
            finest = finest.max(0);
        }
        let mut power = ((step / self.base).log2().floor() as i32).max(finest);
        let per_step = 0.25 * self.network.lead_time;
        let orders: f64 = self.network.depots.iter().map(|x| per_step * x.order_rate).sum();
        while power > finest && orders * self.step(power).powi(2) > added * self.variance {
            power -= 1;
        }
        power
    }

    pub fn own_step(&self) -> f64 {
        self.step(self.own_power)
    }

    /// The nearest level that can be held.
    pub fn rounded(&self, level: f64) -> f64 {
        if self.has_unit { (level / self.base).round() * self.base } else { level }
    }

    /// The least level that demand exceeds with at most this chance, if the tables reach it.
    pub fn quantile(&mut self, risk: f64) -> Option<f64> {
        let (tables, mut below) = (self.tables(self.own_power), 0.0);
        let cell = tables.demand.values.iter().position(|chance| {
            below += chance;
            below >= 1.0 - risk
        })?;
        Some(cell as f64 * tables.step)
    }

    pub fn stock(&mut self, level: f64) -> WarehouseStock {
        let (on_hand, service_level) = match self.shortage(self.own_power, level) {
            Some(shortage) => (shortage.on_hand(), shortage.service_level),
            None => (level - self.mean, 1.0),
        };
        let cost = self.network.holding_cost * on_hand;
        let reorder_point = self.network.just_below(level);
        WarehouseStock { reorder_point, order_up_to: level, on_hand, cost, service_level }
    }

    /// How one more order would wait at a level that is worth trying.
    pub fn waits(&mut self, level: f64) -> Waits {
        let level = level.min(self.reach);
        let shortage = Shortage::new(self.tables(self.own_power), level);
        Waits::new(&shortage, &self.slots, self.network.lead_time)
    }

    /// None for a level that is never emptied.
    pub fn shortage(&mut self, power: i32, level: f64) -> Option<Rc<Shortage>> {
        if level > self.reach {
            return None;
        }
        if self.latest.get(&power).is_none_or(|latest| latest.level != level) {
            let shortage = Shortage::new(self.tables(power), level);
            self.latest.insert(power, Rc::new(shortage));
        }
        self.latest.get(&power).cloned()
    }

    /// A period's orders up to size `q`, on a lattice.
    pub fn orders(&self, depot: &Problem, q: f64, power: i32) -> Compound {
        let step = self.step(power);
        let mut cap = q.min(self.reach + MOST_CELLS * step);
        if depot.sizes.discrete().is_none() {
            cap = cap.min(depot.sizes.quantile(1.0 - RAREST_SHARE));
        }
        Lattice::with_step(step, self.is_exact(power), cap).compound(depot, 1.0, q)
    }

    fn tables(&mut self, power: i32) -> Rc<Tables> {
        if !self.tables.contains_key(&power) {
            self.tables.insert(power, Rc::new(self.new_tables(power)));
        }
        self.tables[&power].clone()
    }

    fn new_tables(&self, power: i32) -> Tables {
        let step = self.step(power);
        let cells = (self.reach / step) as usize + 3;
        let mut all = Orders::default();
        for depot in self.network.depots {
            let orders = self.orders(depot, f64::INFINITY, power);
            all.terms.extend(orders.terms);
            all.beyond += orders.beyond;
        }
        Tables::new(self.network, &self.slots, &all, cells, step, self.is_exact(power))
    }
}

/// The least chance of a shortage that the warehouse could want for this depot's sake.
fn risk(network: &Network, depot: &Problem) -> f64 {
    let risk = match depot.goal {
        Goal::ShortageCost(p) => network.holding_cost / (network.holding_cost + p),
        _ => depot.risk() / RARER,
    };
    risk.max(RAREST_SHARE * RARER * RARER * RARER)
}

/// The size above which orders are too rare to move a level with this risk.
pub fn usual_size(sizes: &Sizes, orders: f64, risk: f64) -> f64 {
    sizes.quantile(1.0 - (risk / (RARER * orders)).clamp(RAREST_SHARE, risk / RARER))
}

/// At most the variance that a lattice adds to a period's orders up to size `q`.
pub fn blur(depot: &Problem, q: f64, step: f64) -> f64 {
    let local = depot.sizes.split(q).below;
    depot.order_rate * step * local[1].min(0.25 * step * local[0])
}
