//! Names from a file stay text in every format.

use crate::{csv_column, json, output, rendered, run};

const PLAIN: [&str; 6] = ["say \"hi\"", "a,b", "two\nlines", "<b>&amp;", "x|y", "=1+1"];
const ESCAPE: &str = "\u{1b}[2J\u{9b}0m";

/// A star whose leaves and colors bear the names.
fn star(names: &[&str]) -> String {
    let edges = names.iter().map(|name| {
        let name = name.replace('"', "\\\"");
        format!("hub -- \"{name}\" [color=\"{name}\"]\n")
    });
    format!("graph {{\n{}}}", String::from_iter(edges))
}

#[test]
fn json_gives_them_back() {
    let names = [&PLAIN[..], &[ESCAPE]].concat();
    let found = json("marginals -", &star(&names));
    for (index, name) in names.into_iter().enumerate() {
        assert_eq!([&found["edges"][index]["target"], &found["edges"][index]["color"]], [name; 2]);
    }
}

#[test]
fn csv_quotes_them_and_defuses_formulas() {
    let expected = [&PLAIN[..5], &["'=1+1"]].concat();
    assert_eq!(csv_column("marginals -", &star(&PLAIN), "target"), expected);
    let mut sampled = csv_column("sample -", &star(&PLAIN), "color");
    sampled.sort_by_key(|name| expected.iter().position(|known| known == name));
    assert_eq!(sampled, expected);
}

#[test]
fn markdown_keeps_its_rows_and_cells() {
    let table = output("marginals - --format markdown", &star(&PLAIN));
    let bars: Vec<_> = table.lines().map(|l| l.replace("\\|", "").matches('|').count()).collect();
    assert_eq!(bars, vec![bars[0]; 2 + PLAIN.len()]);
    assert!(table.contains(r"\<b\>\&amp;"), "{table}");
}

#[test]
fn a_table_keeps_one_line_for_each_edge() {
    let table = output("marginals -", &star(&PLAIN));
    assert_eq!(table.lines().filter(|line| line.contains("hub")).count(), PLAIN.len());
    assert!(table.contains(r"two\nlines"), "{table}");
}

#[test]
fn dot_reads_back_here_and_in_graphviz() {
    for command in ["sample", "marginals"] {
        let drawing = output(&format!("{command} - --format dot"), &star(&PLAIN));
        let again = json("marginals - --color-attr color_name", &drawing);
        assert_eq!(again["edges"], json("marginals -", &star(&PLAIN))["edges"]);
        let svg = rendered(&drawing);
        assert!(svg.is_none_or(|svg| svg.matches("class=\"node\"").count() == 1 + PLAIN.len()));
    }
}

#[test]
fn terminal_escapes_are_spelled_out() {
    let graph = star(&[ESCAPE]);
    let formats = ["table", "json", "csv", "markdown"];
    let results = formats.map(|format| format!("marginals - --format {format}"));
    for line in results.iter().map(String::as_str).chain(["trees - --quota other=1"]) {
        let run = run(line, &graph);
        let shown = run.out + &run.err;
        assert!(shown.contains("2J") && !shown.contains(['\u{1b}', '\u{9b}']), "{line}: {shown:?}");
    }
}
