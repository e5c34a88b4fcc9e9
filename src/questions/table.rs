//! An answer as a table, by column.

use std::ffi::CStr;

use crate::Sets;
use crate::error::Result;
use crate::memory::Budget;

pub const NO_VERTEX: u32 = u32::MAX;

pub enum Column {
    Integers(Vec<u64>),
    Reals(Vec<f64>),
    /// The numbers of vertices or of words.
    Numbers(Vec<u32>),
    /// Members and offsets.
    Sets(Vec<u32>, Vec<u64>),
    /// Each has a NUL after it. The offsets are as for sets.
    Texts(Vec<u8>, Vec<u64>),
    /// It needs an option that was not given.
    Absent,
}

impl Column {
    pub fn integers(values: impl IntoIterator<Item = u64>) -> Result<Self> {
        Ok(Self::Integers(Budget::default().collect(values)?.into_vec()))
    }

    pub fn reals(values: impl IntoIterator<Item = f64>) -> Result<Self> {
        Ok(Self::Reals(Budget::default().collect(values)?.into_vec()))
    }

    pub fn sets<'a>(sets: impl IntoIterator<Item = &'a [u32]>) -> Result<Self> {
        let mut all = Sets::new(&Budget::default());
        sets.into_iter().try_for_each(|set| all.push(set.iter().copied()).map(drop))?;
        Self::of_sets(all)
    }

    pub fn texts(texts: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self> {
        let (mut all, mut ends) = (Budget::default().empty(), Budget::default().copy(&[0])?);
        for text in texts {
            all.extend_from_slice(text.as_ref()).and_then(|()| all.push(0))?;
            ends.push(all.len() as u64)?;
        }
        Ok(Self::Texts(all.into_vec(), ends.into_vec()))
    }

    pub fn of_sets(sets: Sets) -> Result<Self> {
        sets.into_parts().map(|(members, offsets)| Self::Sets(members, offsets))
    }

    /// Like the next four, it is empty for another kind of column.
    #[inline]
    pub fn as_integers(&self) -> &[u64] {
        if let Self::Integers(cells) = self { cells } else { &[] }
    }

    #[inline]
    pub fn as_reals(&self) -> &[f64] {
        if let Self::Reals(cells) = self { cells } else { &[] }
    }

    #[inline]
    pub fn as_numbers(&self) -> &[u32] {
        if let Self::Numbers(cells) = self { cells } else { &[] }
    }

    #[inline]
    pub fn set(&self, row: usize) -> &[u32] {
        if let Self::Sets(members, ends) = self {
            &members[ends[row] as usize..ends[row + 1] as usize]
        } else {
            &[]
        }
    }

    pub fn text(&self, row: usize) -> &CStr {
        let Self::Texts(all, ends) = self else { return c"" };
        CStr::from_bytes_until_nul(&all[ends[row] as usize..]).unwrap_or_default()
    }

    pub fn numbers(values: impl IntoIterator<Item = u32>) -> Result<Self> {
        Ok(Self::Numbers(Budget::default().collect(values)?.into_vec()))
    }
}

pub struct Table {
    pub rows: usize,
    /// Each has at least that many.
    pub columns: Vec<Column>,
}

impl Table {
    pub fn new(rows: usize, columns: impl Into<Vec<Column>>) -> Result<Self> {
        Ok(Self { rows, columns: columns.into() })
    }

    /// About how many it holds.
    pub fn bytes(&self) -> usize {
        let members = |column: &Column| if let Column::Sets(members, _) = column { members.len() } else { 0 };
        self.columns.iter().map(|column| 8 * self.rows + 4 * members(column)).sum()
    }
}
