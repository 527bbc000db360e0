//! What all graph readers share: limits, colors, weights and advice on attribute names.

use std::borrow::Cow;

use dashu_ratio::RBig;

use super::document::Document;
use super::limits::{self, NumberBudget};
use super::lookalikes::{self, Likeness};
use super::numbers::Notation;
use super::position::Cursor;
use super::words::{is_one_of, shown};
use crate::data::{Graph, Labels, Number, Remarks, Source, StoredEdge};
use crate::error::{Error, Result};

/// How many attribute names a message lists.
pub(super) const LISTED_ATTRIBUTES: usize = 20;
const LONGEST_NAME: usize = 50;

pub(super) struct GraphBuilder<'a> {
    document: &'a Document,
    pub graph: Graph,
    /// Which names of vertices deserve a warning for being alike.
    pub likeness: Likeness,
    /// The first few names of edge attributes.
    attributes: Vec<String>,
    /// Each edge's color in a drawing, as a number among `drawn_colors`.
    drawn: Vec<Option<u32>>,
    drawn_colors: Labels,
    budget: NumberBudget,
    pub cursor: Cursor,
}

/// One attribute of an edge. An empty value is a missing one.
pub(super) struct Attribute<'a> {
    pub name: &'a str,
    pub value: Cow<'a, str>,
    pub offset: usize,
}

impl<'a> GraphBuilder<'a> {
    pub fn new(document: &'a Document, source: Source) -> Self {
        let graph = Graph { source, ..Graph::new() };
        Self {
            document,
            graph,
            likeness: Likeness::Encoding,
            attributes: Vec::new(),
            drawn: Vec::new(),
            drawn_colors: Labels::ignoring_case(),
            budget: NumberBudget::default(),
            cursor: Cursor::START,
        }
    }

    pub fn remarks(&mut self) -> &mut Remarks {
        &mut self.graph.source.remarks
    }

    /// Records that edges have this attribute, for the advice when the wanted one is missing.
    pub fn saw_attribute(&mut self, name: &str) {
        // Messages cut long names anyway, and one declared name may be used a million times.
        let name = name.char_indices().nth(LONGEST_NAME).map_or(name, |(cut, _)| &name[..cut]);
        if self.attributes.len() < LISTED_ATTRIBUTES && !self.attributes.iter().any(|a| a == name) {
            self.attributes.push(name.to_owned());
        }
    }

    /// Adds the vertices that a header claims, named by their numbers from 1, for this many edges.
    pub fn numbered_vertices(&mut self, count: usize, edges: usize, offset: usize) -> Result<()> {
        self.document.within(&limits::VERTICES, count, offset)?;
        let unmentioned = count.saturating_sub(edges.saturating_mul(2));
        self.document.within(&limits::UNMENTIONED_VERTICES, unmentioned, offset)?;
        (1..=count).try_for_each(|number| self.vertex(&number.to_string()).map(drop))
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

    /// Adds an edge that stands at `offset`, and picks its color and weight from its attributes.
    ///
    /// Offsets must rise from one call to the next.
    pub fn attributed_edge<'v>(
        &mut self,
        ends: [u32; 2],
        offset: usize,
        attributes: impl IntoIterator<Item = Attribute<'v>>,
    ) -> Result<()> {
        let (document, mut color, mut weight) = (self.document, None, None);
        let options = &document.options;
        for Attribute { name, value, offset } in attributes {
            self.saw_attribute(name);
            if name == options.color_name() {
                color = self.color(&value);
            }
            if options.weight_attr.as_deref() == Some(name) && !value.is_empty() {
                let parsed = Notation::stated(options).parse(&value, &mut NumberBudget::default());
                weight = Some(parsed.map_err(|error| document.locate(offset, error))?);
            }
        }
        let position = Some(self.cursor.advance(&document.text, offset));
        self.edge(StoredEdge { ends, color, position }, weight)
    }

    /// Records the color that a drawing gives the next edge, for files that have no other colors.
    pub fn drawn_color(&mut self, color: &str) {
        let color = (!color.is_empty()).then(|| self.drawn_colors.intern(color));
        self.drawn.resize(self.graph.edges.len(), None);
        self.drawn.push(color);
    }

    /// Editors draw in black unless they are told otherwise, so that alone is no coloring.
    fn adopt_drawn_colors(&mut self) {
        let is_colorful = self.drawn_colors.names().any(|color| !is_one_of(color, &["#000000"]));
        if is_colorful && self.graph.colors.len() == 0 && self.document.options.color_attr.is_none()
        {
            self.graph.colors = std::mem::take(&mut self.drawn_colors);
            for (edge, &color) in self.graph.edges.iter_mut().zip(&self.drawn) {
                edge.color = color;
            }
            self.graph.source.reading.colors = Some("the style of the lines".into());
        }
    }

    /// Says which attribute plays which part, unless the reader has.
    fn describe_roles(&mut self) {
        let options = &self.document.options;
        let Graph { colors, source: Source { reading, .. }, .. } = &mut self.graph;
        let color = (colors.len() > 0 && reading.colors.is_none()).then(|| options.color_name());
        let weight = options.weight_attr.as_deref();
        reading.colors = reading.colors.take().or(color.map(shown));
        reading.weights = reading.weights.take().or(weight.map(shown));
        let is_used =
            |name: &str| [color, weight].iter().flatten().any(|used| is_one_of(name, &[used]));
        let unused = self.attributes.iter().filter(|name| !is_used(name));
        reading.unused = unused.map(|name| shown(name)).collect();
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
        self.adopt_drawn_colors();
        self.describe_roles();
        let options = &self.document.options;
        let wanted = options.color_name();
        if self.graph.colors.len() == 0
            && !self.graph.edges.is_empty()
            && options.color_attr.is_some()
        {
            let error = Error::invalid(format!(
                "no edge has a value for {wanted:?}; {}; --color-attr chooses one",
                self.on_offer()
            ));
            return Err(self.document.place(None, error));
        }
        let misspelled = |name: &&String| *name != wanted && is_one_of(name, &[wanted, "colour"]);
        if let Some(name) = self.attributes.iter().find(misspelled)
            && self.graph.edges.iter().any(|edge| edge.color.is_none())
            && options.color_attr.is_none()
            && !options.ignore_colors
        {
            let warning = format!("{name:?} is not read as {wanted:?} without --color-attr {name}");
            self.remarks().warn(warning);
        }
        let Graph { vertices, colors, source, .. } = &mut self.graph;
        lookalikes::warn(vertices, self.likeness, "vertices", &mut source.remarks);
        if !options.ignore_colors {
            lookalikes::warn(colors, self.likeness, "colors", &mut source.remarks);
        }
        Ok(self.graph)
    }
}
