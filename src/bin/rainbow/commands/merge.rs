//! `merge`.

use std::path::Path;

use rainbow_count::Shard;
use serde_json::value::RawValue;

use crate::args::MergeArgs;
use crate::failure::{Failure, Result};
use crate::jobs::{self, Place};
use crate::render::{self, Printer};

pub fn run(args: &MergeArgs) -> Result {
    let mut shards = Vec::new();
    for path in &args.files {
        shards.extend(read_shards(path)?);
    }
    let report = Shard::merge(&shards)?;
    render::report::print(&mut Printer::new(args.output.format), Place::ONLY, &report)
}

/// One shard, or several in a row, as a pipe from parallel jobs delivers them.
fn read_shards(path: &Path) -> Result<Vec<Shard>> {
    let name = jobs::name_of(path);
    let text = if jobs::is_stdin(path) {
        std::io::read_to_string(std::io::stdin())
    } else {
        std::fs::read_to_string(path)
    };
    let text = text.map_err(|cause| Failure::invalid(format!("{name}: {cause}")))?;
    let documents: serde_json::Result<Vec<&RawValue>> =
        serde_json::Deserializer::from_str(&text).into_iter().collect();
    match documents {
        Ok(documents) if documents.len() > 1 => {
            let read = |(number, json): (usize, &RawValue)| {
                Ok(Shard::from_json(&format!("{name}, entry {number}"), json.get())?)
            };
            (1..).zip(documents).map(read).collect()
        }
        // The library says what is wrong with an empty or truncated file.
        _ => Ok(vec![Shard::from_json(&name, &text)?]),
    }
}
