//! `sample` and `marginals`.

use std::collections::BTreeSet;

use serde_json::json;

use crate::{SQUARE, csv_column, json, output, rendered};

#[test]
fn samples_name_their_edges() {
    let drawn = json("sample - --count 40 --seed 1", SQUARE);
    assert_eq!(drawn["kind"], "exact");
    let trees = drawn["solutions"].as_array().unwrap();
    let spelled = |tree: &serde_json::Value| {
        let edges = tree.as_array().unwrap().iter();
        let word = |edge: &serde_json::Value| {
            ["source", "target", "color"].map(|key| edge[key].as_str().unwrap()).concat()
        };
        Vec::from_iter(BTreeSet::from_iter(edges.map(word))).join(" ")
    };
    assert_eq!(trees.len(), 40);
    assert_eq!(
        Vec::from_iter(BTreeSet::from_iter(trees.iter().map(spelled))),
        ["abred acgreen dablue", "acgreen bcblue cdred"]
    );
    assert_eq!(csv_column("sample - --count 2", SQUARE, "sample"), ["1", "1", "1", "2", "2", "2"]);
}

#[test]
fn marginals_name_their_edges() {
    let diagonal = json!({
        "index": 4, "source": "a", "target": "c", "color": "green",
        "probability": 1.0, "standard_error": 0.0, "presence": "always",
    });
    assert_eq!(json("marginals -", SQUARE)["edges"][4], diagonal);
    let table = output("marginals -", SQUARE);
    assert!(table.starts_with("1 edge in every solution, 4 in some, 0 in none\n"), "{table}");
    assert_eq!(table.matches("0.500000").count(), 4);
}

#[test]
fn the_entries_of_a_matrix_have_rows_and_columns() {
    let cycle = "0 5 0\n0 0 5\n5 0 0\n";
    assert_eq!(csv_column("marginals -", cycle, "row"), ["1", "2", "3"]);
    assert_eq!(csv_column("marginals -", cycle, "column"), ["2", "3", "1"]);
}

#[test]
fn every_format_says_whether_it_is_exact() {
    for command in ["sample", "marginals"] {
        for format in ["table", "json", "csv", "markdown", "dot"] {
            let line = format!("{command} graphs/petersen.dot --seed 1 --format {format}");
            assert!(output(&line, "").contains("exact"), "{line}");
            assert!(output(&format!("{line} --method guided"), "").contains("estimate"), "{line}");
        }
    }
}

#[test]
fn having_no_solution_is_a_result() {
    let line = "sample graphs/no-rainbow-tree.dot";
    assert!(output(line, "").starts_with("no solution"));
    assert_eq!(json(line, "")["solutions"], json!([]));
    assert_eq!(output(&format!("{line} --format csv"), "").lines().count(), 1);
    assert!(!output(&format!("{line} --format dot"), "").contains("chosen=true"));
}

#[test]
fn a_drawing_is_the_same_graph_with_the_result_in_it() {
    let tree = output("sample - --format dot", SQUARE);
    assert_eq!(tree.matches("chosen=true").count(), 3);
    let marginals = output("marginals - --format dot", SQUARE);
    for drawing in [&tree, &marginals] {
        assert_eq!(json("marginals -", drawing)["edges"], json("marginals -", SQUARE)["edges"]);
    }
    assert!(rendered(&marginals).is_none_or(|svg| svg.matches(">0.50<").count() == 4));
}

#[test]
fn colors_that_graphviz_lacks_get_stand_ins() {
    let lines = SQUARE.replace("red", "1").replace("blue", "Victoria");
    let drawing = output("marginals - --format dot", &lines);
    assert_eq!(json("trees -", &drawing)["value"], "2");
    let names = csv_column("marginals - --color-attr color_name", &drawing, "color");
    assert_eq!(names, ["1", "Victoria", "1", "Victoria", "green"]);
    assert!(rendered(&drawing).is_none_or(|svg| svg.matches("class=\"edge\"").count() == 5));
}
