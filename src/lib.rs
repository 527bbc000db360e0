//! Counts rainbow spanning trees, perfect matchings, permanents and mixed discriminants.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod arith;
mod control;
mod count;
mod data;
mod draw;
mod error;
mod estimate;
mod exact;
mod families;
mod io;
mod kernel;
mod matroid;
mod names;
mod options;
mod report;

pub use control::{Observer, Progress};
pub use count::{Shard, inspect};
pub use data::{Columns, Edge, Graph, Input, Matrix, Number, ProblemKind};
pub use error::{Error, ErrorKind};
pub use families::Family;
pub use io::{InputFormat, Inputs, ReadOptions, read, read_path};
pub use matroid::{InputSummary, Problem, Rules, Uncolored, Unimodularity};
pub use options::{Method, Options, Precision};
pub use report::{
    Bounds, Checkpoint, Inspection, Interval, Kind, Marginal, Marginals, Prediction, Presence,
    Report, Samples,
};
pub use {nalgebra, petgraph};
