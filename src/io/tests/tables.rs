//! Edge lists, and what a table is taken for.

use super::*;

#[test]
fn edge_lists_as_people_save_them() {
    let spellings = [
        "a b red\nb c #00f\n",
        "# edges\n\n  a   b red # first\nb\tc\t#00f\n",
        "a\tb\t\tred\nb\tc\t#00f\n",
        "a, b ,\"red\"\n,,\nb,c,#00f,\n",
        "a,\tb,\tred\nb,\tc,\t#00f\n",
        "sep=:\na:b:red\nb:c:#00f",
        "Plan of 2024;;\n;;\nFROM;To; Colour\na;b;red\nb;c;#00f",
        "Some cables\nu v color\na b red\nb c #00f",
        ",color,target,source\n0,red,b,a\n1,#00f,c,b",
        "color,note,stop1,stop2\nred,x,a,b\n\"#00f\",y,b,c",
        "source,target,color\na,b,red\nsource,target,color\nb,c,#00f",
        "| from | to | color |\n|---|---|---|\n| a | b | red |\n| b | c | #00f |",
        "a b {'color': 'red', 'pos': (1, 2)}\nb c {'x': \"it's\", 'color': '#00f'}",
    ];
    assert_reads(&trees(), &spellings.map(|text| (text, "a-b:red b-c:#00f")));
    assert_reads(
        &trees(),
        &[
            ("New York,\"Boston, \"\"MA\"\"\",dark red", "New York-Boston, \"MA\":dark red"),
            ("\"x\ny\",b,\nb,c,r", "x\ny-b b-c:r"),
            ("0,0 0,1 red\n0,1 1,1 blue", "0,0-0,1:red 0,1-1,1:blue"),
            ("source target r\ntarget c g", "source-target:r target-c:g"),
            ("a b red\nb c label", "a-b:red b-c:label"),
            ("u,v,line\n1,2,7\n2,3,8", "1-2 2-3"),
            ("1 2 1\n2 3 2\n1 3 3", "1-2:1 2-3:2 1-3:3"),
        ],
    );
}

#[test]
fn flags_settle_headers_and_delimiters() {
    assert_reads(&trees().header(true), &[("p q\na b", "a-b")]);
    assert_reads(&trees().header(false), &[("from to\na b", "from-to a-b")]);
    assert_reads(&trees().delimiter('\t'), &[("a b\tc\nd e\tf", "a b-c d e-f")]);
    assert_reads(&trees().color_attr("LINE"), &[("u,v,line\na,b,7", "a-b:7")]);
    assert_reads(
        &trees().weight_attr("3"),
        &[("a b 2,5\nb c 4", "a-b*5/2 b-c*4"), ("a b 2 r", "a-b:r*2")],
    );
    assert_refuses(&trees().weight_attr("w"), &[("a b 2", "takes a number from 1 to 3")]);
    assert_refuses(&trees().color_attr("x"), &[("from,to,y\na,b,1", "attributes are \"y\"")]);
}

#[test]
fn decimal_marks_are_inferred_or_asked_for() {
    let file = |a: &str, b: &str| format!("from;to;w\na;b;{a}\nb;c;{b}");
    let options = trees().weight_attr("w");
    assert_reads(
        &options,
        &[
            (file("1,5", "1.000,25"), "a-b*3/2 b-c*4001/4"),
            (file("0.5", "1.250"), "a-b*1/2 b-c*5/4"),
            (file("1,000,000", "1'000"), "a-b*1000000 b-c*1000"),
        ],
    );
    assert_refuses(
        &options,
        &[
            (file("2", "1,250"), "in:3:5: \"1,250\" may have decimals or grouped thousands"),
            (file("2", "1.250"), "--decimal"),
            (file("1,5", "2.5"), "in:3:5: \"2.5\" is not a number with the decimal mark ','"),
        ],
    );
    assert_reads(&options.decimal(','), &[(file("1.250", "1,250"), "a-b*1250 b-c*5/4")]);
}

#[test]
fn rows_that_may_be_misread_are_refused() {
    assert_refuses(
        &trees(),
        &[
            ("a b red\nNew York b red\n", "the number of fields is 3 here, but 4"),
            ("from,to\na,b,c", "in:2:5: the number of fields is 3 here, but 2 in the header"),
            ("a,b,r\nc,,r", "in:2:1: an edge needs two ends"),
            ("a,b\n\"c,d\ne,f", "in:2:1: this quote is never closed"),
            ("a -- b\nb -- c", "hardly the name of a vertex"),
            ("(0, 0) (0, 1)", "hardly the name of a vertex"),
            ("a,b\n#REF!,c", "hardly the name of a vertex"),
            ("a #b r\n#b c g", "in:2:1: this line may be a comment or an edge"),
            ("z\na b\nb c", "may be a title or data"),
            ("a b red\nc d label", "may be a title or data"),
            ("a b\tr\nc d\tg", "--delimiter"),
            ("0 1 1\n1 0 1\n1 0 0", "adjacency matrix is symmetric"),
            ("from,to,color,color\na,b,r,g", "both named"),
        ],
    );
}

#[test]
fn doubts_are_remarked_on() {
    assert_remarks(
        &trees(),
        &[
            ("a b red\nb c blue", ""),
            ("p q s\na b r\nb c g", "!line 1 (\"p q s\") was read as data"),
            ("a b r\n#x b g", "!line 2 (\"#x b g\") was skipped as a comment"),
            ("a b 2\nb c 3", "column 3 was read as the color"),
            ("a,Bern\na,bern", "!\"bern\" and \"Bern\" look alike"),
            ("1,2.0\n1,2", "look alike"),
            ("1,2E+00\n1,2", "look alike"),
            ("a,b,red\nb,c,red.", "read as two colors"),
            ("a,b,NA", "not as a missing value"),
            ("4 3\n1 2\n2 3\n3 4", "if it counts the vertices and edges"),
            ("Source,Target,Type\na,b,Directed", "read as undirected"),
        ],
    );
}

#[test]
fn matchings_take_edges_or_a_biadjacency_matrix() {
    assert_reads(
        &matchings(),
        &[
            ("a x\nb y", "a-x b-y"),
            ("1 2\n2 3\n3 4", "1-2 2-3 3-4"),
            ("0 1", "0-1"),
            (",u,v\n0,1,2\n1,2,3\n2,3,4", "1-2 2-3 3-4"),
            ("1 1\n0 1", "[1 1; 0 1]"),
            ("0.5 1\n2 3", "[1/2 1; 2 3]"),
            (",x,y\na,2,3\nb,4,5", "[2 3; 4 5]"),
            ("id,x,y,z\na,1,0,1\nb,0,1,1\nc,1,1,0", "[1 0 1; 0 1 1; 1 1 0]"),
        ],
    );
    assert_remarks(
        &matchings(),
        &[
            ("1 2\n3 4", "!the rows were read as edges"),
            ("1 1\n1 2\n2 2", "!the rows were read as edges"),
            ("1 1\n0 1", "--input-format edges"),
        ],
    );
    assert_reads(&matchings().format(InputFormat::Dense), &[("1 2\n3 4", "[1 2; 3 4]")]);
}

#[test]
fn tables_that_probably_meant_something_else_are_warned_of() {
    assert_remarks(&permanent(), &[("110\n011\n101\n", "!the table was read as a 3x1 matrix")]);
    assert_remarks(&trees(), &[("a b light blue\nb c light green\n", "!column 3 was read as")]);
    let jobs = "worker,job\n1,2\n2,3\n3,4\n4,1\n";
    assert_remarks(&matchings(), &[(jobs, "!the rows were read as edges")]);
}
