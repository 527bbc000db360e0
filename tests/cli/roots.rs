use crate::{assert_refused, csv_column, json, output, run};

/// From `a`, both arcs may leave it, or either may go on to the third vertex.
const ARCS: &str = "a b\nb c\na c\nc b\n";

#[test]
fn arcs_are_counted_in_every_format_that_has_them() {
    let dot = "digraph { a -> b -> c; a -> c -> b }";
    let matrix = ",a,b,c\na,0,1,1\nb,0,0,1\nc,0,1,0\n";
    for (flags, input) in
        [("", ARCS), ("", dot), ("", matrix), ("--input-format adjlist", "a b c\nb c\nc b\n")]
    {
        let value = |more: &str| {
            let result = json(&format!("trees - --strict --directed {flags} {more}"), input);
            result["value"].as_str().unwrap().to_owned()
        };
        assert_eq!(
            [value("--root a"), value(""), value("--to-root"), value("--root b")],
            ["3", "3", "4", "0"]
        );
    }
    assert!(run("trees -", dot).err.contains("--directed"));
    assert_refused("trees -", matrix, 2, "--directed");
}

#[test]
fn roots_mean_trees_to_the_other_commands() {
    let chances = csv_column("marginals - --directed --root a", ARCS, "probability");
    let thirds = chances.iter().map(|chance| (3.0 * chance.parse::<f64>().unwrap()).round());
    assert_eq!(Vec::from_iter(thirds), [2.0, 1.0, 2.0, 1.0]);
    assert!(output("sample - --directed --format dot", ARCS).contains("a -> b"));
    assert_eq!(json("inspect - --root a --root c --arcs separate", ARCS)["rank"], 1);
}

#[test]
fn flags_that_cannot_be_followed_are_refused() {
    assert_refused("trees - --root z", ARCS, 2, "\"z\"");
    assert_refused("trees - --to-root", ARCS, 2, "--directed");
    assert_refused("trees - --directed --arcs merge", ARCS, 2, "--arcs merge");
    assert_refused("trees - --directed", "graph { a -- b }", 2, "no direction");
    assert_refused("sample - --problem permanent --root 1", "1 2\n3 4\n", 2, "--root");
    assert_refused("trees - --memory-limit lots", ARCS, 2, "4G");
}

#[test]
fn inspect_predicts_the_memory_that_a_refusal_names() {
    let cube = output("generate cube 12", "");
    let predictions = json("inspect - --problem trees", &cube)["predictions"].clone();
    let own =
        predictions.as_array().unwrap().iter().find(|x| x["method"] == "determinant").unwrap();
    let needed = (own["bytes"].as_f64().unwrap() / 1e6).ceil();
    assert_refused("trees - --memory-limit 2", &cube, 3, &format!("needs {needed} MB"));
    assert_eq!(json("trees - --memory-limit 0.2G", &cube)["kind"], "rounded");
}
