//! One column of a batch, in the few forms that every source's types come down to.

use std::borrow::Cow;

use crate::error::Result;
use crate::formats::fields::Fields;
use crate::graph::{Key, KeyType, Kind, as_written};

pub type Texts<'a> = Box<dyn Fn(usize) -> &'a [u8] + Sync + 'a>;

/// Starts the cell of a value that cannot be spelt, and so can be no end or weight. No text has it.
pub const UNSPELT: u8 = 0;

#[cfg_attr(not(feature = "arrow"), expect(dead_code, reason = "only Arrow has some of these"))]
pub enum Cells<'a> {
    Integers(Cow<'a, [i64]>),
    Unsigned(Cow<'a, [u64]>),
    /// NaN is a missing value.
    Reals(Cow<'a, [f64]>),
    Narrow(Cow<'a, [f32]>),
    Uuids(&'a [[u8; 16]]),
    Texts(Texts<'a>),
    /// Each cell is a place in a list of so many words. A list that an earlier batch had keeps its `serial`.
    Coded {
        codes: Cow<'a, [u32]>,
        words: Texts<'a>,
        len: usize,
        serial: u64,
    },
    /// Of a type that is of no use, by its name.
    Other(String),
}

pub struct Column<'a> {
    pub cells: Cells<'a>,
    pub is_null: Option<Box<dyn Fn(usize) -> bool + Sync + 'a>>,
}

impl<'a> Column<'a> {
    pub fn key_type(&self) -> KeyType {
        match self.cells {
            Cells::Integers(_) | Cells::Unsigned(_) => KeyType::Integer,
            Cells::Reals(_) | Cells::Narrow(_) => KeyType::Real,
            _ => KeyType::Text,
        }
    }

    #[inline]
    pub fn is_null(&self, row: usize) -> bool {
        self.is_null.as_ref().is_some_and(|is_null| is_null(row))
    }

    /// The bits of its cells, if those are integers.
    pub fn words(&self) -> Option<&[u64]> {
        match &self.cells {
            Cells::Integers(cells) => Some(bytemuck::cast_slice(cells)),
            Cells::Unsigned(cells) => Some(cells),
            _ => None,
        }
    }

    /// What suits some of its [`words`](Self::words).
    pub fn kind_of(&self, words: &[u64]) -> Kind {
        let bits = words.iter().fold(0, |all, word| all | word);
        if let Cells::Unsigned(_) = self.cells { Key::unsigned(bits) } else { Key::Id(bits as i64) }.kind()
    }

    /// `None` for a cell that is missing, or is a number that cannot be an id.
    #[inline]
    pub fn key(&self, row: usize) -> Option<Key<'a>> {
        let whole = |real: f64, limit: f64| {
            (real.abs() < limit && real as i64 as f64 == real).then_some(Key::Id(real as i64))
        };
        match &self.cells {
            _ if self.is_null(row) => None,
            Cells::Integers(cells) => Some(Key::Id(cells[row])),
            Cells::Unsigned(cells) => Some(Key::unsigned(cells[row])),
            Cells::Reals(cells) => whole(cells[row], 2f64.powi(53)),
            Cells::Narrow(cells) => whole(cells[row].into(), 2f64.powi(24)),
            Cells::Uuids(cells) => Some(Key::Uuid(cells[row])),
            Cells::Texts(text) => Some(Key::Name(text(row))),
            Cells::Coded { codes, words, .. } => Some(Key::Name(words(codes[row] as usize))),
            Cells::Other(_) => None,
        }
    }

    #[inline]
    pub fn real(&self, row: usize) -> Option<f64> {
        match &self.cells {
            _ if self.is_null(row) => None,
            Cells::Integers(cells) => Some(cells[row] as f64),
            Cells::Unsigned(cells) => Some(cells[row] as f64),
            Cells::Reals(cells) => Some(cells[row]),
            Cells::Narrow(cells) => Some(as_written(cells[row])),
            _ => None,
        }
    }

    /// A real that is too large to be an id keeps its exponent, and so is known for one.
    fn spell(&self, row: usize, fields: &mut Fields) -> Result<()> {
        match (self.key(row), self.real(row), &self.cells) {
            (Some(key), ..) => fields.push(key.encode(Kind::Name, &mut [0; 36])),
            (_, Some(real), _) if real.fract() == 0.0 => fields.push(format!("{real:e}").as_bytes()),
            (_, Some(real), _) if !real.is_nan() => fields.push(real.to_string().as_bytes()),
            (.., Cells::Other(kind)) if !self.is_null(row) => {
                fields.push(&[&[UNSPELT], kind.as_bytes()].concat())
            }
            _ => fields.push(b""),
        }
    }
}

/// A column that is absent gives an empty field.
pub fn spell_row<'c, 'a: 'c>(
    columns: impl Iterator<Item = Option<&'c Column<'a>>>,
    row: usize,
    fields: &mut Fields,
) -> Result<()> {
    fields.clear();
    for column in columns {
        match column {
            Some(column) => column.spell(row, fields)?,
            None => fields.push(b"")?,
        }
    }
    Ok(())
}
