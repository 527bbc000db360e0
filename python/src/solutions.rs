//! The library's list of solutions, one at a time.

use pyo3::prelude::*;

#[pyclass]
pub struct Solutions(pub rainbow_count::Solutions);

#[pymethods]
impl Solutions {
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<Vec<usize>> {
        self.0.next()
    }
}
