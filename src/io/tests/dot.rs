//! The expected graphs are those that Graphviz 2.43 reads.

use super::*;
use crate::error::Position;

/// Texts that `dot-parser` reads rightly too.
const COMMON: [(&str, &str); 16] = [
    ("graph {}", ""),
    ("graph g { a -- b -- c [color=red]; d }", "a-b:red b-c:red d"),
    ("graph { a -- b [color=Red]; a -- b [color=red]; a -- a }", "a-b:Red a-b:Red a-a"),
    ("graph { a -- b; edge [color=r]; b -- c; c -- d [color=\"\"] }", "a-b b-c:r c-d"),
    ("graph { subgraph s { edge [color=r]; a -- b } b -- c }", "a-b:r b-c"),
    ("graph { node [color=r]; color=g; a [color=b]; a -- b }", "a-b"),
    ("graph { b; a; x -- { a b a } -- y }", "x-b x-a b-y a-y"),
    ("graph { x -- { a -- b } [color=r] }", "a-b x-a:r x-b:r"),
    ("graph { a -- b [color=r; w=1] [color=g] }", "a-b:g"),
    (r#"graph { "a" -- "b\"c" ["color"="x\"y"]; a -- <d> }"#, r#"a-b"c:x"y a-d"#),
    ("strict graph { a -- b [color=r]; b -- a [color=g]; edge [color=b]; a -- b }", "a-b:g"),
    ("strict digraph { a -> b [color=r]; b -> a; a -> b }", "a-b:r b-a"),
    ("graph { a -- b [key=1, color=r]; b -- a [key=1, color=g]; a -- b [key=2] }", "a-b:g a-b"),
    ("graph { edge [key=1]; a -- b; a -- b }", "a-b a-b"),
    (
        "graph { subgraph s { edge [color=r] a } edge [color=g] subgraph s { b -- c } -- d }",
        "b-c:r a-d:g b-d:g c-d:g",
    ),
    ("graph { subgraph s { a } { subgraph s { b } -- c } }", "b-c a"),
];

#[test]
fn statements_mean_what_they_mean_to_graphviz() {
    assert_reads(&any(), &COMMON);
    assert_reads(
        &any(),
        &[
            ("GRAPH { Edge [color=r] node1 -- edge2 [] }", "node1-edge2:r"),
            ("graph {\n \"%%MatrixMarket\" -- b }", "%%MatrixMarket-b"),
            ("graph { a:ne -- b:p:s; a, c -- d }", "a-b a-d c-d"),
            ("graph { \"a\" + \"b\" -- \"c\\\nd\"; ab -- \"e\\\\\" }", "ab-cd ab-e\\\\"),
            ("# 1\ngraph { /* x -- y */ a -- b // c\n # d\n } // e", "a-b"),
            ("graph { a [label=<<b>]</b>>]; -.5 -- 1. -- é }", "-.5-1. 1.-é a"),
            ("graph { subgraph s { a } -- subgraph s { b } }", "a-a a-b b-a b-b"),
            ("strict graph { a -- b [key=1, color=r]; a -- b [key=2, color=g] }", "a-b:r"),
            ("graph { a -- b }; digraph { c -> d }", "a-b | c-d"),
        ],
    );
}

#[cfg(feature = "dot-parser")]
#[test]
fn both_readers_agree_on_the_syntax_that_both_accept() {
    for (text, expected) in COMMON {
        let tree = dot_parser::ast::Graph::try_from(text).unwrap();
        let converted = Graph::from_dot_parser(&tree, &any()).unwrap();
        assert_eq!(graph_summary(&converted), expected, "{text}");
        assert!(converted.vertices().eq(read_graph(text, &any()).vertices()), "{text}");
    }
}

#[test]
fn faults_are_located() {
    assert_refuses(
        &any(),
        &[
            ("graph {\n é -- b [color=\"red]\n}", "in:2:16: this quoted string is never closed"),
            ("graph {\n a -- b", "in:1:7: this `{` is never closed"),
            ("graph {\n a -- b [color=#ff0000]\n}", "\"#ff0000\" needs its quotes"),
            ("graph { a -> b }", "in:1:11: expected `--` in a graph"),
            ("graph { a -- node }", "as a name it needs quotes"),
            ("graph { a -- b } c -- d }", "in:1:18: expected nothing but another graph"),
            ("graph { a -- b [w=1e5] }", "\"1e5\" was split"),
            ("graph my-name {\n a -- b\n}", "in:1:9: expected `{`"),
            ("strict graph { a -- b [key=1]; b -- a [key=2] }", "second key"),
        ],
    );
}

#[test]
fn attributes_are_read_on_request() {
    let text = "graph { edge [w=0.5]; a -- b [line=x, weight=9]; b -- c [line=y, w=\"2/3\"] }";
    assert_reads(&any().color_attr("line").weight_attr("w"), &[(text, "a-b:x*1/2 b-c:y*2/3")]);
    assert_refuses(&any().color_attr("Line"), &[(text, r#"are "w", "line", "weight""#)]);
    assert_refuses(
        &any().weight_attr("w"),
        &[
            ("graph { a -- b [w=1]\n b -- c }", "in:2:2: the edge \"b\" -- \"c\" has no \"w\""),
            ("graph { a -- b [w=-1] }", "in:1:9: the edge \"a\" -- \"b\" has a negative weight"),
            ("graph { a -- b [w=inf] }", "in:1:19: \"inf\" is not a finite number"),
        ],
    );
}

#[test]
fn surprises_are_remarked_on() {
    assert_remarks(
        &any(),
        &[
            ("graph { a -- A [color=red] }", ""),
            ("digraph { a -> b }", "read as undirected"),
            ("graph { a -- b [color=\"red:blue\"] }", "!a color list"),
            ("graph { a -- b [Color=red] }", "--color-attr Color"),
            ("graph { 1a -- b }", "!\"1a\" was split"),
            ("graph { v-1 -- b }", "!\"v-1\" was split"),
            ("graph { a\u{a0}-- b }", "count as letters"),
            ("graph { é -- e\u{301} }", "look alike"),
            ("strict graph { a -- b -- a }", "merged"),
        ],
    );
}

#[test]
fn edges_know_their_place() {
    let graph = read_graph("graph {\n  a -- { b -- c }\n}", &any());
    let places: Vec<_> = graph.edges.iter().map(|edge| edge.position.unwrap()).collect();
    assert_eq!(places, [10, 3, 3].map(|column| Position { line: 2, column }));
    assert_eq!(graph.source.file.as_deref(), Some("in"));
}

#[test]
fn written_attributes_override_and_display_literally() {
    let graph = Graph::from_edges([(r"a\n&", "node", "red")]);
    let dot = graph.to_dot(|_| vec![("color", "#00f".into()), ("label", "\\G\n".into())]);
    assert!(dot.contains(r#""a\n&" [label="a\\n&amp;"];"#), "{dot}");
    assert!(dot.contains(r##"-- "node" [color="#00f", label="\\G\n"];"##), "{dot}");
}

#[test]
fn names_that_a_text_file_cannot_keep_stay_distinct() {
    let graph = Graph::from_edges([("a\r", "a␍", "x\0"), ("a\n", "a␍'", "X␀")]);
    let copy = read_graph(&graph.to_dot(|_| Vec::new()), &any());
    assert_eq!((copy.vertices.len(), copy.colors.len()), (4, 2));
}
