//! An adjacency matrix, or for two modes an incidence matrix, as `table` has found it to be laid out.

use super::fields::Fields;
use super::lines::{Line, Lines, cell_value, error_at, is_missing_mark, shown};
use super::table::{Layout, is_same_name};
use super::ties::{End, Tie, Ties};
use super::{COMMENTS, MISSING_VALUES, TWO_MODE};
use crate::error::Result;
use crate::graph::NameTable;
use crate::memory::{Budget, Buffer};

pub fn read(layout: Layout, lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let (mut fields, first_line) =
        (Fields::for_table(layout.separator, ties.options, ties.memory()), layout.first_line);
    let mut matrix = Matrix::new(layout, ties.memory());
    while let Some(number) = fields.read_row(lines, |_, line| {
        let is_comment = line.starts_with("# ")
            || line.starts_with("% ")
            || (line.number < first_line && line.is_comment());
        if is_comment || (line.number < first_line && line.has_content()) {
            ties.skip(if is_comment { COMMENTS } else { "titles skipped" }, line.number);
        }
        Ok(is_comment || line.number < first_line)
    })? {
        matrix.add(Line { number, text: b"" }, &mut fields, ties)?;
    }
    matrix.finish(lines.number, ties)
}

/// Takes the rows one at a time, from the column names on.
pub struct Matrix {
    layout: Layout,
    /// The number of columns, once the first row has shown it.
    size: Option<usize>,
    names: Vec<String>,
    by_name: NameTable,
    rows: usize,
    has_row: Buffer<bool>,
    is_triangle: bool,
}

impl Matrix {
    pub fn new(layout: Layout, memory: &Budget) -> Self {
        let (by_name, has_row) = (NameTable::new(memory), memory.empty());
        Self { layout, size: None, names: vec![], by_name, rows: 0, has_row, is_triangle: false }
    }

    pub fn add(&mut self, line: Line, fields: &mut Fields, ties: &mut Ties) -> Result<()> {
        self.layout.notes.iter().rev().for_each(|&i| fields.remove(i));
        let (first, is_square) = (usize::from(self.layout.has_row_names), !ties.options.making.two_mode);
        if self.size.is_none() && self.layout.has_column_names {
            return self.name_columns(fields, ties);
        }
        let (size, rows) = (*self.size.get_or_insert(fields.width().saturating_sub(first)), self.rows);
        // A lower triangle shows itself in its first row, so a row that was cut short is not taken for one.
        self.is_triangle |= is_square && rows == 0 && self.layout.has_row_names && fields.len() <= 2;
        if rows == size && is_square {
            return Err(line
                .error(format_args!("expected only {size} rows, as many as there are columns; {TWO_MODE}")));
        } else if fields.len() < first + if self.is_triangle { rows } else { size }
            || fields.width() > first + size
        {
            let found = fields.width().saturating_sub(first);
            return Err(
                line.error(format_args!("expected {size} cells in this row of the matrix, found {found}"))
            );
        }
        let name = fields.get(0).filter(|name| self.layout.has_row_names && !name.is_empty());
        let row = match name.zip(self.names.get(rows)) {
            Some((name, column)) if !is_same_name(&String::from_utf8_lossy(name), column) => {
                let (known, found) = (self.by_name.len(), self.by_name.intern(name)? as usize);
                let unknown =
                    || line.error(format_args!("the row {} has no column; {TWO_MODE}", shown(name)));
                Some(found).filter(|_| found < known && known == size).ok_or_else(unknown)?
            }
            _ => rows,
        };
        self.has_row.ensure(size.max(row + 1), false)?;
        if std::mem::replace(&mut self.has_row[row], true) {
            return Err(line.error(format_args!("the row {} comes twice", shown(name.unwrap_or_default()))));
        }
        ties.label(End::Number(row as u64 + 1), name.unwrap_or_default())?;
        for (column, cell) in (1..).zip(fields.iter().skip(first).take(size)) {
            let unknown =
                || line.expected(format_args!("a number in column {}", column + first as u64), Some(cell));
            match cell_value(cell).ok_or_else(unknown)? {
                0.0 if is_missing_mark(cell) => ties.skip(MISSING_VALUES, line.number),
                0.0 => {}
                weight => ties.add(Tie::between(row as u64 + 1, column, Some(weight), true))?,
            }
        }
        self.rows += 1;
        Ok(())
    }

    fn name_columns(&mut self, names: &Fields, ties: &mut Ties) -> Result<()> {
        let (corner, mode) = (usize::from(self.layout.has_corner), usize::from(ties.options.making.two_mode));
        if let Some(first) = self.layout.notes.first() {
            ties.report.note(format!("skipped the notes in column {}", first + 1));
        }
        self.size = Some(names.width().saturating_sub(corner));
        for (vertex, name) in (1..).zip(names.iter().take(names.width()).skip(corner)) {
            ties.label_in(mode, End::Number(vertex), name)?;
            if mode == 0 {
                self.by_name.intern(name)?;
                self.names.push(String::from_utf8_lossy(name).into());
            }
        }
        Ok(())
    }

    pub fn finish(&self, last_line: u64, ties: &Ties) -> Result<()> {
        match (self.size, self.rows) {
            (Some(size), rows) if rows < size && !ties.options.making.two_mode => Err(error_at(
                last_line.max(1),
                format_args!(
                    "the table ends here, but expected {size} rows of the matrix, and found {rows}; {TWO_MODE}"
                ),
            )),
            _ => Ok(()),
        }
    }
}
