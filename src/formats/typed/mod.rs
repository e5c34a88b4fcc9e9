//! Tables that come as named, typed columns, in batches: Arrow, Parquet and data frames. The first rows, and any
//! unusual one, are spelt as a CSV file would have them, and go through the same rules.

#[cfg(feature = "arrow")]
pub mod arrow;
mod bulk;
mod column;
#[cfg(feature = "parquet")]
pub mod parquet;

pub use column::{Cells, Column};

use super::fields::Fields;
use super::lines::Line;
use super::matrix::Matrix;
use super::table::{Columns, Header, Layout, Row, Sample};
use super::ties::{Gathered, Ties};
use super::{Format, Loaded, Reader, loading};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::KeyType;
use bulk::Bulk;

/// Takes a table's batches, and then makes its graph.
pub struct Intake {
    options: Reader,
    pub control: Control,
    gathered: Gathered,
    stage: Stage,
    /// For each column. The rows' names have none.
    headings: Vec<Option<String>>,
    key_types: Vec<KeyType>,
    /// The line that the last row would have in a file, whose first has the headings.
    line: u64,
}

enum Stage {
    Sampling(Vec<Fields>),
    List(Box<Bulk>),
    Matrix(Box<Matrix>, Vec<usize>),
}

impl Intake {
    pub fn new(options: &Reader, control: &Control) -> Result<Self> {
        options.validate().and_then(|()| options.making.validate())?;
        if let Some(option) = options.option_of_text() {
            return Err(Error::argument(format!("`{option}` is of no use with a table that is not text")));
        }
        Ok(Self {
            options: options.clone(),
            control: control.part(control.threads()),
            gathered: Gathered::new(options, &control.memory),
            stage: Stage::Sampling(vec![]),
            headings: vec![],
            key_types: vec![],
            line: 1,
        })
    }

    /// Comes before the first batch of each part of the table.
    pub fn set_headings(&mut self, headings: Vec<Option<String>>) -> Result<()> {
        if headings.iter().flatten().count() < 2 {
            return Err(Error::graph(format!(
                "a table needs two columns, but this one has {}",
                headings.iter().flatten().count()
            )));
        }
        if self.width() > 0 && self.headings != headings {
            return Err(Error::graph("its columns are not those of the parts before it"));
        }
        self.key_types.resize(headings.len(), KeyType::Integer);
        self.headings = headings;
        Ok(())
    }

    pub fn width(&self) -> usize {
        self.headings.len()
    }

    /// Once the table is known to be an edge list: the columns of its source and its target, and then any other that is
    /// needed. A later batch may have only those.
    pub fn needed(&self) -> Option<&[usize]> {
        if let Stage::List(bulk) = &self.stage { Some(&bulk.needed) } else { None }
    }

    pub fn needs(&self, place: usize) -> bool {
        place < self.width() && self.needed().is_none_or(|needed| needed.contains(&place))
    }

    #[cfg(feature = "arrow")]
    /// Which columns a batch of so many has: all of them, or those that are needed, in the table's order.
    pub fn places(&self, count: usize) -> Result<Vec<usize>> {
        let is_given = |place: &usize| count == self.width() || self.needs(*place);
        let places: Vec<_> = (0..self.width()).filter(is_given).collect();
        if places.len() != count {
            return Err(Error::argument(format!(
                "the batch has {count} columns, but needs {}",
                places.len()
            )));
        }
        Ok(places)
    }

    /// What the sources, or the targets, were given as.
    fn key_type(&self, side: usize) -> Option<KeyType> {
        let columns = match &self.stage {
            Stage::Matrix(_, shown) if side == 0 => &shown[..usize::from(self.headings[shown[0]].is_none())],
            Stage::List(bulk) if self.options.making.two_mode => &bulk.needed[side..=side],
            Stage::List(bulk) => &bulk.needed[..2],
            _ => &[],
        };
        columns.iter().map(|&column| self.key_types[column]).max()
    }

    /// `batch` has each column's place in the table with its cells, for all columns or for those that are needed.
    pub fn add(&mut self, batch: &[(usize, Column)], rows: usize) -> Result<()> {
        self.add_rows(batch, rows).map_err(by_rows)
    }

    fn add_rows(&mut self, batch: &[(usize, Column)], rows: usize) -> Result<()> {
        let mut columns = vec![None; self.width()];
        for (place, column) in batch {
            if *place >= self.width() {
                return Err(Error::argument(format!(
                    "column is {place}, but the table has {} headings",
                    self.width()
                )));
            }
            (columns[*place], self.key_types[*place]) =
                (Some(column), self.key_types[*place].max(column.key_type()));
        }
        if let Some(place) = (0..self.width()).find(|&place| self.needs(place) && columns[place].is_none()) {
            return Err(Error::argument(format!("the batch lacks column {}", place + 1)));
        } else if self.width() == 0 {
            return Err(no_headings());
        }
        let (mut next, most) = (0, Sample::size_for(self.headings.iter().flatten().count()));
        while let Stage::Sampling(sample) = &mut self.stage
            && next < rows
        {
            if sample.len() + 1 == most {
                self.settle(false)?;
                break;
            }
            let mut fields = Fields::new(b',', &self.control.memory);
            column::spell_row(columns.iter().copied(), next, &mut fields)?;
            sample.push(fields);
            next += 1;
        }
        let mut ties =
            Ties { options: &self.options, gathered: &mut self.gathered, pace: self.control.pace() };
        let (first_line, mut fields) = (self.line + 1, Fields::new(b',', &self.control.memory));
        self.line += rows as u64;
        match &mut self.stage {
            Stage::Sampling(_) => Ok(()),
            Stage::List(bulk) => bulk.add(&columns, next..rows, first_line, &mut ties),
            Stage::Matrix(matrix, shown) => (next..rows).try_for_each(|row| {
                column::spell_row(shown.iter().map(|&place| columns[place]), row, &mut fields)?;
                matrix.add(Line { number: first_line + row as u64, text: b"" }, &mut fields, &mut ties)?;
                ties.pace.tick(16 * shown.len())
            }),
        }
    }

    /// Decides what the table means, from the rows so far, and takes those.
    fn settle(&mut self, is_all: bool) -> Result<()> {
        let Stage::Sampling(rows) = &mut self.stage else { return Ok(()) };
        let (mut rows, mut top) = (std::mem::take(rows), Fields::new(b',', &self.control.memory));
        self.headings
            .iter()
            .try_for_each(|heading| top.push(heading.as_deref().unwrap_or_default().as_bytes()))?;
        rows.insert(0, top);
        let (names, named): (Vec<_>, Vec<_>) =
            (0..self.width()).partition(|&place| self.headings[place].is_none());
        let mut fields = Fields::new(b',', &self.control.memory);
        let mut sample_of = |places: &[usize]| {
            let spelt = (1..)
                .zip(&rows)
                .map(|(line, row)| fields.pick(row, places).map(|()| Row::new(line, &fields)));
            let mut rows = spelt.collect::<Result<Vec<_>>>()?;
            rows.retain(|row| row.width > 0 || row.line == 1);
            Ok::<_, Error>(Sample {
                separator: b',',
                rows,
                comment: None,
                is_all,
                starts_with_headings: true,
            })
        };
        // The rows' names count only if they make it a matrix.
        let (with_names, options) = ([&names[..names.len().min(1)], &named].concat(), &self.options);
        let may_be_matrix =
            !names.is_empty() && options.columns.is_none() && options.format != Some(Format::EdgeList);
        let by_names = may_be_matrix.then(|| sample_of(&with_names)).transpose()?;
        let by_names =
            by_names.and_then(|sample| Layout::with_both_names(&sample.rows, options.making.two_mode));
        let (sample, mut ties) =
            (sample_of(&named)?, Ties { options, gathered: &mut self.gathered, pace: self.control.pace() });
        let (layout, shown) = match by_names {
            Some(layout) => (Some(layout), with_names),
            None => match Layout::find(&sample, options)? {
                Some(layout) if may_be_matrix && !layout.has_row_names => {
                    (Some(Layout { has_row_names: true, has_corner: true, ..layout }), with_names)
                }
                layout => (layout, named),
            },
        };
        let lines = (1..).map(|number| Line { number, text: b"" }).zip(&rows);
        self.stage = if let Some(layout) = layout {
            ties.report.format = Format::Matrix;
            let mut matrix = Matrix::new(Layout { has_column_names: true, ..layout }, ties.memory());
            for (line, row) in lines {
                fields.pick(row, &shown).and_then(|()| matrix.add(line, &mut fields, &mut ties))?;
            }
            Stage::Matrix(Box::new(matrix), shown)
        } else {
            let columns = Columns::new(&sample, &Header::find(&sample, options), &mut ties)?;
            for (line, row) in lines.skip(1) {
                fields.pick(row, &shown).and_then(|()| bulk::read_row(&columns, line, &fields, &mut ties))?;
            }
            Stage::List(Box::new(Bulk::new(columns, shown)))
        };
        Ok(())
    }

    #[cfg(feature = "arrow")]
    pub fn finish(mut self) -> Result<Loaded> {
        let control = std::mem::take(&mut self.control);
        self.finish_under(&control)
    }

    pub fn finish_under(mut self, control: &Control) -> Result<Loaded> {
        self.control = control.part(control.threads());
        if self.width() == 0 {
            return Err(no_headings());
        }
        self.settle(true).map_err(by_rows)?;
        if let Stage::Matrix(matrix, _) = &self.stage {
            let ties =
                Ties { options: &self.options, gathered: &mut self.gathered, pace: self.control.pace() };
            matrix.finish(self.line, &ties).map_err(by_rows)?;
        }
        let kinds = [0, 1].map(|side| self.key_type(side));
        let mut loaded = loading::finish(self.gathered, &self.options, control)?;
        let modes = [Some(loaded.graph.clone()), loaded.graph.items()];
        modes
            .into_iter()
            .zip(kinds)
            .filter_map(|(mode, kind)| mode.zip(kind))
            .for_each(|(mode, kind)| mode.set_key_type(kind));
        for note in &mut loaded.report.notes {
            if let Some((what, Ok(line @ 1..))) =
                note.rsplit_once(", from line ").map(|(what, line)| (what, line.parse::<u64>()))
            {
                *note = format!("{what}, from row {}", line - 1);
            }
        }
        Ok(loaded)
    }
}

/// The rules count the lines of a file. Here the rows count from 1, without the headings.
fn by_rows(error: Error) -> Error {
    error.reword(|message| {
        let place = message.strip_prefix("line ").and_then(|rest| rest.split_once(": "));
        match place.map(|(line, rest)| (line.parse::<u64>(), rest)) {
            Some((Ok(line @ 2..), rest)) => format!("row {}: {rest}", line - 1),
            Some((Ok(_), rest)) => rest.into(),
            _ => message.into(),
        }
    })
}

fn no_headings() -> Error {
    Error::argument("the table has been given no headings")
}
