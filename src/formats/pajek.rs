//! Pajek: `*Vertices`, then sections of ties. A project has several networks, and a network may have
//! several relations. All their relations are numbered in one sequence.

use super::fields::{BLANKS, Fields};
use super::lines::{Line, Lines, is_missing_mark, weight, whole_number};
use super::ties::{End, Tie, Ties};
use crate::error::Result;
use crate::memory::Buffer;

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Ignored,
    /// A partition or the like, whose own `*Vertices` is still to come.
    Other,
    Vertices,
    Pairs {
        is_directed: bool,
    },
    Lists {
        is_directed: bool,
    },
    Matrix,
}

#[derive(Default)]
struct Project {
    section: Section,
    /// The name of the last `*Network`, and the network whose `*Vertices` came last.
    name: Vec<u8>,
    network: Option<Network>,
    /// How many relations the earlier networks have, and how many all have so far.
    before: u64,
    relations: u64,
    /// The section's relation within its network, if it has a number.
    relation: Option<u64>,
    /// How many cells of a matrix have been read.
    cells: u64,
}

struct Network {
    vertices: u64,
    /// In a two-mode network, how many of the vertices are of the first mode.
    first_mode: Option<u64>,
    /// They wait here until one of the network's relations is chosen.
    labels: Buffer<(u64, Buffer<u8>)>,
    /// Whether a relation of an earlier network has been chosen, and whether one of this has.
    is_too_late: bool,
    is_chosen: bool,
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let (mut project, mut fields) = (Project::default(), Fields::new(BLANKS, ties.memory()));
    while let Some(line) = lines.next()? {
        if line.starts_with("*") {
            project.finish_matrix().map_err(|what| line.expected(what, Some(line.text)))?;
            project.start_section(line, ties)?;
        } else if line.has_content() {
            project.read_line(line, &mut fields, ties)?;
        }
    }
    match &project.network {
        None => Err(lines.ended("\"*Vertices\"")),
        Some(network) if project.relations == 0 && network.vertices > 0 => {
            Err(lines.ended("\"*Edges\", \"*Arcs\" or \"*Matrix\""))
        }
        Some(_) => project.finish_matrix().map_err(|what| lines.ended(what)),
    }
}

fn unquoted(text: &[u8]) -> &[u8] {
    let text = text.trim_ascii();
    text.strip_prefix(b"\"").and_then(|rest| rest.split(|&byte| byte == b'"').next()).unwrap_or(text)
}

impl Project {
    fn start_section(&mut self, line: Line, ties: &mut Ties) -> Result<()> {
        let text = &line.text.trim_ascii()[1..];
        let (name, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
        let is_too_late = self.network.as_ref().is_some_and(|network| network.is_too_late);
        self.section = match &name.to_ascii_lowercase()[..] {
            b"arcs" => Section::Pairs { is_directed: true },
            b"edges" => Section::Pairs { is_directed: false },
            b"arcslist" => Section::Lists { is_directed: true },
            b"edgeslist" => Section::Lists { is_directed: false },
            b"matrix" => Section::Matrix,
            b"partition" | b"vector" | b"permutation" | b"cluster" | b"hierarchy" => Section::Other,
            b"vertices" if self.section == Section::Other => Section::Ignored,
            b"vertices" => self.start_network(Line { text: rest, ..line }, ties)?,
            b"network" => {
                self.name = unquoted(rest).iter().take(1000).copied().collect();
                Section::Ignored
            }
            _ if is_too_late || matches!(self.section, Section::Ignored | Section::Other) => Section::Ignored,
            _ => return Err(line.expected("a section such as \"*Edges\"", Some(line.text))),
        };
        if matches!(self.section, Section::Pairs { .. } | Section::Lists { .. } | Section::Matrix) {
            // Such as `*Arcs :2 "advice"`.
            let rest = rest.trim_ascii().strip_prefix(b":").unwrap_or_default().trim_ascii();
            let (number, name) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
            (self.relation, self.cells) = (whole_number(number), 0);
            // Each line of pairs may have a relation of its own.
            if !self.is_read(line, self.relation, unquoted(name), ties)?
                && !matches!(self.section, Section::Pairs { .. })
            {
                self.section = Section::Ignored;
            }
        }
        Ok(())
    }

    fn start_network(&mut self, sizes: Line, ties: &mut Ties) -> Result<Section> {
        let (mut words, is_too_late) = (sizes.words(), ties.relations.has_chosen());
        let vertices = if is_too_late { 0 } else { ties.declare(sizes, words.next())? };
        let first_mode = words.next().and_then(whole_number).filter(|&first| first < vertices);
        self.network = Some(Network {
            vertices,
            first_mode,
            labels: ties.memory().empty(),
            is_too_late,
            is_chosen: false,
        });
        self.before = self.relations;
        Ok(if is_too_late { Section::Ignored } else { Section::Vertices })
    }

    /// Whether the ties of this relation are wanted. Those of none go with the first that is chosen by default.
    fn is_read(&mut self, line: Line, relation: Option<u64>, name: &[u8], ties: &mut Ties) -> Result<bool> {
        let network = self.network.as_mut().ok_or_else(|| line.expected("\"*Vertices\"", Some(line.text)))?;
        if relation.is_none() && network.is_chosen && ties.options.relation.is_none() {
            return Ok(true);
        }
        let number = self.before.saturating_add(relation.unwrap_or(1));
        self.relations = self.relations.max(number).max(1);
        let is_read = ties.relations.offer(number, name)
            | ties.relations.offer(number, &std::mem::take(&mut self.name));
        if is_read && !network.is_too_late && !std::mem::replace(&mut network.is_chosen, true) {
            if ties.options.making.two_mode {
                let lacks = || {
                    line.error("`two_mode` needs two numbers after \"*Vertices\", and this network has one")
                };
                ties.declared.0 = network.first_mode.ok_or_else(lacks)?;
            }
            for (vertex, label) in std::mem::take(&mut network.labels).into_vec() {
                if vertex <= ties.declared.0 {
                    ties.label(End::Number(vertex), &label)?;
                } else if ties.options.making.two_mode {
                    ties.label_in(1, End::Number(vertex), &label)?;
                }
            }
        }
        Ok(is_read && network.is_chosen)
    }

    fn read_line(&mut self, line: Line, fields: &mut Fields, ties: &mut Ties) -> Result<()> {
        let mut words = line.words().peekable();
        let relation =
            words.next_if(|word| word.ends_with(b":")).and_then(|word| whole_number(&word[..word.len() - 1]));
        if matches!(self.section, Section::Pairs { .. })
            && !self.is_read(line, relation.or(self.relation), b"", ties)?
        {
            return Ok(());
        }
        let Some(network) = &mut self.network else { return Ok(()) };
        let vertex = |word: Option<&[u8]>| line.vertex(network.vertices, word);
        match self.section {
            Section::Ignored | Section::Other => {}
            Section::Vertices => {
                fields.split_line(line)?;
                let (vertex, label) = (vertex(fields.get(0))?, fields.get(1).unwrap_or_default());
                // A quote is written as &#34;.
                let label = match memchr::memmem::find(label, b"&#") {
                    Some(_) => ties
                        .memory()
                        .copy(html_escape::decode_html_entities(&String::from_utf8_lossy(label)).as_bytes()),
                    None => ties.memory().copy(label),
                };
                network.labels.push((vertex, label?))?;
            }
            Section::Pairs { is_directed } => {
                let ends = [vertex(words.next())?, vertex(words.next())?];
                // Any other word starts the edge's colour, width and the like.
                let is_weight = |word: &&[u8]| {
                    weight(word).is_some()
                        || is_missing_mark(word)
                        || str::from_utf8(word).is_ok_and(|word| word.parse::<f64>().is_ok())
                };
                let word = words.next().filter(|word| is_weight(word) && !ties.options.ignores_weights());
                network.add(
                    line,
                    ends,
                    word.map(|word| line.weight(Some(word))).transpose()?,
                    is_directed,
                    ties,
                )?;
            }
            Section::Lists { is_directed } => {
                let from = vertex(words.next())?;
                words.try_for_each(|word| {
                    network.add(line, [from, vertex(Some(word))?], None, is_directed, ties)
                })?;
            }
            Section::Matrix => {
                let (rows, offset) = network.matrix_shape();
                let width = network.vertices - offset;
                for word in words {
                    if self.cells == rows * width {
                        return Err(line.expected("the end of the matrix", Some(word)));
                    }
                    let (ends, weight) =
                        ([self.cells / width + 1, offset + self.cells % width + 1], line.weight(Some(word))?);
                    if weight != 0.0 {
                        network.add(line, ends, Some(weight), offset == 0, ties)?;
                    }
                    self.cells += 1;
                }
            }
        }
        Ok(())
    }

    /// Fails with what was still expected.
    fn finish_matrix(&self) -> Result<(), String> {
        let Some(network) = self.network.as_ref().filter(|_| self.section == Section::Matrix) else {
            return Ok(());
        };
        let (rows, offset) = network.matrix_shape();
        match rows * (network.vertices - offset) - self.cells {
            0 => Ok(()),
            cells => Err(format!("{cells} more cells of the matrix")),
        }
    }
}

impl Network {
    fn add(
        &self,
        line: Line,
        mut ends: [u64; 2],
        weight: Option<f64>,
        is_directed: bool,
        ties: &mut Ties,
    ) -> Result<()> {
        if let Some(first) = self.first_mode.filter(|_| ties.options.making.two_mode) {
            ends.sort_unstable();
            if ends[0] > first || ends[1] <= first {
                return Err(line.expected("a tie between the two modes", Some(line.text)));
            }
        }
        ties.add(Tie::between(ends[0], ends[1], weight, is_directed))
    }

    /// The number of rows, and how many vertices come before that of the first column.
    fn matrix_shape(&self) -> (u64, u64) {
        self.first_mode.map_or((self.vertices, 0), |first| (first, first))
    }
}
