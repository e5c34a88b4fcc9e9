//! Sets as `list` writes them, in any of its formats. The graph's names tell the format of each line.

use std::io::{self, BufRead};

use csv_core::{ReadFieldResult, ReaderBuilder};
use kplex::Graph;

use crate::args::SetsFormat;
use crate::failure::Failure;
use crate::style::unguarded;

/// The most lines that a set with quoted line breaks may take.
const MOST_LINES: usize = 100;

pub struct ListedSets<'a, R> {
    graph: &'a Graph,
    input: R,
    /// What was read up to a line feed, and how much of it has been used.
    ahead: (String, usize),
    lines_read: usize,
    format: Option<SetsFormat>,
    /// Each separator, and its parser. A spreadsheet may save CSV with semicolons.
    parsers: [(u8, csv_core::Reader); 3],
}

impl<'a, R: BufRead> ListedSets<'a, R> {
    pub fn new(graph: &'a Graph, input: R, format: Option<SetsFormat>) -> Self {
        let parsers = b"\t,;".map(|separator| (separator, ReaderBuilder::new().delimiter(separator).build()));
        Self { graph, input, ahead: Default::default(), lines_read: 0, format, parsers }
    }

    /// The next set, ascending.
    pub fn read(&mut self) -> Result<Option<Vec<u32>>, Failure> {
        let (mut record, mut first_line) = (String::new(), 0);
        loop {
            if record.trim().is_empty() {
                (record, first_line) = (String::new(), self.lines_read + 1);
            }
            let failure =
                |cause: String| Failure::Usage(format!("line {first_line} of standard input: {cause}"));
            let line = self.next_line().map_err(|error| failure(error.to_string()))?;
            let has_ended = line.is_empty();
            record.push_str(line);
            if record.trim().is_empty() && has_ended {
                return Ok(None);
            } else if record.trim().is_empty() {
                continue;
            }
            match self.parse(record.trim_end_matches(['\r', '\n'])) {
                // A spreadsheet saves an empty row as its separators.
                Some(Ok(set)) if set.is_empty() && !record.contains('[') => record.clear(),
                Some(set) => return set.map(Some).map_err(failure),
                None if has_ended || self.lines_read - first_line >= MOST_LINES => {
                    return Err(failure("a quote is not closed".into()));
                }
                None => {}
            }
        }
    }

    /// With its ending, which may be a carriage return alone.
    fn next_line(&mut self) -> io::Result<&str> {
        let (text, used) = &mut self.ahead;
        if *used == text.len() {
            (*text, *used) = Default::default();
            self.input.read_line(text)?;
        }
        let rest = &text[*used..];
        let len = rest.find('\r').filter(|&at| &rest[at + 1..] != "\n").map_or(rest.len(), |at| at + 1);
        (*used, self.lines_read) = (*used + len, self.lines_read + 1);
        Ok(&rest[..len])
    }

    /// `None` if the record goes on in the next line.
    fn parse(&mut self, record: &str) -> Option<Result<Vec<u32>, String>> {
        let (graph, format) = (self.graph, self.format);
        let allows = |wanted| format.is_none_or(|format| format == wanted);
        let (mut readings, mut is_open) = (vec![], false);
        if allows(SetsFormat::Jsonl) && (record.starts_with(['{', '[']) || format.is_some()) {
            readings
                .extend(json_members(record).map(|names| find_all(graph, names.iter().map(String::as_str))));
        }
        for (separator, parser) in &mut self.parsers {
            let sheet = if *separator == b'\t' { SetsFormat::Tsv } else { SetsFormat::Csv };
            let is_plain = *separator == b'\t' && allows(SetsFormat::Plain);
            let is_needless = *separator == b';' && readings.iter().any(|(_, set)| set.is_ok());
            if is_needless || !(is_plain || allows(sheet)) {
                continue;
            }
            let Some(fields) = fields(parser, record) else {
                is_open = true;
                continue;
            };
            let names = fields.iter().map(String::as_str).filter(|name| !name.is_empty());
            readings.extend(is_plain.then(|| find_all(graph, names.clone())));
            let is_read = is_plain && names.clone().all(|name| unguarded(name) == name);
            readings.extend((allows(sheet) && !is_read).then(|| find_all(graph, names.map(unguarded))));
        }
        let mut sets = readings.iter().filter_map(|(_, set)| set.as_ref().ok());
        Some(match sets.next() {
            Some(set) if sets.all(|other| other == set) => distinct(graph, set.clone()),
            Some(_) => {
                Err("with this graph's names it could be two different sets: give --sets-format".into())
            }
            None if is_open => return None,
            None => {
                readings
                    .extend(allows(SetsFormat::Plain).then(|| find_all(graph, record.split_whitespace())));
                // The reading that knew the most names is the likeliest, or else the one with the most.
                let best = readings.into_iter().rev().max_by_key(|(fit, set)| (set.is_ok(), *fit));
                best.map_or(Err("it is no JSON with members".into()), |(_, set)| distinct(graph, set?))
            }
        })
    }
}

/// How many of the names the graph has, and how many they are; and their set.
fn find_all<'a>(
    graph: &Graph,
    names: impl Iterator<Item = &'a str>,
) -> ([usize; 2], Result<Vec<u32>, String>) {
    let found: Vec<_> = names.map(|name| graph.find(name).or_else(|_| graph.find(name.trim()))).collect();
    let fit = [found.iter().flatten().count(), found.len()];
    let mut set: Result<Vec<u32>, _> = found.into_iter().collect();
    set.iter_mut().for_each(|set| set.sort_unstable());
    (fit, set.map_err(|error| error.to_string()))
}

fn distinct(graph: &Graph, set: Vec<u32>) -> Result<Vec<u32>, String> {
    match set.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(format!("{} is given twice", graph.name(pair[0]))),
        None => Ok(set),
    }
}

/// An object's `members`, or an array.
fn json_members(record: &str) -> Option<Vec<String>> {
    let value: serde_json::Value = serde_json::from_str(record).ok()?;
    let members = value.get("members").unwrap_or(&value).as_array()?;
    Some(members.iter().map(|name| name.as_str().map_or_else(|| name.to_string(), String::from)).collect())
}

/// `None` if it ends inside quotes.
fn fields(parser: &mut csv_core::Reader, record: &str) -> Option<Vec<String>> {
    let (line, mut field, mut fields) = (format!("{record}\n"), vec![0; record.len() + 1], vec![]);
    let mut unread = line.as_bytes();
    parser.reset();
    loop {
        let (ReadFieldResult::Field { record_end }, read, len) = parser.read_field(unread, &mut field) else {
            return None;
        };
        fields.push(String::from_utf8_lossy(&field[..len]).into_owned());
        unread = &unread[read..];
        if record_end && unread.is_empty() {
            return Some(fields);
        }
    }
}
