//! Tabulated size laws, built once and solved many times.

use crate::guarded;
use breakqty_core::parallel;
use breakqty_core::sizes::{Sizes, Table, distinct};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// With fewer sizes than this in all, one thread is quicker.
const THREADS_PAY_FROM: usize = 20_000;

/// A list of size laws; a law without sizes is `None`.
#[pyclass(frozen, module = "breakqty._core")]
pub struct Laws(pub Vec<Option<Sizes>>);

/// The laws of key accounts' lines, and of the small lines that leave with their order.
pub type OtherLaws<'a> = (Option<&'a Laws>, Option<&'a Laws>);
/// The same as Python gives them.
pub type GivenLaws<'py> = (Option<Bound<'py, Laws>>, Option<Bound<'py, Laws>>);

pub fn borrowed<'a>(given: &'a GivenLaws) -> OtherLaws<'a> {
    (given.0.as_ref().map(Bound::get), given.1.as_ref().map(Bound::get))
}

#[pymethods]
impl Laws {
    /// Law i has the sizes and weights from `offsets[i]` up to `offsets[i + 1]`.
    #[staticmethod]
    fn observed(
        py: Python<'_>,
        sizes: PyReadonlyArray1<'_, f64>,
        weights: PyReadonlyArray1<'_, f64>,
        offsets: Vec<usize>,
        threads: usize,
    ) -> PyResult<Self> {
        let (sizes, weights) = (sizes.as_slice()?, weights.as_slice()?);
        let mut laws: Vec<_> = offsets.windows(2).map(|_| None).collect();
        let build = |(law, ends): (&mut Option<Sizes>, &[usize])| {
            let table = || {
                let (sizes, weights) = (&sizes[ends[0]..ends[1]], &weights[ends[0]..ends[1]]);
                weights
                    .iter()
                    .any(|w| *w > 0.0)
                    .then(|| Sizes::Table(Table::observed(sizes, weights)))
            };
            *law = guarded(table).ok().flatten();
        };
        let threads = if sizes.len() > THREADS_PAY_FROM { threads } else { 1 };
        let jobs = laws.iter_mut().zip(offsets.windows(2));
        py.detach(|| {
            parallel::for_each(jobs, threads, build, |_| Python::attach(|py| py.check_signals()))
        })?;
        Ok(Self(laws))
    }

    /// One law, tabulated from its distribution function.
    #[staticmethod]
    fn tabulated(
        sizes: PyReadonlyArray1<'_, f64>,
        masses: PyReadonlyArray1<'_, f64>,
        second_moment: f64,
        discrete: bool,
    ) -> PyResult<Self> {
        let (sizes, masses) = (sizes.as_slice()?, masses.as_slice()?);
        let build = if discrete { Table::observed } else { Table::continuous };
        let table = guarded(|| build(sizes, masses).with_second_moment(second_moment));
        Ok(Self(vec![Some(Sizes::Table(table.map_err(PyValueError::new_err)?))]))
    }
}

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// Each item's different sizes: every order's place among them, and their items and sizes.
#[pyfunction]
pub fn distinct_sizes<'py>(
    py: Python<'py>,
    item: PyReadonlyArray1<'py, u32>,
    size: PyReadonlyArray1<'py, f64>,
) -> PyResult<(Array<'py, i64>, Array<'py, i64>, Array<'py, f64>)> {
    let (item, size) = (item.as_slice()?, size.as_slice()?);
    let found = py.detach(|| guarded(|| distinct(item, size))).map_err(PyValueError::new_err)?;
    Ok((
        found.of_order.into_pyarray(py),
        found.items.into_pyarray(py),
        found.sizes.into_pyarray(py),
    ))
}
