//! The columns that a batch takes, by name, and the problem that one row of them describes.

use crate::laws::{Laws, OtherLaws};
use breakqty_core::network::Effort;
use breakqty_core::sizes::Sizes;
use breakqty_core::{Error, Exceptions, Goal, Levels, Part, Problem, Rule, Terms};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A column as Python gives it.
#[derive(FromPyObject)]
pub enum Given<'py> {
    One(f64),
    Many(PyReadonlyArray1<'py, f64>),
}

/// A value for each row, or one for all. NaN stands for "not given", as does an absent column.
#[derive(Clone, Copy)]
pub struct Column<'a>(&'a [f64]);

impl Default for Column<'_> {
    fn default() -> Self {
        Self(&[f64::NAN])
    }
}

impl Column<'_> {
    pub fn at(self, row: usize) -> f64 {
        if let [only] = self.0 { *only } else { self.0[row] }
    }

    pub fn given(self, row: usize) -> Option<f64> {
        Some(self.at(row)).filter(|value| !value.is_nan())
    }
}

/// Makes [`Inputs`] from one list of the columns, whose names in Python are those of the fields.
macro_rules! inputs {
    ($($(#[$about:meta])* $access:vis $name:ident,)*) => {
        #[derive(Default)]
        pub struct Inputs<'a> {
            $($(#[$about])* $access $name: Column<'a>,)*
            /// The columns with a value for each row, other than the break quantity.
            varying: Vec<Column<'a>>,
        }

        impl<'a> Inputs<'a> {
            fn named(&mut self, name: &str) -> PyResult<&mut Column<'a>> {
                match name {
                    $(stringify!($name) => Ok(&mut self.$name),)*
                    _ => Err(PyValueError::new_err(format!("unknown column {name}"))),
                }
            }
        }
    };
}

inputs! {
    /// The place of the row's law among the tabulated ones.
    pub law,
    size_mean,
    size_sd,
    size_step,
    order_rate,
    rate_variance,
    lead_time,
    holding_cost,
    shortage_cost,
    service_level,
    fill_rate,
    direct_unit_cost,
    direct_order_cost,
    split_lines,
    /// The lines per period in the row's law of key accounts' lines, and of those taken along.
    kept_rate,
    taken_rate,
    /// The place of both those laws.
    exception_law,
    min_local_share,
    always_local,
    pack_size,
    min_order_quantity,
    replenishment_cost,
    lead_time_sd,
    /// Asks for the points of a min/max curve, or a network's, from drafts alone.
    pub is_sketch,
    pub break_quantity,
    reorder_point,
    order_up_to,
    pub warehouse_lead_time,
    pub warehouse_holding_cost,
    pub warehouse_rate_variance,
    warehouse_pack_size,
    warehouse_min_order_quantity,
    warehouse_replenishment_cost,
    warehouse_lead_time_sd,
    pub to_order,
    /// Asks for a quicker search, under min/max or with a warehouse.
    is_rough,
    warehouse_is_thorough,
    warehouse_reorder_point,
    warehouse_order_up_to,
    /// In a network, marks a row as a point on the curve of the depot at this place.
    pub depot,
}

impl<'a> Inputs<'a> {
    pub fn new(columns: &'a [(String, Given<'_>)], rows: usize) -> PyResult<Self> {
        let mut inputs = Self::default();
        for (name, given) in columns {
            let values = match given {
                Given::One(value) => std::slice::from_ref(value),
                Given::Many(values) => values.as_slice()?,
            };
            if values.len() != 1 && values.len() != rows {
                return Err(PyValueError::new_err(format!("column {name} must have {rows} rows")));
            }
            *inputs.named(name)? = Column(values);
            if values.len() > 1 && name != "break_quantity" {
                inputs.varying.push(Column(values));
            }
        }
        Ok(inputs)
    }

    pub fn gamma(&self, row: usize) -> Result<Sizes, Error> {
        Sizes::gamma(self.size_mean.at(row), self.size_sd.at(row), self.size_step.at(row))
    }

    pub fn problem<'s>(&self, row: usize, sizes: &'s Sizes, others: OtherLaws<'s>) -> Problem<'s> {
        let columns =
            [self.pack_size, self.min_order_quantity, self.replenishment_cost, self.lead_time_sd];
        let terms = terms(columns, row);
        let part = |laws: Option<&'s Laws>, rate: Column| {
            let sizes = laws?.0[self.exception_law.at(row) as usize].as_ref()?;
            Some(Part { sizes, rate: rate.given(row).filter(|rate| *rate > 0.0)? })
        };
        let rule = Rule::new(self.direct_unit_cost.at(row), self.direct_order_cost.at(row));
        Problem {
            sizes,
            order_rate: self.order_rate.at(row),
            rate_variance: self.rate_variance.given(row).unwrap_or(0.0).max(0.0),
            lead_time: self.lead_time.at(row),
            holding_cost: self.holding_cost.at(row),
            goal: self.goal(row),
            rule: rule.splitting(self.split_lines.at(row) == 1.0),
            exceptions: Exceptions {
                kept: part(others.0, self.kept_rate),
                taken: part(others.1, self.taken_rate),
            },
            min_local_share: self.min_local_share.at(row),
            always_local: self.always_local.given(row).unwrap_or(0.0),
            terms,
            draft: self.asks_for_drafts(row) && !terms.are_free(),
        }
    }

    /// A network has an [`Effort`] of its own for a rough search.
    fn asks_for_drafts(&self, row: usize) -> bool {
        let is_single_site = self.warehouse_lead_time.given(row).is_none();
        self.is_sketch.at(row) == 1.0 || (is_single_site && self.is_rough.at(row) == 1.0)
    }

    pub fn warehouse_terms(&self, row: usize) -> Terms {
        let (pack, minimum) = (self.warehouse_pack_size, self.warehouse_min_order_quantity);
        terms([pack, minimum, self.warehouse_replenishment_cost, self.warehouse_lead_time_sd], row)
    }

    pub fn warehouse_levels(&self, row: usize) -> Option<Levels> {
        let order_up_to = self.warehouse_order_up_to.given(row)?;
        Some(Levels { reorder_point: self.warehouse_reorder_point.given(row), order_up_to })
    }

    pub fn effort(&self, row: usize) -> Effort {
        match (self.is_rough.at(row), self.warehouse_is_thorough.at(row)) {
            (1.0, _) => Effort::Rough,
            (_, 1.0) => Effort::Thorough,
            _ => Effort::Usual,
        }
    }

    pub fn levels(&self, row: usize) -> Option<Levels> {
        let order_up_to = self.order_up_to.given(row)?;
        Some(Levels { reorder_point: self.reorder_point.given(row), order_up_to })
    }

    /// Whether two rows differ in nothing but the break quantity.
    pub fn are_alike(&self, one: usize, other: usize) -> bool {
        self.varying.iter().all(|column| column.at(one).to_bits() == column.at(other).to_bits())
    }

    fn goal(&self, row: usize) -> Goal {
        if let Some(cost) = self.shortage_cost.given(row) {
            Goal::ShortageCost(cost)
        } else if let Some(target) = self.service_level.given(row) {
            Goal::ServiceLevel(target)
        } else {
            Goal::FillRate(self.fill_rate.at(row))
        }
    }
}

/// A row's terms, from their columns in the order of the fields.
fn terms([pack, minimum, cost, sd]: [Column; 4], row: usize) -> Terms {
    let free = Terms::FREE;
    Terms {
        pack_size: pack.given(row).unwrap_or(free.pack_size),
        min_order_quantity: minimum.given(row).unwrap_or(free.min_order_quantity),
        replenishment_cost: cost.given(row).unwrap_or(free.replenishment_cost),
        lead_time_sd: sd.given(row).unwrap_or(free.lead_time_sd),
    }
}
