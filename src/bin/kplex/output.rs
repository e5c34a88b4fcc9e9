//! Writing results to standard output as text, in the file's own names.

use std::fmt::Write as _;
use std::io::{self, Write};

use kplex::questions::{Column, Field, NO_VERTEX, Table, Type};
use kplex::{Graph, Group};

use crate::args::Output;
use crate::failure::Failure;
use crate::parquet::ParquetWriter;
use crate::records::Records;
use crate::session::Session;
use crate::style::{Speller, Style};

const WHOSE: Field = Field::new(c"whose", Type::Vertex);

/// A question's tables, row by row.
pub struct RowWriter<'a> {
    cells: Cells<'a>,
    parquet: Option<ParquetWriter>,
    /// A table may have others before these, which are not written.
    columns: &'static [Field],
    /// The first so many are written.
    shown: usize,
}

impl<'a> RowWriter<'a> {
    /// The last columns may be some that the call does not show. With `has_whose`, each row starts with the vertex that
    /// its group was sought around.
    pub fn new(
        Session { output, call, .. }: &Session,
        graph: &'a Graph,
        columns: &'static [Field],
        has_whose: bool,
    ) -> Result<Self, Failure> {
        let (output, shown) = (*output, columns.iter().take_while(|column| call.shows(column)).count());
        let mut cells = Cells::new(output, graph)?;
        let (style, parquet) = (cells.speller.style, output.is_parquet().then(|| ParquetWriter::new(graph)));
        if style != Style::Json && parquet.is_none() && !output.no_headings {
            let flat = columns[..shown].iter().filter(|column| column.kind != Type::Vertices);
            let headings = has_whose.then_some(&WHOSE).into_iter().chain(flat).map(Field::heading);
            let headings = headings.collect::<Vec<_>>().join(&style.separator().to_string());
            if output.headings || style != Style::Plain {
                cells.out.line(&headings)?;
            } else if columns.len() > 1 {
                drop(writeln!(io::stderr(), "{headings}"));
            }
        }
        Ok(Self { cells, parquet, columns, shown })
    }

    /// `whose` has a vertex for each group, which are numbered from 1.
    pub fn write(&mut self, table: &Table, whose: Option<&[u32]>) -> Result<(), Failure> {
        let Self { cells, parquet, columns, shown } = self;
        let is_grouped = matches!(columns[0].heading(), "group" | "plex");
        let ids = if is_grouped { table.columns[0].as_integers() } else { &[] };
        let whose =
            whose.map(|whose| Column::numbers(ids.iter().map(|&id| whose[id as usize - 1]))).transpose()?;
        let own = columns.iter().zip(&table.columns[table.columns.len() - columns.len()..]).take(*shown);
        let shown = whose.iter().map(|whose| (&WHOSE, whose)).chain(own);
        if let Some(parquet) = parquet {
            return parquet.write(table.rows, shown);
        }
        let (style, items, mut real) = (cells.speller.style, cells.graph.items(), String::new());
        let is_json = style == Style::Json;
        let key = |heading| if is_json { format!("\"{heading}\":") } else { String::new() };
        let word = |word: &str| if is_json { format!("\"{word}\"") } else { String::from(word) };
        let shown = shown.filter(|(column, _)| is_json || column.kind != Type::Vertices);
        let spelt = shown.map(|(column, values)| {
            (column, values, key(column.heading()), column.all_words().map(word).collect())
        });
        let spelt: Vec<(&Field, &Column, String, Vec<String>)> = spelt.collect();
        for row in 0..table.rows {
            cells.out.append(if is_json { "{" } else { "" });
            for (column, values, key, words) in &spelt {
                if values.as_numbers().get(row) == Some(&NO_VERTEX) {
                    if let Style::Sheet(_) = style {
                        cells.text("");
                    }
                    continue;
                }
                cells.out.append(key);
                match (values, column.kind) {
                    (Column::Integers(values), _) => cells.text(itoa::Buffer::new().format(values[row])),
                    (Column::Reals(values), _) => cells.text(spell_real(values[row], column, &mut real)),
                    (Column::Absent, _) => unreachable!("it is not shown"),
                    (Column::Texts(..), _) => cells.text(&word(&values.text(row).to_string_lossy())),
                    (Column::Sets(..), _) => {
                        cells.out.append("[");
                        cells.names(values.set(row));
                        cells.out.replace_last(b']');
                        cells.text("")
                    }
                    (Column::Numbers(numbers), Type::Word) => cells.text(&words[numbers[row] as usize]),
                    (Column::Numbers(numbers), Type::Item) => {
                        let name =
                            cells.speller.name(items.as_ref().expect("it has been asked").name(numbers[row]));
                        cells.text(&name)
                    }
                    (Column::Numbers(numbers), _) => cells.names(&numbers[row..=row]),
                }
            }
            cells.out.replace_last(if is_json { b'}' } else { b'\n' });
            cells.out.append(if is_json { "\n" } else { "" });
            // A group is one record, so that a timeout cannot leave a part of it that looks whole.
            if ids.get(row + 1).is_none_or(|next| *next != ids[row]) {
                cells.out.end_record()?;
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.cells.out.flush()
    }

    /// Follows the last table of a whole answer.
    pub fn finish(&mut self) -> Result<(), Failure> {
        self.flush().and_then(|()| self.parquet.iter_mut().try_for_each(ParquetWriter::finish))
    }
}

/// A weight may be of any size, and is given without the noise that a sum has in its last digits.
fn spell_real<'r>(real: f64, column: &Field, room: &'r mut String) -> &'r str {
    room.clear();
    _ = if column.name != c"weight" {
        write!(room, "{real:.6}")
    } else if real == real as i32 as f64 {
        write!(room, "{}", real as i32)
    } else {
        write!(room, "{}", format!("{real:.13e}").parse().unwrap_or(real))
    };
    room
}

/// Sets of vertices, one a line, about as fast as the search finds them.
pub struct SetWriter<'a>(Cells<'a>);

impl<'a> SetWriter<'a> {
    pub fn new(output: Output, graph: &'a Graph) -> Result<Self, Failure> {
        Cells::new(output, graph).map(Self)
    }

    /// Writes a group's core, which is not empty, as one line. JSON has its other vertices too, if it
    /// `has_roles`.
    #[inline]
    pub fn write(&mut self, whose: Option<u32>, group: Group, has_roles: bool) -> Result<(), Failure> {
        let Self(cells) = self;
        if cells.speller.style != Style::Json {
            cells.names(whose.as_slice());
            cells.names(group.core);
            cells.out.replace_last(b'\n');
            return cells.out.end_record();
        }
        cells.out.append(if whose.is_some() { "{\"whose\":" } else { "{" });
        cells.names(whose.as_slice());
        cells.out.append(&format!("\"size\":{}", group.core.len()));
        let sets = [("members", group.core), ("fringe", group.fringe), ("extension", group.extension)];
        for (key, set) in &sets[..if has_roles { 3 } else { 1 }] {
            cells.out.append(&format!(",\"{key}\":[{}", if set.is_empty() { "]" } else { "" }));
            cells.names(set);
            cells.out.replace_last(b']');
        }
        cells.out.line("}")
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.0.out.flush()
    }
}

/// A short name with the separator after it, and in the last byte their length. That is 0 until
/// the vertex is first written, and for a name that does not fit.
type Cached = [u8; 16];

/// Writes each cell with the separator after it.
struct Cells<'a> {
    graph: &'a Graph,
    speller: Speller,
    out: Records,
    cache: Vec<Cached>,
}

impl<'a> Cells<'a> {
    fn new(output: Output, graph: &'a Graph) -> Result<Self, Failure> {
        let cache = bytemuck::try_zeroed_vec(graph.vertex_count() as usize)
            .map_err(|()| io::Error::from(io::ErrorKind::OutOfMemory))?;
        Ok(Self { graph, speller: Speller::of(output), out: Records::new(), cache })
    }

    #[inline]
    fn text(&mut self, text: &str) {
        self.out.append(text);
        self.out.append(self.speller.style.separator().encode_utf8(&mut [0]));
    }

    #[inline]
    fn names(&mut self, mut unwritten: &[u32]) {
        while !unwritten.is_empty() {
            unwritten = self.write_cached(unwritten);
            if let Some((&vertex, rest)) = unwritten.split_first() {
                self.write_uncached(vertex);
                unwritten = rest;
            }
        }
    }

    /// Returns the vertices from the first that is not in the cache.
    #[inline]
    fn write_cached<'s>(&mut self, set: &'s [u32]) -> &'s [u32] {
        let mut done = 0;
        self.out.append_with(size_of::<Cached>() * set.len(), |room| {
            let mut len = 0;
            for name in set.iter().map(|&vertex| &self.cache[vertex as usize]).take_while(|name| name[15] > 0)
            {
                room[len..len + 16].copy_from_slice(name);
                (len, done) = (len + usize::from(name[15]), done + 1);
            }
            len
        });
        &set[done..]
    }

    #[cold]
    fn write_uncached(&mut self, vertex: u32) {
        let name =
            format!("{}{}", self.speller.name(self.graph.name(vertex)), self.speller.style.separator());
        if name.len() < size_of::<Cached>() {
            let cached = &mut self.cache[vertex as usize];
            cached[..name.len()].copy_from_slice(name.as_bytes());
            cached[15] = name.len() as u8;
        }
        self.out.append(&name);
    }
}
