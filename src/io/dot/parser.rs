//! DOT's grammar. Each statement goes to the resolver at once, so no syntax tree is kept.

use std::borrow::Cow;

use super::attributes::Attributes;
use super::lexer::{Keyword, Lexer, Token};
use super::resolver::{Operand, Resolver};
use super::subgraphs::Vertices;
use crate::data::Graph;
use crate::error::{Error, Position, Result};
use crate::io::document::Document;
use crate::io::limits;
use crate::io::position::Cursor;
use crate::io::words::shown;

/// Reads the graph at `cursor` and moves the cursor to the next graph or the end of the text.
pub(in crate::io) fn next_graph(document: &Document, cursor: &mut Cursor) -> Result<Graph> {
    let mut lexer = Lexer::new(document, cursor.offset());
    let token = lexer.next()?;
    let resolver = Resolver::new(document, document.source_as("DOT"));
    let mut parser = Parser { document, lexer, token, cursor, resolver, spare_chain: Vec::new() };
    parser.graph()?;
    let mut graph = parser.resolver.finish()?;
    if let Some(warning) = parser.lexer.warning {
        graph.source.remarks.warn(warning);
    }
    Ok(graph)
}

/// Whether the text opens as a graph does: `[strict] graph [name] {`, or just `digraph`.
pub(in crate::io) fn opens_graph(document: &Document) -> bool {
    let mut lexer = Lexer::new(document, 0);
    let tokens: Vec<_> = std::iter::from_fn(|| lexer.next().ok()).take(3).collect();
    matches!(
        tokens[..],
        [Token::Keyword(Keyword::Digraph), ..]
            | [Token::Keyword(Keyword::Strict), Token::Keyword(_), ..]
            | [Token::Keyword(_), Token::Symbol(b'{'), ..]
            | [Token::Keyword(Keyword::Graph), _, Token::Symbol(b'{')]
    )
}

struct Parser<'a, 'c> {
    document: &'a Document,
    lexer: Lexer<'a>,
    /// The token that is next to be used.
    token: Token<'a>,
    cursor: &'c mut Cursor,
    resolver: Resolver<'a>,
    /// An empty buffer, which saves most statements an allocation.
    spare_chain: Vec<Operand>,
}

impl<'a> Parser<'a, '_> {
    #[inline(always)]
    fn advance(&mut self) -> Result<()> {
        self.lexer.next_into(&mut self.token)
    }

    #[inline(always)]
    fn accept(&mut self, token: Token) -> Result<bool> {
        let found = self.token == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    #[inline(always)]
    fn expect(&mut self, symbol: u8, wanted: &str) -> Result<()> {
        if self.accept(Token::Symbol(symbol))? { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    #[inline(always)]
    fn optional_id(&mut self) -> Result<Option<Cow<'a, str>>> {
        let Token::Id(id) = &mut self.token else { return Ok(None) };
        let id = std::mem::take(id);
        self.advance()?;
        Ok(Some(id))
    }

    #[inline(always)]
    fn id(&mut self, wanted: &str) -> Result<Cow<'a, str>> {
        self.optional_id()?.ok_or_else(|| self.unexpected(wanted))
    }

    fn position(&mut self) -> Position {
        self.cursor.advance(&self.document.text, self.lexer.start)
    }

    #[cold]
    fn unexpected(&self, wanted: &str) -> Error {
        let spelling = shown(self.lexer.spelling());
        let found = match self.token {
            Token::End => "the end of the file".to_owned(),
            Token::Keyword(_) => format!("the keyword {spelling}; as a name it needs quotes"),
            _ => spelling,
        };
        let hint = self.lexer.warning.as_ref().map(|warning| format!(" ({warning})"));
        let message = format!("expected {wanted}, but found {found}{}", hint.unwrap_or_default());
        self.document.invalid(self.lexer.start, message)
    }

    fn graph(&mut self) -> Result<()> {
        self.resolver.strict = self.accept(Token::Keyword(Keyword::Strict))?;
        self.resolver.directed = self.accept(Token::Keyword(Keyword::Digraph))?;
        if !self.resolver.directed && !self.accept(Token::Keyword(Keyword::Graph))? {
            return Err(self.unexpected("`graph` or `digraph`"));
        }
        self.optional_id()?;
        self.body()?;
        self.accept(Token::Symbol(b';'))?;
        // Text after the graph often means a stray `}`, and with it edges that were cut off.
        match self.token {
            Token::End | Token::Keyword(Keyword::Strict | Keyword::Graph | Keyword::Digraph) => {
                self.position();
                Ok(())
            }
            _ => Err(self.unexpected("nothing but another graph after the closing `}`")),
        }
    }

    fn body(&mut self) -> Result<()> {
        let opening = self.lexer.start;
        self.expect(b'{', "`{`")?;
        while !self.accept(Token::Symbol(b'}'))? {
            if self.token == Token::End {
                return Err(self.document.invalid(opening, "this `{` is never closed"));
            }
            self.statement()?;
            self.accept(Token::Symbol(b';'))?;
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        if let Token::Keyword(kind @ (Keyword::Graph | Keyword::Node | Keyword::Edge)) = self.token
        {
            return self.defaults(kind == Keyword::Edge);
        }
        let position = Some(self.position());
        let vertices = match self.optional_id()? {
            Some(_) if self.accept(Token::Symbol(b'='))? => return self.id("a value").map(drop),
            Some(name) => self.vertex_list(name)?,
            None => self.subgraph("a statement or `}`")?,
        };
        let mut chain = std::mem::take(&mut self.spare_chain);
        chain.push(Operand { vertices, position });
        while let Token::EdgeOperator { directed } = self.token {
            if directed != self.resolver.directed {
                let wanted = if directed { "`--` in a graph" } else { "`->` in a digraph" };
                return Err(self.unexpected(wanted));
            }
            self.advance()?;
            let position = Some(self.position());
            let vertices = match self.optional_id()? {
                Some(name) => self.vertex_list(name)?,
                None => self.subgraph("a vertex or a subgraph")?,
            };
            chain.push(Operand { vertices, position });
            self.document.within(&limits::EDGES, chain.len() - 1, self.lexer.start)?;
        }
        let attributes = self.attribute_lists(chain.len() > 1)?;
        self.resolver.connect(&chain, attributes)?;
        chain.clear();
        self.spare_chain = chain;
        Ok(())
    }

    fn defaults(&mut self, for_edges: bool) -> Result<()> {
        let keyword = shown(self.lexer.spelling());
        self.advance()?;
        // Graphviz accepts a macro name here and ignores it.
        if self.optional_id()?.is_some() {
            self.expect(b'=', "`=`")?;
        }
        if self.token != Token::Symbol(b'[') {
            return Err(self.unexpected(&format!("`[` after the keyword {keyword}")));
        }
        let attributes = self.attribute_lists(for_edges)?;
        self.resolver.subgraphs.set_defaults(attributes);
        Ok(())
    }

    /// `a, b:port, c:port:compass`, with the first name already read.
    fn vertex_list(&mut self, first: Cow<str>) -> Result<Vertices> {
        let first = self.vertex(&first)?;
        if self.token != Token::Symbol(b',') {
            return Ok(Vertices::One(first));
        }
        let mut list = vec![first];
        while self.accept(Token::Symbol(b','))? {
            let name = self.id("a vertex after `,`")?;
            list.push(self.vertex(&name)?);
        }
        Ok(Vertices::List(list))
    }

    fn vertex(&mut self, name: &str) -> Result<u32> {
        for part in ["a port", "a compass point"] {
            if self.accept(Token::Symbol(b':'))? {
                self.id(part)?;
            }
        }
        self.resolver.vertex(name)
    }

    fn subgraph(&mut self, wanted: &str) -> Result<Vertices> {
        let start = self.lexer.start;
        let name = match self.token {
            Token::Keyword(Keyword::Subgraph) => {
                self.advance().and_then(|()| self.optional_id())?
            }
            Token::Symbol(b'{') => None,
            _ => return Err(self.unexpected(wanted)),
        };
        let opened = self.resolver.subgraphs.open(name.as_deref());
        opened.map_err(|error| self.document.locate(start, error))?;
        self.body()?;
        Ok(self.resolver.subgraphs.close())
    }

    /// Reads any number of `[name=value, ...]`. Only those of edges are kept.
    fn attribute_lists(&mut self, for_edges: bool) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        while self.accept(Token::Symbol(b'['))? {
            while !self.accept(Token::Symbol(b']'))? {
                let name = self.id("an attribute or `]`")?;
                self.expect(b'=', "`=` after the attribute's name")?;
                let position = Some(self.position());
                let value = self.id("the attribute's value")?;
                if for_edges {
                    self.resolver.assign(&mut attributes, &name, &value, position)?;
                }
                if !self.accept(Token::Symbol(b','))? {
                    self.accept(Token::Symbol(b';'))?;
                }
            }
        }
        Ok(attributes)
    }
}
