//! Enumeration lists the solutions one by one, so it shares no algebra with the estimators.

use std::path::PathBuf;

use rainbow_count::{Kind, Method, Options, Problem, ReadOptions, Report, Rules, read_path};

use super::row::{Claim, Measured};
use super::{Lab, Row, Rows};

pub fn run(lab: &Lab) -> Rows {
    let mut rows = Vec::new();
    for path in files() {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        for input in read_path(&path, &ReadOptions::new())? {
            let problem = Problem::new(None, &input?, &Rules::new())?;
            // At a loose accuracy, `converged` says just that the interval can be trusted.
            let estimate = |method, samples| {
                problem
                    .count(&Options::new().method(method).samples(samples).rel_error(0.5).seed(1))
            };
            if estimate(Method::Gaussian, 1)?.rank > lab.largest_rank {
                continue;
            }
            let count = measured(&problem.count(&Options::new().method(Method::Enumerate))?).value;
            for (method, samples) in [(Method::Guided, 1), (Method::Gaussian, 40)] {
                let figure = measured(&estimate(method, samples * lab.draws)?);
                rows.push(Row::new(format!("{name}: {method}"), Claim::Equal(count), figure));
            }
        }
    }
    Ok(rows)
}

fn files() -> Vec<PathBuf> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/graphs"));
    let paths = folder.expect("graphs/ comes with the source").flatten().map(|entry| entry.path());
    let mut files: Vec<_> = paths.filter(|path| path.extension() == Some("dot".as_ref())).collect();
    files.sort();
    files
}

fn measured(report: &Report) -> Measured {
    let value = report.ln.map_or(0.0, f64::exp);
    if report.kind != Kind::Estimate {
        return Measured::exact(value);
    }
    let spread = report.relative_variance.zip(report.samples).filter(|_| report.converged);
    let standard_error = spread.map(|(variance, n)| value * (variance / n as f64).sqrt());
    Measured { value, standard_error }
}
