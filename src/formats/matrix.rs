//! An adjacency matrix, or for two modes an incidence matrix, as `table` has found it to be laid out.

use super::TWO_MODE;
use super::fields::Fields;
use super::lines::{Line, Lines, cell_value as value, decode, is_missing_mark, shown};
use super::table::{Layout, is_same_name};
use super::ties::{End, Tie, Ties};
use crate::error::Result;
use crate::graph::NameTable;

pub fn read(layout: &Layout, lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let memory = ties.memory();
    let (mut names, mut fields) =
        (Fields::new(layout.separator, memory), Fields::new(layout.separator, memory));
    let is_skipped =
        |line: Line| line.number < layout.first_line || line.starts_with("# ") || line.starts_with("% ");
    if lines.head().any(|line| line.number < layout.first_line && line.has_content()) {
        ties.report.note(format!("skipped a title above line {}", layout.first_line));
    }
    let (corner, first) = (usize::from(layout.has_corner), usize::from(layout.has_row_names));
    let (mut size, mut by_name) = (None, NameTable::new(memory));
    let is_square = !ties.options.two_mode;
    let read_row = |fields: &mut Fields, lines: &mut Lines| {
        fields
            .read_row(lines, is_skipped)
            .inspect(|_| layout.notes.iter().rev().for_each(|&i| fields.remove(i)))
    };
    if let Some(first) = layout.notes.first() {
        ties.report.note(format!("skipped the notes in column {}", first + 1));
    }
    if layout.has_column_names && read_row(&mut names, lines)?.is_some() {
        size = Some(names.width().saturating_sub(corner));
        for (vertex, name) in (1..).zip(names.iter().take(names.width()).skip(corner)).filter(|_| is_square) {
            ties.label(End::Number(vertex), name)?;
            by_name.intern(&decode(name))?;
        }
    }
    let (mut rows, mut has_row, mut is_triangle) = (0, memory.empty(), false);
    while let Some(number) = read_row(&mut fields, lines)? {
        let line = Line { number, text: b"" };
        let size = *size.get_or_insert(fields.width().saturating_sub(first));
        // A lower triangle shows itself in its first row, so a row that was cut short is not taken for one.
        is_triangle |= is_square && rows == 0 && layout.has_row_names && fields.len() <= 2;
        if rows == size && is_square {
            return Err(line
                .error(format_args!("expected only {size} rows, as many as there are columns; {TWO_MODE}")));
        } else if fields.len() < first + if is_triangle { rows } else { size }
            || fields.width() > first + size
        {
            let found = fields.width().saturating_sub(first);
            return Err(
                line.error(format_args!("expected {size} cells in this row of the matrix, found {found}"))
            );
        }
        let name = fields.get(0).filter(|_| layout.has_row_names);
        let row = match name.zip(names.get(corner + rows)) {
            Some((name, column)) if is_square && !is_same_name(&decode(name), &decode(column)) => {
                let (known, found) = (by_name.len(), by_name.intern(&decode(name))? as usize);
                let unknown =
                    || line.error(format_args!("the row {} has no column; {TWO_MODE}", shown(name)));
                Some(found).filter(|_| found < known && known == size).ok_or_else(unknown)?
            }
            _ => rows,
        };
        has_row.ensure(size.max(row + 1), false)?;
        if std::mem::replace(&mut has_row[row], true) {
            return Err(line.error(format_args!("the row {} comes twice", shown(name.unwrap_or_default()))));
        }
        ties.label(End::Number(row as u64 + 1), name.unwrap_or_default())?;
        for (column, cell) in (1..).zip(fields.iter().skip(first).take(size)) {
            let weight = value(cell).ok_or_else(|| {
                line.expected(format_args!("a number in column {}", column + first as u64), Some(cell))
            })?;
            if weight != 0.0 {
                ties.add(Tie::between(row as u64 + 1, column, Some(weight), true))?;
            } else if is_missing_mark(cell) {
                ties.report.note("missing values are not ties");
            }
        }
        rows += 1;
    }
    match size {
        Some(size) if rows < size && is_square => {
            Err(lines.ended(format_args!("{size} rows of the matrix, and found {rows}; {TWO_MODE}")))
        }
        _ => Ok(()),
    }
}
