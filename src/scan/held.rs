//! A scan's rows. A join asks for the same ones again and again, so they may be held, and looked up by a vertex.

use crate::error::{Error, Result};
use crate::memory::{Budget, Buffer};
use crate::questions::{Column, Table};

/// A table among those that are held, and a row in it.
type Place = (usize, usize);

#[derive(Default)]
pub struct Held {
    /// Each with the number of rows before it.
    tables: Vec<(u64, Table)>,
    /// How many more bytes may be held, apart from the latest table.
    pub room: usize,
    current: Option<Place>,
    /// A column, and its rows in the order of their vertices.
    index: Option<(usize, Buffer<(u32, Place)>)>,
    /// The entries of the index that are left to give, in place of all the rows.
    selected: Option<std::ops::Range<usize>>,
}

impl Held {
    pub fn push(&mut self, table: Table) -> Result<()> {
        for column in &table.columns {
            if let Column::Integers(cells) = column
                && let Some(count) = cells.iter().find(|&&cell| i64::try_from(cell).is_err())
            {
                return Err(Error::argument(format!("the count {count} does not fit in a column")));
            }
        }
        let (before, bytes) =
            self.tables.last().map_or((0, 0), |(before, last)| (before + last.rows as u64, last.bytes()));
        self.room = self.room.saturating_sub(bytes);
        if self.room == 0 {
            self.tables.clear();
            self.current = None;
        }
        self.tables.push((before, table));
        Ok(())
    }

    #[inline]
    pub fn advance(&mut self) -> bool {
        if let Some((selected, (_, entries))) = self.selected.as_mut().zip(self.index.as_ref()) {
            self.current = selected.next().map(|entry| entries[entry].1);
            return self.current.is_some();
        }
        let (mut table, mut row) = self.current.map_or((0, 0), |(table, row)| (table, row + 1));
        while let Some((_, rows)) = self.tables.get(table) {
            if row < rows.rows {
                self.current = Some((table, row));
                return true;
            }
            (table, row) = (table + 1, 0);
        }
        false
    }

    /// The current row's column, and its place in that.
    #[inline]
    pub fn cell(&self, column: usize) -> Option<(&Column, usize)> {
        let (table, row) = self.current?;
        Some((self.tables[table].1.columns.get(column)?, row))
    }

    pub fn row_number(&self) -> u64 {
        self.current.map_or(0, |(table, row)| self.tables[table].0 + row as u64)
    }

    /// Says whether all the rows so far are held.
    pub fn rewind(&mut self) -> bool {
        (self.current, self.selected) = (None, None);
        self.tables.first().is_none_or(|(before, _)| *before == 0)
    }

    /// Gives only the rows that have this vertex in a column. No more rows may come.
    pub fn select(&mut self, column: usize, vertex: Option<u32>) -> Result<()> {
        if self.index.as_ref().is_none_or(|index| index.0 != column) {
            let mut entries = Budget::default().empty();
            for (place, (_, table)) in self.tables.iter().enumerate() {
                let Some(Column::Numbers(vertices)) = table.columns.get(column) else {
                    return Err(Error::argument(format!("column {column} does not hold a vertex")));
                };
                entries.extend((0..table.rows).map(|row| (vertices[row], (place, row))))?;
            }
            entries.sort_unstable();
            self.index = Some((column, entries));
        }
        self.selected = Some(self.index.as_ref().zip(vertex).map_or(0..0, |((_, entries), vertex)| {
            entries.partition_point(|entry| entry.0 < vertex)
                ..entries.partition_point(|entry| entry.0 <= vertex)
        }));
        Ok(())
    }
}
