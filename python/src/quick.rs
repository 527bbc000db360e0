//! Small permanents of float arrays, without the cost of exact entries.

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

/// With fewer entries the work is over sooner than another thread could take the GIL.
const BRIEF: usize = 15 * 15;

/// The value, its logarithm, the seconds and the nonzeros; `None` where the general way is needed.
#[pyfunction]
pub fn quick_permanent(array: &Bound<PyAny>) -> Option<(String, Option<f64>, f64, usize)> {
    let (py, buffer) = (array.py(), PyBuffer::<f64>::get(array).ok()?);
    let entries = buffer.to_vec(py).ok()?;
    let count = || rainbow_count::quick_permanent(&entries);
    let report = if entries.len() <= BRIEF { count() } else { py.detach(count) }?;
    Some((report.value?, report.ln, report.seconds, report.input.nonzeros?))
}
