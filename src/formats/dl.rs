//! UCINET DL: keywords and labels, then `DATA:` as a matrix or as lists. Of several matrices, the
//! first is read.

use super::fields::{BLANKS, Fields};
use super::lines::{Line, Lines, error_at, shown};
use super::ties::{End, Tie, Ties};
use crate::error::Result;
use crate::graph::NameTable;
use crate::memory::Buffer;

#[derive(Clone, Copy, Default, PartialEq)]
enum Shape {
    #[default]
    Full,
    Upper,
    Lower,
    EdgeList,
    NodeList,
}

#[derive(Default)]
struct Header {
    vertices: Option<u64>,
    matrices: u64,
    shape: Shape,
    lacks_diagonal: bool,
    /// Whether the data has labels for its rows, and for its columns.
    embeds: [bool; 2],
    /// The lines of labels for the rows, for the columns and for the matrices.
    labels: [Buffer<(u64, Buffer<u8>)>; 3],
    /// Which of those the next lines belong to.
    listing: Option<usize>,
}

/// Splits at blanks, and at the characters of `also` that are not within quotes.
fn split(fields: &mut Fields, line: Line, also: &[u8], ties: &Ties) -> Result<()> {
    let mut is_quoted = false;
    let text = ties.memory().collect(line.text.iter().map(|byte| {
        is_quoted ^= *byte == b'"';
        if !is_quoted && also.contains(byte) { b' ' } else { *byte }
    }))?;
    fields.split_line(Line { text: &text, ..line })
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let (mut header, mut fields) = (Header::default(), Fields::new(BLANKS, ties.memory()));
    header.labels = [(); 3].map(|()| ties.memory().empty());
    let (number, first_data) = loop {
        let Some(line) = lines.next()? else { return Err(lines.ended("\"DATA:\"")) };
        if let Some(rest) = header.read_line(line, &mut fields, ties)? {
            break (line.number, ties.memory().copy(rest)?);
        }
    };
    let vertices = header.vertices.ok_or_else(|| error_at(number, "expected \"N=\" before the data"))?;
    let mut data = Data {
        header,
        vertices,
        names: NameTable::new(ties.memory()),
        row: 0,
        column: 0,
        column_labels: 0,
        row_vertex: None,
    };
    data.read_labels(&mut fields, ties)?;
    let mut goes_on = data.read_line(Line { number, text: &first_data }, &mut fields, ties)?;
    while goes_on && let Some(line) = lines.next()? {
        goes_on = data.read_line(line, &mut fields, ties)?;
    }
    if !goes_on {
        ties.report.note("the file has several matrices; only the first was read");
    }
    if !matches!(data.header.shape, Shape::EdgeList | Shape::NodeList) && data.skip_finished_rows() {
        return Err(lines.ended(format_args!("{vertices} rows of the matrix, and found {}", data.row)));
    }
    Ok(())
}

impl Header {
    /// Once the line has `DATA:`, returns what follows that.
    fn read_line<'a>(
        &mut self,
        line: Line<'a>,
        fields: &mut Fields,
        ties: &mut Ties,
    ) -> Result<Option<&'a [u8]>> {
        let colon = memchr::memchr(b':', line.text);
        let (keywords, rest) =
            colon.map_or((line.text, &[][..]), |at| (&line.text[..at], &line.text[at + 1..]));
        let last = keywords
            .trim_ascii()
            .rsplit(u8::is_ascii_whitespace)
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let is_keywords = last == b"embedded"
            || (colon.is_some() && matches!(&last[..], b"labels" | b"data"))
            || keywords.contains(&b'=');
        let mut labels = line.text;
        if self.listing.is_none() && !line.has_content() {
            return Ok(None);
        } else if self.listing.is_none() || is_keywords {
            split(fields, Line { text: &keywords.to_ascii_lowercase(), ..line }, b",=", ties)?;
            if self.read_keywords(line, fields, ties)? {
                return Ok(Some(rest));
            }
            labels = rest;
        }
        if let Some(listing) = self.listing.filter(|_| !labels.trim_ascii().is_empty()) {
            self.labels[listing].push((line.number, ties.memory().copy(labels.trim_ascii())?))?;
        }
        Ok(None)
    }

    /// Returns whether the data begins.
    fn read_keywords(&mut self, line: Line, fields: &Fields, ties: &mut Ties) -> Result<bool> {
        let (mut words, mut side) = (fields.iter().peekable(), None);
        self.listing = None;
        while let Some(word) = words.next() {
            match word {
                b"dl" => {}
                b"data" => return Ok(true),
                b"n" | b"nr" | b"nc" => {
                    let count = ties.declare(line, words.next())?;
                    if *self.vertices.get_or_insert(count) != count {
                        return Err(line.error(
                            "the rows and columns differ in number, but a graph's matrix must be square",
                        ));
                    }
                }
                b"nm" => self.matrices = line.count("the number of matrices", words.next())?,
                b"format" => {
                    self.shape = match words.next() {
                        Some(b"fullmatrix" | b"fm") => Shape::Full,
                        Some(b"upperhalf" | b"uh") => Shape::Upper,
                        Some(b"lowerhalf" | b"lh") => Shape::Lower,
                        Some(b"edgelist1" | b"el1" | b"edgelist") => Shape::EdgeList,
                        Some(b"nodelist1" | b"nl1" | b"nodelist") => Shape::NodeList,
                        other => {
                            return Err(line.expected(
                                "FULLMATRIX, UPPERHALF, LOWERHALF, EDGELIST1 or NODELIST1",
                                other,
                            ));
                        }
                    }
                }
                b"diagonal" => self.lacks_diagonal = matches!(words.next(), Some(b"absent" | b"no")),
                b"row" | b"rows" => side = Some(0),
                b"col" | b"column" | b"columns" => side = Some(1),
                b"level" | b"matrix" => side = Some(2),
                b"labels" if words.next_if_eq(&&b"embedded"[..]).is_some() => {
                    let side = side.take();
                    self.embeds = [0, 1].map(|i| self.embeds[i] || side.is_none_or(|side| side == i));
                }
                b"labels" => self.listing = Some(side.take().unwrap_or(0)),
                _ => return Err(line.expected("a keyword such as N, FORMAT, LABELS or DATA", Some(word))),
            }
        }
        Ok(false)
    }
}

struct Data {
    header: Header,
    vertices: u64,
    /// The labels that the data uses, numbered as they first appear.
    names: NameTable,
    /// The next cell of a matrix, from 0.
    row: u64,
    column: u64,
    column_labels: u64,
    /// The vertex that the row's embedded label names.
    row_vertex: Option<u64>,
}

impl Data {
    fn read_labels(&mut self, fields: &mut Fields, ties: &mut Ties) -> Result<()> {
        let [rows, columns, _] = std::mem::take(&mut self.header.labels);
        let lines = if rows.is_empty() { columns } else { rows };
        // With a line for each vertex, a label may have spaces.
        let (is_one_a_line, mut vertex) = (lines.len() as u64 == self.vertices, 0);
        for (number, text) in lines.iter() {
            let line = Line { number: *number, text };
            split(fields, line, b",", ties)?;
            let whole = (is_one_a_line && fields.len() > 1).then_some(&text[..]);
            for label in whole.into_iter().chain(fields.iter().filter(|_| whole.is_none())) {
                vertex += 1;
                if vertex > self.vertices {
                    return Err(line.expected(format_args!("only {} labels", self.vertices), Some(label)));
                } else if self.header.embeds.contains(&true) {
                    self.named(line, label, ties)?;
                } else {
                    ties.label(End::Number(vertex), label)?;
                }
            }
        }
        Ok(())
    }

    /// UCINET ignores the letter case of a label.
    fn named(&mut self, line: Line, label: &[u8], ties: &mut Ties) -> Result<u64> {
        let before = self.names.len();
        let vertex = u64::from(self.names.intern(&super::lines::decode(label).to_uppercase())?) + 1;
        if vertex > self.vertices {
            return Err(line.error(format_args!(
                "{} is one more vertex than the N={} declared",
                shown(label),
                self.vertices
            )));
        } else if self.names.len() > before {
            ties.label(End::Number(vertex), label)?;
        }
        Ok(vertex)
    }

    fn vertex(&mut self, line: Line, word: Option<&[u8]>, ties: &mut Ties) -> Result<u64> {
        match word.filter(|_| self.header.embeds.contains(&true)) {
            Some(label) => self.named(line, label, ties),
            None => line.vertex(self.vertices, word),
        }
    }

    /// Returns false at the start of a second matrix.
    fn read_line(&mut self, line: Line, fields: &mut Fields, ties: &mut Ties) -> Result<bool> {
        if line.starts_with("!") {
            return Ok(false);
        }
        // Between blanks, a comma within a number is a decimal comma.
        let has_decimal_commas = line.words().nth(1).is_some()
            && line.words().all(|word| {
                !word.contains(&b',') || super::lines::number(word).is_some() && !word.ends_with(b",")
            });
        split(fields, line, if has_decimal_commas { b"" } else { b"," }, ties)?;
        match self.header.shape {
            _ if fields.len() == 0 => {}
            Shape::EdgeList => {
                let (from, to) = (
                    self.vertex(line, fields.get(0), ties)?,
                    self.vertex(
                        line,
                        fields.get(1).or(fields.get(0).filter(|_| self.header.embeds[0])),
                        ties,
                    )?,
                );
                let weight = fields.get(2).map(|word| line.weight(Some(word))).transpose()?;
                if fields.len() > 1 && weight != Some(0.0) {
                    ties.add(Tie::between(from, to, weight, true))?;
                }
            }
            Shape::NodeList => {
                let from = self.vertex(line, fields.get(0), ties)?;
                for word in fields.iter().skip(1) {
                    let to = self.vertex(line, Some(word), ties)?;
                    ties.add(Tie::between(from, to, None, true))?;
                }
            }
            _ => {
                for word in fields.iter() {
                    if self.skip_finished_rows() {
                        self.read_cell(line, word, ties)?;
                    } else if self.header.matrices > 1 {
                        return Ok(false);
                    } else {
                        return Err(line.expected("the end of the matrix", Some(word)));
                    }
                }
            }
        }
        Ok(true)
    }

    /// Moves to the next cell that the file has, and returns whether there is one.
    fn skip_finished_rows(&mut self) -> bool {
        let Header { shape, lacks_diagonal, embeds, .. } = self.header;
        while self.row < self.vertices {
            self.column = self.column.max(if shape == Shape::Upper { self.row } else { 0 });
            self.column += u64::from(lacks_diagonal && self.column == self.row);
            if self.column < if shape == Shape::Lower { self.row + 1 } else { self.vertices }
                || (embeds[0] && self.row_vertex.is_none())
            {
                return true;
            }
            (self.row, self.column, self.row_vertex) = (self.row + 1, 0, None);
        }
        false
    }

    fn read_cell(&mut self, line: Line, word: &[u8], ties: &mut Ties) -> Result<()> {
        if self.header.embeds[1] && self.column_labels < self.vertices {
            self.column_labels += 1;
            if self.named(line, word, ties)? != self.column_labels {
                return Err(line.expected("distinct labels in the declared order", Some(word)));
            }
        } else if self.header.embeds[0] && self.row_vertex.is_none() {
            self.row_vertex = Some(self.named(line, word, ties)?);
        } else {
            let is_missing = word == b"." || word.eq_ignore_ascii_case(b"na");
            let weight = if is_missing { 0.0 } else { line.weight(Some(word))? };
            self.column += 1;
            // UCINET writes a missing value as a number above 10^37.
            if weight != 0.0 && weight < 1e37 {
                ties.add(Tie::between(
                    self.row_vertex.unwrap_or(self.row + 1),
                    self.column,
                    Some(weight),
                    self.header.shape == Shape::Full,
                ))?;
            }
        }
        Ok(())
    }
}
