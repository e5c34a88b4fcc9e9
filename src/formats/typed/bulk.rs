//! The rows of a typed edge list after its sample. The usual ones are taken in runs, without being spelt.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::column::{self, Cells, Column, UNSPELT};
use crate::control::Control;
use crate::error::Result;
use crate::formats::fields::{Fields, trim};
use crate::formats::lines::{Line, number, shown};
use crate::formats::table::Columns;
use crate::formats::ties::Ties;
use crate::graph::{Key, Kind};
use crate::memory::Buffer;

/// So many rows are numbered together.
const LONGEST_RUN: usize = 1 << 17;
/// So many rows are looked at by one thread at a time.
const PIECE: usize = 1 << 12;

pub struct Bulk {
    columns: Columns,
    /// For each of those columns, its place in the table.
    places: Vec<usize>,
    pub needed: Vec<usize>,
    /// For each end whose cells are codes: the serial of their words, and one more than the number of each, or 0.
    known: [(u64, Buffer<u32>); 2],
}

impl Bulk {
    pub fn new(columns: Columns, places: Vec<usize>) -> Self {
        let others =
            columns.weight.into_iter().chain(columns.kind).filter(|column| !columns.ends.contains(column));
        let needed = columns.ends.into_iter().chain(others).map(|column| places[column]).collect();
        Self { columns, places, needed, known: Default::default() }
    }

    pub fn add(
        &mut self,
        batch: &[Option<&Column>],
        mut rows: Range<usize>,
        first_line: u64,
        ties: &mut Ties,
    ) -> Result<()> {
        let column = |column: usize| batch[self.places[column]].expect("the intake has checked");
        let (ends, weights) = (self.columns.ends.map(column), self.columns.weight.map(column));
        for (end, known) in ends.iter().zip(&mut self.known) {
            if let Cells::Coded { len, serial, .. } = end.cells
                && (known.0 != serial || known.1.len() != len)
            {
                *known = (serial, ties.memory().zeroed(len)?);
            }
        }
        let mut fields = Fields::new(b',', ties.memory());
        while !rows.is_empty() {
            let longest = rows.end.min(rows.start + LONGEST_RUN);
            let run = rows.start..self.end_of_run(ends, weights, rows.start..longest, ties.pace.control)?;
            if let Some(weights) = weights {
                ties.collector
                    .weigh(run.clone().map(|row| self.weight(weights, row).expect("the row is usual")))?;
            }
            self.add_run(ends, run.clone(), ties)?;
            rows.start = run.end;
            if run.end < longest {
                let needed = |place: &usize| batch[*place].filter(|_| self.needed.contains(place));
                column::spell_row(self.places.iter().map(needed), run.end, &mut fields)?;
                read_row(
                    &self.columns,
                    Line { number: first_line + run.end as u64, text: b"" },
                    &fields,
                    ties,
                )?;
                rows.start += 1;
            }
            ties.pace.tick(8 * run.len())?;
        }
        Ok(())
    }

    /// The first of the rows that is not usual.
    fn end_of_run(
        &self,
        ends: [&Column; 2],
        weights: Option<&Column>,
        rows: Range<usize>,
        control: &Control,
    ) -> Result<usize> {
        let is_open = ends.map(|end| end.words().is_none() || end.is_null.is_some());
        if self.columns.kind.is_some() {
            return Ok(rows.start);
        } else if is_open == [false; 2] && weights.is_none() {
            return Ok(rows.end);
        }
        let is_unusual = |&row: &usize| {
            weights.is_some_and(|weights| self.weight(weights, row).is_none())
                || (0..2).any(|side| is_open[side] && !self.is_usual(ends[side], side, row))
        };
        let first_in = |start: usize| (start..rows.end.min(start + PIECE)).find(is_unusual);
        // Where such rows are many, no thread is started for each.
        if let Some(first) = first_in(rows.start) {
            return Ok(first);
        }
        let first = AtomicUsize::new(rows.end);
        control.share(8 * rows.len(), rows.clone().step_by(PIECE).skip(1), |starts, _| {
            let found = starts.take_while(|&start| start < first.load(Relaxed)).find_map(first_in);
            found.into_iter().for_each(|row| _ = first.fetch_min(row, Relaxed));
            Ok(())
        })?;
        Ok(first.into_inner())
    }

    #[inline]
    fn weight(&self, weights: &Column, row: usize) -> Option<f64> {
        let written =
            || if let Key::Name(text) = weights.key(row)? { self.columns.parse_weight(text) } else { None };
        weights.real(row).or_else(written).filter(|&weight| self.columns.is_usual_weight(weight))
    }

    #[inline]
    fn is_usual(&self, end: &Column, side: usize, row: usize) -> bool {
        if let Cells::Coded { codes, .. } = &end.cells
            && !end.is_null(row)
            && self.known[side].1[codes[row] as usize] > 0
        {
            return true;
        }
        match end.key(row) {
            Some(Key::Name(name)) => trim(name).len() == name.len() && self.columns.is_usual_end(name, side),
            key => key.is_some(),
        }
    }

    fn add_run(&mut self, ends: [&Column; 2], run: Range<usize>, ties: &mut Ties) -> Result<()> {
        let (control, memory) = (ties.pace.control, ties.memory());
        ties.count_directed(run.len());
        if let ([Some(from), Some(to)], 64..) = (ends.map(Column::words), run.len()) {
            let words = [&from[run.clone()], &to[run.clone()]];
            ties.collector.admit([0, 1].map(|side| ends[side].kind_of(words[side])), control)?;
            let kinds = [0, 1].map(|side| ties.collector.kind(side));
            if kinds[0] == Kind::Small {
                return ties.collector.add_numbered(run.len(), control, |room| {
                    let rows = words[0].iter().zip(words[1]);
                    room.iter_mut().zip(rows).for_each(|(arc, (&from, &to))| *arc = [from as u32, to as u32]);
                    Ok(run.len())
                });
            } else if !kinds.contains(&Kind::Name) {
                return ties.collector.add_encoded(
                    run.len(),
                    &|row, side| bytemuck::bytes_of(&words[side][row]),
                    control,
                );
            }
        }
        let is_text = |end: &&Column| matches!(end.cells, Cells::Texts(_) | Cells::Coded { .. });
        if run.len() < 64 || !ends.iter().all(is_text) {
            let keys = |row| ends.map(|end| end.key(row).expect("the row is usual"));
            return run.into_iter().try_for_each(|row| ties.collector.add(keys(row), None, control));
        }
        ties.collector.admit([Kind::Name; 2], control)?;
        if let [Cells::Texts(from), Cells::Texts(to)] = ends.map(|end| &end.cells) {
            let key = |row, side: usize| [from, to][side](run.start + row);
            return ties.collector.add_encoded(run.len(), &key, control);
        }
        let mut arcs = memory.zeroed::<[u32; 2]>(run.len())?;
        for (side, end) in ends.iter().enumerate() {
            let (table, known) =
                (&mut ties.collector.numbering(side, control)?.table, &mut self.known[side].1);
            match &end.cells {
                Cells::Texts(text) => {
                    table.intern_all(&mut arcs, side..side + 1, &|row, _| text(run.start + row), control)?
                }
                Cells::Coded { codes, words, .. } => {
                    // Only the words that are used become vertices.
                    let codes = codes[run.clone()].iter().map(|&code| code as usize);
                    let new =
                        memory.collect(codes.clone().filter(|&code| {
                            known[code] == 0 && std::mem::replace(&mut known[code], 1) == 0
                        }))?;
                    let mut numbers = memory.zeroed::<[u32; 2]>(new.len())?;
                    table.intern_all(&mut numbers, 0..1, &|row, _| words(new[row]), control)?;
                    new.iter().zip(numbers.iter()).for_each(|(&code, number)| known[code] = number[0] + 1);
                    arcs.iter_mut().zip(codes).for_each(|(arc, code)| arc[side] = known[code] - 1);
                }
                _ => unreachable!("both are text"),
            }
        }
        ties.collector.add_numbered(arcs.len(), control, |room| {
            room[..arcs.len()].copy_from_slice(&arcs);
            Ok(arcs.len())
        })
    }
}

/// As a file's row, but for the cells that no file could have.
pub fn read_row(columns: &Columns, line: Line, fields: &Fields, ties: &mut Ties) -> Result<()> {
    for column in columns.ends.into_iter().chain(columns.weight) {
        if let Some([UNSPELT, kind @ ..]) = fields.get(column) {
            let (kind, column) = (shown(kind), column + 1);
            return Err(line
                .error(format_args!("column {column} has the type {kind}: give it as numbers or as text")));
        }
    }
    let is_rounded = |cell: &[u8]| columns.is_numeric && cell.contains(&b'e') && number(cell).is_some();
    match columns
        .ends
        .into_iter()
        .filter_map(|end| fields.get(end))
        .find(|cell| is_rounded(cell) || cell.contains(&0))
    {
        Some(cell) if cell.contains(&0) => {
            Err(line.error(format_args!("the name {} has a NUL character", shown(cell))))
        }
        Some(cell) => Err(line.error(format_args!(
            "{} is too large to tell ids apart: read them as integers or text",
            shown(cell)
        ))),
        None => columns.read_row(line, fields, ties),
    }
}
