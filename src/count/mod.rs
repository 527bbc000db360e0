//! The way from a problem to a report: reduce and split, choose a method for each factor, count.

mod estimation;
mod exactly;
mod inspection;
mod outcome;
pub(crate) mod planner;
mod quick_permanent;
mod shard;
mod verdict;

use dashu_base::BitTest;
use dashu_ratio::RBig;

use crate::arith::decimal::MANY_FACTORS;
use crate::arith::{is_negative, product};
use crate::control::{Control, Observer, Slice, supervise, unobserved};
use crate::error::{Error, Result};
use crate::exact::Partial;
use crate::matroid::{Body, Factor, Matroid, Problem, Reduced, Shape, Solved, reduce};
use crate::methods::Task;
use crate::options::{Method, Options};
use crate::report::Report;
pub use inspection::inspect;
use outcome::Outcome;
pub use quick_permanent::quick_permanent;
pub use shard::Shard;

/// Up to this many columns, with weights of this many bits, a count is first tried without threads.
const SMALL_COLUMNS: usize = 150;
const SMALL_BITS: usize = 128;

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
        let count = |control: &Control| {
            Run { problem: self, options, shard: None, control }.outcome()?.into_report()
        };
        options.validate()?;
        let is_brief = self.is_small() && !options.method.is_estimator();
        match is_brief.then(|| count(&Control::inline(options))) {
            Some(Ok(report)) => Ok(report),
            Some(Err(_)) | None => supervise(options, observer, count),
        }
    }

    fn is_small(&self) -> bool {
        let is_short =
            |x: &RBig| x.numerator().bit_len().max(x.denominator().bit_len()) <= SMALL_BITS;
        match &self.body {
            Body::Matroid(matroid) => {
                matroid.len().max(matroid.rank) <= SMALL_COLUMNS
                    && matroid.weights.iter().all(is_short)
            }
            Body::Forms(_) => false,
            Body::Zero(_) => true,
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

/// The forced columns' weights with the factors of rank 1, which are plain sums, and the factors that
/// are left.
pub(crate) fn split_off_constant(matroid: &Matroid, reduced: Reduced) -> (Vec<RBig>, Vec<Factor>) {
    let (plain, hard): (Vec<_>, _) =
        reduced.factors.into_iter().partition(|factor| factor.matroid.rank == 1);
    let sums =
        plain.iter().map(|factor| factor.matroid.weights.iter().fold(RBig::ZERO, |sum, w| sum + w));
    let forced = reduced.forced.iter().map(|&e| matroid.weights[e].clone());
    (forced.chain(sums).filter(|x| !x.is_one()).collect(), hard)
}

impl Run<'_> {
    fn slice(self) -> Slice {
        self.shard.unwrap_or(Slice::WHOLE)
    }

    fn outcome(self) -> Result<Outcome> {
        let mut outcome = Outcome::new(self.problem, self.options.method);
        match &self.problem.body {
            Body::Zero(reason) => outcome.set_zero(reason.clone()),
            Body::Forms(forms) => {
                self.check_method(Task::Forms(forms))?;
                self.solve_and_count(None, &mut outcome)?;
            }
            Body::Matroid(matroid) => {
                let shape = Shape::of(matroid, &[]);
                let whole = Task::Model(shape.model(matroid));
                self.check_method(whole)?;
                if !self.count_unreduced(shape.model(matroid), &mut outcome)? {
                    self.solve_and_count(Some(whole), &mut outcome)?;
                }
            }
        }
        outcome.seconds = self.control.seconds();
        Ok(outcome)
    }

    /// `whole` is the problem as `enumerate` sees it.
    fn solve_and_count(self, whole: Option<Task>, outcome: &mut Outcome) -> Result<()> {
        let (method, control) = (self.options.method, self.control);
        // Built first, so that a graph too large for its memory is refused before any other work.
        let paper = self.paper_sampler()?;
        match self.problem.solve(control)? {
            Solved::Zero(reason) => outcome.set_zero(reason),
            Solved::Forms(_) | Solved::Matroid { .. } if self.problem.rank() == 0 => {}
            Solved::Forms(forms) => {
                if method.is_estimator()
                    || !self.count_exactly(&[Task::Forms(forms)], outcome)?.is_empty()
                {
                    self.estimate_forms(forms, outcome)?;
                }
            }
            Solved::Matroid { .. } if method == Method::Enumerate => {
                self.count_exactly(whole.as_slice(), outcome)?;
            }
            Solved::Matroid { matroid, basis } => {
                let reduced = reduce(matroid, &basis, control)?;
                let description = describe(matroid, &reduced);
                let (constants, factors) = split_off_constant(matroid, reduced);
                if let Some(sampler) = paper {
                    return self.estimate_unreduced(
                        sampler,
                        matroid,
                        &product(&constants),
                        &factors,
                        outcome,
                    );
                }
                if outcome.is_integral || self.shard.is_some() || constants.len() <= MANY_FACTORS {
                    outcome.constant = product(&constants);
                } else {
                    outcome.exact.extend(constants.into_iter().map(Partial::exact));
                }
                description.into_iter().for_each(|text| outcome.remarks.note(text));
                self.count_factors(&factors, outcome)?;
            }
        }
        Ok(())
    }

    /// Refuses a method that does not suit the problem. A polynomial one may yet suit its factors.
    fn check_method(self, whole: Task) -> Result<()> {
        let method = self.options.method;
        if method.as_exact().is_some_and(|exact| !exact.is_polynomial && !exact.serves(whole)) {
            return Err(self.unsuited());
        }
        let Task::Model(model) = whole else { return Ok(()) };
        match model.columns().weights.iter().position(is_negative).filter(|_| method.is_estimator())
        {
            Some(negative) => Err(Error::invalid(format!(
                "{} is negative, and estimators need nonnegative entries; --method exact takes either sign",
                self.problem.name_entry(negative)
            ))),
            None => Ok(()),
        }
    }

    fn unsuited(self) -> Error {
        let (method, kind) = (self.options.method, self.problem.kind);
        Error::invalid(format!(
            "{method} cannot do `{kind}`: it is for {}; --method exact picks one that can",
            method.scope()
        ))
    }

    fn count_factors(self, factors: &[Factor], outcome: &mut Outcome) -> Result<()> {
        let tasks: Vec<_> = factors.iter().map(|factor| Task::Model(factor.model())).collect();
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
        self.estimate_factors(&left.into_iter().map(|i| &factors[i]).collect::<Vec<_>>(), outcome)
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
