//! Random solutions and the probabilities of edges, factor by factor.

mod by_counting;
mod by_particles;
mod wilson;

use crate::control::{Control, Observer, supervise};
use crate::count::planner::{self, affordable_seconds};
use crate::data::Remarks;
use crate::error::{Error, Result};
use crate::estimate::{Purpose, Stream, Tuning, stream, unconstrained_chances};
use crate::exact::frontier::{Diagram, diagram};
use crate::matroid::{Factor, Matroid, Problem, Reduced, Solved, reduce};
use crate::options::{Method, Options};
use crate::report::{Kind, Marginal, Marginals, Presence, Samples};

/// The edges of all samples together: about a gigabyte.
const MAX_SAMPLED_EDGES: usize = 100_000_000;

/// One factor's part of the job.
#[derive(Clone, Copy)]
struct Part<'a> {
    factor: &'a Factor,
    matroid: &'a Matroid,
    tuning: Tuning,
    /// The predicted seconds that exact work may take; zero rules it out.
    exact_seconds: f64,
    must_be_exact: bool,
    control: &'a Control,
}

impl Part<'_> {
    fn diagram(self) -> Option<Diagram> {
        (self.exact_seconds > 0.0)
            .then(|| diagram(self.factor.model(), self.exact_seconds, self.control))?
    }

    /// `count` solutions by their columns' origins, if any exact way is quick enough.
    fn exact_samples(self, count: usize, rng: &mut Stream) -> Result<Option<Vec<Vec<u32>>>> {
        if let Some(trees) =
            (self.exact_seconds > 0.0).then(|| wilson::draw(self, count, rng)).flatten()
        {
            return Ok(Some(trees));
        }
        let Some(diagram) = self.diagram() else { return by_counting::draw(self, count, rng) };
        let solution = |_| {
            self.control.check()?;
            Ok(Some(diagram.draw(rng).into_iter().map(|e| self.matroid.origin[e]).collect()))
        };
        (0..count).map(solution).collect()
    }

    /// Each column's probability, if any exact way is quick enough.
    fn exact_chances(self) -> Result<Option<Vec<f64>>> {
        let is_free = self.exact_seconds > 0.0 && self.matroid.is_unconstrained();
        let by_resistance =
            is_free.then(|| unconstrained_chances(self.matroid, self.control)).flatten();
        match by_resistance.or_else(|| Some(self.diagram()?.chances(self.matroid.len()))) {
            None => by_counting::chances(self),
            found => Ok(found),
        }
    }

    fn refuse_if_exact(self) -> Result<()> {
        match self.must_be_exact {
            true => Err(planner::out_of_reach(
                "the many counts that this needs would outlast --time-limit",
            )),
            false => Ok(()),
        }
    }
}

impl Problem {
    /// Draws `count` solutions, each in proportion to its weight.
    ///
    /// Where an exact method is in reach they are independent, and their law is exact. Otherwise
    /// they are resampled from the guided estimator's particles, and are so only in the limit of
    /// many particles; [`Samples::converged`] says whether there were enough.
    ///
    /// # Errors
    /// Mixed discriminants and negative entries, which define no law; a method other than `auto`,
    /// `exact`, `estimate` or `guided`; and the limits of [`Problem::count_with`].
    pub fn sample(
        &self,
        count: usize,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Result<Samples> {
        if count.saturating_mul(self.rank().max(8)) > MAX_SAMPLED_EDGES {
            return Err(Error::out_of_reach(format!(
                "the samples may hold {MAX_SAMPLED_EDGES} edges in all; lower --count"
            )));
        }
        supervise(options, observer, |control| {
            let (seed, mut remarks) = (options.seed_or_random(), self.remarks.clone());
            let (mut solutions, mut kind, mut converged) = (Vec::new(), Kind::Exact, true);
            if let Some((matroid, reduced)) =
                self.reduced_for_drawing(options, &mut remarks, control)?
            {
                solutions = vec![
                    reduced
                        .forced
                        .iter()
                        .map(|&e| matroid.origin[e] as usize)
                        .collect::<Vec<_>>();
                    count
                ];
                for part in parts(&reduced, options, seed, control) {
                    let mut rng = stream(seed, part.tuning.number, Purpose::Draw, u64::MAX);
                    let drawn = match part.exact_samples(count, &mut rng)? {
                        Some(drawn) => drawn,
                        None => {
                            part.refuse_if_exact()?;
                            let (drawn, is_enough) =
                                by_particles::draw(part, count, &mut rng, &mut remarks)?;
                            (kind, converged) = (Kind::Estimate, converged && is_enough);
                            drawn
                        }
                    };
                    solutions
                        .iter_mut()
                        .zip(drawn)
                        .for_each(|(all, own)| all.extend(own.iter().map(|&e| e as usize)));
                }
                solutions.iter_mut().for_each(|solution| solution.sort_unstable());
            }
            let (problem, input, seconds) = (self.kind, self.input.clone(), control.seconds());
            Ok(Samples {
                problem,
                kind,
                converged,
                solutions,
                seed,
                seconds,
                input,
                notes: remarks.notes,
                warnings: remarks.warnings,
            })
        })
    }

    /// Each edge's probability of being in a solution drawn in proportion to weight.
    ///
    /// The probabilities are exact where that is quick. Estimates are refined until the count
    /// itself has converged and each interval is within the options' relative error of 1. They are
    /// ratios of estimates, and so have a bias, which shrinks faster than their standard error.
    ///
    /// # Errors
    /// As for [`Problem::sample`].
    pub fn marginals(&self, options: &Options, observer: &mut dyn Observer) -> Result<Marginals> {
        supervise(options, observer, |control| {
            let (seed, mut remarks) = (options.seed_or_random(), self.remarks.clone());
            let certain =
                |probability, presence| Marginal { probability, standard_error: 0.0, presence };
            let listed = self
                .input
                .edges
                .or(self.input.colors.and(self.input.columns))
                .or(self.input.nonzeros);
            let mut edges = vec![certain(0.0, Presence::Never); listed.unwrap_or(0)];
            let (mut samples, mut converged) = (None, true);
            if let Some((matroid, reduced)) =
                self.reduced_for_drawing(options, &mut remarks, control)?
            {
                reduced.forced.iter().for_each(|&e| {
                    edges[matroid.origin[e] as usize] = certain(1.0, Presence::Always)
                });
                for part in parts(&reduced, options, seed, control) {
                    let found = match part.exact_chances()? {
                        Some(chances) => chances
                            .into_iter()
                            .map(|chance| certain(chance, Presence::Sometimes))
                            .collect(),
                        None => {
                            part.refuse_if_exact()?;
                            let estimate = by_particles::chances(part, &mut remarks)?;
                            *samples.get_or_insert(0) += estimate.samples;
                            converged &= estimate.converged;
                            estimate.edges
                        }
                    };
                    part.matroid
                        .origin
                        .iter()
                        .zip(found)
                        .for_each(|(&e, marginal)| edges[e as usize] = marginal);
                }
            }
            Ok(Marginals {
                problem: self.kind,
                kind: if samples.is_some() { Kind::Estimate } else { Kind::Exact },
                edges,
                converged,
                samples,
                seed: samples.map(|_| seed),
                seconds: control.seconds(),
                input: self.input.clone(),
                notes: remarks.notes,
                warnings: remarks.warnings,
            })
        })
    }

    /// `None`, with the reason noted, when there is no solution.
    fn reduced_for_drawing(
        &self,
        options: &Options,
        remarks: &mut Remarks,
        control: &Control,
    ) -> Result<Option<(&Matroid, Reduced)>> {
        if !matches!(
            options.method,
            Method::Auto | Method::Exact | Method::Estimate | Method::Guided
        ) {
            return Err(Error::invalid(format!(
                "{} only counts; samples and marginals take --method auto, exact, estimate or guided",
                options.method
            )));
        }
        match self.solve(control)? {
            Solved::Zero(reason) => {
                remarks.warn(format!("There is no solution. {reason}"));
                Ok(None)
            }
            Solved::Forms(_) => {
                Err(Error::invalid("a mixed discriminant has no solutions to draw"))
            }
            Solved::Matroid { matroid, .. } if matroid.has_negative_weights() => {
                Err(Error::invalid("negative entries are not the weights of a probability law"))
            }
            Solved::Matroid { matroid, basis } => {
                Ok(Some((matroid, reduce(matroid, &basis, control)?)))
            }
        }
    }
}

/// Shares the time among the factors by their size.
fn parts<'a>(
    reduced: &'a Reduced,
    options: &'a Options,
    seed: u64,
    control: &'a Control,
) -> impl Iterator<Item = Part<'a>> {
    let columns: usize = reduced.factors.iter().map(|factor| factor.matroid.len()).sum();
    reduced.factors.iter().enumerate().map(move |(number, factor)| {
        let share = factor.matroid.len() as f64 / columns as f64;
        let seconds = share * options.seconds_allowed();
        let exact_seconds = match options.method {
            Method::Exact => affordable_seconds(options, control),
            Method::Auto => share * planner::quick_seconds(options),
            _ => 0.0,
        };
        let tuning =
            Tuning { number, seed, accuracy: options.into(), samples: options.samples, seconds };
        Part {
            factor,
            matroid: &factor.matroid,
            tuning,
            exact_seconds,
            must_be_exact: options.method.is_exact(),
            control,
        }
    })
}
