//! Decides what a table holds. Where its shape allows two readings, a remark names the one taken.

use std::collections::HashSet;

use super::dense::{Frame, names_the_rows};
use super::split::Row;
use super::{Table, entry_list, header};
use crate::data::{ProblemKind, Remarks};
use crate::error::{Error, Result};
use crate::io::InputFormat;
use crate::io::entries::whole_number;

/// A table of up to this many rows may well be a tall matrix that was typed in.
const FEW_ROWS: usize = 10;

pub(super) enum Contents {
    Edges,
    Dense,
    Entries,
    Columns,
}

pub(super) fn decide(table: Table, remarks: &mut Remarks) -> Result<Contents> {
    let options = &table.document.options;
    match (options.format, options.problem) {
        (Some(InputFormat::Edges), _) => Ok(Contents::Edges),
        (Some(InputFormat::Entries), _) => Ok(Contents::Entries),
        (_, Some(ProblemKind::Bases)) => Ok(Contents::Columns),
        (Some(InputFormat::Dense), _) => Ok(Contents::Dense),
        (_, Some(ProblemKind::Discriminant)) => {
            let message = r#"a mixed discriminant is read from JSON: {"matrices": [Q1, ..., Qn]}"#;
            Err(table.document.place(None, Error::invalid(message)))
        }
        (_, Some(ProblemKind::Permanent)) => Ok(matrix_or_entries(table, remarks)),
        (_, Some(ProblemKind::Trees)) => edges_unless_adjacency(table),
        _ => Ok(edges_or_matrix(table, remarks)),
    }
}

/// The numbers of a table that can be read as a full matrix.
struct Block<'a> {
    frame: Frame<'a>,
    height: usize,
    width: usize,
}

impl<'a> Block<'a> {
    fn of(table: Table<'a>) -> Option<Self> {
        let frame = Frame::find(table).ok()?;
        let (body, labels) = (frame.body, usize::from(frame.has_row_labels));
        let width = body.rows[0].len();
        let is_numbers = |row: &Row| {
            row.len() == width && row[labels..].iter().all(|&cell| body.is_numeric(cell))
        };
        body.rows.iter().all(is_numbers).then_some(Self {
            frame,
            height: body.rows.len(),
            width: width - labels,
        })
    }

    fn entry(&self, i: usize, j: usize) -> Option<usize> {
        let body = self.frame.body;
        whole_number(&body.field(body.rows[i], j + usize::from(self.frame.has_row_labels)))
    }

    fn all(&self, holds: impl Fn(usize, usize) -> bool) -> bool {
        (0..self.height).all(|i| (0..self.width).all(|j| holds(i, j)))
    }

    fn is_binary(&self) -> bool {
        self.all(|i, j| self.entry(i, j).is_some_and(|entry| entry <= 1))
    }

    /// Whether the labels are those of a matrix: an empty corner, or the same on both sides.
    fn is_labeled(&self) -> bool {
        let Frame { header: Some(header), body, has_row_labels: true, .. } = self.frame else {
            return false;
        };
        header.len() == self.width || header[0].is_empty() || names_the_rows(&header[1..], body)
    }

    /// The first two numbers of each row, if they can be vertices or indices.
    fn pairs(&self) -> Option<Vec<[usize; 2]>> {
        let pair = |i| Some([self.entry(i, 0)?, self.entry(i, 1)?]);
        (0..self.height).map(pair).collect::<Option<_>>().filter(|_| !self.frame.has_row_labels)
    }
}

fn names_ends(table: Table) -> bool {
    let row = header::recognized(table).filter(|_| table.document.options.header != Some(false));
    row.is_some_and(|row| header::named_ends(table, table.rows[row]).is_some())
}

fn edges_unless_adjacency(table: Table) -> Result<Contents> {
    let is_adjacency = |block: &Block| {
        let is_symmetric = || {
            block.all(|i, j| block.entry(i, j) == if i == j { Some(0) } else { block.entry(j, i) })
        };
        block.height == block.width
            && block.width > 1
            && (block.is_labeled() || block.is_binary() || is_symmetric())
    };
    if Block::of(table).filter(is_adjacency).is_some() && header::recognized(table).is_none() {
        let message = "this looks like an adjacency matrix, but trees need a list of edges; \
                       if it is one, use --input-format edges";
        return Err(table.invalid(table.rows[0][0], message));
    }
    Ok(Contents::Edges)
}

fn matrix_or_entries(table: Table, remarks: &mut Remarks) -> Contents {
    let rest = table.starting_at(1);
    let may_have_size_line = rest.width() == 2 || table.document.options.header == Some(true);
    let has_size_line = may_have_size_line && entry_list::size_line(rest, table.rows[0]).is_some();
    if has_size_line || names_ends(table) {
        return Contents::Entries;
    }
    let Some(block) = Block::of(table).filter(|block| matches!(block.width, 2 | 3)) else {
        return Contents::Dense;
    };
    let Some(pairs) = block.pairs() else { return Contents::Dense };
    let is_repeated = pairs.iter().collect::<HashSet<_>>().len() < pairs.len();
    let is_list = block.height > block.width
        && !block.is_binary()
        && (block.height > FEW_ROWS || fills_a_side(&pairs));
    if is_list {
        return Contents::Entries;
    }
    if !is_repeated {
        let Block { height, width, .. } = block;
        let remark = format!(
            "the table was read as a {height}x{width} matrix; if it lists `row column{}` entries, \
             use --input-format entries",
            if width == 3 { " value" } else { "" }
        );
        if height > width { remarks.warn(remark) } else { remarks.note(remark) }
    }
    Contents::Dense
}

/// Whether, as entries, the pairs leave no row empty, or no column. Otherwise they count zero.
fn fills_a_side(pairs: &[[usize; 2]]) -> bool {
    (0..2).any(|side| {
        let used: HashSet<_> = pairs.iter().map(|pair| pair[side]).collect();
        used.iter().all(|&index| index <= used.len())
    })
}

/// For matchings, or when the problem is not known.
fn edges_or_matrix(table: Table, remarks: &mut Remarks) -> Contents {
    let options = &table.document.options;
    let Some(block) = Block::of(table) else { return Contents::Edges };
    let Block { height, width, frame: Frame { has_row_labels, .. } } = block;
    // A corner such as `id` or `label` is a known column name too.
    let has_list_header =
        header::recognized(table).is_some() && !(has_row_labels && height == width);
    if options.names_attributes() || has_list_header || names_ends(table) {
        return Contents::Edges;
    }
    // The index of a data frame makes a list of edges look like a tall matrix with labels.
    if block.is_labeled() && (height <= width || width > 3) || width == 1 && !has_row_labels {
        return Contents::Dense;
    }
    let pairs = block.pairs();
    let is_matrix = match pairs {
        _ if has_row_labels => width > 1 && (height == width && width > 2 || block.is_binary()),
        None => true,
        Some(_) if height == 1 && width <= 3 => false,
        Some(_) => block.is_binary() || height <= width && (width > 3 || options.problem.is_none()),
    };
    let remark = if is_matrix {
        format!(
            "the table was read as a {height}x{width} matrix; if it lists edges, use \
             --input-format edges"
        )
    } else {
        "the rows were read as edges; --input-format dense reads them as a matrix, and \
         --input-format entries as its `row column` entries"
            .to_owned()
    };
    // `2 2` is a useless loop as an edge, but a plain entry of a matrix.
    let pairs = pairs.filter(|_| !is_matrix).unwrap_or_default();
    let has_loop = pairs.iter().any(|pair| pair[0] == pair[1]);
    // Under `worker,job`, worker 1 and job 1 would become one vertex.
    let firsts: HashSet<_> = pairs.iter().map(|pair| pair[0]).collect();
    let joins_sides = options.problem.is_some()
        && block.frame.header.is_some()
        && pairs.iter().any(|pair| firsts.contains(&pair[1]));
    if has_loop || joins_sides || height == width && width <= 3 && !block.is_binary() {
        remarks.warn(remark);
    } else if is_matrix || block.is_labeled() || block.frame.header.is_none() {
        remarks.note(remark);
    }
    if is_matrix { Contents::Dense } else { Contents::Edges }
}
