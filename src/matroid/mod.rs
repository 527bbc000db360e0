//! Temporary outline of the public calls.
#![allow(missing_docs, unused_variables)]
mod rules;
mod summary;
use crate::*;
pub use rules::{Rules, Uncolored};
pub use summary::InputSummary;
crate::names::named_enum! {
    pub enum Unimodularity ("unimodularity") { Proved = "proved", Sampled = "sampled", }
}
pub struct Problem;
pub struct Shard;
impl Problem {
    /// `kind: None` infers the problem as interface.md says, and adds a note saying which.
    pub fn new(kind: Option<ProblemKind>, input: &Input, rules: &Rules) -> Result<Self, Error> {
        todo!()
    }
    pub fn trees(graph: &Graph, rules: &Rules) -> Result<Self, Error> {
        todo!()
    }
    pub fn cotrees(graph: &Graph, rules: &Rules) -> Result<Self, Error> {
        todo!()
    }
    pub fn matchings(graph: &Graph) -> Result<Self, Error> {
        todo!()
    }
    pub fn permanent(matrix: &Matrix) -> Result<Self, Error> {
        todo!()
    }
    pub fn bases(columns: &Columns, rules: &Rules) -> Result<Self, Error> {
        todo!()
    }
    pub fn discriminant(matrices: &[Matrix]) -> Result<Self, Error> {
        todo!()
    }
    pub fn kind(&self) -> ProblemKind {
        todo!()
    }
    pub fn forms(&self) -> Result<Vec<nalgebra::DMatrix<f64>>, Error> {
        todo!()
    }
    pub fn count(&self, options: &Options) -> Result<Report, Error> {
        todo!()
    }
    pub fn count_with(
        &self,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Result<Report, Error> {
        todo!()
    }
    pub fn count_shard(
        &self,
        index: u32,
        total: u32,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Result<Shard, Error> {
        todo!()
    }
    pub fn sample(
        &self,
        count: usize,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Result<Samples, Error> {
        todo!()
    }
    pub fn marginals(
        &self,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Result<Marginals, Error> {
        todo!()
    }
}
impl Shard {
    pub fn to_json(&self) -> String {
        todo!()
    }
    pub fn from_json(name: &str, text: &str) -> Result<Self, Error> {
        todo!()
    }
    pub fn merge(shards: &[Shard]) -> Result<Report, Error> {
        todo!()
    }
}
/// Never fails because the input poses no countable problem: that becomes a note.
pub fn inspect(
    kind: Option<ProblemKind>,
    input: &Input,
    rules: &Rules,
    observer: &mut dyn Observer,
) -> Result<Inspection, Error> {
    todo!()
}
