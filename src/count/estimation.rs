//! Sets up the estimators for a run, and keeps what they return.

use dashu_ratio::RBig;
use rayon::prelude::*;

use super::Run;
use super::outcome::{Ending, Estimation, Outcome};
use crate::arith::ln_abs;
use crate::error::{Error, Result};
use crate::estimate::{
    Binary, Budget, Goal, Guided, Sampler, Tally, Tuning, bounds_of_forms, drive, paper_sampler,
    proved_bounds,
};
use crate::matroid::{Body, Factor, Forms, Matroid};
use crate::options::{Method, Precision};
use crate::report::Bounds;

/// One of the paper's estimators, with its budget of bits if it runs in the binary model.
pub(super) struct PaperSampler {
    sampler: Box<dyn Sampler>,
    budget: Option<Budget>,
}

impl From<Binary> for PaperSampler {
    fn from(binary: Binary) -> Self {
        Self { budget: Some(binary.budget), sampler: Box::new(binary) }
    }
}

impl Run<'_> {
    /// The seconds that preparation is sized by. Shards must agree whatever their time limits.
    fn planning_seconds(self) -> f64 {
        if self.shard.is_some() { f64::INFINITY } else { self.options.seconds_allowed() }
    }

    pub(super) fn paper_sampler(self) -> Result<Option<PaperSampler>> {
        match &self.problem.body {
            Body::Matroid(matroid) if self.options.method.is_papers() => {
                self.paper_sampler_of(matroid).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn paper_sampler_of(self, matroid: &Matroid) -> Result<PaperSampler> {
        Ok(match self.options.precision {
            Some(bits) => Binary::of_matroid(matroid, bits, self.planning_seconds())?.into(),
            None => {
                PaperSampler { sampler: paper_sampler(self.options.method, matroid)?, budget: None }
            }
        })
    }

    /// The bounds of a product.
    fn bounds(self, factors: &[&Factor]) -> Bounds {
        let seconds = (0.1 * self.planning_seconds()).min(6.0) / factors.len() as f64;
        let each: Vec<_> =
            factors.par_iter().map(|factor| proved_bounds(factor, seconds, self.control)).collect();
        Bounds {
            ln_low: each.iter().map(|x| x.ln_low).sum(),
            ln_high: each.iter().map(|x| x.ln_high).sum(),
        }
    }

    pub(super) fn estimate_guided(self, factors: &[&Factor], outcome: &mut Outcome) -> Result<()> {
        outcome.method = Method::Guided.name().into();
        self.control.begin("tuning");
        let seed = self.options.seed_or_random();
        let all_columns: usize = factors.iter().map(|factor| factor.matroid.len()).sum();
        let tune = |(number, factor): (usize, &&Factor)| {
            let seconds =
                self.planning_seconds() * factor.matroid.len() as f64 / all_columns as f64;
            let tuning = Tuning {
                number,
                seed,
                accuracy: self.options.into(),
                samples: self.options.samples,
                seconds,
            };
            Some(Box::new(Guided::tune(&factor.matroid, tuning, self.control)?) as Box<dyn Sampler>)
        };
        factors.iter().try_for_each(|factor| Guided::check_size(&factor.matroid))?;
        let (bounds, samplers) = rayon::join(
            || self.bounds(factors),
            || factors.iter().enumerate().map(tune).collect::<Option<Vec<_>>>(),
        );
        self.sample(&samplers.unwrap_or_default(), seed, bounds, outcome)?;
        if let Some(estimation) = &mut outcome.estimation {
            estimation.flaw = factors.iter().find_map(|factor| Guided::flaw(&factor.matroid));
        }
        Ok(())
    }

    /// The paper's estimators see the problem as given. Only their bounds use the reduction.
    pub(super) fn estimate_unreduced(
        self,
        sampler: PaperSampler,
        matroid: &Matroid,
        constant: &RBig,
        factors: &[Factor],
        outcome: &mut Outcome,
    ) -> Result<()> {
        let bounds = self.bounds(&factors.iter().collect::<Vec<_>>()).shifted(ln_abs(constant));
        let colors = matroid
            .classes()
            .iter()
            .zip(&matroid.quotas)
            .filter(|(c, q)| !c.is_empty() && q.max > 0)
            .count();
        self.sample_paper(sampler, bounds, colors == matroid.rank, outcome)
    }

    /// `is_square` says that there are as many colors as the rank, which the theorems assume.
    fn sample_paper(
        self,
        PaperSampler { sampler, budget }: PaperSampler,
        bounds: Bounds,
        is_square: bool,
        outcome: &mut Outcome,
    ) -> Result<()> {
        self.sample(&[sampler], self.options.seed_or_random(), bounds, outcome)?;
        budget.iter().for_each(|budget| outcome.remarks.note(budget.note()));
        if let Some(estimation) = &mut outcome.estimation {
            estimation.has_guarantee = self.options.method == Method::Gaussian
                && is_square
                && budget.is_none_or(|budget| budget.is_faithful());
            estimation.flaw = budget.and_then(|budget| budget.flaw(bounds, self.options.rel_error));
        }
        Ok(())
    }

    fn estimate_integer_forms(
        self,
        forms: &Forms,
        bits: Precision,
        outcome: &mut Outcome,
    ) -> Result<()> {
        let binary = Binary::of_forms(forms, bits, self.planning_seconds(), self.control)?;
        self.sample_paper(binary.into(), bounds_of_forms(forms, self.control)?, true, outcome)
    }

    pub(super) fn estimate_forms(self, forms: &Forms, outcome: &mut Outcome) -> Result<()> {
        if let Some(bits) = self.options.precision {
            return self.estimate_integer_forms(forms, bits, outcome);
        }
        let (matroid, blurred) = forms.factor(self.control)?;
        let help = "--method exact or --method gaussian --precision auto do not round this way";
        if let Some(k) = blurred {
            let fault =
                format!("has an eigenvalue too small for doubles to tell from zero; {help}");
            return Err(Error::out_of_reach(forms.refusal(k, fault)));
        }
        let degenerate = "The matrices are so close to having mixed discriminant zero that rounding may make \
                          the whole estimate";
        if matroid.classes().iter().any(Vec::is_empty) || !matroid.has_full_numerical_rank() {
            return Err(Error::out_of_reach(format!(
                "{}; {help}",
                degenerate.replacen('T', "t", 1)
            )));
        }
        let factors = [Factor { matroid, basis: Vec::new() }];
        if self.options.method.is_papers() {
            let sampler = self.paper_sampler_of(&factors[0].matroid)?;
            self.estimate_unreduced(sampler, &factors[0].matroid, &RBig::ONE, &factors, outcome)?;
        } else {
            self.estimate_guided(&[&factors[0]], outcome)?;
        }
        // Scaling fails just when some matrices nearly span too few dimensions together.
        if let Some(estimation) = outcome.estimation.as_mut().filter(|x| x.bounds.ln_low.is_none())
        {
            estimation.flaw =
                Some(format!("No positive lower bound was proved. {degenerate}; {help}."));
        }
        Ok(())
    }

    /// No samplers at all means that the run was stopped while they were being tuned.
    fn sample(
        self,
        samplers: &[Box<dyn Sampler>],
        seed: u64,
        bounds: Bounds,
        outcome: &mut Outcome,
    ) -> Result<()> {
        let (options, control) = (self.options, self.control);
        let accuracy = options.into();
        let keeps_median = options.method.is_papers();
        let goal =
            Goal { accuracy, samples: options.samples, slice: self.slice(), seed, keeps_median };
        let (tallies, history) = match samplers {
            [] => (vec![Tally::default()], Vec::new()),
            _ => drive(samplers, goal, control),
        };
        if self.shard.is_some() {
            control.check()?;
        }
        let ending = match (control.interrupted(), control.stopped()) {
            (true, _) => Ending::Interrupted,
            (_, true) => Ending::TimeLimit,
            _ => Ending::Complete,
        };
        outcome.estimation = Some(Estimation {
            tallies,
            bounds,
            accuracy,
            seed,
            ending,
            has_guarantee: false,
            flaw: None,
            history,
        });
        Ok(())
    }
}
