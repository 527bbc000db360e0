//! The library's inputs, from lists and from the content of files.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString};
use rainbow_count::{Columns, Graph, Input as Data, Matrix, Number};

use crate::error::to_python;
use crate::keywords::{self, Keywords};

/// A float, an integer of 64 bits, or any other rational as text.
type Scalar<'py> = Bound<'py, PyAny>;
type SparseMatrix<'py> = (usize, usize, Vec<(usize, usize, Scalar<'py>)>);

#[pyclass(frozen)]
pub struct Input(pub Data);

#[pymethods]
impl Input {
    /// What the numbers in samples and marginals stand for.
    fn elements<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let list = match &self.0 {
            Data::Graph(graph) => {
                let edges = graph.edges().enumerate().map(|(i, e)| (e.source, e.target, i));
                Vec::from_iter(edges).into_pyobject(py)?
            }
            Data::Matrix(matrix) => Vec::from_iter(matrix.nonzeros()).into_pyobject(py)?,
            _ => return Ok(None),
        };
        Ok(Some(list))
    }
}

fn number(scalar: &Scalar) -> PyResult<Number> {
    if let Ok(float) = scalar.cast::<PyFloat>() {
        Number::try_from(float.value()).map_err(to_python)
    } else if let Ok(text) = scalar.cast::<PyString>() {
        text.to_str()?.parse().map_err(to_python)
    } else {
        Ok(scalar.extract::<i64>()?.into())
    }
}

fn matrix((rows, columns, entries): SparseMatrix) -> PyResult<Matrix> {
    let entries = entries.iter().map(|(i, j, value)| Ok((*i, *j, number(value)?)));
    Matrix::from_entries(rows, columns, entries.collect::<PyResult<Vec<_>>>()?).map_err(to_python)
}

#[pyfunction]
pub fn of_graph(
    vertices: Vec<String>,
    edges: Vec<(String, String, Option<String>, Scalar)>,
) -> PyResult<Input> {
    let mut graph = Graph::new();
    vertices.iter().for_each(|name| graph.add_vertex(name));
    for (source, target, color, weight) in &edges {
        let weight = number(weight)?;
        graph.add_weighted_edge(source, target, color.as_deref(), weight).map_err(to_python)?;
    }
    Ok(Input(Data::Graph(graph)))
}

#[pyfunction]
pub fn of_matrix(sparse: SparseMatrix) -> PyResult<Input> {
    Ok(Input(Data::Matrix(matrix(sparse)?)))
}

#[pyfunction]
pub fn of_columns(sparse: SparseMatrix, colors: Vec<Option<String>>) -> PyResult<Input> {
    Ok(Input(Data::Columns(Columns::new(matrix(sparse)?, colors).map_err(to_python)?)))
}

#[pyfunction]
pub fn of_matrices(all: Vec<SparseMatrix>) -> PyResult<Input> {
    Ok(Input(Data::Matrices(all.into_iter().map(matrix).collect::<PyResult<_>>()?)))
}

#[pyfunction]
pub fn of_file(py: Python, name: &str, content: &[u8], keywords: &Keywords) -> PyResult<Input> {
    let options = keywords::read_options(keywords)?;
    let first_two = py.detach(|| {
        rainbow_count::read(name, content, &options)?.take(2).collect::<Result<Vec<_>, _>>()
    });
    let [only] = <[Data; 1]>::try_from(first_two.map_err(to_python)?).map_err(|_| {
        PyValueError::new_err(format!(
            "{name}: the file holds several graphs; pass one at a time, or use the rainbow command"
        ))
    })?;
    Ok(Input(only))
}
