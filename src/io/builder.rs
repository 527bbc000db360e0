//! What all graph readers share: limits, colors, weights and advice on attribute names.

use dashu_ratio::RBig;

use super::document::{Document, is_one_of, shown};
use super::limits::{self, NumberBudget};
use super::lookalikes::{self, Likeness};
use crate::data::{Graph, Number, ProblemKind, Remarks, StoredEdge};
use crate::error::{Error, Result};

/// How many attribute names a message lists.
const LISTED_ATTRIBUTES: usize = 20;
const LONGEST_NAME: usize = 50;

pub(super) struct GraphBuilder<'a> {
    document: &'a Document,
    pub graph: Graph,
    /// Which names of vertices deserve a warning for being alike.
    pub likeness: Likeness,
    /// The first few names of edge attributes.
    attributes: Vec<String>,
    budget: NumberBudget,
}

impl<'a> GraphBuilder<'a> {
    pub fn new(document: &'a Document) -> Self {
        let graph = Graph { source: document.source.clone(), ..Graph::new() };
        Self {
            document,
            graph,
            likeness: Likeness::Encoding,
            attributes: Vec::new(),
            budget: NumberBudget::default(),
        }
    }

    pub fn remarks(&mut self) -> &mut Remarks {
        &mut self.graph.source.remarks
    }

    pub fn note_directed(&mut self) {
        self.remarks().note("the directed graph was read as undirected: each arc is one edge");
    }

    /// Records that edges have this attribute, for the advice when the wanted one is missing.
    pub fn saw_attribute(&mut self, name: &str) {
        // Messages cut long names anyway, and one declared name may be used a million times.
        let name = name.char_indices().nth(LONGEST_NAME).map_or(name, |(cut, _)| &name[..cut]);
        if self.attributes.len() < LISTED_ATTRIBUTES && !self.attributes.iter().any(|a| a == name) {
            self.attributes.push(name.to_owned());
        }
    }

    pub fn vertex(&mut self, name: &str) -> Result<u32> {
        let id = self.graph.vertices.intern(name);
        limits::VERTICES.check(id as usize + 1).map_err(|e| self.document.place(None, e))?;
        Ok(id)
    }

    /// An empty color is no color.
    pub fn color(&mut self, name: &str) -> Option<u32> {
        (!name.is_empty()).then(|| self.graph.colors.intern(name))
    }

    /// Adds an edge. `weight` is the value of the weight attribute, if the edge has it.
    pub fn edge(&mut self, edge: StoredEdge, weight: Option<Number>) -> Result<()> {
        let weight = limits::EDGES
            .check(self.graph.edges.len() + 1)
            .and_then(|()| self.checked_weight(edge.ends, weight))
            .map_err(|error| self.document.place(edge.position, error))?;
        self.graph.push_edge(edge, weight);
        Ok(())
    }

    fn checked_weight(&mut self, ends: [u32; 2], weight: Option<Number>) -> Result<Option<RBig>> {
        let Some(attribute) = &self.document.options.weight_attr else { return Ok(None) };
        let fault = match weight {
            Some(Number(weight)) if weight >= RBig::ZERO => {
                self.budget.charge(&weight)?;
                return Ok(Some(weight));
            }
            Some(_) => "a negative weight".to_owned(),
            None => format!("no {attribute:?}, which --weight-attr asks for; {}", self.on_offer()),
        };
        let [a, b] = ends.map(|end| shown(self.graph.vertices.name(end)));
        Err(Error::invalid(format!("the edge {a} -- {b} has {fault}")))
    }

    /// Which attributes there are, as a clause of a message.
    pub fn on_offer(&self) -> String {
        if self.attributes.is_empty() {
            return "the edges have no attributes".to_owned();
        }
        let names: Vec<_> = self.attributes.iter().map(|name| shown(name)).collect();
        format!("the edge attributes are {}", names.join(", "))
    }

    pub fn finish(mut self) -> Result<Graph> {
        let options = &self.document.options;
        let wanted = options.color_name();
        if self.graph.colors.len() == 0 && !self.graph.edges.is_empty() {
            let missing = format!("no edge has a value for {wanted:?}; {}", self.on_offer());
            if options.color_attr.is_some() {
                let error = Error::invalid(format!("{missing}; --color-attr chooses one"));
                return Err(self.document.place(None, error));
            }
            if options.problem == Some(ProblemKind::Trees) && !self.attributes.is_empty() {
                self.remarks().note(format!("{missing}; --color-attr chooses one"));
            }
        }
        let misspelled = |name: &&String| *name != wanted && is_one_of(name, &[wanted, "colour"]);
        if let Some(name) = self.attributes.iter().find(misspelled)
            && self.graph.edges.iter().any(|edge| edge.color.is_none())
            && options.color_attr.is_none()
        {
            let warning = format!("{name:?} is not read as {wanted:?} without --color-attr {name}");
            self.remarks().warn(warning);
        }
        let Graph { vertices, colors, source, .. } = &mut self.graph;
        lookalikes::warn(vertices, self.likeness, "vertices", &mut source.remarks);
        lookalikes::warn(colors, Likeness::Encoding, "colors", &mut source.remarks);
        Ok(self.graph)
    }
}
