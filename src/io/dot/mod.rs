//! Graphviz's DOT language.
//!
//! The lexer and the parser know the syntax. The resolver knows what statements mean: defaults,
//! scopes, subgraphs as ends of edges, `strict` and `key`.

mod attributes;
mod lexer;
mod parser;
mod resolver;
mod subgraphs;
#[cfg(feature = "dot-parser")]
mod syntax_tree;
mod write;

pub(super) use parser::{next_graph, opens_graph};
