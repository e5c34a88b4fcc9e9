//! Pajek: `*Vertices`, then sections of ties. Of several networks or relations, the first is read.

use super::fields::{BLANKS, Fields};
use super::lines::{Line, Lines, number, whole_number};
use super::ties::{End, Tie, Ties};
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Ignored,
    Vertices,
    Pairs { is_directed: bool },
    Lists { is_directed: bool },
    Matrix,
}

struct Network {
    vertices: u64,
    /// In a two-mode network, how many of the vertices are of the first mode.
    first_mode: Option<u64>,
    section: Section,
    first_relation: Option<u64>,
    /// How many cells of a matrix have been read.
    cells: u64,
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let mut network = loop {
        let Some(line) = lines.next()? else { return Err(lines.ended("\"*Vertices\"")) };
        if line.starts_with("*vertices") {
            let mut words = line.words().skip(1);
            let vertices = ties.declare(line, words.next())?;
            let first_mode = words.next().and_then(whole_number).filter(|&first| first < vertices);
            break Network {
                vertices,
                first_mode,
                section: Section::Vertices,
                first_relation: None,
                cells: 0,
            };
        } else if ["*arcs", "*edges", "*matrix"].iter().any(|section| line.starts_with(section)) {
            return Err(line.expected("\"*Vertices\"", Some(line.text)));
        }
    };
    let (mut fields, mut has_ties) = (Fields::new(BLANKS, ties.memory()), false);
    while let Some(line) = lines.next()? {
        if line.starts_with("*") {
            network.finish_matrix().map_err(|what| line.expected(what, Some(line.text)))?;
            if !network.start_section(line, ties)? {
                ties.report.note(format!("only the first network was read, up to line {}", line.number));
                break;
            }
            has_ties = true;
        } else if line.has_content() {
            network.read_line(line, &mut fields, ties)?;
        }
    }
    if !has_ties && network.vertices > 0 {
        return Err(lines.ended("\"*Edges\", \"*Arcs\" or \"*Matrix\""));
    }
    network.finish_matrix().map_err(|what| lines.ended(what))
}

impl Network {
    /// Returns false at the end of the network.
    fn start_section(&mut self, line: Line, ties: &mut Ties) -> Result<bool> {
        let (name, rest) = line.text.trim_ascii()[1..].split_at(
            line.text.trim_ascii()[1..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count(),
        );
        self.section = match &name.to_ascii_lowercase()[..] {
            b"arcs" => Section::Pairs { is_directed: true },
            b"edges" => Section::Pairs { is_directed: false },
            b"arcslist" => Section::Lists { is_directed: true },
            b"edgeslist" => Section::Lists { is_directed: false },
            b"matrix" => Section::Matrix,
            b"network" | b"vertices" | b"partition" | b"vector" | b"permutation" | b"cluster"
            | b"hierarchy" => return Ok(false),
            _ => return Err(line.expected("a section such as \"*Edges\"", Some(line.text))),
        };
        self.cells = 0;
        let relation =
            rest.trim_ascii().strip_prefix(b":").and_then(|text| Line { text, ..line }.words().next());
        if !self.is_first(relation.and_then(whole_number), ties) {
            self.section = Section::Ignored;
        }
        Ok(true)
    }

    fn is_first(&mut self, relation: Option<u64>, ties: &mut Ties) -> bool {
        let is_first =
            relation.is_none_or(|relation| relation == *self.first_relation.get_or_insert(relation));
        if !is_first {
            ties.report.note("the file has several relations; only the first was read");
        }
        is_first
    }

    fn read_line(&mut self, line: Line, fields: &mut Fields, ties: &mut Ties) -> Result<()> {
        let mut words = line.words().peekable();
        let relation =
            words.next_if(|word| word.ends_with(b":")).and_then(|word| whole_number(&word[..word.len() - 1]));
        let vertex = |word: Option<&[u8]>| line.vertex(self.vertices, word);
        match self.section {
            Section::Ignored => {}
            Section::Vertices => {
                fields.split_line(line)?;
                ties.label(End::Number(vertex(fields.get(0))?), fields.get(1).unwrap_or_default())?;
            }
            Section::Pairs { is_directed } => {
                let tie = Tie::between(
                    vertex(words.next())?,
                    vertex(words.next())?,
                    words.next().and_then(number),
                    is_directed,
                );
                if self.is_first(relation, ties) {
                    ties.add(tie)?;
                }
            }
            Section::Lists { is_directed } => {
                let from = vertex(words.next())?;
                words.try_for_each(|word| {
                    ties.add(Tie::between(from, vertex(Some(word))?, None, is_directed))
                })?;
            }
            Section::Matrix => {
                let (rows, offset) = self.matrix_shape();
                for word in words {
                    if self.cells == rows * (self.vertices - offset) {
                        return Err(line.expected("the end of the matrix", Some(word)));
                    }
                    let (row, column) =
                        (self.cells / (self.vertices - offset), self.cells % (self.vertices - offset));
                    let weight = line.weight(Some(word))?;
                    if weight != 0.0 {
                        ties.add(Tie::between(row + 1, offset + column + 1, Some(weight), offset == 0))?;
                    }
                    self.cells += 1;
                }
            }
        }
        Ok(())
    }

    /// The number of rows, and how many vertices come before that of the first column.
    fn matrix_shape(&self) -> (u64, u64) {
        self.first_mode.map_or((self.vertices, 0), |first| (first, first))
    }

    /// Fails with what was still expected.
    fn finish_matrix(&self) -> Result<(), String> {
        let (rows, offset) = self.matrix_shape();
        match rows * (self.vertices - offset) {
            cells if self.section == Section::Matrix && self.cells < cells => {
                Err(format!("{} more cells of the matrix", cells - self.cells))
            }
            _ => Ok(()),
        }
    }
}
