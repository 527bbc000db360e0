//! Ctrl-C and SIGTERM.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{SQUARE, output, shell};

fn start(line: &str) -> Child {
    let mut command = shell::rainbow(line);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn reading_can_be_interrupted() {
    let mut child = start("trees -");
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so the command is reading by the time this returns.
    input.write_all(&vec![b' '; 1 << 21]).unwrap();
    send("INT", &child);
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn an_interrupted_estimate_prints_what_it_has() {
    stop_an_estimate("INT", 130);
}

#[test]
fn a_terminated_estimate_prints_what_it_has() {
    stop_an_estimate("TERM", 143);
}

fn stop_an_estimate(signal: &str, code: i32) {
    // The result for the first graph, a proved zero, shows that counting has begun.
    let graphs = SQUARE.replace("green", "red") + &output("generate round-robin 12", "");
    let mut child = start("trees - --method guided --rel-error 0.000001 --format json");
    child.stdin.take().unwrap().write_all(graphs.as_bytes()).unwrap();
    let mut results = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(results.next().unwrap().contains(r#""value":"0""#));
    // Nothing outside the process shows when the first samples are in.
    std::thread::sleep(Duration::from_secs(2));
    send(signal, &child);
    let partial: serde_json::Value = serde_json::from_str(&results.next().unwrap()).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(code));
    assert_eq!(partial["converged"], false);
    assert!(partial["samples"].as_u64().unwrap() > 0);
}
