//! The library's errors as Python exceptions.

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;
use rainbow_count::{Error, ErrorKind};

pyo3::create_exception!(
    rainbow_count,
    OutOfReachError,
    PyValueError,
    "The request is sound, but over a limit of size, memory or time."
);

pub fn to_python(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::OutOfReach => OutOfReachError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}
