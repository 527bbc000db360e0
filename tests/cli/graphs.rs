//! The files in graphs/, each of which states its counts as `// rainbow ARGUMENTS => COUNT`.

use std::path::Path;

use crate::{json, rendered};

fn graphs() -> impl Iterator<Item = (String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("graphs");
    std::fs::read_dir(folder).unwrap().map(|entry| {
        let path = entry.unwrap().path();
        (path.display().to_string(), std::fs::read_to_string(path).unwrap())
    })
}

#[test]
fn each_graph_has_the_counts_in_its_comment() {
    for (name, text) in graphs() {
        let claims = text.lines().filter_map(|l| l.strip_prefix("// rainbow ")?.split_once(" => "));
        let claims: Vec<_> = claims.collect();
        assert!(!claims.is_empty(), "{name} states no count");
        for (arguments, count) in claims {
            let report = json(&format!("{arguments} - --seed 1"), &text);
            if let Some(rough) = count.strip_prefix("about ") {
                // Four standard errors at the default accuracy.
                let error = report["ln"].as_f64().unwrap() - rough.parse::<f64>().unwrap().ln();
                assert!(error.abs() < 0.1 && report["converged"] == true, "{name}: {report}");
            } else {
                assert_eq!([&report["kind"], &report["value"]], ["exact", count], "{name}");
            }
        }
    }
}

#[test]
fn each_graph_renders() {
    for (name, text) in graphs() {
        assert!(rendered(&text).is_none_or(|svg| svg.contains("class=\"edge\"")), "{name}");
    }
}
