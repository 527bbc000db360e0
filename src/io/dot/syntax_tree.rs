//! Graphs from the syntax trees of the `dot-parser` crate.

use dot_parser::ast::either::Either;
use dot_parser::ast::{self, AttrList, AttrStmt, EdgeStmt, ID, NodeID, Stmt, StmtList, Subgraph};

use super::attributes::Attributes;
use super::lexer::{unescape, unquote};
use super::resolver::{Operand, Resolver};
use super::subgraphs::Vertices;
use crate::data::{Graph, Source};
use crate::error::Result;
use crate::io::document::Document;
use crate::io::{ReadOptions, meaning};

type Assignment<'a> = (ID<'a>, ID<'a>);

impl Graph {
    /// Converts a syntax tree of `dot-parser` 0.6, for programs that already hold one.
    ///
    /// Defaults, scopes, `strict` and `key` mean what they mean to [`read`](crate::read), and
    /// `options` name the attributes for colors and weights. What `dot-parser` has misread stays
    /// misread: it turns `a:ne -- b` into `e -- b`, and `Edge [color=red]` into a vertex.
    /// An HTML string as the value of an attribute keeps its angle brackets.
    ///
    /// # Errors
    /// A missing attribute, a bad weight, or a graph over a size limit.
    pub fn from_dot_parser(
        tree: &ast::Graph<(ID<'_>, ID<'_>)>,
        options: &ReadOptions,
    ) -> Result<Self> {
        options.validate()?;
        let document =
            Document { text: String::new(), options: options.clone(), source: Source::default() };
        let mut resolver = Resolver::new(&document, Source::default());
        (resolver.strict, resolver.directed) = (tree.strict, tree.is_digraph);
        statements(&mut resolver, &tree.stmts)?;
        meaning::of_graph(resolver.finish()?, options)
    }
}

fn statements(resolver: &mut Resolver, list: &StmtList<Assignment>) -> Result<()> {
    for statement in &list.stmts {
        match statement {
            Stmt::NodeStmt(statement) => drop(vertex(resolver, &statement.node)?),
            Stmt::Subgraph(inner) => drop(subgraph(resolver, inner)?),
            Stmt::EdgeStmt(statement) => edges(resolver, statement)?,
            Stmt::AttrStmt(AttrStmt::Edge(lists)) => {
                let defaults = attributes(resolver, Some(lists))?;
                resolver.subgraphs.set_defaults(defaults);
            }
            Stmt::AttrStmt(_) | Stmt::IDEq(..) => {}
        }
    }
    Ok(())
}

fn vertex(resolver: &mut Resolver, node: &NodeID) -> Result<Vertices> {
    resolver.vertex(&unquote(&node.id)).map(Vertices::One)
}

fn subgraph(resolver: &mut Resolver, subgraph: &Subgraph<Assignment>) -> Result<Vertices> {
    resolver.subgraphs.open(subgraph.id.as_deref().map(unquote).as_deref())?;
    statements(resolver, &subgraph.stmts)?;
    Ok(resolver.subgraphs.close())
}

fn edges(resolver: &mut Resolver, statement: &EdgeStmt<Assignment>) -> Result<()> {
    let links = std::iter::successors(Some(&statement.next), |link| link.next.as_deref());
    let mut chain = Vec::new();
    for end in std::iter::once(&statement.from).chain(links.map(|link| &link.to)) {
        let vertices = match end {
            Either::Left(node) => vertex(resolver, node)?,
            Either::Right(inner) => subgraph(resolver, inner)?,
        };
        chain.push(Operand { vertices, position: None });
    }
    let attributes = attributes(resolver, statement.attr.as_ref())?;
    resolver.connect(&chain, attributes)
}

fn attributes(resolver: &mut Resolver, lists: Option<&AttrList<Assignment>>) -> Result<Attributes> {
    let mut attributes = Attributes::default();
    for (name, value) in lists.iter().flat_map(|lists| &lists.elems).flat_map(|list| &list.elems) {
        // Unlike the names of vertices, these have lost their quotes already.
        let [name, value]: [String; 2] = [name.clone().into(), value.clone().into()];
        resolver.assign(&mut attributes, &unescape(&name), &unescape(&value), None)?;
    }
    Ok(attributes)
}
