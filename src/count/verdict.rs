//! From the samples of a run to an estimate, and to the reasons for doubting it.

use crate::arith::decimal::Enclosure;
use crate::arith::{is_negative, ln_abs};
use crate::data::Remarks;
use crate::estimate::{Accuracy, Doubt, Summary, Tally, guarantee};
use crate::options::Method;
use crate::report::{Bounds, Checkpoint, Interval, Kind, Report};
use crate::text::from_ln;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Estimation {
    pub tallies: Vec<Tally>,
    /// Of the estimated factors' product.
    pub bounds: Bounds,
    pub accuracy: Accuracy,
    pub seed: u64,
    pub ending: Ending,
    /// Whether the paper's theorems apply to the samples.
    pub has_guarantee: bool,
    /// A reason to distrust the estimate that its samples cannot show.
    pub flaw: Option<String>,
    pub history: Vec<Checkpoint>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    Complete,
    TimeLimit,
    Interrupted,
}

impl Estimation {
    /// Whether the two could be shards of one run.
    pub fn is_like(&self, other: &Self) -> bool {
        let settings = |x: &Self| (x.tallies.len(), x.accuracy, x.seed);
        settings(self) == settings(other)
    }

    /// Adds another shard's samples. Version 1 has no checksum on the rest, so the more cautious
    /// of the two shards is believed.
    pub fn absorb(&mut self, other: &Self) {
        self.tallies.iter_mut().zip(&other.tallies).for_each(|(ours, theirs)| ours.absorb(theirs));
        self.bounds.ln_low = self.bounds.ln_low.zip(other.bounds.ln_low).map(|(a, b)| a.min(b));
        self.bounds.ln_high = self.bounds.ln_high.max(other.bounds.ln_high);
        self.has_guarantee &= other.has_guarantee;
        self.flaw = self.flaw.take().or_else(|| other.flaw.clone());
    }

    /// Makes `report` that of the estimate times the factor `known`.
    pub fn fill(self, report: &mut Report, known: &Enclosure, remarks: &mut Remarks) {
        let (mut summary, shift) =
            (Summary::of(&self.tallies, self.accuracy), ln_abs(&known.middle));
        let ln = summary.ln.map(|ln| ln + shift);
        let half_width =
            summary.interval.zip(summary.ln).map_or(1.0, |(interval, ln)| interval.ln_high - ln);
        let digits = (2.0 - half_width.log10()).clamp(3.0, 12.0) as usize;
        report.kind = Kind::Estimate;
        report.value = ln.map(|ln| from_ln(ln, digits, f64::round));
        report.samples = Some(summary.samples);
        report.seed = Some(self.seed);
        report.relative_variance =
            summary.variance.map(|variance| variance * summary.samples as f64);
        let misses = |x: &Interval| {
            Some(x.ln_high) < self.bounds.ln_low || x.ln_low > Some(self.bounds.ln_high)
        };
        // A count that sits on a bound is missed by chance now and then, which is no fault.
        if let Some((missing, middle)) = summary.interval.filter(misses).zip(summary.ln) {
            let wider = (2.0 * half_width).min(self.accuracy.ln_tolerance()).max(half_width);
            summary.interval =
                Some(Interval { ln_low: Some(middle - wider), ln_high: middle + wider, ..missing });
        }
        let contradicts = summary.interval.as_ref().is_some_and(misses);
        let is_papers = report.method.parse().is_ok_and(|method: Method| method.law().is_some());
        let doubts = [
            summary.doubt.map(|doubt| self.explain(doubt, summary.samples, is_papers)),
            contradicts
                .then(|| "The interval lies outside the proved bounds, so it is wrong.".into()),
            self.flaw.clone(),
        ];
        report.converged = doubts.iter().all(Option::is_none);
        doubts.into_iter().flatten().for_each(|doubt| remarks.warn(doubt));
        if is_negative(&known.middle) {
            report.value = report.value.take().map(|size| format!("-{size}"));
            let spread = percent(half_width.exp_m1());
            remarks.note(format!(
                "The value is negative, so no logarithms are given; its interval is ±{spread}."
            ));
            return;
        }
        report.ln = ln;
        // A factor that is known only rounded widens both ranges.
        let blur = known.blur();
        let ends = |low: Option<f64>, high: f64| {
            (low.map(|low| low + (-blur).ln_1p()), high + blur.ln_1p())
        };
        report.interval = summary.interval.map(|interval| {
            let (ln_low, ln_high) = ends(interval.ln_low, interval.ln_high);
            Interval { ln_low, ln_high, ..interval }.shifted(shift)
        });
        let (ln_low, ln_high) = ends(self.bounds.ln_low, self.bounds.ln_high);
        report.bounds = Some(Bounds { ln_low, ln_high }.shifted(shift));
        if let [tally] = &self.tallies[..] {
            report.ln_median = tally.ln_median().map(|[low, high]| (low + high) / 2.0 + shift);
            report.guarantee = guarantee(tally, report.rank, self.accuracy.confidence)
                .filter(|_| self.has_guarantee);
        }
        let last = summary.ln.map(|ln| Checkpoint {
            samples: summary.samples,
            ln,
            interval: summary.interval,
        });
        let earlier = self.history.into_iter().filter(|point| point.samples < summary.samples);
        report.history = (earlier.chain(last))
            .map(|point| Checkpoint {
                ln: point.ln + shift,
                interval: point.interval.map(|x| x.shifted(shift)),
                ..point
            })
            .collect();
    }

    fn explain(&self, doubt: Doubt, samples: u64, is_papers: bool) -> String {
        let (when, more) = match self.ending {
            Ending::Complete => ("Not converged", "more --samples"),
            Ending::TimeLimit => ("Not converged at the time limit", "a longer --time-limit"),
            Ending::Interrupted => ("Not converged when interrupted", "a longer run"),
        };
        let remedy = if is_papers { "--method guided" } else { more };
        match doubt {
            Doubt::NoSamples => format!(
                "{when}: no sample was finished, so only the proved bounds are known. Try {more}."
            ),
            Doubt::AllZero => format!(
                "{when}: every sample of some factor was zero, but the count is not; see the proved bounds. Try {remedy}."
            ),
            Doubt::NotPositive => format!(
                "{when}: samples of either sign cancel, but the count is not zero; see the proved bounds. Try --method guided."
            ),
            Doubt::NotANumber => format!(
                "{when}: some samples were not finite numbers, so do not use the value. Try another --method."
            ),
            Doubt::FewSamples => format!(
                "{when}: {samples} samples are too few to vouch for an interval. Try {more}."
            ),
            Doubt::HeavyTail(effective) => format!(
                "{when}: a few large samples make most of the spread (the whole run is worth {effective:.0} equal \
                 draws), so the interval cannot be trusted and the value is probably too low. Try {remedy}."
            ),
            Doubt::TooWide(half_width) => format!(
                "{when}: the interval is ±{} and not ±{}. About {:.1} times the samples would do; \
                 try {more} or a larger --rel-error.",
                percent(half_width.exp_m1()),
                percent(self.accuracy.rel_error),
                (half_width / self.accuracy.ln_tolerance()).powi(2)
            ),
        }
    }
}

fn percent(fraction: f64) -> String {
    format!("{}%", from_ln((100.0 * fraction).ln(), 2, f64::round))
}
