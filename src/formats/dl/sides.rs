//! Which vertex each row and each column stands for.

use super::header::{Header, Shape, split};
use crate::error::Result;
use crate::formats::TWO_MODE;
use crate::formats::fields::Fields;
use crate::formats::lines::{Line, shown};
use crate::formats::ties::{End, Ties};
use crate::graph::NameTable;
use crate::memory::Buffer;

pub const ROWS: usize = 0;
pub const COLUMNS: usize = 1;

pub struct Sides {
    pub sizes: [u64; 2],
    /// Whether the data has labels in place of numbers.
    has_labels: bool,
    /// The labels, numbered as they first appear. Only a second mode has its own.
    names: [NameTable; 2],
    /// The vertex of each column, unless they are in the order of the rows.
    columns: Buffer<u64>,
    has_column: Buffer<bool>,
}

/// With a line for each of the `count`, a label may have spaces.
pub fn listed(
    lines: &[(u64, Buffer<u8>)],
    count: u64,
    fields: &mut Fields,
    ties: &Ties,
) -> Result<Buffer<Buffer<u8>>> {
    let mut labels = ties.memory().empty();
    for (number, text) in lines {
        let line = Line { number: *number, text };
        split(fields, line, b",", ties)?;
        let whole = (lines.len() as u64 == count && fields.len() > 1).then_some(&text[..]);
        for label in whole.into_iter().chain(fields.iter().filter(|_| whole.is_none())) {
            labels.push(ties.memory().copy(label)?)?;
        }
    }
    Ok(labels)
}

impl Sides {
    /// `line` is that of `DATA:`.
    pub fn new(header: &Header, line: Line, fields: &mut Fields, ties: &mut Ties) -> Result<Self> {
        let [Some(height), Some(width)] = header.sizes else {
            return Err(line.error("expected \"N=\", or \"NR=\" and \"NC=\", before the data"));
        };
        let (memory, two_mode) = (ties.memory(), ties.options.making.two_mode);
        let mut rows = listed(&header.labels[ROWS], height, fields, ties)?;
        let mut columns = listed(&header.labels[COLUMNS], width, fields, ties)?;
        let has_labels = header.embeds[ROWS] || header.embeds[COLUMNS];
        if let Some(extra) = rows.get(height as usize).or(columns.get(width as usize)) {
            return Err(
                line.error(format_args!("{} is one more label than there are vertices", shown(extra)))
            );
        } else if two_mode && matches!(header.shape, Shape::Upper | Shape::Lower) {
            return Err(line.error("half a matrix has no use for `two_mode`"));
        } else if !two_mode && (height != width || header.is_two_mode) {
            return Err(
                line.error(format_args!("the rows and the columns are not the same vertices; {TWO_MODE}"))
            );
        } else if !two_mode && header.is_rectangular && !has_labels && (rows.is_empty() || columns.is_empty())
        {
            let advice = "if they are, write N= in place of NR= and NC=";
            return Err(line.error(format_args!(
                "no labels show that the rows and the columns are the same vertices; {advice}; {TWO_MODE}"
            )));
        } else if !two_mode && rows.is_empty() {
            std::mem::swap(&mut rows, &mut columns);
        }
        ties.declared.0 = height;
        let mut sides = Self {
            sizes: [height, width],
            has_labels,
            names: [(); 2].map(|()| NameTable::new(memory)),
            columns: memory.empty(),
            has_column: memory.empty(),
        };
        // UCINET may cut a column's label short, or only number the columns.
        let is_like_row = |(i, column): (usize, &Buffer<u8>)| {
            let start = rows.get(i).and_then(|row| row.get(..column.len()));
            start.is_some_and(|start| start.eq_ignore_ascii_case(column))
                || column[..] == *(i + 1).to_string().as_bytes()
        };
        let is_in_order = !two_mode && columns.iter().enumerate().all(is_like_row);
        let is_by_name = has_labels || !(two_mode || is_in_order);
        for (vertex, label) in (1..).zip(rows.iter()) {
            if !is_by_name {
                ties.label(End::Number(vertex), label)?;
            } else if sides.named(ROWS, line, label, ties)? != vertex {
                return Err(line.error(format_args!("the label {} comes twice", shown(label))));
            }
        }
        if is_by_name && !is_in_order {
            (1..)
                .zip(columns.iter())
                .try_for_each(|(column, label)| sides.head_column(column, line, label, ties))?;
            if (1..width).contains(&(columns.len() as u64)) {
                return Err(line.error(format_args!(
                    "expected {width} labels for the columns, found {}",
                    columns.len()
                )));
            }
        }
        Ok(sides)
    }

    /// UCINET ignores the letter case of a label.
    fn named(&mut self, side: usize, line: Line, label: &[u8], ties: &mut Ties) -> Result<u64> {
        let side = if ties.options.making.two_mode { side } else { ROWS };
        let before = self.names[side].len();
        let vertex =
            u64::from(self.names[side].intern(
                str::from_utf8(label).map_or(label.into(), |label| label.to_uppercase().into_bytes()),
            )?) + 1;
        if vertex > self.sizes[side] {
            let (label, size) = (shown(label), self.sizes[side]);
            let advice = if ties.options.making.two_mode { String::new() } else { format!("; {TWO_MODE}") };
            return Err(
                line.error(format_args!("{label} is one more vertex than the {size} declared{advice}"))
            );
        } else if self.names[side].len() > before {
            ties.label_in(side, End::Number(vertex), label)?;
        }
        Ok(vertex)
    }

    /// The columns, which count from 1, get their labels in order.
    pub fn head_column(&mut self, column: u64, line: Line, label: &[u8], ties: &mut Ties) -> Result<()> {
        if column == 1 {
            self.columns.clear();
            self.has_column.clear();
        }
        let vertex = self.named(COLUMNS, line, label, ties)?;
        self.has_column.ensure(vertex as usize + 1, false)?;
        if std::mem::replace(&mut self.has_column[vertex as usize], true) {
            return Err(line.error(format_args!("the column {} comes twice", shown(label))));
        }
        self.columns.push(vertex)
    }

    pub fn of_column(&self, column: u64) -> u64 {
        self.columns.get(column as usize - 1).copied().unwrap_or(column)
    }

    pub fn vertex(&mut self, side: usize, line: Line, word: Option<&[u8]>, ties: &mut Ties) -> Result<u64> {
        match word.filter(|_| self.has_labels) {
            Some(label) => self.named(side, line, label, ties),
            None if side == ROWS => line.vertex(self.sizes[ROWS], word),
            None => line.vertex(self.sizes[COLUMNS], word).map(|column| self.of_column(column)),
        }
    }
}
