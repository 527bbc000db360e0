//! Matrices in tables, Matrix Market and JSON.

use super::*;

#[test]
fn dense_matrices_shed_their_titles_and_labels() {
    let spellings = [
        "1.5 2\n3 4",
        "1,5 2,0\n3,0 4,0",
        "1,5;2\n;\n3;4;",
        "1.500e+00,2.000e+00\n3.000e+00,4.000e+00",
        "My matrix,\nx,y\n3/2,2\n3,4",
        "a,1.5,2\nb,3,4",
        "Flows;;\n;x;y\na;1,5;2\nb;3;4",
        ",0,1\n0,1.5,2\n1,3,4",
        "\"V1\" \"V2\"\n\"1\" 1.5 2\n\"2\" 3 4",
        "   0  1\n0  1.5  2\n1  3  4",
        "id,x,y\n7,1.5,2\n9,3,4",
        ",,\n,1.5,2\n,3,4",
    ];
    assert_reads(&permanent(), &spellings.map(|text| (text, "[3/2 2; 3 4]")));
    assert_reads(&permanent().header(true), &[("0,1\n5,6\n7,8", "[5 6; 7 8]")]);
}

#[test]
fn damaged_matrices_are_refused() {
    assert_refuses(
        &permanent(),
        &[
            ("1,x,3\n4,5,6\n7,8,9", "in:1:3: \"x\" is not a finite number"),
            ("nan,nan\n1,2", "not a finite number"),
            ("#DIV/0!,2\n3,4", "not a finite number"),
            (",2,2\n4,5,6\n7,8,9", "in:1:1: this entry is empty"),
            ("1,2,3\n4,5\n", "in:2:1: the number of fields is 2"),
            (",x,y,z\na,1,,\nb,1,2,3", "neither as a title"),
            (",x,y\na,1,2\nTotal,1,2", "totals"),
            ("0,1,2,3\n1,1,0,0\n0,1,1,0", "--header"),
        ],
    );
}

#[test]
fn lists_of_entries_are_told_from_narrow_matrices() {
    assert_reads(
        &permanent(),
        &[
            ("1 2\n2 1\n2 2", "[0 1; 1 1]"),
            ("0 0 5\n0 1 -1\n1 0 2\n1 1 0", "[5 -1; 2 0]"),
            ("col,note,row,value\n2,x,1,7\n1,y,2,8", "[0 7; 8 0]"),
            ("3 3 2\n1 1\n2 2", "[1 0 0; 0 1 0; 0 0 0]"),
            ("1 2\n2 1", "[1 2; 2 1]"),
            ("1 2\n3 4\n5 6", "[1 2; 3 4; 5 6]"),
            ("0 1\n1 0\n1 1", "[0 1; 1 0; 1 1]"),
        ],
    );
    assert_remarks(
        &permanent(),
        &[
            ("1 2\n2 1\n2 2", ""),
            ("1 2\n2 1", "--input-format entries"),
            ("1 1\n1 2\n2 3", "!the largest indices make the matrix 2x3"),
        ],
    );
    let sized = "2 2 3\n1 1 5\n1 2 6\n2 1 7";
    assert_refuses(
        &permanent(),
        &[
            ("1 2\n2 1\n1 2", "in:3:1: line 1 already sets this entry"),
            ("row,col,value\n1,1,\n2,2,", "the number of fields"),
            (sized, "the size of the matrix"),
        ],
    );
    assert_reads(&permanent().header(true), &[(sized, "[5 6; 7 0]")]);
}

fn market(kind: &str, lines: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% remark\n\n{}\n", lines.replace('|', "\n"))
}

#[test]
fn matrix_market_in_every_layout() {
    assert_reads(
        &any(),
        &[
            (market("coordinate real general", "2 3 2|1 3 .5|2 1 -2e0"), "[0 0 1/2; -2 0 0]"),
            (market("Coordinate PATTERN Symmetric", "2 2 2|1 1|1 2"), "[1 1; 1 0]"),
            (market("coordinate integer skew-symmetric", "2 2 1|2 1 3"), "[0 -3; 3 0]"),
            (market("array integer general", "2 3|1|2|3|4|5|6"), "[1 3 5; 2 4 6]"),
            (market("array real symmetric", "2 2|1|2|3"), "[1 2; 2 3]"),
            (market("array real skew-symmetric", "3 3|1|2|3"), "[0 -1 -2; 1 0 -3; 2 3 0]"),
            (market("coordinate real general", "0 0 0")[1..].to_owned(), "[]"),
        ],
    );
}

#[test]
fn matrix_market_is_held_to_its_header() {
    assert_refuses(
        &any(),
        &[
            (market("coordinate real general", "2 2 2|1 1 1"), "in:4:1: this line announces 2"),
            (market("coordinate real general", "2 2 0|1 1 1"), "but 1 follow"),
            (market("coordinate real general", "2 2 1|0 1 1"), "count from 1"),
            (market("coordinate pattern general", "2 2 1|1 1 5"), "expected `row column`"),
            (market("coordinate real general", "2 2 2|1 1 0|1 1 2"), "in:6:1: line 5 already"),
            (market("coordinate real symmetric", "2 2 2|1 2 1|2 1 1"), "in one triangle"),
            (market("coordinate real symmetric", "2 3 0"), "must be square"),
            (market("coordinate real skew-symmetric", "2 2 1|1 1 1"), "zero diagonal"),
            (market("coordinate complex general", "1 1 1|1 1 1"), "expected"),
        ],
    );
}

#[test]
fn json_keeps_every_digit() {
    assert_reads(
        &any(),
        &[
            ("[[1, 0.1], [\"2/3\", 123456789012345678901]]", "[1 1/10; 2/3 123456789012345678901]"),
            ("[]", "[]"),
            (r#"{"Matrices": [[[1]], [[2e1]]]}"#, "[1][20]"),
            (
                r#"{"columns": [[1,0],[0,1],[1,-1]], "colors": ["a",7,null]}"#,
                "a,7,? [1 0 1; 0 1 -1]",
            ),
        ],
    );
    assert_refuses(
        &any(),
        &[
            ("[[1, 2],\n [3]]", "in:2:2: this list has 1 entries"),
            ("[[1,\n null]]", "in:2:2: expected a number"),
            ("[[1,\n 2,]]", "in:2:4: expected an entry"),
            ("{\"matrix\": [[1,\n 2,]]}", "in:2:4: this is not valid JSON"),
            (r#"{"matrix": [], "matrix": []}"#, "given twice"),
            (r#"{"columns": [[1]], "colors": []}"#, "one color for each column"),
            (r#"{"nodes": []}"#, "expected a list of rows"),
        ],
    );
    assert_remarks(&any(), &[(r#"{"matrix": [[1]], "weights": [2]}"#, "!other keys")]);
}

#[test]
fn the_header_of_a_table_colors_its_columns() {
    let bases = any().problem(ProblemKind::Bases);
    assert_reads(
        &bases,
        &[
            ("r,g,G\n1,0,1\n0,1,1", "r,g,g [1 0 1; 0 1 1]"),
            ("Title,,\n1,2,2\n1,0,1\n0,1,1", "1,2,2 [1 0 1; 0 1 1]"),
            ("#f00,#0f0\n1,0\n0,1", "#f00,#0f0 [1 0; 0 1]"),
            (",r,g\nx,1,0\ny,0,1", "r,g [1 0; 0 1]"),
            ("r,g,\n1,0,1", "r,g,? [1 0 1]"),
            ("r\n1", "r [1]"),
        ],
    );
    let doubtful = "1,0,1\n0,1,1";
    assert_refuses(&bases, &[(doubtful, "--header"), ("r,g\n1,x\n0,1", "text in it")]);
    assert_reads(&bases.clone().header(true), &[(doubtful, "1,0,1 [0 1 1]")]);
    assert_reads(&bases.header(false), &[(doubtful, "?,?,? [1 0 1; 0 1 1]")]);
}
