//! Graphs in JSON: networkx's node-link and adjacency forms, and a bare list of edges.

use serde_json::value::RawValue;

use super::values::{Json, Key, Members};
use crate::data::Graph;
use crate::error::Result;
use crate::io::builder::{Attribute, GraphBuilder};
use crate::io::words::{is_one_of, shown};

const EDGE_LISTS: [&str; 2] = ["edges", "links"];

pub(super) fn is_graph(members: &Members) -> bool {
    members.iter().any(|(Key(name), _)| is_one_of(name, &["edges", "links", "adjacency"]))
}

pub(super) fn of_records<'a>(json: Json<'a>, edges: &'a RawValue) -> Result<Graph> {
    let mut reader = Reader::new(json, "JSON list of edges");
    reader.edges(edges)?;
    reader.builder.finish()
}

pub(super) fn of_object<'a>(
    json: Json<'a>,
    root: &'a RawValue,
    mut members: Members<'a>,
) -> Result<Graph> {
    let mut is_set = |name| -> Result<bool> {
        Ok(json.take(&mut members, &[name])?.is_some_and(|flag| matches!(flag.get(), "true" | "1")))
    };
    let (is_directed, is_multigraph) = (is_set("directed")?, is_set("multigraph")?);
    let nodes = json.take(&mut members, &["nodes"])?;
    let edges = json.take(&mut members, &EDGE_LISTS)?;
    let adjacency = json.take(&mut members, &["adjacency"])?;
    let form = if edges.is_some() { "node-link JSON" } else { "adjacency JSON" };
    let mut reader = Reader { is_multigraph, ..Reader::new(json, form) };
    reader.builder.graph.set_directed(is_directed);
    nodes.map(|nodes| reader.nodes(nodes)).transpose()?;
    match (edges, adjacency, nodes) {
        (Some(edges), None, _) => reader.edges(edges)?,
        (None, Some(adjacency), Some(_)) => reader.adjacency(adjacency)?,
        _ => return Err(json.expected(r#""nodes" with either "edges" or "adjacency""#, root)),
    }
    reader.builder.finish()
}

/// How the edges name their ends.
#[derive(PartialEq)]
enum Naming {
    /// There is no list of nodes.
    Free,
    ById,
    /// The nodes have no ids, as in older files for D3.
    ByPlace,
}

struct Reader<'a> {
    json: Json<'a>,
    builder: GraphBuilder<'a>,
    naming: Naming,
    is_multigraph: bool,
}

impl<'a> Reader<'a> {
    fn new(json: Json<'a>, form: &str) -> Self {
        let builder = GraphBuilder::new(json.document, json.document.source_as(form));
        Self { json, builder, naming: Naming::Free, is_multigraph: false }
    }

    fn nodes(&mut self, nodes: &'a RawValue) -> Result<()> {
        let json = self.json;
        self.naming = Naming::ById;
        for (place, node) in json.list(nodes, "a list of nodes")?.into_iter().enumerate() {
            let id = match node.get().starts_with('{') {
                true => json.take(&mut json.object(node, "a node")?, &["id"])?,
                false => Some(node),
            };
            if place == 0 && id.is_none() {
                self.naming = Naming::ByPlace;
            }
            let name = match id {
                _ if self.naming == Naming::ByPlace => place.to_string().into(),
                Some(id) => json.name(id)?,
                None => return Err(json.invalid(node, "this node has no \"id\"")),
            };
            if (self.builder.vertex(&name)? as usize) < place {
                return Err(json.invalid(node, format!("there is already a node {}", shown(&name))));
            }
        }
        Ok(())
    }

    /// The vertex that the member `key` of `edge` names.
    fn end(&mut self, edge: &RawValue, members: &mut Members<'a>, key: &str) -> Result<u32> {
        let Some(value) = self.json.take(members, &[key])?.filter(|end| end.get() != "null") else {
            let message = format!("this edge has no {key:?}; --ends names the keys of the ends");
            return Err(self.json.invalid(edge, message));
        };
        let name = self.json.name(value)?;
        if self.naming == Naming::Free {
            return self.builder.vertex(&name);
        }
        let unknown = || self.json.invalid(value, format!("no node has the id {}", shown(&name)));
        self.builder.graph.vertices.find(&name).ok_or_else(unknown)
    }

    fn edges(&mut self, edges: &'a RawValue) -> Result<()> {
        let stated = self.json.document.options.ends.as_ref();
        let keys = stated.map_or(["source", "target"], |[a, b]| [a, b]);
        for edge in self.json.list(edges, "a list of edges")? {
            let mut members =
                self.json.object(edge, r#"an edge such as {"source": 0, "target": 1}"#)?;
            let [a, b] = keys.map(|key| self.end(edge, &mut members, key));
            self.add([a?, b?], edge, members)?;
        }
        Ok(())
    }

    /// One list of neighbors for each node. An undirected edge stands in the lists of both ends.
    fn adjacency(&mut self, adjacency: &'a RawValue) -> Result<()> {
        let (json, nodes) = (self.json, self.builder.graph.vertices.len());
        let lists = json.list(adjacency, "a list of lists of neighbors")?;
        if lists.len() != nodes {
            let message =
                format!("there are {nodes} nodes, but {} lists of neighbors", lists.len());
            return Err(json.invalid(adjacency, message));
        }
        for (vertex, list) in (0..).zip(lists) {
            for edge in json.list(list, "a list of neighbors")? {
                let mut members = json.object(edge, r#"a neighbor such as {"id": 1}"#)?;
                let neighbor = self.end(edge, &mut members, "id")?;
                self.add([vertex, neighbor], edge, members)?;
            }
        }
        let graph = &mut self.builder.graph;
        if !graph.is_directed {
            let proper = graph.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1]).count();
            if 2 * graph.join_mentions() != proper {
                let message =
                    "the graph is undirected, but some edge is not listed alike at both ends";
                return Err(json.invalid(adjacency, message));
            }
        }
        Ok(())
    }

    fn add(&mut self, ends: [u32; 2], edge: &RawValue, mut members: Members<'a>) -> Result<()> {
        let json = self.json;
        // A key only tells parallel edges apart.
        if self.is_multigraph && json.document.options.color_name() != "key" {
            json.take(&mut members, &["key"])?;
        }
        let attributes = members.iter().map(|(Key(name), value)| {
            Ok(Attribute { name, value: json.name(value)?, offset: json.offset(value) })
        });
        self.builder.attributed_edge(
            ends,
            json.offset(edge),
            attributes.collect::<Result<Vec<_>>>()?,
        )
    }
}
