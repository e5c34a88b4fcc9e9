//! Writing results to standard output as text, in the file's own names.

use std::fmt::Write as _;
use std::io::{self, Write};

use kplex::questions::{Column, Field, NO_VERTEX, Table, Type};
use kplex::{Graph, Group};

use crate::args::Output;
use crate::failure::Failure;
use crate::records::Records;
use crate::style::{Speller, Style};

/// A question's tables, row by row.
pub struct RowWriter<'a> {
    cells: Cells<'a>,
    /// A table may have others before these, which are not written.
    columns: &'static [Field],
}

impl<'a> RowWriter<'a> {
    /// With `has_whose`, each row starts with the vertex that its group was sought around.
    pub fn new(
        output: Output,
        graph: &'a Graph,
        columns: &'static [Field],
        has_whose: bool,
    ) -> Result<Self, Failure> {
        let mut cells = Cells::new(output, graph)?;
        let style = cells.speller.style;
        if style != Style::Json && !output.no_headings {
            let headings = has_whose.then_some("whose").into_iter().chain(columns.iter().map(Field::heading));
            let headings = headings.collect::<Vec<_>>().join(&style.separator().to_string());
            if output.headings || style != Style::Plain {
                cells.out.line(&headings)?;
            } else if columns.len() > 1 {
                drop(writeln!(io::stderr(), "{headings}"));
            }
        }
        Ok(Self { cells, columns })
    }

    /// `whose` has a vertex for each group, which are numbered from 1.
    pub fn write(&mut self, table: &Table, whose: Option<&[u32]>) -> Result<(), Failure> {
        let Self { cells, columns } = self;
        let ids = if columns[0].heading() == "group" { table.columns[0].as_integers() } else { &[] };
        let (shown, style) = (&table.columns[table.columns.len() - columns.len()..], cells.speller.style);
        let (is_json, mut real) = (style == Style::Json, String::new());
        let key = |heading| if is_json { format!("\"{heading}\":") } else { String::new() };
        let word = |word| if is_json { format!("\"{word}\"") } else { String::from(word) };
        let spelt = columns.iter().map(|column| (key(column.heading()), column.all_words().map(word).collect()));
        let spelt: Vec<(String, Vec<String>)> = spelt.collect();
        for row in 0..table.rows {
            cells.out.append(if is_json { "{" } else { "" });
            if let Some(whose) = whose {
                cells.out.append(&key("whose"));
                cells.names(&[whose[ids[row] as usize - 1]]);
            }
            for ((values, column), (key, words)) in shown.iter().zip(*columns).zip(&spelt) {
                if values.as_numbers().get(row) == Some(&NO_VERTEX) {
                    if let Style::Sheet(_) = style {
                        cells.text("");
                    }
                    continue;
                }
                cells.out.append(key);
                match (values, column.kind) {
                    (Column::Integers(values), _) => cells.text(itoa::Buffer::new().format(values[row])),
                    (Column::Reals(values), _) => {
                        real.clear();
                        _ = write!(real, "{:.6}", values[row]);
                        cells.text(&real)
                    }
                    (_, Type::Word) => cells.text(&words[values.as_numbers()[row] as usize]),
                    _ => cells.names(&values.as_numbers()[row..=row]),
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
