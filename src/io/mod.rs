//! Reading files: bytes become text, the text shows its format, and one reader per format follows.

mod builder;
mod decode;
mod detect;
mod document;
mod dot;
mod entries;
mod graph6;
mod graphml;
mod json;
mod limits;
mod lookalikes;
mod matrix_market;
mod numbers;
mod options;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use document::{Cursor, Document};
pub use options::{InputFormat, ReadOptions};

use crate::data::{Graph, Input};
use crate::error::{Error, Result};

/// Reads the graphs or matrices in `source`, which messages call `name`.
///
/// The encoding and the format are recognized from the content unless `options` name them.
/// The source is read to its end at once. Time and memory are linear in the size of the text and
/// of the result.
///
/// # Errors
/// Unreadable, malformed or ambiguous input is [`Invalid`](crate::ErrorKind::Invalid), and input
/// over a size limit is [`OutOfReach`](crate::ErrorKind::OutOfReach). A fault in one graph of a
/// stream comes from the iterator instead.
///
/// ```
/// use rainbow_count::{Input, ReadOptions, read};
///
/// let text = "graph { edge [color=red]; a -- b -- c; a -- c [color=blue] }";
/// let mut inputs = read("triangle.dot", text.as_bytes(), &ReadOptions::new())?;
/// let Some(Input::Graph(graph)) = inputs.next().transpose()? else { panic!("not a graph") };
/// assert_eq!(graph.edges().filter(|edge| edge.color == Some("red")).count(), 2);
/// # Ok::<(), rainbow_count::Error>(())
/// ```
pub fn read(name: &str, source: impl Read, options: &ReadOptions) -> Result<Inputs> {
    options.validate()?;
    let document = Document::load(name, source, options)?;
    let format = options.format.map_or_else(|| detect::format(&document), Ok)?;
    let mut inputs = match format {
        InputFormat::Dot => return Ok(Inputs::stream(document, dot::next_graph)),
        InputFormat::Graph6 | InputFormat::Sparse6 => {
            return Ok(Inputs::stream(document, graph6::next_graph));
        }
        InputFormat::Graphml => graphml::read(&document)?.into_iter().map(Input::Graph).collect(),
        InputFormat::MatrixMarket => vec![Input::Matrix(matrix_market::read(&document)?)],
        InputFormat::Json => vec![json::read(&document)?],
        InputFormat::Edges
        | InputFormat::Dense
        | InputFormat::Entries
        | InputFormat::Csv
        | InputFormat::Tsv => vec![table::read(&document)?],
    };
    for input in &mut inputs {
        warn_of_unused_attributes(input, options);
    }
    Ok(Inputs(State::Ready(inputs.into_iter())))
}

fn warn_of_unused_attributes(input: &mut Input, options: &ReadOptions) {
    let matrix = match input {
        Input::Graph(_) => None,
        Input::Matrix(matrix) => Some(matrix),
        Input::Columns(columns) => Some(&mut columns.matrix),
        Input::Matrices(matrices) => matrices.first_mut(),
    };
    if let Some(matrix) = matrix.filter(|_| options.names_attributes()) {
        matrix.source.remarks.warn("--color-attr and --weight-attr do not apply to a matrix");
    }
}

/// Reads the graphs or matrices in the file at `path`, as [`read`] does.
///
/// # Errors
/// Those of [`read`], and a file that cannot be opened.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Inputs> {
    let name = path.as_ref().display().to_string();
    let in_file = |error: Error| error.at(Some(&name), None);
    let file = File::open(path)
        .map_err(|cause| in_file(Error::invalid(format!("cannot open the file: {cause}"))))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    limits::BYTES.check(usize::try_from(size).unwrap_or(usize::MAX)).map_err(in_file)?;
    read(&name, file, options)
}

/// The objects in one file: at least one item, and none after an error.
///
/// The graphs of a DOT, graph6 or sparse6 file are parsed as they are asked for.
pub struct Inputs(State);

/// Reads the graph at the cursor and moves the cursor to the next one, or to the end of the text.
type NextGraph = fn(&Document, &mut Cursor) -> Result<Graph>;

enum State {
    Ready(std::vec::IntoIter<Input>),
    Stream(Box<Document>, Cursor, NextGraph),
}

impl Inputs {
    fn stream(document: Document, next_graph: NextGraph) -> Self {
        Self(State::Stream(Box::new(document), Cursor::START, next_graph))
    }
}

impl Iterator for Inputs {
    type Item = Result<Input>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            State::Ready(inputs) => inputs.next().map(Ok),
            State::Stream(document, cursor, next_graph) => {
                let graph = next_graph(document, cursor);
                if graph.is_err() || cursor.offset() == document.text.len() {
                    // This also frees the text before the caller starts to count.
                    self.0 = State::Ready(Default::default());
                }
                Some(graph.map(Input::Graph))
            }
        }
    }
}

impl fmt::Debug for Inputs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inputs").finish_non_exhaustive()
    }
}
