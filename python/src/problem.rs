//! Counting and drawing, with the GIL released and signals heeded.

use std::ops::ControlFlow;

use pyo3::prelude::*;
use rainbow_count::{Error, Observer, Options, Progress, Shard};
use serde::Serialize;

use crate::error::to_python;
use crate::input::Input;
use crate::keywords::{self, Keywords};

#[pyclass(frozen)]
pub struct Problem {
    problem: rainbow_count::Problem,
    options: Options,
}

#[pymethods]
impl Problem {
    #[new]
    fn new(
        py: Python,
        input: &Input,
        quotas: Vec<(String, String)>,
        keywords: &Keywords,
    ) -> PyResult<Self> {
        let (kind, options) = (keywords::problem_kind(keywords)?, keywords::options(keywords)?);
        let rules = keywords::rules(&quotas, keywords)?;
        let problem = py.detach(|| rainbow_count::Problem::new(kind, &input.0, &rules));
        Ok(Self { problem: problem.map_err(to_python)?, options })
    }

    fn count(&self, py: Python) -> PyResult<String> {
        interruptible(py, |observer| self.problem.count_with(&self.options, observer).map(json))
    }

    fn count_shard(&self, py: Python, index: u32, total: u32) -> PyResult<String> {
        interruptible(py, |observer| {
            Ok(self.problem.count_shard(index, total, &self.options, observer)?.to_json())
        })
    }

    fn sample(&self, py: Python, count: usize) -> PyResult<String> {
        interruptible(py, |observer| self.problem.sample(count, &self.options, observer).map(json))
    }

    fn marginals(&self, py: Python) -> PyResult<String> {
        interruptible(py, |observer| self.problem.marginals(&self.options, observer).map(json))
    }
}

#[pyfunction]
pub fn merge(py: Python, shards: Vec<String>) -> PyResult<String> {
    let read = |(index, text): (u32, &String)| Shard::from_json(&format!("shard {index}"), text);
    py.detach(|| Shard::merge(&(1..).zip(&shards).map(read).collect::<Result<Vec<_>, _>>()?))
        .map(json)
        .map_err(to_python)
}

fn json(record: impl Serialize) -> String {
    serde_json::to_string(&record).expect("a result holds only strings and numbers")
}

/// Runs `work` without the GIL, and stops it as soon as a signal handler raises.
fn interruptible(
    py: Python,
    work: impl FnOnce(&mut dyn Observer) -> Result<String, Error> + Send,
) -> PyResult<String> {
    py.detach(|| {
        let mut signals = Ok(());
        let result = work(&mut |_: Progress| {
            if signals.is_ok() {
                signals = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
            }
            if signals.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        // A stopped estimate still has a result, but the exception must reach the caller.
        signals.and_then(|()| result.map_err(to_python))
    })
}
