//! Random graphs and matrices, written in each format and read back.

use proptest::collection::vec;
use proptest::prelude::{ProptestConfig, Strategy, prop_assert_eq, proptest};
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

/// Text made of everything that some format gives a meaning to.
fn awkward_text() -> impl Strategy<Value = String> {
    let pieces = &[
        "\"", "\\", ",", ";", "\n", "\t", " ", "<", ">", "|", "=", "&", "#", "%", "{", "}", "--",
        "node", "é", "1", "a",
    ];
    vec(select(&pieces[..]), 0..5).prop_map(|pieces| pieces.concat())
}

/// Edges whose names and colors are neither empty nor padded, as tables and XML need them.
fn trimmed_edges() -> impl Strategy<Value = Vec<[String; 3]>> {
    let name = || awkward_text().prop_map(|text| format!("{}x", text.trim_start()));
    vec([name(), name(), name()], 1..8)
}

fn graph_of(edges: &[[String; 3]]) -> Graph {
    Graph::from_edges(edges.iter().map(|[a, b, color]| (a, b, color)))
}

fn first_summary(text: &str, options: &ReadOptions) -> String {
    summary(&read_all(text, options).unwrap()[0])
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn dot(edges in vec((awkward_text(), awkward_text(), awkward_text(), 0..5_u8), 0..8)) {
        let mut graph = Graph::new();
        graph.add_vertex(&"long\\".repeat(2000));
        for (a, b, color, thirds) in &edges {
            let color = Some(color.as_str()).filter(|color| !color.is_empty());
            graph.add_weighted_edge(a, b, color, format!("{thirds}/3").parse().unwrap()).unwrap();
        }
        let options = if graph.weights.is_empty() { any() } else { any().weight_attr("w") };
        let copy = first_summary(&graph.to_dot(|_| Vec::new()), &options);
        prop_assert_eq!(copy, graph_summary(&graph));
    }

    #[test]
    fn edge_lists(edges in trimmed_edges(), delimiter in select(&[',', ';', '\t', ' '][..])) {
        let mut text = format!("source{delimiter}target{delimiter}color\n");
        for edge in &edges {
            let fields = edge.each_ref().map(|field| format!("\"{}\"", field.replace('"', "\"\"")));
            text += &(fields.join(&delimiter.to_string()) + "\n");
        }
        prop_assert_eq!(first_summary(&text, &trees()), graph_summary(&graph_of(&edges)));
    }

    #[test]
    fn graphml(edges in trimmed_edges()) {
        let mut text = "<graphml><key id='c' for='edge' attr.name='color'/><graph>".to_owned();
        for edge in &edges {
            let escape = |c: char| format!("&#{};", u32::from(c));
            let [a, b, color] = edge.each_ref().map(|s| s.chars().map(escape).collect::<String>());
            text += &format!("<edge source='{a}' target='{b}'><data key='c'>{color}</data></edge>");
        }
        text += "</graph></graphml>";
        prop_assert_eq!(first_summary(&text, &any()), graph_summary(&graph_of(&edges)));
    }

    #[test]
    fn matrices(rows in (1..6_usize).prop_flat_map(|n| vec(vec(-2..9_i64, n), n))) {
        let (n, expected) = (rows.len(), matrix_summary(&Matrix::from_rows(rows.clone()).unwrap()));
        let lines = rows.iter().map(|row| format!("{row:?}").replace(['[', ']'], "") + "\n");
        let dense: String = lines.collect();
        let entry = |k: usize| format!("{} {} {}\n", k / n + 1, k % n + 1, rows[k / n][k % n]);
        let entries: String = (0..n * n).map(entry).collect();
        let banner = "%%MatrixMarket matrix coordinate integer general";
        for text in [
            format!("{rows:?}"),
            dense.replace(',', ""),
            dense.replace(',', ";"),
            dense,
            format!("row column value\n{entries}"),
            format!("{banner}\n{n} {n} {}\n{entries}", n * n),
        ] {
            prop_assert_eq!(&first_summary(&text, &permanent()), &expected, "{}", text);
        }
    }
}
