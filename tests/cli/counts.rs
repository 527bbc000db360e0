//! The counting commands, `inspect` and `generate`.

use serde_json::{Value, json};

use crate::{SQUARE, csv_column, json, output, run};

const TWO_GRAPHS: &str = "graph { a -- b } graph { a -- b -- c -- d -- a }";

#[test]
fn each_command_prints_its_answer_first() {
    for (line, input, answer) in [
        ("trees -", SQUARE, "2"),
        ("matchings -", "graph { {a b c} -- {x y z} }", "6"),
        ("matchings -", "1 1 0\n0 1 1\n1 0 1\n", "2"),
        ("permanent -", "1,2,3\n4,5,6\n7,8,9\n", "450"),
        ("bases -", r#"{"columns": [[1,0],[0,1],[1,1]], "colors": ["a","b","b"]}"#, "2"),
        ("discriminant -", r#"{"matrices": [[[2,1],[1,2]], [[1,0],[0,3]]]}"#, "8"),
    ] {
        assert_eq!(output(line, input).lines().next(), Some(answer), "{line}");
    }
}

#[test]
fn json_has_the_documented_keys() {
    let exact = json("trees - --method enumerate", SQUARE);
    let expected = json!({
        "problem": "trees", "kind": "exact", "method": "enumerate", "value": "2",
        "interval": null, "converged": true, "notes": [],
        "input": {"vertices": 4, "edges": 5, "colors": 3, "uncolored": 0,
                  "read_as": "DOT; colors from \"color\""},
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(exact.get(key), Some(value), "{key}");
    }
}

#[test]
fn the_flags_of_an_estimate_reach_the_library() {
    let line = "trees graphs/round-robin-8.dot --method guided --seed 7 --confidence 0.9";
    let fixed = json(&format!("{line} --samples 640"), "");
    assert_eq!((&fixed["seed"], &fixed["samples"]), (&json!(7), &json!(640)));
    assert_eq!(fixed["interval"]["confidence"], 0.9);

    let tight = json(&format!("{line} --rel-error 0.005"), "");
    let width = tight["interval"]["ln_high"].as_f64().unwrap() - tight["ln"].as_f64().unwrap();
    assert!(width < 0.0051, "{width}");
}

#[test]
fn one_seed_gives_one_answer_on_any_number_of_threads() {
    let line = "trees graphs/round-robin-12.dot --method estimate --seed 3 --threads";
    let [one, two, five] = [1, 2, 5].map(|n| json(&format!("{line} {n}"), "")["ln"].clone());
    assert!(one.is_f64() && one == two && one == five);
}

#[test]
fn a_gaussian_report_keeps_its_ranges_apart() {
    let text = output("trees graphs/round-robin-8.dot --method gaussian --seed 1", "");
    let labels: Vec<_> = text.lines().filter_map(|line| line.split_whitespace().next()).collect();
    assert_eq!(
        labels[..7],
        ["about", "result", "interval", "certified", "bounds", "median", "guarantee"]
    );
}

#[test]
fn the_binary_model_is_a_flag_of_gaussian() {
    let report = json("trees - --method gaussian --precision 80 --samples 400 --seed 1", SQUARE);
    assert!((report["ln"].as_f64().unwrap() - 2f64.ln()).abs() < 1.5, "{report}");
}

#[test]
fn a_warning_reaches_a_person_once_and_a_script_in_the_notes() {
    let line = "trees graphs/regular-100.dot --method gaussian --samples 50 --seed 1";
    let report = json(line, "");
    let warning = &report["warnings"][0];
    assert!(report["notes"].as_array().unwrap().contains(warning));

    let (shown, warning) = (run(line, ""), warning.as_str().unwrap());
    assert_eq!(shown.code, Some(0));
    assert!(shown.out.contains("NOT converged") && !shown.out.contains(warning));
    assert_eq!(shown.err.matches(warning).count(), 1);
}

#[test]
fn quotas_split_at_the_last_equals_sign() {
    let graph = SQUARE.replace("green", "\"k=v\"");
    assert_eq!(json("trees - --quota k=v=0 --quota *=any", &graph)["value"], "4");
    assert_eq!(json("trees - --quota *=any", &graph)["value"], "8");
}

#[test]
fn the_flags_of_reading_reach_the_library() {
    let table = "from;to;line;cost\na;b;1;0,5\nb;c;2;4\na;c;2;6\n";
    let flags = "--header yes --delimiter ; --decimal , --encoding utf-8 --color-attr line";
    assert_eq!(json(&format!("trees - {flags}"), table)["value"], "2");
    let weighted = json(&format!("trees - {flags} --weight-attr cost"), table);
    assert!((weighted["ln"].as_f64().unwrap() - 5f64.ln()).abs() < 1e-9);
    assert_eq!(json("trees - --uncolored free --input-format graph6", "C~\n")["value"], "16");
}

#[test]
fn many_graphs_give_one_result_each() {
    let lines = output("matchings - --format json", TWO_GRAPHS);
    let value = |line| serde_json::from_str::<Value>(line).unwrap()["value"].clone();
    assert_eq!(Vec::from_iter(lines.lines().map(value)), ["1", "2"]);
    assert_eq!(csv_column("matchings -", TWO_GRAPHS, "value"), ["1", "2"]);
    assert_eq!(csv_column("inspect -", TWO_GRAPHS, "vertices"), ["2", "4"]);
    assert_eq!(output("matchings - --format markdown", TWO_GRAPHS).lines().count(), 4);
    assert!(output("matchings -", TWO_GRAPHS).contains("\ngraph 2: 2\n"));
}

#[test]
fn inspect_says_what_was_read_and_what_it_would_cost() {
    let text = output("inspect graphs/round-robin-12.dot", "");
    assert!(text.starts_with("12 vertices, 66 edges, 11 colors\n"), "{text}");
    assert!(text.contains("trees") && text.contains("inclusion-exclusion"), "{text}");
    let partly_colored = json("inspect -", "graph { a -- b [color=red]; b -- c }");
    assert_eq!(partly_colored["input"]["uncolored"], 1);
}

#[test]
fn generated_graphs_have_their_known_counts() {
    for (family, command, count) in [
        ("round-robin 8", "trees -", "2318"),
        ("graceful 8", "trees -", "752"),
        ("rooted-grid 4", "trees -", "100352"),
        ("board 6", "matchings -", "6728"),
        ("cube 4", "matchings -", "272"),
    ] {
        assert_eq!(json(command, &output(&format!("generate {family}"), ""))["value"], count);
    }
}

#[test]
fn a_random_graph_names_the_command_that_repeats_it() {
    let graph = output("generate regular 12", "");
    let command = graph.lines().next().unwrap().strip_prefix("// rainbow ").unwrap();
    assert_eq!(output(command, ""), graph);
}

#[test]
fn every_command_has_examples_and_completions() {
    let help = output("--help", "");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = listed.take_while(|line| !line.starts_with("  help"));
    let commands: Vec<_> = commands.filter_map(|line| line.get(2..)?.split(' ').next()).collect();
    let completions = output("completions bash", "");
    assert!(commands.contains(&"merge"));
    for command in commands.into_iter().filter(|command| !command.is_empty()) {
        let help = output(&format!("{command} --help"), "");
        let (_, examples) = help.split_once("Examples:").unwrap();
        assert!(examples.contains(&format!("rainbow {command}")) && completions.contains(command));
    }
}

#[test]
fn ranges_that_add_nothing_are_left_out() {
    let graph = output("generate round-robin 10", "");
    let labels = |flags: &str| {
        let table = output(&format!("trees - --seed 1 --method {flags}"), &graph);
        ["interval", "certified", "bounds"].map(|label| table.contains(&format!("\n  {label} ")))
    };
    assert_eq!(labels("guided"), [true, true, true]);
    assert_eq!(labels("guided --certify"), [false, true, false]);
    assert_eq!(labels("gaussian --samples 3"), [true, false, true]);
    let range = &json("trees - --method estimate --certify --confidence 0.99", &graph)["certified"];
    assert!(range["confidence"] == 0.99 && range["ln_low"].as_f64() < range["ln_high"].as_f64());
    assert_ne!(csv_column("trees - --method guided", &graph, "certified_ln_low"), [""]);
}
