//! Many problems in one call, as columns of numbers.

use crate::guarded;
use crate::laws::Laws;
use breakqty_core::sizes::Sizes;
use breakqty_core::{self as engine, Error, Goal, Method, Policy, Problem, parallel};
use numpy::{PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::sync::Mutex;

/// The inputs, in the order of `INPUTS` in `_engine.py`. NaN stands for "not given".
const INPUTS: usize = 16;
/// The rows that could not be solved, with the reasons.
type Failures = Vec<(usize, &'static str)>;

#[derive(FromPyObject)]
pub enum Column<'py> {
    Many(PyReadonlyArray1<'py, f64>),
    One(f64),
}

#[derive(Clone, Copy)]
enum Task {
    Optimize,
    Evaluate,
    Cost,
    UpperBound,
    Lowest,
}

/// Does `task` for each of `rows` rows. A row that fails holds NaN and spoils no other.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    task: &str,
    method: &str,
    laws: Option<&Laws>,
    columns: [Column<'py>; INPUTS],
    rows: usize,
    threads: usize,
) -> PyResult<(Bound<'py, PyArray2<f64>>, Failures)> {
    let (task, width) = match task {
        "optimize" => (Task::Optimize, 15),
        "evaluate" => (Task::Evaluate, 15),
        "cost" => (Task::Cost, 4),
        "upper_bound" => (Task::UpperBound, 1),
        "lowest" => (Task::Lowest, 1),
        _ => return Err(PyValueError::new_err("unknown task")),
    };
    // A job is small enough to share out and to interrupt, and large enough to pay for a thread.
    let (method, rows_per_job) = match method {
        "exact" => (Method::Exact, 1),
        "normal" => (Method::Normal, if laws.is_some() { 8 } else { 128 }),
        "quick" => (Method::Quick, 128),
        _ => return Err(PyValueError::new_err("unknown method")),
    };
    let mut slices: [&[f64]; INPUTS] = [&[]; INPUTS];
    for (slice, column) in slices.iter_mut().zip(&columns) {
        *slice = match column {
            Column::One(value) => std::slice::from_ref(value),
            Column::Many(values) => values.as_slice()?,
        };
    }
    let output = PyArray2::zeros(py, [rows, width], false);
    let mut writable = output.readwrite();
    let jobs = writable.as_slice_mut()?.chunks_mut(rows_per_job * width).enumerate();
    let failures = Mutex::new(Vec::new());
    let work = |(job, results): (usize, &mut [f64])| {
        for (row, result) in (job * rows_per_job..).zip(results.chunks_mut(width)) {
            let inputs = || slices.map(|slice| slice[if slice.len() == 1 { 0 } else { row }]);
            let outcome = guarded(|| solve_row(task, method, laws, inputs(), result));
            if let Err(reason) = outcome.and_then(|solved| solved.map_err(Error::message)) {
                result.fill(f64::NAN);
                failures.lock().unwrap_or_else(|lock| lock.into_inner()).push((row, reason));
            }
        }
    };
    py.detach(|| {
        parallel::for_each(jobs, threads, work, || Python::attach(|py| py.check_signals()))
    })?;
    let mut failures = failures.into_inner().unwrap_or_default();
    failures.sort_unstable();
    drop(writable);
    Ok((output, failures))
}

fn solve_row(
    task: Task,
    method: Method,
    laws: Option<&Laws>,
    inputs: [f64; INPUTS],
    result: &mut [f64],
) -> Result<(), Error> {
    let [law, mean, sd, step, order_rate, rate_variance, lead_time, holding_cost, rest @ ..] =
        inputs;
    let [shortage_cost, service_level, fill_rate, c, k, min_local_share, q, level] = rest;
    let gamma;
    let sizes = match laws {
        Some(laws) => laws.0[law as usize].as_ref().ok_or(Error::OutOfRange)?,
        None => {
            gamma = Sizes::gamma(mean, sd, step)?;
            &gamma
        }
    };
    let goal = match (shortage_cost.is_nan(), service_level.is_nan()) {
        (false, _) => Goal::ShortageCost(shortage_cost),
        (_, false) => Goal::ServiceLevel(service_level),
        _ => Goal::FillRate(fill_rate),
    };
    let problem = Problem {
        sizes,
        order_rate,
        rate_variance: if rate_variance > 0.0 { rate_variance } else { 0.0 },
        lead_time,
        holding_cost,
        goal,
        direct_unit_cost: c,
        direct_order_cost: k,
        min_local_share,
        draft: false,
    };
    let level = (!level.is_nan()).then_some(level);
    match task {
        Task::Optimize => result.copy_from_slice(&fields(engine::optimize(&problem, method)?)),
        Task::Evaluate => {
            result.copy_from_slice(&fields(engine::evaluate(&problem, method, q, level)?))
        }
        Task::Cost => result.copy_from_slice(&engine::cost_at(&problem, method, q)?),
        Task::UpperBound => result[0] = engine::upper_bound(&problem)?,
        Task::Lowest => result[0] = problem.lowest_break_quantity(),
    }
    Ok(())
}

/// In the order of `OUTPUTS` in `_engine.py`.
fn fields(policy: Policy) -> [f64; 15] {
    [
        policy.break_quantity,
        policy.order_up_to,
        policy.cost,
        policy.inventory_cost,
        policy.direct_cost,
        policy.cost_without_rule,
        policy.saving,
        policy.local_share,
        policy.local_volume_share,
        policy.service_level,
        policy.fill_rate,
        policy.order_up_to_without_rule,
        policy.stock_freed,
        policy.direct_orders,
        policy.direct_units,
    ]
}
