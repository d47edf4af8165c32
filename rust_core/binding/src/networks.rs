//! Many networks in one call. Each has some rows of the named columns: a row for each depot, and
//! for the task "cost" then one for each point that is asked for.

use crate::attempted;
use crate::inputs::{Given, Inputs};
use crate::laws::{GivenLaws, Laws, OtherLaws, borrowed};
use crate::outputs::{self, Output};
use crate::table::{self, Solution};
use breakqty_core::Error;
use breakqty_core::network::{self, Network};
use breakqty_core::sizes::Sizes;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::ops::Range;

/// Network i has the rows from `offsets[i]` up to `offsets[i + 1]`. `laws` has one entry for all
/// rows, or one for each. A network that fails holds NaN in all its rows.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "Python passes them by place")]
pub fn solve_networks<'py>(
    py: Python<'py>,
    task: &str,
    laws: Vec<Option<Bound<'py, Laws>>>,
    others: GivenLaws<'py>,
    columns: &Bound<'py, PyDict>,
    offsets: Vec<usize>,
    threads: usize,
    done: Option<Py<PyAny>>,
) -> PyResult<Solution<'py>> {
    let columns: Vec<(String, Given)> = columns.items().extract()?;
    let inputs = &Inputs::new(&columns, offsets.last().copied().unwrap_or(0))?;
    let laws = laws.iter().map(|laws| laws.as_ref().map(Bound::get)).collect();
    let batch = Batch { inputs, laws, others: borrowed(&others), offsets, threads, done };
    let quantities = |rows: Range<usize>| -> Vec<f64> {
        let depots = rows.filter(|row| inputs.depot.given(*row).is_none());
        depots.map(|row| inputs.break_quantity.at(row)).collect()
    };
    match task {
        "optimize" | "compare" => {
            batch.run(py, outputs::DEPOT_POLICY, |network, _| network.optimize())
        }
        "evaluate" | "price" => batch.run(py, outputs::DEPOT_POLICY, |network, rows| {
            network.evaluate(&network::Given {
                warehouse: inputs.warehouse_levels(rows.start),
                break_quantities: &quantities(rows.clone()),
                levels: &rows.map(|row| inputs.levels(row)).collect::<Vec<_>>(),
                compares: task == "evaluate",
            })
        }),
        "cost" => batch.run(py, outputs::CURVE_POINT, |network, rows| {
            let (warehouse, planned) =
                (inputs.warehouse_levels(rows.start), quantities(rows.clone()));
            let plan = network::Given {
                warehouse,
                break_quantities: &planned,
                levels: &[],
                compares: false,
            };
            let is_sketch = inputs.is_sketch.at(rows.start) == 1.0;
            let point =
                |row| Some((inputs.depot.given(row)? as usize, inputs.break_quantity.at(row)));
            network.costs(&plan, &rows.filter_map(point).collect::<Vec<_>>(), is_sketch)
        }),
        _ => Err(PyValueError::new_err("unknown task")),
    }
}

struct Batch<'a> {
    inputs: &'a Inputs<'a>,
    laws: Vec<Option<&'a Laws>>,
    others: OtherLaws<'a>,
    offsets: Vec<usize>,
    threads: usize,
    /// Is told how many rows have begun.
    done: Option<Py<PyAny>>,
}

impl Batch<'_> {
    /// A network's results go into its last rows.
    fn run<'py, T>(
        &self,
        py: Python<'py>,
        outputs: &[Output<T>],
        task: impl Fn(&Network, Range<usize>) -> Result<Vec<T>, Error> + Sync,
    ) -> PyResult<Solution<'py>> {
        table::fill(py, outputs, &self.offsets, self.threads, self.done.as_ref(), |rows, cells| {
            match attempted(|| self.with_network(rows.clone(), |x| task(x, rows.clone()))) {
                Ok(results) => {
                    for (cells, result) in
                        cells.rchunks_mut(outputs.len()).zip(results.iter().rev())
                    {
                        table::write_row(cells, outputs, result);
                    }
                    Vec::new()
                }
                Err(reason) => rows.map(|row| (row, reason)).collect(),
            }
        })
    }

    fn with_network<T>(
        &self,
        rows: Range<usize>,
        task: impl FnOnce(&Network) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (inputs, first) = (self.inputs, rows.start);
        let rows: Vec<_> = rows.filter(|row| inputs.depot.given(*row).is_none()).collect();
        let laws = |row: usize| self.laws[if self.laws.len() == 1 { 0 } else { row }];
        let gamma = |&row: &usize| laws(row).is_none().then(|| inputs.gamma(row)).transpose();
        let gammas: Vec<Option<Sizes>> = rows.iter().map(gamma).collect::<Result<_, _>>()?;
        let problem = |(&row, gamma): (&usize, _)| {
            let tabulated = laws(row).and_then(|x| x.0[inputs.law.at(row) as usize].as_ref());
            let sizes = tabulated.or(Option::as_ref(gamma)).ok_or(Error::OutOfRange)?;
            Ok(inputs.problem(row, sizes, self.others))
        };
        task(&Network {
            depots: &rows.iter().zip(&gammas).map(problem).collect::<Result<Vec<_>, _>>()?,
            lead_time: inputs.warehouse_lead_time.at(first),
            holding_cost: inputs.warehouse_holding_cost.at(first),
            rate_variance: inputs.warehouse_rate_variance.given(first).unwrap_or(0.0),
            terms: inputs.warehouse_terms(first),
            to_order: inputs.to_order.at(first) == 1.0,
            effort: inputs.effort(first),
        })
    }
}
