//! Small files that ask for much, and large ones that must stay linear.

use super::*;

#[test]
fn requests_over_a_limit_are_out_of_reach() {
    let names: String = (0..4000).map(|i| format!("v{i} ")).collect();
    let banner = "%%MatrixMarket matrix coordinate pattern general";
    for text in [
        format!("graph {}", "{".repeat(100_000)),
        format!("graph {{ {{{names}}} -- {{{names}}} }}"),
        format!("graph {{ subgraph s {{{names}}} {} }}", "subgraph s {} -- {} ".repeat(20_000)),
        format!("<graphml><desc>{}", "<a>".repeat(100_000)),
        format!("{banner}\n4000000000 4000000000 1\n1 1\n"),
        "row,column\n1,99999999999999999999999\n".to_owned(),
        format!("graph [ {}", "x [ ".repeat(100_000)),
        ":~~~~~~~~".to_owned(),
        "p edge 9000000 1\ne 1 2".to_owned(),
        "(1,99999999999) 1".to_owned(),
        "~~~~~~~~".to_owned(),
        format!("[[{}1]]", "1e9999,".repeat(10_000)),
    ] {
        let error = read_all(&text, &permanent()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OutOfReach, "{error}");
    }
}

#[test]
fn deep_json_does_not_overflow_the_stack() {
    assert_refuses(&any(), &[("[".repeat(100_000) + &"]".repeat(100_000), "expected a number")]);
}

#[test]
fn nesting_and_long_defaults_cost_no_more_than_their_text() {
    let edges: String = (0..50_000).map(|i| format!("{i} -- {} ", i + 1)).collect();
    let (open, close, color) = ("{".repeat(200), "}".repeat(200), "R".repeat(1 << 20));
    let graph =
        read_graph(&format!("graph {{ edge [color={color}] {open} {edges} {close} }}"), &any());
    assert_eq!((graph.edges.len(), graph.colors.len()), (50_000, 1));
}
