//! DOT's tokens, cut as Graphviz cuts them.

use std::borrow::Cow;

use crate::error::Result;
use crate::io::document::Document;
use crate::io::words::shown;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Keyword {
    Strict,
    Graph,
    Digraph,
    Subgraph,
    Node,
    Edge,
}

impl Keyword {
    pub fn parse(word: &str) -> Option<Self> {
        let (name, keyword) = match (word.len(), word.as_bytes().first()? | 0x20) {
            (6, b's') => ("strict", Self::Strict),
            (5, b'g') => ("graph", Self::Graph),
            (7, b'd') => ("digraph", Self::Digraph),
            (8, b's') => ("subgraph", Self::Subgraph),
            (4, b'n') => ("node", Self::Node),
            (4, b'e') => ("edge", Self::Edge),
            _ => return None,
        };
        name.eq_ignore_ascii_case(word).then_some(keyword)
    }
}

#[derive(Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A word, a numeral, or quoted and HTML strings joined by `+`.
    Id(Cow<'a, str>),
    Keyword(Keyword),
    EdgeOperator {
        directed: bool,
    },
    /// Punctuation, or a byte that has no place in the language.
    Symbol(u8),
    End,
}

pub(super) struct Lexer<'a> {
    document: &'a Document,
    text: &'a str,
    /// Where the latest token starts.
    pub start: usize,
    offset: usize,
    /// The first text that Graphviz accepts but its author can hardly have meant.
    pub warning: Option<String>,
}

pub(super) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_' || !byte.is_ascii()
}

impl<'a> Lexer<'a> {
    pub fn new(document: &'a Document, offset: usize) -> Self {
        Self { document, text: &document.text, start: offset, offset, warning: None }
    }

    /// The latest token as it is written.
    pub fn spelling(&self) -> &'a str {
        self.text[self.start..self.offset].trim_end()
    }

    pub fn next(&mut self) -> Result<Token<'a>> {
        let mut token = Token::End;
        self.next_into(&mut token).map(|()| token)
    }

    /// Writing in place spares the processor a stall on every token.
    pub fn next_into(&mut self, token: &mut Token<'a>) -> Result<()> {
        self.skip_blanks()?;
        self.start = self.offset;
        *token = match *self.rest() {
            [] => Token::End,
            [b'"' | b'<', ..] => Token::Id(self.joined_strings()?),
            [b'-', second @ (b'-' | b'>'), ..] => {
                self.offset += 2;
                Token::EdgeOperator { directed: second == b'>' }
            }
            [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..] | [b'-', b'.', b'0'..=b'9', ..] => {
                self.numeral()
            }
            [first, ..] if is_letter(first) => self.word(),
            [symbol, ..] => {
                self.offset += 1;
                Token::Symbol(symbol)
            }
        };
        Ok(())
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        self.offset += self.rest().iter().take_while(|&&byte| wanted(byte)).count();
    }

    #[inline(always)]
    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            match self.rest() {
                [b' ' | b'\t' | b'\n', ..] => self.offset += 1,
                [b'#', ..] | [b'/', b'/', ..] => {
                    self.check_bare_color();
                    self.skip_while(|byte| byte != b'\n');
                }
                [b'/', b'*', ..] => {
                    let length = self.text[self.offset + 2..].find("*/").ok_or_else(|| {
                        self.document.invalid(self.offset, "this comment is never closed")
                    })?;
                    self.offset += length + 4;
                }
                _ => return Ok(()),
            }
        }
    }

    /// In `color=#ff0000`, the value starts a comment that swallows the rest of the line.
    #[cold]
    fn check_bare_color(&mut self) {
        let [b'#', after @ ..] = self.rest() else { return };
        let digits = after.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
        let is_value = self.text[..self.offset].trim_end_matches([' ', '\t']).ends_with('=');
        if is_value && digits >= 3 && self.warning.is_none() {
            let color = &self.text[self.offset..=self.offset + digits];
            self.warning = Some(format!(
                "on line {}, # starts a comment; a color such as {} needs its quotes",
                self.document.line_at(self.offset),
                shown(color)
            ));
        }
    }

    #[inline(always)]
    fn word(&mut self) -> Token<'a> {
        self.skip_while(|byte| is_letter(byte) || byte.is_ascii_digit());
        let word = &self.text[self.start..self.offset];
        let from_word_processor = ['\u{a0}', '“', '”', '„', '–', '—'];
        if !word.is_ascii() && word.contains(from_word_processor) && self.warning.is_none() {
            self.warning = Some(format!(
                "{} was read as one name, as Graphviz reads it: typographic quotes, dashes and \
                 spaces count as letters",
                shown(word)
            ));
        }
        Keyword::parse(word).map_or(Token::Id(word.into()), Token::Keyword)
    }

    fn numeral(&mut self) -> Token<'a> {
        self.offset += usize::from(self.rest().starts_with(b"-"));
        self.skip_while(|byte| byte.is_ascii_digit());
        if self.rest().starts_with(b".") {
            self.offset += 1;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        let numeral = &self.text[self.start..self.offset];
        let runs_on = self.rest().first().is_some_and(|&byte| is_letter(byte) || byte == b'.');
        let follows_hyphen = numeral.starts_with('-')
            && self.text[..self.start].ends_with(|c: char| c.is_alphanumeric());
        if (runs_on || follows_hyphen) && self.warning.is_none() {
            let before = self.text[..self.start].trim_end_matches(char::is_alphanumeric).len();
            let after = self.text[self.offset..]
                .trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '.' | '_'));
            self.warning = Some(format!(
                "{} was split into two names, as Graphviz splits it; quotes keep it whole",
                shown(&self.text[before..self.text.len() - after.len()])
            ));
        }
        Token::Id(numeral.into())
    }

    fn joined_strings(&mut self) -> Result<Cow<'a, str>> {
        let mut text = self.string()?;
        loop {
            self.skip_blanks()?;
            if !self.rest().starts_with(b"+") {
                return Ok(text);
            }
            self.offset += 1;
            self.skip_blanks()?;
            text.to_mut().push_str(&self.string()?);
        }
    }

    fn string(&mut self) -> Result<Cow<'a, str>> {
        let (length, fault) = match self.rest() {
            rest @ [b'"', ..] => (quoted_length(rest), "this quoted string is never closed"),
            rest @ [b'<', ..] => (html_length(rest), "this HTML string is never closed"),
            _ => (None, "expected a quoted string after `+`"),
        };
        let length = length.ok_or_else(|| self.document.invalid(self.offset, fault))?;
        self.offset += length;
        Ok(unquote(&self.text[self.offset - length..self.offset]))
    }
}

fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut length = 1;
    loop {
        match bytes.get(length)? {
            b'"' => return Some(length + 1),
            b'\\' => length += 2,
            _ => length += 1,
        }
    }
}

fn html_length(bytes: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let last = bytes.iter().position(|&byte| {
        depth += i32::from(byte == b'<') - i32::from(byte == b'>');
        depth == 0
    });
    last.map(|last| last + 1)
}

/// The name that a word, a quoted string or an HTML string stands for.
pub(super) fn unquote(id: &str) -> Cow<'_, str> {
    let between = |open, close| id.strip_prefix(open)?.strip_suffix(close);
    between('"', '"').map_or_else(|| between('<', '>').unwrap_or(id).into(), unescape)
}

/// Only `\"` and a backslash at the end of a line are escapes. `\\` stays as two characters.
pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => plain.push(character),
            Some('"') => plain.push('"'),
            Some('\n') => {}
            Some(other) => plain.extend(['\\', other]),
        }
    }
    plain.into()
}
