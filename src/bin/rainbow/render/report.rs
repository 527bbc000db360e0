//! A count, in each format.

use rainbow_count::{InputSummary, Interval, Kind, ProblemKind, Report};

use super::number::{self, counted};
use super::{Facts, Format, Printer, Remarks, Row, cell};
use crate::failure::Result;
use crate::place::Place;

/// Longer integers also get their order of magnitude.
const DIGITS_AT_A_GLANCE: usize = 12;

pub fn print(printer: &mut Printer, place: Place, report: &Report) -> Result {
    let remarks = remarks(report);
    match printer.format {
        Format::Table => printer.paragraph(place, &facts(report).finish(remarks)),
        Format::Json => super::print_json(report),
        format => {
            let mut row = vec![("graph", place.number.to_string())];
            row.extend(if format == Format::Csv { full_row(Some(report)) } else { brief(report) });
            row.push(("notes", remarks.cell(format)));
            row.push(reading_cell(Some(&report.input)));
            row.extend(certified_cells(report, format));
            printer.rows([row])
        }
    }?;
    remarks.warn(&place.prefix());
    Ok(())
}

pub fn remarks(report: &Report) -> Remarks<'_> {
    Remarks { notes: &report.notes, warnings: &report.warnings }
}

fn facts(report: &Report) -> Facts {
    let mut facts = Facts::new(&match (&report.value, report.kind) {
        (None, _) if report.samples == Some(0) => "no estimate: no sample was finished".to_owned(),
        (None, _) => "no estimate: every sample was a dead end".to_owned(),
        (Some(value), Kind::Estimate) => format!("about {value}"),
        (Some(value), _) => value.clone(),
    });
    facts.add("result", trust(report));
    add_ranges(&mut facts, report);
    if let Some(ln_median) = report.ln_median {
        facts.add("median", format!("{} for a single sample", number::from_ln(ln_median)));
    }
    if let Some(guarantee) = report.guarantee {
        facts.add("guarantee", format!("{}, by Barvinok's theorems", with_confidence(guarantee)));
    }
    if let Some(unimodular) = report.unimodular {
        facts.add("unimodular", unimodular);
    }
    add_sampling(&mut facts, report.samples, report.seed);
    add_problem(&mut facts, report.problem, &report.input);
    facts.add_time(report.seconds);
    facts
}

/// From the narrowest to the surest, without any that adds nothing to the next or the one before.
fn add_ranges(facts: &mut Facts, report: &Report) {
    let proved = report.bounds.map(|bounds| (bounds.ln_low, bounds.ln_high));
    let certified = report.certified.filter(|x| Some((x.ln_low, x.ln_high)) != proved);
    let is_two_sided =
        certified.zip(proved).is_some_and(|(x, (low, high))| x.ln_low > low && x.ln_high < high);
    if let Some(interval) = report.interval.filter(|_| !(is_two_sided && report.converged)) {
        facts.add("interval", format!("{}, if the samples are typical", with_confidence(interval)));
    }
    if let Some(range) = certified {
        let confidence = number::exact_percent(range.confidence);
        let shown = match range.ln_low.filter(|_| proved.is_some_and(|x| x.1 == range.ln_high)) {
            Some(ln_low) => format!("at least {}", number::lower_end(ln_low, report.ln)),
            None => span(range),
        };
        facts.add("certified", format!("{shown} at {confidence} confidence, by a theorem"));
    }
    if let Some((ln_low, ln_high)) = proved.filter(|_| !is_two_sided) {
        facts.add("bounds", format!("{} for certain", number::range(ln_low, ln_high)));
    }
}

fn trust(report: &Report) -> String {
    let method = &report.method;
    let digits = report.value.iter().flat_map(|v| v.bytes()).filter(u8::is_ascii_digit).count();
    match (report.kind, report.ln) {
        (Kind::Exact, Some(ln)) if digits > DIGITS_AT_A_GLANCE => {
            format!("exact, by {method} (about {})", number::from_ln(ln))
        }
        (Kind::Exact, _) => format!("exact, by {method}"),
        (Kind::Rounded, _) => format!("rounded to the digits shown, by {method}"),
        _ => format!("estimate, by {method}; {}", convergence(report.converged)),
    }
}

pub fn convergence(converged: bool) -> &'static str {
    if converged { "converged" } else { "NOT converged" }
}

fn with_confidence(interval: Interval) -> String {
    format!("{} at {} confidence", span(interval), number::exact_percent(interval.confidence))
}

pub fn span(interval: Interval) -> String {
    number::range(interval.ln_low, interval.ln_high)
}

pub fn add_sampling(facts: &mut Facts, samples: Option<u64>, seed: Option<u64>) {
    for (label, value) in [("samples", samples), ("seed", seed)] {
        value.into_iter().for_each(|value| facts.add(label, value));
    }
}

pub fn add_problem(facts: &mut Facts, problem: ProblemKind, input: &InputSummary) {
    facts.add("problem", format!("{problem} ({})", sizes(input)));
    add_reading(facts, input);
}

pub fn add_reading(facts: &mut Facts, input: &InputSummary) {
    input.read_as.iter().for_each(|reading| facts.add("read as", reading));
}

pub fn reading_cell(input: Option<&InputSummary>) -> (&'static str, String) {
    ("input_read_as", cell(input.and_then(|input| input.read_as.as_ref())))
}

/// `8 vertices, 28 edges, 7 colors`.
pub fn sizes(input: &InputSummary) -> String {
    let colors = input.colors.filter(|&colors| colors > 0);
    let uncolored = colors.and(input.uncolored).filter(|&uncolored| uncolored > 0);
    let sizes = [
        (input.vertices, "vertex", "vertices"),
        (input.edges, "edge", "edges"),
        (input.matrices, "matrix", "matrices"),
        (input.rows, "row", "rows"),
        (input.columns, "column", "columns"),
        (input.nonzeros, "nonzero", "nonzeros"),
        (colors, "color", "colors"),
        (uncolored, "uncolored", "uncolored"),
    ];
    let known = sizes.into_iter().filter_map(|(size, one, many)| Some(counted(size?, one, many)));
    known.collect::<Vec<_>>().join(", ")
}

pub fn yes_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

/// They end the row, so that the other columns keep their places.
fn certified_cells(report: &Report, format: Format) -> Row {
    let range = report.certified;
    match format {
        Format::Csv => vec![
            ("certified_ln_low", cell(range.and_then(|x| x.ln_low))),
            ("certified_ln_high", cell(range.map(|x| x.ln_high))),
        ],
        _ => vec![("certified", cell(range.map(with_confidence)))],
    }
}

fn brief(report: &Report) -> Row {
    vec![
        ("problem", report.problem.to_string()),
        ("value", cell(report.value.as_ref())),
        ("kind", report.kind.to_string()),
        ("method", report.method.clone()),
        ("interval", cell(report.interval.map(with_confidence))),
        ("converged", yes_no(report.converged).to_owned()),
        ("bounds", cell(report.bounds.map(|b| number::range(b.ln_low, b.ln_high)))),
        ("samples", cell(report.samples)),
        ("seed", cell(report.seed)),
        ("time", number::duration(report.seconds)),
    ]
}

/// A report's numbers at full precision, or the same columns left empty.
pub fn full_row(report: Option<&Report>) -> Row {
    let interval = report.and_then(|r| r.interval);
    let bounds = report.and_then(|r| r.bounds);
    let guarantee = report.and_then(|r| r.guarantee);
    vec![
        ("problem", cell(report.map(|r| r.problem))),
        ("kind", cell(report.map(|r| r.kind))),
        ("method", cell(report.map(|r| &r.method))),
        ("value", cell(report.and_then(|r| r.value.as_ref()))),
        ("ln", cell(report.and_then(|r| r.ln))),
        ("interval_ln_low", cell(interval.and_then(|i| i.ln_low))),
        ("interval_ln_high", cell(interval.map(|i| i.ln_high))),
        ("confidence", cell(interval.map(|i| i.confidence))),
        ("bounds_ln_low", cell(bounds.and_then(|b| b.ln_low))),
        ("bounds_ln_high", cell(bounds.map(|b| b.ln_high))),
        ("ln_median", cell(report.and_then(|r| r.ln_median))),
        ("guarantee_ln_low", cell(guarantee.and_then(|g| g.ln_low))),
        ("guarantee_ln_high", cell(guarantee.map(|g| g.ln_high))),
        ("unimodular", cell(report.and_then(|r| r.unimodular))),
        ("converged", cell(report.map(|r| r.converged))),
        ("samples", cell(report.and_then(|r| r.samples))),
        ("seed", cell(report.and_then(|r| r.seed))),
        ("seconds", cell(report.map(|r| r.seconds))),
    ]
}
