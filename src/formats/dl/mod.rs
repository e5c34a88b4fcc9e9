//! UCINET DL: keywords and labels, then `DATA:` as one or more matrices, or as lists.

mod header;
mod sides;

use super::fields::{BLANKS, Fields};
use super::lines::{Line, Lines, number};
use super::ties::{Tie, Ties};
use crate::error::Result;
use crate::memory::Buffer;
use header::{Header, Shape, split};
use sides::{COLUMNS, ROWS, Sides, listed};

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let (mut header, mut fields) = (Header::new(ties), Fields::new(BLANKS, ties.memory()));
    let (number, first_data) = loop {
        let Some(line) = lines.next()? else { return Err(lines.ended("\"DATA:\"")) };
        if let Some(rest) = header.read_line(line, &mut fields, ties)? {
            break (line.number, ties.memory().copy(rest)?);
        }
    };
    let first = Line { number, text: &first_data };
    let sides = Sides::new(&header, first, &mut fields, ties)?;
    let matrix_labels = listed(&header.labels[2], header.matrices.max(1), &mut fields, ties)?;
    let mut data = Data { header, sides, matrix_labels, matrix: Matrix::default() };
    data.start_matrix(ties);
    data.read_line(first, &mut fields, ties)?;
    while let Some(line) = lines.next()? {
        data.read_line(line, &mut fields, ties)?;
    }
    let is_lists = matches!(data.header.shape, Shape::EdgeList | Shape::NodeList);
    if !is_lists && data.matrix.is_read && data.skip_finished_rows() {
        let (rows, found) = (data.sides.sizes[ROWS], data.matrix.row);
        return Err(lines.ended(format_args!("{rows} rows of the matrix, and found {found}")));
    } else if !ties.relations.has_chosen() && data.matrix.number < data.header.matrices {
        return Err(
            lines.ended(format_args!("{} matrices, and found {}", data.header.matrices, data.matrix.number))
        );
    }
    Ok(())
}

struct Data {
    header: Header,
    sides: Sides,
    matrix_labels: Buffer<Buffer<u8>>,
    matrix: Matrix,
}

/// The one in hand.
#[derive(Default)]
struct Matrix {
    /// From 1.
    number: u64,
    is_read: bool,
    has_label: bool,
    /// The next cell, from 0.
    row: u64,
    column: u64,
    /// How many of the embedded labels of its columns have been read.
    column_labels: u64,
    /// The vertex that the row's embedded label names.
    row_vertex: Option<u64>,
}

impl Data {
    fn start_matrix(&mut self, ties: &mut Ties) {
        let label = self.matrix_labels.get(self.matrix.number as usize).map_or(&[][..], |label| label);
        let number = self.matrix.number + 1;
        self.matrix = Matrix { number, is_read: ties.relations.offer(number, label), ..Matrix::default() };
    }

    fn add(&self, from: u64, to: u64, weight: Option<f64>, ties: &mut Ties) -> Result<()> {
        let is_directed = !matches!(self.header.shape, Shape::Upper | Shape::Lower);
        if self.matrix.is_read { ties.add(Tie::between(from, to, weight, is_directed)) } else { Ok(()) }
    }

    /// `None` is a missing value, which UCINET writes as a number above 10^37.
    fn weight(&self, line: Line, word: &[u8], ties: &mut Ties) -> Result<Option<f64>> {
        let is_mark = word == b"." || word.eq_ignore_ascii_case(b"na");
        let weight = (!is_mark).then(|| line.weight(Some(word))).transpose()?.filter(|&weight| weight < 1e37);
        if weight.is_none() && self.matrix.is_read {
            ties.skip(super::MISSING_VALUES, line.number);
        }
        Ok(weight)
    }

    fn read_line(&mut self, line: Line, fields: &mut Fields, ties: &mut Ties) -> Result<()> {
        let is_lists = matches!(self.header.shape, Shape::EdgeList | Shape::NodeList);
        if line.starts_with("!") {
            if is_lists && (self.header.matrices == 0 || self.matrix.number < self.header.matrices) {
                self.start_matrix(ties);
            }
            return Ok(());
        }
        // Between blanks, a comma within a number is a decimal comma.
        let has_decimal_commas = line.words().nth(1).is_some()
            && line
                .words()
                .all(|word| !word.contains(&b',') || number(word).is_some() && !word.ends_with(b","));
        split(fields, line, if has_decimal_commas { b"" } else { b"," }, ties)?;
        if !is_lists {
            return fields.iter().try_for_each(|word| self.read_cell(line, word, ties));
        } else if fields.len() == 0 || self.takes_as_label(line.text.trim_ascii(), ties) {
            return Ok(());
        }
        let from = self.sides.vertex(ROWS, line, fields.get(0), ties)?;
        if self.header.shape == Shape::NodeList {
            for word in fields.iter().skip(1) {
                let to = self.sides.vertex(COLUMNS, line, Some(word), ties)?;
                self.add(from, to, None, ties)?;
            }
        } else if fields.len() > 1 || !self.header.embeds[ROWS] {
            let to = self.sides.vertex(COLUMNS, line, fields.get(1), ties)?;
            match fields.get(2).map(|word| self.weight(line, word, ties)).transpose()? {
                Some(None) => {}
                weight => self.add(from, to, weight.flatten(), ties)?,
            }
        }
        Ok(())
    }

    fn takes_as_label(&mut self, text: &[u8], ties: &mut Ties) -> bool {
        let is_label = self.header.embeds[2] && !std::mem::replace(&mut self.matrix.has_label, true);
        self.matrix.is_read |= is_label && ties.relations.offer(self.matrix.number, text);
        is_label
    }

    /// Moves to the next cell that the file has, and returns whether there is one.
    fn skip_finished_rows(&mut self) -> bool {
        let (Header { shape, lacks_diagonal, embeds, .. }, at) = (&self.header, &mut self.matrix);
        while at.row < self.sides.sizes[ROWS] {
            at.column = at.column.max(if *shape == Shape::Upper { at.row } else { 0 });
            at.column += u64::from(*lacks_diagonal && at.column == at.row);
            let width = if *shape == Shape::Lower { at.row + 1 } else { self.sides.sizes[COLUMNS] };
            if at.column < width || (embeds[ROWS] && at.row_vertex.is_none()) {
                return true;
            }
            (at.row, at.column, at.row_vertex) = (at.row + 1, 0, None);
        }
        false
    }

    fn read_cell(&mut self, line: Line, word: &[u8], ties: &mut Ties) -> Result<()> {
        let is_in_a_matrix = self.skip_finished_rows() || {
            let has_more = self.matrix.number < self.header.matrices;
            has_more.then(|| self.start_matrix(ties)).is_some() && self.skip_finished_rows()
        };
        if !is_in_a_matrix {
            return Err(line.expected("the end of the matrix", Some(word)));
        } else if self.takes_as_label(word, ties) {
        } else if self.header.embeds[COLUMNS] && self.matrix.column_labels < self.sides.sizes[COLUMNS] {
            self.matrix.column_labels += 1;
            self.sides.head_column(self.matrix.column_labels, line, word, ties)?;
        } else if self.header.embeds[ROWS] && self.matrix.row_vertex.is_none() {
            self.matrix.row_vertex = Some(self.sides.vertex(ROWS, line, Some(word), ties)?);
        } else {
            self.matrix.column += 1;
            if let Some(weight) = self.weight(line, word, ties)?.filter(|&weight| weight != 0.0) {
                let from = self.matrix.row_vertex.unwrap_or(self.matrix.row + 1);
                self.add(from, self.sides.of_column(self.matrix.column), Some(weight), ties)?;
            }
        }
        Ok(())
    }
}
