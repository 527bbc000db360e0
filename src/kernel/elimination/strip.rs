//! Consecutive columns of a strictly lower triangle, packed.

/// Each column is one shorter than the one before, and all end in the same row.
#[derive(Clone, Copy, Default)]
pub(crate) struct Strip<D> {
    pub data: D,
    /// The length of the first column.
    pub height: usize,
    pub width: usize,
}

/// The entries of the first `columns` columns.
fn area(height: usize, columns: usize) -> usize {
    columns * (2 * height + 1 - columns) / 2
}

impl<V: Copy> Strip<Vec<V>> {
    pub fn filled(value: V, height: usize, width: usize) -> Self {
        Self { data: vec![value; area(height, width)], height, width }
    }

    pub fn view(&self) -> Strip<&[V]> {
        Strip { data: &self.data, height: self.height, width: self.width }
    }

    pub fn view_mut(&mut self) -> Strip<&mut [V]> {
        Strip { data: &mut self.data, height: self.height, width: self.width }
    }

    #[inline]
    pub fn column_mut(&mut self, column: usize) -> &mut [V] {
        &mut self.data[area(self.height, column)..][..self.height - column]
    }
}

impl<'a, V> Strip<&'a [V]> {
    #[inline(always)]
    pub fn column(self, column: usize) -> &'a [V] {
        self.last_rows(column, self.height - column)
    }

    #[inline(always)]
    pub fn last_rows(self, column: usize, rows: usize) -> &'a [V] {
        let end = area(self.height, column + 1);
        &self.data[end - rows..end]
    }

    /// At most `width` columns, from `first` on.
    pub fn part(self, first: usize, width: usize) -> Self {
        let data = &self.data[area(self.height, first)..];
        Self { data, height: self.height - first, width: width.min(self.width - first) }
    }
}

impl<V> Strip<&mut [V]> {
    pub fn view(&self) -> Strip<&[V]> {
        Strip { data: self.data, height: self.height, width: self.width }
    }

    pub fn view_mut(&mut self) -> Strip<&mut [V]> {
        Strip { data: self.data, height: self.height, width: self.width }
    }

    pub fn split_at(self, column: usize) -> (Self, Self) {
        let Self { data, height, width } = self;
        let (before, after) = data.split_at_mut(area(height, column));
        (
            Self { data: before, height, width: column },
            Self { data: after, height: height - column, width: width - column },
        )
    }

    #[inline(always)]
    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut [V]> {
        let (mut rest, height) = (&mut *self.data, self.height);
        (0..self.width).map_while(move |column| rest.split_off_mut(..height - column))
    }
}
