//! GML: keys and values, where a value may be a list in brackets.

use super::MAX_DEPTH;
use super::lines::{Line, Lines, MAX_LINE, error_at};
use super::ties::{Tie, Ties};
use crate::error::Result;
use crate::memory::Buffer;

/// The values that matter of the node or edge being read.
#[derive(Default)]
struct Item {
    line: u64,
    ends: [Option<Vec<u8>>; 2],
    id: Option<Vec<u8>>,
    label: Option<Vec<u8>>,
    weight: Option<f64>,
    is_directed: Option<bool>,
}

#[derive(Default)]
struct Parser {
    /// The keys of the open lists, in lower case.
    path: Vec<Vec<u8>>,
    key: Option<Vec<u8>>,
    item: Item,
    is_directed: bool,
    graphs: u64,
    /// Whether the graph in hand is the one to read.
    is_chosen: bool,
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let mut parser = Parser::default();
    // A string that is still open, and its first line.
    let mut open: Option<(Buffer<u8>, u64)> = None;
    while let Some(line) = lines.next()? {
        let mut rest = line.text;
        loop {
            if let Some((string, first_line)) = &mut open {
                let end = memchr::memchr(b'"', rest);
                string.extend_from_slice(&rest[..end.unwrap_or(rest.len())])?;
                if string.len() > MAX_LINE {
                    return Err(error_at(*first_line, "expected a closing quote"));
                }
                let Some(end) = end else { break string.push(b'\n')? };
                parser.value(line, &unescape(string), ties)?;
                (open, rest) = (None, &rest[end + 1..]);
            }
            rest = rest.trim_ascii_start();
            let len = rest
                .iter()
                .position(|byte| byte.is_ascii_whitespace() || b"[]\"".contains(byte))
                .unwrap_or(rest.len());
            match rest.first() {
                None | Some(b'#') => break,
                Some(b'"') => open = Some((ties.memory().empty(), line.number)),
                Some(b'[') => parser.open(line, ties)?,
                Some(b']') => parser.close(line, ties)?,
                Some(_) if parser.key.is_some() => parser.value(line, &rest[..len], ties)?,
                Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') if len < 256 => {
                    parser.key = Some(rest[..len].to_ascii_lowercase())
                }
                Some(_) => return Err(line.expected("a key", Some(&rest[..len]))),
            }
            rest = &rest[len.max(1)..];
        }
    }
    match open {
        Some((_, line)) => Err(error_at(line, "expected a closing quote")),
        None if !parser.path.is_empty() => Err(lines.ended("\"]\"")),
        None if parser.graphs == 0 => Err(lines.ended("\"graph [\"")),
        None => Ok(()),
    }
}

/// Many writers leave an ampersand raw, and then it stands as it is.
fn unescape(string: &[u8]) -> Vec<u8> {
    str::from_utf8(string)
        .map_or(string.into(), |text| html_escape::decode_html_entities(text).as_bytes().into())
}

impl Parser {
    /// The key of the list in hand, if that lies directly in the graph to read.
    fn item_kind(&self) -> Option<&[u8]> {
        match &self.path[..] {
            [graph, kind] if graph == b"graph" && self.is_chosen => Some(kind),
            _ => None,
        }
    }

    fn open(&mut self, line: Line, ties: &mut Ties) -> Result<()> {
        let key = self.key.take().ok_or_else(|| line.expected("a key", Some(b"[")))?;
        if self.path.len() == MAX_DEPTH {
            return Err(line.error(format_args!("lists nest deeper than the limit of {MAX_DEPTH}")));
        }
        if self.path.is_empty() && key == b"graph" {
            self.graphs += 1;
            self.is_chosen = ties.relations.offer(self.graphs, b"");
        }
        self.path.push(key);
        if self.item_kind().is_some() {
            self.item = Item { line: line.number, ..Item::default() };
        }
        Ok(())
    }

    fn value(&mut self, line: Line, value: &[u8], ties: &Ties) -> Result<()> {
        let key = self.key.take().ok_or_else(|| line.expected("a key", Some(value)))?;
        let is_weight = match &ties.options.weight_column {
            Some(name) => key.eq_ignore_ascii_case(name.as_bytes()),
            None => key == b"weight" || (key == b"value" && self.item.weight.is_none()),
        };
        match (self.item_kind(), &key[..]) {
            (Some(b"node"), b"id") => self.item.id = Some(value.into()),
            (Some(b"node"), b"name") => self.item.label = Some(value.into()),
            (Some(b"node"), b"label") => _ = self.item.label.get_or_insert_with(|| value.into()),
            (Some(b"edge"), b"source") => self.item.ends[0] = Some(value.into()),
            (Some(b"edge"), b"target") => self.item.ends[1] = Some(value.into()),
            (Some(b"edge"), b"directed") => self.item.is_directed = Some(value != b"0"),
            (Some(b"edge"), _) if is_weight => self.item.weight = Some(line.weight(Some(value))?),
            (None, b"directed") if self.path.len() == 1 && self.is_chosen => {
                self.is_directed = value != b"0";
                if self.is_directed && ties.options.making.is_mutual() && ties.report.ties > 0 {
                    return Err(line.error("expected \"directed\" before the first edge"));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, line: Line, ties: &mut Ties) -> Result<()> {
        if self.key.is_some() || self.path.is_empty() {
            return Err(line.expected(if self.key.is_some() { "a value" } else { "a key" }, Some(b"]")));
        }
        let Item { line, ends, id, label, weight, is_directed } = &self.item;
        match (self.item_kind(), id, ends) {
            (Some(b"node"), Some(id), _) => ties.define(id, label.as_deref().unwrap_or_default(), *line)?,
            (Some(b"node"), None, _) => return Err(error_at(*line, "expected an id for this node")),
            (Some(b"edge"), _, [Some(from), Some(to)]) => ties.add_between_nodes(
                Tie::named([from, to], *weight, is_directed.unwrap_or(self.is_directed)),
                *line,
            )?,
            (Some(b"edge"), ..) => {
                return Err(error_at(*line, "expected a source and a target for this edge"));
            }
            _ => {}
        }
        self.path.pop();
        Ok(())
    }
}
