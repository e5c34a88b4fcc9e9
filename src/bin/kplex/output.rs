//! Writing results to standard output, in the file's own names.

use std::io::{self, Write};

use kplex::questions::{Column, Field, NO_VERTEX, Table, Type};
use kplex::{Graph, Group, VertexName};

use crate::args::Output;
use crate::failure::Failure;
use crate::records::Records;
use crate::style::{Speller, Style};

/// A question's tables, row by row.
pub struct RowWriter<'a> {
    graph: &'a Graph,
    speller: Speller,
    /// A table may have others before these, which are not written.
    columns: &'static [Field],
    has_whose: bool,
    out: Records,
}

impl<'a> RowWriter<'a> {
    /// With `has_whose`, each row starts with the vertex that its group was sought around.
    pub fn new(
        output: Output,
        graph: &'a Graph,
        columns: &'static [Field],
        has_whose: bool,
    ) -> Result<Self, Failure> {
        let mut table = Self { graph, speller: Speller::of(output), columns, has_whose, out: Records::new() };
        if table.speller.style != Style::Json && !output.no_headings {
            let headings =
                table.headings().collect::<Vec<_>>().join(&table.speller.style.separator().to_string());
            if output.headings || table.speller.style != Style::Plain {
                table.out.line(&headings)?;
            } else if columns.len() > 1 {
                drop(writeln!(io::stderr(), "{headings}"));
            }
        }
        Ok(table)
    }

    fn headings(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.has_whose.then_some("whose").into_iter().chain(self.columns.iter().map(Field::heading))
    }

    /// `whose` has a vertex for each group, which are numbered from 1.
    pub fn write(&mut self, table: &Table, whose: Option<&[u32]>) -> Result<(), Failure> {
        let ids = if self.columns[0].heading() == "group" { table.columns[0].as_integers() } else { &[] };
        let (shown, style) = (&table.columns[table.columns.len() - self.columns.len()..], self.speller.style);
        for row in 0..table.rows {
            let owner =
                whose.map(|whose| Some(self.speller.name(self.graph.name(whose[ids[row] as usize - 1]))));
            let headings = self.headings();
            let cells = shown.iter().zip(self.columns).map(|(cells, column)| self.cell(cells, column, row));
            let texts =
                owner.into_iter().chain(cells).zip(headings).filter_map(|(text, heading)| match style {
                    Style::Json => Some(format!("\"{heading}\":{}", text?)),
                    Style::Sheet(_) => Some(text.unwrap_or_default()),
                    Style::Plain => text,
                });
            let line = texts.collect::<Vec<_>>().join(&style.separator().to_string());
            self.out.append(&if style == Style::Json { format!("{{{line}}}\n") } else { line + "\n" });
            // A group is one record, so that a timeout cannot leave a part of it that looks whole.
            if ids.get(row + 1).is_none_or(|next| *next != ids[row]) {
                self.out.end_record()?;
            }
        }
        Ok(())
    }

    fn cell(&mut self, cells: &Column, column: &Field, row: usize) -> Option<String> {
        Some(match (cells, column.kind) {
            (Column::Integers(cells), _) => cells[row].to_string(),
            (Column::Reals(cells), _) => format!("{:.6}", cells[row]),
            (Column::Numbers(cells), Type::Word) => {
                self.speller.name(VertexName::Text(column.word(cells[row] as usize)?))
            }
            (Column::Numbers(cells), _) if cells[row] != NO_VERTEX => {
                self.speller.name(self.graph.name(cells[row]))
            }
            _ => return None,
        })
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.out.flush()
    }
}

/// A short name with the separator after it, and in the last byte their length. That is 0 until
/// the vertex is first written, and for a name that does not fit.
type Cached = [u8; 16];

/// Sets of vertices, one a line, about as fast as the search finds them.
pub struct SetWriter<'a> {
    graph: &'a Graph,
    speller: Speller,
    out: Records,
    cache: Vec<Cached>,
}

impl<'a> SetWriter<'a> {
    pub fn new(output: Output, graph: &'a Graph) -> Result<Self, Failure> {
        let cache = bytemuck::try_zeroed_vec(graph.vertex_count() as usize)
            .map_err(|()| io::Error::from(io::ErrorKind::OutOfMemory))?;
        Ok(Self { graph, speller: Speller::of(output), out: Records::new(), cache })
    }

    /// Writes a group's core, which is not empty, as one line. JSON has its other vertices too, if it
    /// `has_roles`.
    #[inline]
    pub fn write(&mut self, whose: Option<u32>, group: Group, has_roles: bool) -> Result<(), Failure> {
        if self.speller.style != Style::Json {
            self.write_names(whose.as_slice());
            self.write_names(group.core);
            self.out.replace_last(b'\n');
            return self.out.end_record();
        }
        self.out.append(if whose.is_some() { "{\"whose\":" } else { "{" });
        self.write_names(whose.as_slice());
        self.out.append(&format!("\"size\":{}", group.core.len()));
        let sets = [("members", group.core), ("fringe", group.fringe), ("extension", group.extension)];
        for (key, set) in &sets[..if has_roles { 3 } else { 1 }] {
            self.out.append(&format!(",\"{key}\":[{}", if set.is_empty() { "]" } else { "" }));
            self.write_names(set);
            self.out.replace_last(b']');
        }
        self.out.line("}")
    }

    /// Each with the separator after it.
    #[inline]
    fn write_names(&mut self, mut unwritten: &[u32]) {
        while !unwritten.is_empty() {
            unwritten = self.write_cached(unwritten);
            if let Some((&vertex, rest)) = unwritten.split_first() {
                self.write_uncached(vertex);
                unwritten = rest;
            }
        }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.out.flush()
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
