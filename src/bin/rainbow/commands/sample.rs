//! `sample`.

use rainbow_count::{Kind, Samples};
use serde_json::{Value, json};

use crate::args::SampleArgs;
use crate::failure::Result;
use crate::render::drawing::{self, Drawing};
use crate::render::elements::Elements;
use crate::render::{self, Facts, Format, Printer, Remarks, Row, number, report};
use crate::watch;

pub fn run(args: &SampleArgs) -> Result {
    let mut printer = Printer::new(args.edges.format);
    super::for_each_problem(&args.edges, |job, problem, options, drawing| {
        let label = job.place.prefix();
        let samples =
            watch::observed(&label, |eye| problem.sample(args.count.get(), options, eye))?;
        let remarks = Remarks { notes: &samples.notes, warnings: &samples.warnings };
        let elements = Elements::of(&job.input);
        match (drawing, printer.format) {
            (Some(drawing), _) => render::print(&drawings(&drawing, &samples, remarks)),
            (_, Format::Json) => render::print_json(&to_json(&samples, &elements)),
            (_, Format::Table) => {
                let mut facts = facts(&samples);
                facts.add_time(samples.seconds);
                let grids = (1..).zip(&samples.solutions).map(|(number, solution)| {
                    render::grid(&Vec::from_iter(rows(number, solution, &elements, &[])))
                });
                printer.paragraph(job.place, &(facts.finish(remarks) + &String::from_iter(grids)))
            }
            _ => {
                super::tell_notes(job, &samples.input, remarks);
                printer.start_table(
                    &[
                        &["graph", "sample"],
                        elements.keys(),
                        &["kind", "seed"],
                        &elements.label_keys(),
                    ]
                    .concat(),
                )?;
                let before = [("graph", job.place.number.to_string())];
                let after =
                    [("kind", samples.kind.to_string()), ("seed", samples.seed.to_string())];
                (1..).zip(&samples.solutions).try_for_each(|(number, solution)| {
                    let rows = rows(number, solution, &elements, &after);
                    printer.rows(rows.map(|row| [&before[..], &row].concat()))
                })
            }
        }?;
        remarks.warn(&label);
        Ok(())
    })
}

fn facts(samples: &Samples) -> Facts {
    let mut facts = Facts::new(&match samples.solutions.len() {
        0 => "no solution to draw".to_owned(),
        count => number::counted(count, "random solution", "random solutions"),
    });
    facts.add(
        "result",
        match samples.kind {
            Kind::Estimate => format!(
                "estimate: resampled from guided, so only nearly independent and in proportion to weight; {}",
                report::convergence(samples.converged)
            ),
            _ => "exact: drawn in proportion to weight".to_owned(),
        },
    );
    report::add_sampling(&mut facts, None, Some(samples.seed));
    report::add_problem(&mut facts, samples.problem, &samples.input);
    facts
}

fn rows(
    number: usize,
    solution: &[usize],
    elements: &Elements,
    after: &[(&'static str, String)],
) -> impl Iterator<Item = Row> {
    solution.iter().map(move |&index| {
        [
            &[("sample", number.to_string())],
            &elements.row(index)[..],
            after,
            &elements.labels(index),
        ]
        .concat()
    })
}

/// One graph for each solution, or the bare graph when there is none.
fn drawings(drawing: &Drawing, samples: &Samples, remarks: Remarks) -> String {
    let summary = facts(samples).finish(remarks);
    if samples.solutions.is_empty() {
        return drawing.solution(&summary, &[]);
    }
    let graphs = (1..)
        .zip(&samples.solutions)
        .map(|(number, solution)| drawing.solution(&format!("sample {number}"), solution));
    drawing::comment(&summary) + &String::from_iter(graphs)
}

fn to_json(samples: &Samples, elements: &Elements) -> Value {
    let described = |solution: &Vec<usize>| {
        Value::from_iter(solution.iter().map(|&index| elements.object(index)))
    };
    let mut record = json!(samples);
    record["solutions"] = samples.solutions.iter().map(described).collect();
    record
}
