//! The claims of Barvinok's paper, each as a table of predicted against measured.
//!
//! `cargo run --example paper` runs every experiment, and `cargo run --example paper -- tails` one.

mod experiments;

use std::process::ExitCode;

use experiments::{EXPERIMENTS, Lab, Row, one_sample};

fn main() -> Result<ExitCode, rainbow_count::Error> {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    let names = EXPERIMENTS.map(|experiment| experiment.name);
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!("there is no experiment {unknown:?}; choose from {}", names.join(", "));
        return Ok(ExitCode::from(2));
    }
    let lab = Lab { draws: 5000, largest_rank: 32, sample: one_sample };
    let mut all_hold = true;
    for experiment in EXPERIMENTS {
        if wanted.is_empty() || wanted.iter().any(|name| name == experiment.name) {
            let rows = (experiment.run)(&lab)?;
            println!("{}: {}\n", experiment.name, experiment.title);
            print_table(&rows);
            all_hold &= rows.iter().all(|row| row.holds() != Some(false));
        }
    }
    Ok(if all_hold { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Markdown, padded so that it also reads well on a terminal.
fn print_table(rows: &[Row]) {
    let cells = |row: &Row| {
        let verdict = row.holds().map_or("not converged", |holds| if holds { "yes" } else { "NO" });
        [row.quantity.clone(), row.claim.to_string(), row.measured.to_string(), verdict.into()]
    };
    let header = ["Quantity", "Predicted", "Measured", "Agrees"].map(String::from);
    let mut lines: Vec<_> = [header].into_iter().chain(rows.iter().map(cells)).collect();
    let widths =
        [0, 1, 2, 3].map(|i| lines.iter().map(|line| line[i].chars().count()).max().unwrap_or(0));
    lines.insert(1, widths.map(|width| "-".repeat(width)));
    for line in lines {
        let padded = line.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}"));
        println!("| {} |", Vec::from_iter(padded).join(" | "));
    }
    println!();
}
