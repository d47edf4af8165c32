//! A depot's level and cost, given the warehouse's level. Then the depots are independent.

use super::Network;
use super::circle::{self, Circle, Spectrum};
use super::shortage::Shortage;
use super::slots::Slots;
use super::warehouse::{self, MOST_CELLS, Warehouse};
use crate::compound::Compound;
use crate::exact::{Demand, Level};
use crate::network::Effort;
use crate::special::standard_normal;
use crate::{Error, Goal, Problem};
use multiversion::multiversion;
use realfft::num_complex::Complex64;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

const MOST_DOUBLINGS: usize = 40;
/// A warehouse that runs out more rarely than this is ample.
const AMPLE: f64 = 1e-5;
/// A target that is missed by less than this is met.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
pub enum Fineness {
    Draft,
    /// The final figures of a rough search.
    Rough,
    Full,
}

impl Fineness {
    /// The share that the lattice may add to a variance, and the least cells up to the level.
    fn lattice(self) -> (f64, f64) {
        match self {
            Self::Draft => (0.03, 32.0),
            Self::Rough => (0.01, 96.0),
            Self::Full => (1e-3, 512.0),
        }
    }

    /// A slot in which the warehouse runs out more rarely than this share of the risk is passed over.
    fn least_chance(self) -> f64 {
        match self {
            Self::Draft => 3e-3,
            Self::Rough => 1e-3,
            Self::Full => 1e-7,
        }
    }
}

#[derive(Clone)]
pub struct Outcome {
    pub level: Level,
    /// Of the direct orders' wait for stock, per period.
    pub waiting_cost: f64,
    cost: f64,
    /// Whether the warehouse meets the depot's target on the direct orders, if there are any.
    pub allowed: bool,
}

impl Outcome {
    pub fn allowed_cost(&self) -> f64 {
        if self.allowed { self.cost } else { f64::INFINITY }
    }
}

/// A depot under one break quantity, on the lattice that suits it.
struct Laid {
    power: i32,
    local: Compound,
    /// Local orders up to this size count in the spread of demand.
    usual: f64,
    /// Those of the latest circle, which the next warehouse level mostly uses again.
    spectra: RefCell<Option<Rc<Spectra>>>,
}

/// What a depot's local orders bring on one circle, whatever the warehouse's level.
struct Spectra {
    /// ψ
    exponent: Spectrum,
    /// The demand in one slot.
    per_slot: Spectrum,
    /// For each horizon, the demand that one more slot within the lead time adds to it.
    growth: Vec<Spectrum>,
}

pub struct Depots<'a> {
    pub network: &'a Network<'a>,
    pub warehouse: Warehouse<'a>,
    laid: HashMap<(usize, u64, bool), Rc<Laid>>,
    all_orders: HashMap<(usize, i32), Rc<Compound>>,
    /// The searches with the rule and without it try many of the same.
    drafts: HashMap<(usize, u64, u64), f64>,
}

impl<'a> Depots<'a> {
    /// They serve for the warehouse levels worth trying, and for `level`.
    pub fn new(network: &'a Network<'a>, level: f64) -> Result<Self, Error> {
        network.depots.iter().try_for_each(Level::check_goal)?;
        let warehouse = Warehouse::new(network, level)?;
        Ok(Self {
            network,
            warehouse,
            laid: HashMap::new(),
            all_orders: HashMap::new(),
            drafts: HashMap::new(),
        })
    }

    /// How closely the chosen levels are worked out.
    pub fn in_full(&self) -> Fineness {
        if self.network.effort == Effort::Rough { Fineness::Rough } else { Fineness::Full }
    }

    fn laid(&mut self, i: usize, q: f64, fineness: Fineness) -> Rc<Laid> {
        let (problem, warehouse) = (&self.network.depots[i], &self.warehouse);
        let lay = || {
            let orders = problem.order_rate * problem.horizon();
            let usual = warehouse::usual_size(problem.sizes, orders, problem.risk()).min(q);
            let (_, variance) =
                problem.demand_moments(&problem.sizes.split(usual), problem.horizon());
            let (added, cells) = fineness.lattice();
            let mut step = first_top(problem, usual, problem.horizon()) / cells;
            let finest = step * cells / MOST_CELLS;
            let blur = |step: f64| warehouse::blur(problem, q, step) * problem.horizon();
            while step > finest && blur(step) > added * variance {
                step *= 0.8;
            }
            let power =
                warehouse.power(if step > 0.0 { step } else { warehouse.own_step() }, added);
            Rc::new(Laid {
                power,
                local: warehouse.orders(problem, q, power),
                usual,
                spectra: RefCell::default(),
            })
        };
        self.laid.entry((i, q.to_bits(), fineness == Fineness::Draft)).or_insert_with(lay).clone()
    }

    /// Depot `i` with break quantity `q` and the given level, or else the best.
    pub fn outcome(
        &mut self,
        i: usize,
        warehouse_level: f64,
        q: f64,
        level: Option<f64>,
        fineness: Fineness,
    ) -> Result<Outcome, Error> {
        let problem = &self.network.depots[i];
        let laid = self.laid(i, q, fineness);
        let shortage = self.warehouse.shortage(laid.power, warehouse_level);
        let (waiting, allowed) = self.waiting(i, q, &laid, shortage.as_deref());
        let level = match shortage.filter(|x| 1.0 - x.service_level >= AMPLE && waiting[0] > 0.0) {
            Some(shortage) => {
                let supplied =
                    Supplied { depots: self, problem, laid: &laid, shortage: &shortage, fineness };
                supplied.level(q, waiting[0], level)?
            }
            None => {
                level.map_or_else(|| Level::best(problem, q), |x| Level::fixed(problem, q, x))?
            }
        };
        let waiting_cost =
            if let Goal::ShortageCost(p) = problem.goal { p * waiting[1] } else { 0.0 };
        let own = problem.inventory_cost(&level.stock) + problem.direct_cost(&level.split);
        Ok(Outcome { level, waiting_cost, cost: own + waiting_cost, allowed })
    }

    /// Depot `i`'s cost on a coarse lattice; infinite if it may not have break quantity `q`.
    pub fn draft(&mut self, i: usize, warehouse_level: f64, q: f64) -> Result<f64, Error> {
        let key = (i, warehouse_level.to_bits(), q.to_bits());
        if let Some(cost) = self.drafts.get(&key) {
            return Ok(*cost);
        }
        let is_costed = self.network.depots[i].goal.is_cost();
        let cost = if is_costed || self.allows(i, warehouse_level, q, Fineness::Draft) {
            self.outcome(i, warehouse_level, q, None, Fineness::Draft)?.allowed_cost()
        } else {
            f64::INFINITY
        };
        self.drafts.insert(key, cost);
        Ok(cost)
    }

    /// Whether depot `i` may have break quantity `q`, which takes no transform to tell.
    pub fn allows(&mut self, i: usize, warehouse_level: f64, q: f64, fineness: Fineness) -> bool {
        let problem = &self.network.depots[i];
        if let Goal::ServiceLevel(target) = problem.goal {
            let ships_direct = problem.order_rate * problem.sizes.split(q).above[1] > 0.0;
            return !ships_direct || self.is_in_stock(warehouse_level, target);
        }
        let laid = self.laid(i, q, fineness);
        let shortage = self.warehouse.shortage(laid.power, warehouse_level);
        self.waiting(i, q, &laid, shortage.as_deref()).1
    }

    fn is_in_stock(&mut self, warehouse_level: f64, target: f64) -> bool {
        self.warehouse.stock(warehouse_level).service_level >= target - ROUNDING
    }

    /// The mean units that wait at the warehouse for the depot and for its direct orders; and
    /// whether those orders get its target.
    fn waiting(
        &mut self,
        i: usize,
        q: f64,
        laid: &Laid,
        shortage: Option<&Shortage>,
    ) -> ([f64; 2], bool) {
        let Some(shortage) = shortage else { return ([0.0; 2], true) };
        let (problem, lead_time) = (&self.network.depots[i], self.network.lead_time);
        let (warehouse, split) = (&self.warehouse, problem.sizes.split(q));
        let step = warehouse.step(laid.power);
        let local = shortage.served(&laid.local).map(|cells| cells * step);
        let for_depot = (problem.order_rate * split.below[1] * lead_time - local[0]).max(0.0);
        let volume = problem.order_rate * split.above[1];
        if volume == 0.0 {
            return ([for_depot, 0.0], true);
        }
        let every = || Rc::new(warehouse.orders(problem, f64::INFINITY, laid.power));
        let all = shortage.served(self.all_orders.entry((i, laid.power)).or_insert_with(every));
        let direct = [0, 1].map(|k| all[k] * step - local[k]);
        let allowed = match problem.goal {
            Goal::ShortageCost(_) => true,
            Goal::ServiceLevel(target) => self.is_in_stock(shortage.level, target),
            Goal::FillRate(target) => {
                direct[0] - direct[1] >= (target - ROUNDING) * volume * lead_time.min(1.0)
            }
        };
        ([for_depot, (volume * lead_time - direct[0]).clamp(0.0, volume * lead_time)], allowed)
    }
}

/// A depot whose warehouse may run out.
struct Supplied<'a> {
    depots: &'a Depots<'a>,
    problem: &'a Problem<'a>,
    laid: &'a Laid,
    shortage: &'a Shortage,
    fineness: Fineness,
}

impl Supplied<'_> {
    /// `owed` is the mean that the warehouse owes it.
    fn level(&self, q: f64, owed: f64, given: Option<f64>) -> Result<Level, Error> {
        let (problem, warehouse) = (self.problem, &self.depots.warehouse);
        let step = warehouse.step(self.laid.power);
        let per_period = problem.order_rate * problem.sizes.split(q).below[1];
        let is_draft = self.fineness == Fineness::Draft;
        let needs_fill_rate = !is_draft || matches!(problem.goal, Goal::FillRate(_));
        let periods = problem.horizon() + 2.0 * owed / per_period;
        let mut top = given.unwrap_or_else(|| first_top(problem, self.laid.usual, periods));
        for _ in 0..MOST_DOUBLINGS {
            if top / step > 16.0 * MOST_CELLS {
                return Err(Error::NetworkTooLarge);
            }
            let circle = Circle::for_cells((top / step) as usize + 4);
            let horizons = [problem.horizon(), problem.lead_time];
            let horizons = &horizons[..1 + usize::from(needs_fill_rate)];
            let mut demands = self.shortfalls(&circle, horizons).into_iter().zip(horizons).map(
                |(chances, &t)| {
                    let exact = warehouse.is_exact(self.laid.power);
                    let blur =
                        if exact { 0.0 } else { (warehouse::blur(problem, q, step) * t).sqrt() };
                    Demand::from_chances(problem, t, q, step, blur, chances).owing(owed)
                },
            );
            let (after, before) = (demands.next().expect("one per horizon"), demands.next());
            if let Some(level) = Level::of(problem, q, after, before, given, is_draft) {
                return Ok(level);
            }
            top = 2.0 * circle.cells() as f64 * step - 4.0 * step;
        }
        Err(Error::OutOfRange)
    }

    fn spectra(&self, circle: &Circle, horizons: &[f64]) -> Rc<Spectra> {
        let mut latest = self.laid.spectra.borrow_mut();
        latest.take_if(|spectra| spectra.exponent.len() != circle.cells() / 2 + 1);
        let new = || {
            let (slots, local) = (&self.depots.warehouse.slots, &self.laid.local);
            let exponent = circle.exponent(&local.terms, local.beyond);
            let own_variance = self.problem.rate_variance - self.depots.network.rate_variance;
            let share = if slots.is_certain() { 1.0 } else { 1.0 / slots.per_lead_time };
            let growth = |t: &f64| circle::exp(&circle::mixed(&exponent, *t, own_variance), share);
            let growth = horizons.iter().map(growth).collect();
            Rc::new(Spectra { per_slot: circle::exp(&exponent, slots.length), growth, exponent })
        };
        latest.get_or_insert_with(new).clone()
    }

    /// For each horizon, the distribution of Z: what the warehouse owes, plus local demand in it.
    fn shortfalls(&self, circle: &Circle, horizons: &[f64]) -> Vec<Vec<f64>> {
        let (slots, local): (&Slots, _) = (&self.depots.warehouse.slots, &self.laid.local);
        let spectra = self.spectra(circle, horizons);
        let Spectra { exponent, per_slot, growth } = &*spectra;
        let out = self.shortage.running_out(slots);
        let rest = circle::exp(exponent, out.rest_of_slot);
        let mut demands = vec![circle.constant(1.0); horizons.len()];
        let mut sums = vec![circle.constant(slots.chance_of(0)); horizons.len()];

        // Horner's rule over the slots: what was cut short earlier has had more orders join it.
        let (mut owed, mut cut) = (circle.constant(0.0), circle.constant(0.0));
        let (mut table, mut in_stock) = (vec![0.0; circle.cells()], 1.0);
        for (j, runs_out) in out.chances.iter().enumerate() {
            if runs_out * slots.reached[j] > self.fineness.least_chance() * self.problem.risk() {
                self.shortage.cut_from(out, j, local, &mut table);
                circle.transform(&mut table, &mut cut);
                circle::multiply_add(&mut owed, per_slot, &cut);
                in_stock -= runs_out;
            } else if in_stock < 1.0 {
                circle::multiply(&mut owed, per_slot);
            }
            let chance = slots.chance_of(j + 1);
            if slots.is_certain() && chance == 0.0 {
                continue;
            }
            for ((sum, demand), growth) in sums.iter_mut().zip(&mut demands).zip(growth) {
                circle::multiply(demand, growth);
                add_ending(sum, chance, demand, in_stock, &owed, &rest);
            }
        }
        sums.into_iter().map(|sum| circle.table(sum)).collect()
    }
}

/// Adds the case that the lead time ends here: the `demand`, and what is owed unless in stock.
#[multiversion(targets("x86_64+avx2+fma"))]
fn add_ending(
    sum: &mut [Complex64],
    chance: f64,
    demand: &[Complex64],
    in_stock: f64,
    owed: &[Complex64],
    rest: &[Complex64],
) {
    for ((sum, demand), (owed, rest)) in sum.iter_mut().zip(demand).zip(owed.iter().zip(rest)) {
        *sum += demand * (owed * rest + in_stock) * chance;
    }
}

/// The best level for so many periods is probably below this.
fn first_top(problem: &Problem, usual: f64, periods: f64) -> f64 {
    let (mean, variance) = problem.demand_moments(&problem.sizes.split(usual), periods);
    let z = standard_normal::rough_upper_quantile(problem.risk()).max(0.0);
    let large_order = if problem.goal.is_cost() { 0.25 } else { 0.75 };
    mean + (z + 0.7) * variance.sqrt() + large_order * usual
}
