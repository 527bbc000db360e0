//! The way from a problem to a report: reduce and split, choose a method for each factor, count.

mod estimation;
mod inspection;
mod outcome;
pub(crate) mod planner;
mod shard;

use dashu_ratio::RBig;

use crate::arith::{is_negative, product};
use crate::control::{Control, Observer, Slice, supervise, unobserved};
use crate::error::{Error, Result};
use crate::exact::{self, Job, METHODS, Task};
use crate::matroid::{Body, Factor, Matroid, Problem, Reduced, Solved, reduce};
use crate::options::{Method, Options};
use crate::report::Report;
pub use inspection::inspect;
use outcome::Outcome;
use planner::{Choices, affordable_seconds, quick_seconds, refuse_if_hopeless};
pub use shard::Shard;

/// The exact methods whose work splits into independent parts.
const SHARDABLE: [Method; 2] = [Method::Glynn, Method::InclusionExclusion];

impl Problem {
    /// Counts, exactly or by estimation as the options say.
    ///
    /// Estimates are unbiased. One that misses its accuracy, or whose interval is in doubt, is still
    /// returned, with `converged` false and the reason in its notes.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) for bad options or a method that does not suit the
    /// problem; [`OutOfReach`](crate::ErrorKind::OutOfReach) beyond the time limit or memory.
    pub fn count(&self, options: &Options) -> Result<Report> {
        self.count_with(options, &mut unobserved)
    }

    /// [`Problem::count`] with an observer, which sees the progress and may stop the run.
    ///
    /// # Errors
    /// As for [`Problem::count`], and [`Interrupted`](crate::ErrorKind::Interrupted).
    pub fn count_with(&self, options: &Options, observer: &mut dyn Observer) -> Result<Report> {
        supervise(options, observer, |control| {
            Run { problem: self, options, shard: None, control }.outcome()?.into_report()
        })
    }

    fn task(&self) -> Option<Task<'_>> {
        match &self.body {
            Body::Matroid(matroid) => Some(Task::Matroid(matroid)),
            Body::Forms(forms) => Some(Task::Forms(forms)),
            Body::Zero(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
struct Run<'a> {
    problem: &'a Problem,
    options: &'a Options,
    shard: Option<Slice>,
    control: &'a Control,
}

/// The product of the forced columns' weights and of the factors of rank 1, which are plain sums,
/// and the factors that are left.
pub(crate) fn split_off_constant(matroid: &Matroid, reduced: Reduced) -> (RBig, Vec<Factor>) {
    let (plain, hard): (Vec<_>, _) =
        reduced.factors.into_iter().partition(|factor| factor.matroid.rank == 1);
    let sums =
        plain.iter().map(|factor| factor.matroid.weights.iter().fold(RBig::ZERO, |sum, w| sum + w));
    let forced = reduced.forced.iter().map(|&e| matroid.weights[e].clone());
    (product(&forced.chain(sums).collect::<Vec<_>>()), hard)
}

impl Run<'_> {
    fn slice(self) -> Slice {
        self.shard.unwrap_or(Slice::WHOLE)
    }

    fn outcome(self) -> Result<Outcome> {
        let (method, control) = (self.options.method, self.control);
        self.check_method()?;
        let mut outcome = Outcome::new(self.problem, method);
        // Built first, so that a graph too large for its memory is refused before any other work.
        let paper = self.paper_sampler()?;
        match self.problem.solve(control)? {
            Solved::Zero(reason) => {
                outcome.constant = RBig::ZERO;
                outcome.is_integral = true;
                outcome.remarks.note(reason);
            }
            _ if self.problem.rank() == 0 => {}
            Solved::Forms(forms) => {
                let is_left = method.is_estimator()
                    || !self.count_exactly(&[Task::Forms(forms)], &mut outcome)?.is_empty();
                if is_left {
                    self.estimate_forms(forms, &mut outcome)?;
                }
            }
            Solved::Matroid { matroid, .. } if method == Method::Enumerate => {
                self.count_exactly(&[Task::Matroid(matroid)], &mut outcome)?;
            }
            Solved::Matroid { matroid, basis } => {
                let reduced = reduce(matroid, &basis, control)?;
                let description = describe(matroid, &reduced);
                let (constant, factors) = split_off_constant(matroid, reduced);
                if let Some(sampler) = paper {
                    self.estimate_unreduced(sampler, matroid, &constant, &factors, &mut outcome)?;
                } else {
                    outcome.constant = constant;
                    description.into_iter().for_each(|text| outcome.remarks.note(text));
                    self.count_factors(&factors, &mut outcome)?;
                }
            }
        }
        outcome.seconds = control.seconds();
        Ok(outcome)
    }

    fn check_method(self) -> Result<()> {
        let (method, Some(task)) = (self.options.method, self.problem.task()) else {
            return Ok(());
        };
        exact::check_scope(method, task).map_err(|scope| {
            let kind = self.problem.kind;
            Error::invalid(format!(
                "{method} cannot do `{kind}`: {scope}; --method exact picks one that can"
            ))
        })?;
        match task {
            Task::Matroid(matroid) if method.is_estimator() && matroid.has_negative_weights() => {
                Err(Error::invalid(format!(
                    "{} is negative, and estimators need nonnegative entries; --method exact takes either sign",
                    self.problem
                        .name_entry(matroid.weights.iter().position(is_negative).unwrap_or(0))
                )))
            }
            _ => Ok(()),
        }
    }

    fn count_factors(self, factors: &[Factor], outcome: &mut Outcome) -> Result<()> {
        let tasks: Vec<_> = factors.iter().map(|factor| Task::Matroid(&factor.matroid)).collect();
        let left = match self.options.method.is_estimator() {
            true => (0..factors.len()).collect(),
            false => self.count_exactly(&tasks, outcome)?,
        };
        if left.is_empty() {
            return Ok(());
        }
        if left.len() < factors.len() {
            let exact = factors.len() - left.len();
            outcome
                .remarks
                .note(format!("Factors counted exactly: {exact}; estimated: {}.", left.len()));
        }
        self.estimate_guided(&left.into_iter().map(|i| &factors[i]).collect::<Vec<_>>(), outcome)
    }

    /// Counts the tasks that must or quickly can be counted exactly, and returns the others.
    fn count_exactly(self, tasks: &[Task], outcome: &mut Outcome) -> Result<Vec<usize>> {
        let (options, control) = (self.options, self.control);
        let is_auto = options.method == Method::Auto;
        let methods = match options.method {
            Method::Exact if self.shard.is_some() => &SHARDABLE[..],
            Method::Auto | Method::Exact => &METHODS[..],
            _ => std::slice::from_ref(&options.method),
        };
        control.begin("planning");
        let (quick, mut spent) = (quick_seconds(options), 0.0);
        let mut planned = Vec::new();
        for (i, &task) in tasks.iter().enumerate() {
            let is_optional = is_auto
                && match task {
                    Task::Matroid(matroid) => !matroid.has_negative_weights(),
                    Task::Forms(forms) => {
                        forms.order() > 12
                            && forms.factor(control).is_ok_and(|(_, blurred)| blurred.is_none())
                    }
                };
            let to_beat = if is_optional { quick } else { f64::INFINITY };
            // Only the merged shards would show that terms of either sign had cancelled.
            let may_cancel =
                matches!(task, Task::Matroid(matroid) if matroid.has_negative_weights());
            let may_round = !(outcome.is_integral || self.shard.is_some() && may_cancel);
            planned.push((
                i,
                Choices::new(task, methods, may_round, to_beat, control),
                is_optional,
            ));
            control.check()?;
        }
        planned.sort_by(|a, b| a.1.seconds().total_cmp(&b.1.seconds()));
        let (chosen, slow): (Vec<_>, Vec<_>) =
            planned.iter().partition(|(_, choices, is_optional)| {
                spent += choices.seconds();
                spent <= quick || !is_optional
            });
        let required: Vec<_> = chosen.iter().filter(|task| !task.2).map(|task| &task.1).collect();
        refuse_if_hopeless(&required, self.slice().total, options)?;

        control.begin("counting");
        let mut left: Vec<_> = slow.iter().map(|task| task.0).collect();
        let total: f64 = chosen.iter().map(|task| task.1.seconds()).sum();
        for (i, choices, is_optional) in chosen {
            let job = Job {
                control,
                slice: self.slice(),
                share: choices.seconds() / total,
                patience: 0.0,
            };
            match choices
                .run(job, if *is_optional { quick } else { affordable_seconds(options) })?
            {
                Ok((method, partial)) => {
                    outcome.method = method.name().into();
                    outcome.exact.push(partial);
                }
                Err(_) if *is_optional => left.push(*i),
                Err(cause) => return Err(planner::out_of_reach(&cause)),
            }
        }
        left.sort_unstable();
        Ok(left)
    }
}

fn describe(matroid: &Matroid, reduced: &Reduced) -> Option<String> {
    let (forced, factors) = (reduced.forced.len(), reduced.factors.len());
    let dropped =
        matroid.len() - forced - reduced.factors.iter().map(|f| f.matroid.len()).sum::<usize>();
    let largest = reduced.factors.iter().map(|factor| factor.matroid.rank).max().unwrap_or(0);
    (dropped + forced > 0 || factors > 1).then(|| {
        let rest = match factors {
            0 => "nothing else is left".into(),
            1 => format!("the rest has rank {largest}"),
            _ => format!(
                "the rest splits into {factors} independent factors, of rank up to {largest}"
            ),
        };
        format!(
            "Reduction: {dropped} of {} are in no solution and {forced} in all; {rest}.",
            matroid.len()
        )
    })
}
