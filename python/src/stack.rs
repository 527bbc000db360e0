//! Many small matrices of doubles at once.

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rainbow_count::Approximation;

#[pyclass(frozen)]
pub struct Stack {
    stack: rainbow_count::Stack,
    order: usize,
}

#[pymethods]
impl Stack {
    /// `None` for an order that needs the general way.
    #[staticmethod]
    fn of_order(order: usize, is_hafnian: bool, loops: bool) -> Option<Self> {
        let stack = match is_hafnian {
            true => rainbow_count::Stack::hafnians(order, loops),
            false => rainbow_count::Stack::permanents(order),
        };
        Some(Self { stack: stack?, order })
    }

    /// Three doubles for each matrix: the real part, the imaginary part and the error bound.
    fn evaluate<'py>(
        &self,
        doubles: &Bound<'py, PyAny>,
        is_complex: bool,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let py = doubles.py();
        let entries = PyBuffer::<f64>::get(doubles)?.to_vec(py)?;
        if !entries.len().is_multiple_of(self.order.pow(2) * (1 + usize::from(is_complex))) {
            return Err(PyValueError::new_err("the last matrix is incomplete"));
        }
        let bytes = py.detach(|| {
            let values =
                if is_complex { self.stack.complex(&entries) } else { self.stack.real(&entries) };
            Vec::from_iter(
                values.iter().map(|x| [x.real, x.imaginary, x.error].map(f64::to_ne_bytes)),
            )
        });
        Ok(PyBytes::new(py, bytes.as_flattened().as_flattened()))
    }
}

#[pyfunction]
pub fn right_digits(real: f64, imaginary: f64, error: f64, is_complex: bool) -> Option<String> {
    Approximation::new(real, imaginary, error).text(is_complex)
}
