//! Sparse matrices with exact entries, and matrices whose columns are colored.

use std::fmt::Display;

use dashu_ratio::RBig;
use nalgebra::DMatrix;

use super::{Labels, Number, Source};
use crate::error::Error;

/// The most rows or columns that a matrix may have.
pub(crate) const MAX_SIDE: usize = 10_000_000;

/// A matrix with exact entries.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    /// The nonzero entries as `(row, column, real part)`, sorted, one for each place.
    pub(crate) entries: Vec<(u32, u32, RBig)>,
    /// Beside those, their imaginary parts, or nothing if all are zero.
    pub(crate) imaginary: Vec<RBig>,
    /// Those of the rows and those of the columns. A side has one for each line, or none.
    pub(crate) labels: [Vec<String>; 2],
    pub(crate) source: Source,
}

impl Matrix {
    /// A matrix from `(row, column, value)` triples counted from 0. Values at one place add up.
    ///
    /// # Errors
    /// An entry outside the matrix, or a side longer than ten million.
    pub fn from_entries(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, Number)>,
    ) -> Result<Self, Error> {
        if rows.max(columns) > MAX_SIDE {
            return Err(Error::out_of_reach(format!(
                "a {rows}x{columns} matrix is over the limit of {MAX_SIDE} rows or columns"
            )));
        }
        let mut kept = Vec::new();
        for (row, column, value) in entries {
            if row >= rows || column >= columns {
                return Err(Error::invalid(format!(
                    "the entry ({row}, {column}) lies outside the {rows}x{columns} matrix"
                )));
            }
            if !value.0.is_zero() {
                kept.push((row as u32, column as u32, value.0));
            }
        }
        kept.sort_unstable_by_key(|entry| (entry.0, entry.1));
        kept.dedup_by(|later, first| {
            let same_place = (later.0, later.1) == (first.0, first.1);
            if same_place {
                first.2 += &later.2;
            }
            same_place
        });
        kept.retain(|entry| !entry.2.is_zero());
        Ok(Self {
            rows,
            columns,
            entries: kept,
            imaginary: Vec::new(),
            labels: Default::default(),
            source: Source::default(),
        })
    }

    /// A matrix from its rows of integers or [`Number`]s.
    ///
    /// # Errors
    /// Rows of different lengths.
    pub fn from_rows<R>(rows: impl IntoIterator<Item = R>) -> Result<Self, Error>
    where
        R: IntoIterator<Item: Into<Number>>,
    {
        let (mut entries, mut height, mut width) = (Vec::new(), 0, 0);
        for row in rows {
            let before = entries.len();
            entries.extend(row.into_iter().enumerate().map(|(j, value)| (height, j, value.into())));
            let length = entries.len() - before;
            if height > 0 && length != width {
                return Err(Error::invalid(format!(
                    "row {} has {length} entries, but row 1 has {width}",
                    height + 1
                )));
            }
            (height, width) = (height + 1, length);
        }
        Self::from_entries(height, width, entries)
    }

    /// The complex matrix `self + i * imaginary`, for a permanent or a hafnian.
    ///
    /// # Errors
    /// Matrices of different shapes, or that are complex already.
    pub fn with_imaginary(self, imaginary: &Self) -> Result<Self, Error> {
        if (self.rows, self.columns) != (imaginary.rows, imaginary.columns)
            || self.is_complex()
            || imaginary.is_complex()
        {
            return Err(Error::invalid(
                "the real and the imaginary parts must be real matrices of one shape",
            ));
        }
        if imaginary.entries.is_empty() {
            return Ok(self);
        }
        let mut places: Vec<_> =
            self.entries.iter().chain(&imaginary.entries).map(|x| (x.0, x.1)).collect();
        places.sort_unstable();
        places.dedup();
        let part =
            |matrix: &Self, &(i, j): &(u32, u32)| matrix.entry(i, j).cloned().unwrap_or_default();
        let entries = places.iter().map(|place| (place.0, place.1, part(&self, place))).collect();
        Ok(Self {
            entries,
            imaginary: places.iter().map(|place| part(imaginary, place)).collect(),
            ..self
        })
    }

    pub(crate) fn is_complex(&self) -> bool {
        !self.imaginary.is_empty()
    }

    /// Refuses an entry that is not real.
    pub(crate) fn check_real(&self) -> Result<(), Error> {
        let Some(((i, j, _), _)) =
            self.entries.iter().zip(&self.imaginary).find(|x| !x.1.is_zero())
        else {
            return Ok(());
        };
        let message = format!(
            "the entry in row {}, column {} is complex; only `permanent` and `hafnian` take such entries",
            i + 1,
            j + 1
        );
        Err(Error::invalid(message).at(self.source.file.as_deref(), None))
    }

    /// The real and imaginary parts at a place.
    pub(crate) fn parts(&self, row: u32, column: u32) -> [RBig; 2] {
        let found = self.entries.binary_search_by_key(&(row, column), |entry| (entry.0, entry.1));
        let imaginary = |at: usize| self.imaginary.get(at).cloned().unwrap_or_default();
        found.map(|at| [self.entries[at].2.clone(), imaginary(at)]).unwrap_or_default()
    }

    /// The `(row, column)` of each nonzero entry, by rows: how samples and marginals number them.
    pub fn nonzeros(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.entries.iter().map(|entry| (entry.0 as usize, entry.1 as usize))
    }

    /// The label of each row, if the file had any.
    pub fn row_labels(&self) -> Option<&[String]> {
        Some(&self.labels[0][..]).filter(|labels| !labels.is_empty())
    }

    /// The label of each column, if the file had any.
    pub fn column_labels(&self) -> Option<&[String]> {
        Some(&self.labels[1][..]).filter(|labels| !labels.is_empty())
    }

    /// The entry at a place, unless it is zero.
    pub(crate) fn entry(&self, row: u32, column: u32) -> Option<&RBig> {
        let found = self.entries.binary_search_by_key(&(row, column), |entry| (entry.0, entry.1));
        found.ok().map(|index| &self.entries[index].2)
    }

    /// Copies an nalgebra matrix; each double is taken at its exact value.
    ///
    /// # Errors
    /// An entry that is not finite.
    pub fn from_nalgebra(matrix: &DMatrix<f64>) -> Result<Self, Error> {
        let (rows, columns) = matrix.shape();
        let entries = matrix.iter().enumerate().map(|(index, &value)| {
            let (i, j) = (index % rows, index / rows);
            let number = Number::try_from(value).map_err(|cause| {
                Error::invalid(format!("row {}, column {}: {cause}", i + 1, j + 1))
            })?;
            Ok((i, j, number))
        });
        Self::from_entries(rows, columns, entries.collect::<Result<Vec<_>, Error>>()?)
    }
}

/// The columns of an integer matrix, each with a color.
#[derive(Clone, Debug)]
pub struct Columns {
    pub(crate) matrix: Matrix,
    pub(crate) colors: Labels,
    pub(crate) color_of: Vec<Option<u32>>,
}

impl Columns {
    /// Gives each column of `matrix` its color, or `None` for an uncolored one.
    ///
    /// # Errors
    /// More or fewer colors than columns.
    pub fn new<C: Display>(
        matrix: Matrix,
        colors: impl IntoIterator<Item = Option<C>>,
    ) -> Result<Self, Error> {
        let mut labels = Labels::ignoring_case();
        let color_of: Vec<_> = colors
            .into_iter()
            .map(|color| color.map(|color| labels.intern(&color.to_string())))
            .collect();
        if color_of.len() != matrix.columns {
            return Err(Error::invalid(format!(
                "there are {} columns but {} colors; give one color for each column",
                matrix.columns,
                color_of.len()
            )));
        }
        Ok(Self { matrix, colors: labels, color_of })
    }
}
