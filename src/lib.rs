//! Counts rainbow spanning trees, perfect matchings, permanents and mixed discriminants.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod data;
mod error;
mod io;
mod names;

pub use data::{Columns, Edge, Graph, Input, Matrix, Number, ProblemKind};
pub use error::{Error, ErrorKind};
pub use {nalgebra, petgraph};
