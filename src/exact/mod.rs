//! Exact methods. Each makes a plan that predicts its cost, from operation counts alone.

mod enumerate;
mod frontier;
mod glynn;
mod inclusion_exclusion;
mod integers;
mod partial;
mod polarization;

use crate::control::{Control, MEMORY_BUDGET, Slice};
use crate::error::Result;
use crate::matroid::{Forms, Matroid};
use crate::options::Method;
pub(crate) use frontier::{Diagram, diagram};
pub(crate) use partial::Partial;

/// Predictions are for this many cores on any machine, so that plans do not depend on it.
const CORES: f64 = 2.0;
/// More tasks than this could not be numbered, let alone run.
const MAX_TASKS: f64 = 1e18;

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub control: &'a Control,
    pub slice: Slice,
    /// This job's share of the progress bar.
    pub share: f64,
    /// A method whose cost is only estimated gives up after this many seconds' worth of operations.
    pub patience: f64,
}

/// A value, or why a method cannot deliver it. Another method may.
pub(crate) type Feasible<T> = std::result::Result<T, String>;

pub(crate) trait Plan: Send + Sync {
    fn seconds(&self) -> f64;
    fn run(&self, job: Job) -> Result<Feasible<Partial>>;
}

pub(crate) type Plans<'a> = Feasible<Vec<Box<dyn Plan + 'a>>>;

#[derive(Clone, Copy)]
pub(crate) enum Task<'a> {
    Matroid(&'a Matroid),
    Forms(&'a Forms),
}

/// The exact methods, those that are quickest to plan first.
pub(crate) const METHODS: [Method; 4] =
    [Method::Glynn, Method::InclusionExclusion, Method::Frontier, Method::Enumerate];

/// What planning may assume.
#[derive(Clone, Copy)]
pub(crate) struct Brief<'a> {
    pub control: &'a Control,
    /// Whether the result is shown rounded anyway, so that floating point may do.
    pub may_round: bool,
    /// The seconds that the best plan so far needs, which no search for a better one should exceed.
    pub to_beat: f64,
}

/// Whether the method is made for this sort of problem, at any size.
pub(crate) fn check_scope(method: Method, task: Task) -> Feasible<()> {
    let scope = match (method, task) {
        (Method::Glynn, Task::Matroid(matroid)) if matroid.is_permanent() => return Ok(()),
        (Method::Glynn, _) => "permanents and matchings",
        (Method::Frontier, Task::Matroid(matroid)) if matroid.edges().is_some() => return Ok(()),
        (Method::Frontier, _) => "graphs and permanents",
        (Method::Enumerate, Task::Forms(_)) => "graphs, permanents and bases",
        _ => return Ok(()),
    };
    Err(format!("it is for {scope}"))
}

/// The ways in which `method` can do the task.
pub(crate) fn plans<'a>(method: Method, task: Task<'a>, brief: Brief) -> Plans<'a> {
    check_scope(method, task)?;
    match (method, task) {
        (_, Task::Forms(forms)) => polarization::plans(forms),
        (Method::Glynn, Task::Matroid(matroid)) => glynn::plans(matroid, brief),
        (Method::Frontier, Task::Matroid(matroid)) => frontier::plans(matroid, brief),
        (Method::Enumerate, Task::Matroid(matroid)) => enumerate::plans(matroid, brief),
        (_, Task::Matroid(matroid)) => inclusion_exclusion::plans(matroid),
    }
}

/// Below this many seconds an exact rational is worth its cost even when it is shown rounded.
const WORTH_ROUNDING: f64 = 0.1;

fn too_many_tasks() -> String {
    format!("it would split into more than {MAX_TASKS:e} tasks")
}
