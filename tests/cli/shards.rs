//! `--shard` and `merge`.

use crate::{assert_refused, json, output};

const EXACT: &str = "trees graphs/round-robin-12.dot --method inclusion-exclusion";

fn shards(job: &str) -> [String; 3] {
    [1, 2, 3].map(|index| output(&format!("{job} --shard {index}/3"), ""))
}

#[test]
fn exact_shards_merge_from_files_in_any_order() {
    let folder = tempfile::tempdir().unwrap();
    let mut line = "merge".to_owned();
    for (index, shard) in shards(EXACT).iter().enumerate().rev() {
        let path = folder.path().join(format!("{index}.json"));
        std::fs::write(&path, shard).unwrap();
        line += &format!(" '{}'", path.display());
    }
    assert_eq!(json(&line, "")["value"], "13102090");
}

#[test]
fn estimates_merge_from_a_pipe() {
    let shards = shards("trees graphs/round-robin-8.dot --method guided --samples 30000 --seed 1");
    let merged = json("merge -", &shards.concat());
    assert!((merged["ln"].as_f64().unwrap() - 2318f64.ln()).abs() < 0.05, "{merged}");
}

#[test]
fn an_incomplete_or_mixed_set_is_refused() {
    let [first, second, third] = shards(EXACT);
    let [_, _, foreign] = shards(&EXACT.replace("round-robin-12", "graceful-10"));
    for (last, cause) in [
        ("", "missing"),
        (&*second, "shard"),
        (&*foreign, "shard"),
        (&third[..third.len() / 2], "<stdin>"),
    ] {
        assert_refused("merge -", &format!("{first}{second}{last}"), 2, cause);
    }
}

#[test]
fn a_file_of_many_graphs_cannot_be_sharded() {
    let graphs = "graph { a -- b } graph { a -- b }";
    assert_refused("matchings - --method glynn --shard 1/2", graphs, 2, "many graphs");
}

#[test]
fn shards_that_powershell_saved_merge() {
    let folder = tempfile::tempdir().unwrap();
    let saved =
        shards(EXACT).map(|shard| format!("\u{feff}{}", shard.replace('\n', "\r\n"))).concat();
    let path = folder.path().join("shards.json");
    std::fs::write(&path, Vec::from_iter(saved.encode_utf16().flat_map(u16::to_le_bytes))).unwrap();
    assert_eq!(json(&format!("merge '{}'", path.display()), "")["value"], "13102090");
}
