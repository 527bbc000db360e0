//! The flags of reading, and what a result says of its file.

use crate::{assert_refused, csv_column, json, output, run};

const CYCLE: &str = ",a,b,c,d\na,0,1,0,1\nb,1,0,1,0\nc,0,1,0,1\nd,1,0,1,0\n";
const LINES: &str = "id,u,v,line\n1,a,b,x\n2,b,c,y\n3,a,c,x\n";

#[test]
fn each_flag_reaches_the_reader() {
    for (line, input, count) in [
        ("trees -", CYCLE, "4"),
        ("matchings - --matrix adjacency", CYCLE, "2"),
        ("matchings - --matrix biadjacency", CYCLE, "4"),
        ("trees - --color-attr line", LINES, "2"),
        ("trees - --ignore-colors", LINES, "3"),
        ("trees - --ignore-colors --ends id,line", LINES, "0"),
        ("trees - --arcs merge", "a b\nb a\n", "1"),
        ("trees - --arcs separate", "a b\nb a\n", "2"),
        ("permanent - --row-labels yes", "7 1 2\n8 3 4\n", "10"),
        ("bases - --ignore-colors", "r,r,r\n1,0,1\n0,1,1\n", "3"),
    ] {
        assert_eq!(json(&format!("{line} --strict"), input)["value"], count, "{line}");
    }
}

#[test]
fn a_doubt_is_a_warning_or_under_strict_a_refusal() {
    let doubted = run("matchings -", CYCLE);
    assert!(doubted.out.starts_with("4\n") && doubted.err.contains("--matrix adjacency"));
    for command in ["matchings", "sample --problem matchings", "inspect --problem matchings"] {
        assert_refused(&format!("{command} - --strict"), CYCLE, 2, "--matrix adjacency");
    }
}

#[test]
fn plain_trees_are_counted_only_if_nothing_could_be_a_color() {
    assert!(output("trees -", "a b\nb c\na c\n").contains("every spanning tree counts"));
    assert_eq!(json("trees - --weight-attr w", "from,to,w\na,b,2\nb,c,3\n")["value"], "6");
    for cause in [r#""id", "line""#, "--color-attr", "--ignore-colors"] {
        assert_refused("trees -", LINES, 2, cause);
    }
    assert_refused("trees - --quota *=..2", "a b\nb c\n", 2, "has no color");
}

#[test]
fn every_result_says_how_the_file_was_read() {
    let reading = "CSV matrix with row and column labels";
    for command in ["permanent", "inspect", "sample", "marginals", "compare --methods exact"] {
        let line = format!("{command} -");
        assert!(output(&line, CYCLE).contains(&format!("read as    {reading}\n")), "{line}");
        let found = json(&line, CYCLE);
        assert_eq!(found.get(0).unwrap_or(&found)["input"]["read_as"], reading, "{line}");
        let table = run(&format!("{line} --format csv"), CYCLE);
        assert!((table.out + &table.err).contains(reading), "{line}");
    }
}

#[test]
fn labels_come_with_the_entries() {
    let matrix = ",x,=y\nann,0,1\nbob,1,0\n";
    for command in ["sample", "marginals"] {
        let line = format!("{command} -");
        assert_eq!(csv_column(&line, matrix, "row_label"), ["ann", "bob"]);
        assert_eq!(csv_column(&line, matrix, "column_label"), ["'=y", "x"]);
        assert!(output(&line, matrix).contains("ann"));
    }
    let entry = &json("marginals -", matrix)["edges"][0];
    assert!(entry["row"] == 1 && entry["column"] == 2 && entry["column_label"] == "=y");
    assert_eq!(csv_column("marginals - --problem trees", CYCLE, "target"), ["b", "d", "c", "d"]);
}
