//! Exit codes and messages.

use std::process::Stdio;

use crate::{SQUARE, assert_refused, run, shell};

#[test]
fn bad_usage_exits_with_2_and_names_the_flag() {
    for (line, cause) in [
        ("trees - --method best", "inclusion-exclusion"),
        ("trees - --format dot", "markdown"),
        ("trees - --quota red", "COLOR=RANGE"),
        ("trees - --quota red=3..1", "--quota"),
        ("trees - --quota pink=1", "green"),
        ("trees - --rel-error 5", "--rel-error"),
        ("trees - --time-limit 0", "--time-limit"),
        ("trees - --time-limit nan", "--time-limit"),
        ("trees - --precision 64", "gaussian"),
        ("trees - --shard 0/3", "I/N"),
        ("trees - --shard 4/3", "I/N"),
        ("matchings - --quota red=1", "--quota"),
        ("sample - --count 0", "--count"),
        ("compare - --confidence 95", "--confidence"),
        ("compare - --methods guided --precision 64", "gaussian"),
        ("compare - --plot graph.dot", ".svg"),
        ("generate regular 3", "at least 7"),
    ] {
        assert_refused(line, SQUARE, 2, cause);
    }
}

#[test]
fn bad_input_exits_with_2_and_names_the_place() {
    assert_refused("trees missing.dot", "", 2, "missing.dot");
    assert_refused("trees -", "graph {\n  a -- -- b\n}", 2, "<stdin>:2:8");
    assert_refused("trees -", "graph { a -- b; b -- c [color=r] }", 2, "--uncolored");
    assert_refused("marginals - --format dot", "1 1 1\n1 1 1\n1 1 1\n", 2, "needs a graph");
}

#[test]
fn what_is_out_of_reach_exits_with_3() {
    assert_refused("trees graphs/regular-100.dot --method exact", "", 3, "--method estimate");
    assert_refused("generate cube 40", "", 3, "limit");
}

#[test]
fn a_bad_graph_ends_a_stream_after_the_results_before_it() {
    let graphs = "graph { a -- b } graph { a -- b; b -- c [color=r] } graph { a -- b }";
    let run = run("trees - --format json", graphs);
    assert_eq!((run.code, run.out.lines().count()), (Some(2), 1));
    assert!(run.err.starts_with("error: graph 2: "), "{}", run.err);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    for line in ["generate board 20", "trees graphs/square.dot", "completions zsh"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = shell::rainbow(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &[][..]), "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = shell::rainbow("trees graphs/square.dot").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
}
