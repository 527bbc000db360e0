//! Parts of one computation that run apart and are merged afterwards.

use std::collections::BTreeSet;
use std::io::Read;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::outcome::Outcome;
use super::{Run, SHARDABLE};
use crate::control::{Observer, Slice, supervise};
use crate::error::{Error, Result};
use crate::matroid::{Body, Geometry, Problem};
use crate::options::{Method, Options};
use crate::report::Report;

const FORMAT: &str = "rainbow-count-shard";
/// Files of every version must keep opening; `tests/data` holds some of each.
const VERSION: u32 = 1;
/// Names the rule in `exact::inclusion_exclusion::base_point`.
const BASE_POINT: &str = "splitmix64(prime << 16 ^ color)";
/// Goes into the fingerprint. Any change to how work is numbered, or to what a task computes, must
/// raise it, so that shards from before and after are not merged.
const PLAN_REVISION: u32 = 1;

/// One part of a computation, from [`Problem::count_shard`].
#[derive(Clone, Debug, PartialEq)]
pub struct Shard {
    name: String,
    content: Content,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Content {
    format: String,
    version: u32,
    /// Of the input, the options, the primes and the base point.
    fingerprint: String,
    base_point: String,
    index: u32,
    total: u32,
    outcome: Outcome,
    /// Of the values in `index`, `total` and `outcome` that decide the result.
    checksum: String,
}

/// FNV-1a in 128 bits. It guards against accidents, and unlike the standard hasher never changes.
struct Digest(u128);

impl Digest {
    fn new() -> Self {
        Self(0x6c62_272e_07bb_0142_62b8_2175_6295_c58d)
    }

    fn add(&mut self, value: impl std::fmt::Display) {
        for byte in value.to_string().bytes().chain([0]) {
            self.0 = (self.0 ^ u128::from(byte)).wrapping_mul(1 << 88 | 0x13b);
        }
    }

    fn finish(&self) -> String {
        format!("{:032x}", self.0)
    }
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
        if method.is_exact() && method != Method::Exact && !SHARDABLE.contains(&method) {
            return Err(Error::invalid(format!(
                "{method} cannot be split; --shard works with inclusion-exclusion, glynn and the estimators"
            )));
        }
        let mut digest = self.digest();
        let options =
            options.clone().method(method).seed(options.seed.unwrap_or((digest.0 >> 75) as u64));
        let shard = Some(Slice { index: index - 1, total });
        let outcome = supervise(&options, observer, |control| {
            Run { problem: self, options: &options, shard, control }.outcome()
        })?;
        digest.add(format_args!("{PLAN_REVISION} {BASE_POINT} {total} {}", outcome.method));
        outcome
            .exact
            .iter()
            .flat_map(|partial| partial.primes())
            .for_each(|prime| digest.add(prime));
        if method.is_estimator() {
            let Options { samples, seed, rel_error, confidence, precision, .. } = options;
            digest.add(format_args!("{samples:?} {seed:?} {rel_error} {confidence} {precision:?}"));
        }
        let (format, base_point, checksum) =
            (FORMAT.into(), BASE_POINT.into(), checksum(index, total, &outcome));
        let content = Content {
            format,
            version: VERSION,
            fingerprint: digest.finish(),
            base_point,
            index,
            total,
            outcome,
            checksum,
        };
        Ok(Shard { name: format!("shard {index}/{total}"), content })
    }

    fn digest(&self) -> Digest {
        let mut digest = Digest::new();
        digest.add(self.kind);
        match &self.body {
            Body::Zero(reason) => digest.add(reason),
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

fn checksum(index: u32, total: u32, outcome: &Outcome) -> String {
    let mut digest = Digest::new();
    digest.add(format_args!("{index} {total} {} {}", outcome.constant, outcome.is_integral));
    outcome
        .exact
        .iter()
        .for_each(|partial| digest.add(serde_json::to_string(partial).unwrap_or_default()));
    for tally in outcome.estimation.iter().flat_map(|estimation| &estimation.tallies) {
        digest.add(format_args!("{} {}", tally.observations, tally.samples));
        tally.ln_largest.iter().chain(&tally.power_sums).for_each(|x| digest.add(x.to_bits()));
    }
    digest.finish()
}

impl Shard {
    /// The shard as versioned JSON, on one line.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.content).expect("a shard holds only strings and numbers")
    }

    /// Reads what [`Shard::to_json`] wrote. Messages call it `name`.
    ///
    /// # Errors
    /// Text that is cut short, damaged, no shard, or of a later version.
    pub fn from_json(name: &str, text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<String>,
            version: Option<u32>,
        }
        let refuse = |cause: String| Error::invalid(cause).at(Some(name), None);
        let unreadable = |cause: serde_json::Error| match cause.is_eof() {
            true => refuse("the shard is truncated; run it again".into()),
            false => refuse(format!("this is not a whole shard file: {cause}")),
        };
        let text = text.trim_start_matches('\u{feff}');
        let header: Header = serde_json::from_str(text).map_err(unreadable)?;
        if header.format.as_deref() != Some(FORMAT) {
            return Err(refuse(
                "this is not a shard file; those are written with --shard I/N".into(),
            ));
        }
        if let Some(version) = header.version.filter(|&version| version > VERSION) {
            return Err(refuse(format!(
                "the shard has format version {version}; upgrade rainbow-count to read it"
            )));
        }
        let content: Content = serde_json::from_str(text).map_err(unreadable)?;
        if content.checksum != checksum(content.index, content.total, &content.outcome) {
            return Err(refuse(
                "the shard is damaged: its checksum does not match; run it again".into(),
            ));
        }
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
        let mut outcome = first.content.outcome.clone();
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
            outcome = outcome.plus(&shard.content.outcome).ok_or_else(foreign)?;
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

impl Outcome {
    /// `None` when the two have different shapes.
    fn plus(mut self, other: &Self) -> Option<Self> {
        let sums = self.exact.into_iter().zip(&other.exact).map(|(ours, theirs)| ours.plus(theirs));
        self.exact =
            sums.collect::<Option<Vec<_>>>().filter(|sums| sums.len() == other.exact.len())?;
        if let Some((ours, theirs)) = self.estimation.as_mut().zip(other.estimation.as_ref()) {
            ours.tallies
                .iter_mut()
                .zip(&theirs.tallies)
                .for_each(|(ours, theirs)| ours.absorb(theirs));
        }
        self.seconds += other.seconds;
        Some(self)
    }
}
