//! Parts of one computation that run apart and are merged afterwards.

mod digest;
mod stored;

use std::collections::BTreeSet;
use std::io::Read;

use serde_json::value::RawValue;

use super::Run;
use super::outcome::Outcome;
use crate::control::{Observer, Slice, supervise};
use crate::error::{Error, Result};
use crate::exact::Partial;
use crate::matroid::{Body, Geometry, Problem};
use crate::methods::{Spread, exact_methods};
use crate::options::{Method, Options};
use crate::report::Report;
use digest::Digest;
use stored::Content;

/// Names the rule in `exact::inclusion_exclusion::base_point`.
const BASE_POINT: &str = "splitmix64(prime << 16 ^ color)";
/// One of these goes into the fingerprint. Any change to how work is numbered, or to what a task
/// computes, must raise it, so that shards from before and after are not merged.
const MODULAR_REVISION: u32 = 1;
const FLOATING_REVISION: u32 = 2;

/// One part of a computation, from [`Problem::count_shard`].
#[derive(Clone, Debug, PartialEq)]
pub struct Shard {
    name: String,
    content: Content,
}

impl Problem {
    /// Does part `index`, from 1, of `total`. The parts may run on different machines.
    ///
    /// Estimators need [`Options::samples`], which counts the samples of all parts together; without
    /// a seed, the parts derive a common one from the input. [`Method::Auto`] estimates when samples
    /// are given and counts exactly otherwise.
    ///
    /// # Errors
    /// As for [`Problem::count_with`], and a method that cannot be split. A part that is stopped
    /// yields nothing.
    pub fn count_shard(
        &self,
        index: u32,
        total: u32,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Result<Shard> {
        if !(1..=total).contains(&index) {
            return Err(Error::invalid(format!("--shard {index}/{total}: I/N needs 1 <= I <= N")));
        }
        let method = match options.method {
            Method::Auto if options.samples.is_some() => Method::Guided,
            Method::Auto => Method::Exact,
            Method::Estimate => Method::Guided,
            method => method,
        };
        if method.is_estimator() && options.samples.is_none() {
            return Err(Error::invalid(
                "--shard with an estimator needs --samples, the number for all shards together",
            ));
        }
        if method.as_exact().is_some_and(|exact| exact.spread != Spread::Shards) {
            let able = exact_methods().filter(|row| row.1.spread == Spread::Shards);
            let able: Vec<_> = able.map(|row| row.0.name()).collect();
            return Err(Error::invalid(format!(
                "{method} cannot be split; --shard works with {} and the estimators",
                able.join(", ")
            )));
        }
        let mut digest = self.digest();
        let options =
            options.clone().method(method).seed(options.seed.unwrap_or((digest.0 >> 75) as u64));
        let shard = Some(Slice { index: index - 1, total });
        let outcome = supervise(&options, observer, |control| {
            Run { problem: self, options: &options, shard, control }.outcome()
        })?;
        let is_modular =
            outcome.estimation.is_none() && outcome.exact.iter().all(Partial::is_exact);
        let revision = if is_modular { MODULAR_REVISION } else { FLOATING_REVISION };
        digest.add(format_args!("{revision} {BASE_POINT} {total} {}", outcome.method));
        outcome.exact.iter().flat_map(Partial::choices).for_each(|choice| digest.add(choice));
        if method.is_estimator() {
            let Options { samples, seed, rel_error, confidence, precision, .. } = options;
            digest.add(format_args!("{samples:?} {seed:?} {rel_error} {confidence} {precision:?}"));
            if options.certify {
                digest.add("certify");
            }
        }
        // It decides how large a population, or a task, may be.
        options.memory_limit.inspect(|megabytes| digest.add(megabytes));
        let content = Content::new(digest.finish(), BASE_POINT, index, total, outcome);
        Ok(Shard { name: format!("shard {index}/{total}"), content })
    }

    fn digest(&self) -> Digest {
        let mut digest = Digest::new();
        digest.add(self.kind);
        self.complex.iter().flatten().flatten().for_each(|part| digest.add(part));
        match &self.body {
            Body::Zero(reason) => digest.add(reason),
            Body::Pairing(pairing) => {
                digest.add(format_args!("pairing {} {:?}", pairing.vertices, pairing.size));
                let columns = pairing.ends.iter().zip(&pairing.weights);
                columns.for_each(|([a, b], weight)| digest.add(format_args!("{a} {b} {weight}")));
            }
            Body::Forms(forms) => {
                forms.units.iter().for_each(|unit| digest.add(unit));
                forms.integers.iter().flatten().for_each(|entry| digest.add(entry));
            }
            Body::Matroid(matroid) => {
                digest.add(matroid.rank);
                matroid
                    .quotas
                    .iter()
                    .for_each(|quota| digest.add(format_args!("{}..{}", quota.min, quota.max)));
                matroid
                    .color
                    .iter()
                    .zip(&matroid.weights)
                    .for_each(|(k, w)| digest.add(format_args!("{k} {w}")));
                match &matroid.geometry {
                    Geometry::Edges(ends) => ends.iter().flatten().for_each(|end| digest.add(end)),
                    Geometry::Unimodular(matrix) | Geometry::Real(matrix) => {
                        matrix.iter().for_each(|x| digest.add(x))
                    }
                }
            }
        }
        digest
    }
}

impl Shard {
    /// The shard as versioned JSON, on one line.
    pub fn to_json(&self) -> String {
        self.content.to_json()
    }

    /// Reads what [`Shard::to_json`] wrote. Messages call it `name`.
    ///
    /// # Errors
    /// Text that is cut short, damaged, no shard, or of a later version.
    pub fn from_json(name: &str, text: &str) -> Result<Self> {
        let content =
            Content::from_json(text).map_err(|cause| Error::invalid(cause).at(Some(name), None))?;
        Ok(Self { name: name.into(), content })
    }

    /// Reads one shard or several in a row, in any encoding that a shell may have saved them in.
    ///
    /// # Errors
    /// As for [`Shard::from_json`], and a source that cannot be read.
    pub fn read_all(name: &str, source: impl Read) -> Result<Vec<Self>> {
        let text = crate::io::read_text(name, source)?;
        let documents: serde_json::Result<Vec<&RawValue>> =
            serde_json::Deserializer::from_str(&text).into_iter().collect();
        match documents {
            Ok(documents) if documents.len() > 1 => (1..)
                .zip(documents)
                .map(|(number, json)| {
                    Self::from_json(&format!("{name}, entry {number}"), json.get())
                })
                .collect(),
            // This also says what is wrong with a truncated file.
            _ => Ok(vec![Self::from_json(name, &text)?]),
        }
    }

    /// Joins shards in any order. Exact ones must all be there and give what a single run gives.
    /// An estimate is made from the shards that are there, with a warning if some are missing.
    ///
    /// # Errors
    /// A shard that is repeated or belongs to another computation, and missing exact shards, which
    /// the message lists.
    pub fn merge(shards: &[Shard]) -> Result<Report> {
        let mut shards: Vec<_> = shards.iter().collect();
        shards.sort_by_key(|shard| shard.content.index);
        let (first, rest) =
            shards.split_first().ok_or_else(|| Error::invalid("there are no shards to merge"))?;
        let mut outcome = Outcome::from(&first.content.outcome);
        for (earlier, shard) in shards.iter().zip(rest) {
            let foreign = || {
                Error::invalid(format!(
                    "{} and {} are not parts of one computation: their input, options, number of shards \
                     or release of rainbow-count differ",
                    first.name, shard.name
                ))
            };
            if shard.content.fingerprint != first.content.fingerprint {
                return Err(foreign());
            }
            if shard.content.index == earlier.content.index {
                let Content { index, total, .. } = shard.content;
                return Err(Error::invalid(format!(
                    "shard {index}/{total} is repeated: {} and {}",
                    earlier.name, shard.name
                )));
            }
            outcome = outcome.plus(&Outcome::from(&shard.content.outcome)).ok_or_else(foreign)?;
        }
        let total = first.content.total;
        let present: BTreeSet<_> = shards.iter().map(|shard| shard.content.index).collect();
        if present.len() < total as usize {
            let missing = format!("missing shards of {total}: {}", gaps(&present, total));
            if outcome.estimation.is_none() {
                return Err(Error::invalid(format!("{missing}; run just those and merge again")));
            }
            outcome.remarks.warn(format!("The estimate lacks the samples of the {missing}."));
        }
        outcome.into_report()
    }
}

/// The numbers up to `total` that are absent, as `2,5-7`, which Slurm's `--array` takes.
fn gaps(present: &BTreeSet<u32>, total: u32) -> String {
    let fences: Vec<_> = [0]
        .into_iter()
        .chain(present.iter().map(|&i| u64::from(i)))
        .chain([u64::from(total) + 1])
        .collect();
    let runs = fences.windows(2).filter(|pair| pair[1] > pair[0] + 1).map(|pair| {
        match (pair[0] + 1, pair[1] - 1) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        }
    });
    runs.collect::<Vec<_>>().join(",")
}
