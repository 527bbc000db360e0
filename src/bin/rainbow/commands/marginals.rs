//! `marginals`.

use rainbow_count::{Kind, Marginal, Marginals, Presence};
use serde_json::{Value, json};

use crate::args::EdgeArgs;
use crate::failure::Result;
use crate::render::elements::Elements;
use crate::render::{self, Facts, Format, Printer, Remarks, Row, cell, number, report};
use crate::watch;

const KEYS: [&str; 3] = ["probability", "standard_error", "presence"];

pub fn run(args: &EdgeArgs) -> Result {
    let mut printer = Printer::new(args.format);
    super::for_each_problem(args, |job, problem, options, drawing| {
        let label = job.place.prefix();
        let found = watch::observed(&label, |eye| problem.marginals(options, eye))?;
        let remarks = Remarks { notes: &found.notes, warnings: &found.warnings };
        let elements = Elements::of(&job.input);
        let chances = |index: usize| {
            Row::from_iter(KEYS.into_iter().zip(cells(
                &found.edges[index],
                found.kind,
                args.format,
            )))
        };
        let indices = 0..found.edges.len();
        match (drawing, args.format) {
            (Some(drawing), _) => {
                render::print(&drawing.marginals(&facts(&found).finish(remarks), &found.edges))
            }
            (_, Format::Json) => render::print_json(&to_json(&found, &elements)),
            (_, Format::Table) => {
                let mut facts = facts(&found);
                facts.add_time(found.seconds);
                let row = |i| [elements.row(i), elements.labels(i), chances(i)].concat();
                let grid = render::grid(&Vec::from_iter(indices.map(row)));
                printer.paragraph(job.place, &(facts.finish(remarks) + &grid))
            }
            _ => {
                super::tell_notes(job, &found.input, remarks);
                let before = [("graph", job.place.number.to_string())];
                let after = [
                    ("kind", found.kind.to_string()),
                    ("converged", found.converged.to_string()),
                    ("seed", cell(found.seed)),
                ];
                let last_keys = after.each_ref().map(|(key, _)| *key);
                printer.start_table(
                    &[&["graph"], elements.keys(), &KEYS, &last_keys, &elements.label_keys()]
                        .concat(),
                )?;
                printer.rows(indices.map(|i| {
                    [&before[..], &elements.row(i), &chances(i), &after, &elements.labels(i)]
                        .concat()
                }))
            }
        }?;
        remarks.warn(&label);
        Ok(())
    })
}

fn facts(found: &Marginals) -> Facts {
    let with = |presence| found.edges.iter().filter(|edge| edge.presence == presence).count();
    let mut facts = Facts::new(&format!(
        "{} in every solution, {} in some, {} in none",
        number::counted(with(Presence::Always), "edge", "edges"),
        with(Presence::Sometimes),
        with(Presence::Never)
    ));
    match found.kind {
        Kind::Estimate => facts.add(
            "result",
            format!("estimate of each probability; {}", report::convergence(found.converged)),
        ),
        kind => facts.add("result", kind),
    }
    report::add_sampling(&mut facts, found.samples, found.seed);
    report::add_problem(&mut facts, found.problem, &found.input);
    facts
}

fn cells(marginal: &Marginal, kind: Kind, format: Format) -> [String; 3] {
    let Marginal { probability, standard_error, presence, .. } = *marginal;
    let [probability, standard_error] = match (format, kind) {
        (Format::Csv, _) => [probability, standard_error].map(|x| x.to_string()),
        (_, Kind::Estimate) => [probability, standard_error].map(|x| format!("{x:.4}")),
        _ => [format!("{probability:.6}"), String::new()],
    };
    [probability, standard_error, presence.to_string()]
}

fn to_json(found: &Marginals, elements: &Elements) -> Value {
    let mut record = json!(found);
    for index in 0..found.edges.len() {
        for (key, value) in elements.object(index) {
            record["edges"][index][key] = value;
        }
    }
    record
}
