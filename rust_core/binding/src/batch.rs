//! Many problems in one call, as named columns of numbers.

use crate::attempted;
use crate::inputs::{Given, Inputs};
use crate::laws::{GivenLaws, Laws, OtherLaws, borrowed};
use crate::outputs::{self, Output};
use crate::table::{self, Solution};
use breakqty_core::{self as engine, Error, Method, POINTS_TOGETHER, Problem};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Does `task` for each of `rows` rows. A row that fails holds NaN and spoils no other.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "Python passes them by place")]
pub fn solve<'py>(
    py: Python<'py>,
    task: &str,
    method: &str,
    laws: Option<&Laws>,
    others: GivenLaws<'py>,
    columns: &Bound<'py, PyDict>,
    rows: usize,
    threads: usize,
    done: Option<Py<PyAny>>,
) -> PyResult<Solution<'py>> {
    let method = match method {
        "exact" => Method::Exact,
        "normal" => Method::Normal,
        "quick" => Method::Quick,
        _ => return Err(PyValueError::new_err("unknown method")),
    };
    let columns: Vec<(String, Given)> = columns.items().extract()?;
    let inputs = &Inputs::new(&columns, rows)?;
    let batch = Batch {
        inputs,
        laws,
        others: borrowed(&others),
        rows,
        rows_per_job: rows_per_job(method, laws),
        threads,
        done,
    };
    match task {
        "optimize" => {
            batch.run(py, outputs::POLICY, |problem, _| engine::optimize(problem, method))
        }
        "compare" => {
            batch.run(py, outputs::COMPARISON, |problem, _| engine::compare(problem, method))
        }
        "evaluate" => batch.run(py, outputs::POLICY, |problem, row| {
            engine::evaluate(problem, method, inputs.break_quantity.at(row), inputs.levels(row))
        }),
        "price" => batch.run(py, outputs::POLICY, |problem, row| {
            engine::price(problem, method, inputs.break_quantity.at(row), inputs.levels(row))
        }),
        "cost" if method == Method::Exact => batch.exact_costs(py),
        "cost" => batch.run(py, outputs::CURVE_POINT, |problem, row| {
            engine::costs_at(problem, method, &[inputs.break_quantity.at(row)])?[0]
        }),
        "upper_bound" => {
            batch.run(py, outputs::UPPER_BOUND, |problem, _| engine::upper_bound(problem))
        }
        "margin" => batch.run(py, outputs::MARGIN, |problem, row| {
            engine::margin(problem, method, inputs.break_quantity.at(row))
        }),
        "lowest" => {
            batch.run(py, outputs::LOWEST, |problem, _| Ok(problem.lowest_break_quantity()))
        }
        _ => Err(PyValueError::new_err("unknown task")),
    }
}

/// A job is small enough to share out and to interrupt, and large enough to pay for a thread.
fn rows_per_job(method: Method, laws: Option<&Laws>) -> usize {
    match method {
        Method::Exact => 1,
        Method::Normal if laws.is_some() => 8,
        Method::Normal | Method::Quick => 128,
    }
}

struct Batch<'a> {
    inputs: &'a Inputs<'a>,
    laws: Option<&'a Laws>,
    others: OtherLaws<'a>,
    rows: usize,
    rows_per_job: usize,
    threads: usize,
    /// Is told how many rows have begun.
    done: Option<Py<PyAny>>,
}

impl Batch<'_> {
    fn run<'py, T>(
        &self,
        py: Python<'py>,
        outputs: &[Output<T>],
        task: impl Fn(&Problem, usize) -> Result<T, Error> + Sync,
    ) -> PyResult<Solution<'py>> {
        let offsets: Vec<_> =
            (0..self.rows).step_by(self.rows_per_job).chain([self.rows]).collect();
        table::fill(py, outputs, &offsets, self.threads, self.done.as_ref(), |rows, cells| {
            let solve = |row| attempted(|| self.with_problem(row, |problem| task(problem, row)));
            table::write_rows(rows.clone(), cells, outputs, rows.map(solve))
        })
    }

    /// Neighbouring points on one problem's curve are a job together.
    fn exact_costs<'py>(&self, py: Python<'py>) -> PyResult<Solution<'py>> {
        // Going from the end keeps a curve's highest points, which cost the most, in one job.
        let (mut offsets, mut end) = (vec![self.rows], self.rows);
        for row in (0..self.rows).rev() {
            if row == 0 || end - row == POINTS_TOGETHER || !self.inputs.are_alike(row - 1, row) {
                offsets.push(row);
                end = row;
            }
        }
        offsets.reverse();
        let outputs = outputs::CURVE_POINT;
        table::fill(py, outputs, &offsets, self.threads, self.done.as_ref(), |rows, cells| {
            let quantities: Vec<_> =
                rows.clone().map(|row| self.inputs.break_quantity.at(row)).collect();
            let costs = |problem: &Problem| engine::costs_at(problem, Method::Exact, &quantities);
            match attempted(|| self.with_problem(rows.start, costs)) {
                Ok(points) => {
                    let points = points.into_iter().map(|point| point.map_err(Error::message));
                    table::write_rows(rows, cells, outputs, points)
                }
                Err(reason) => rows.map(|row| (row, reason)).collect(),
            }
        })
    }

    /// Lends the row's problem to `task`, since a Gamma law lives only as long as its row.
    fn with_problem<T>(
        &self,
        row: usize,
        task: impl FnOnce(&Problem) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let inputs = self.inputs;
        let sizes = match self.laws {
            Some(laws) => laws.0[inputs.law.at(row) as usize].as_ref().ok_or(Error::OutOfRange)?,
            None => &inputs.gamma(row)?,
        };
        task(&inputs.problem(row, sizes, self.others))
    }
}
