//! GraphML. A node is named by its `name` or `label` attribute, or else by its id. Nested graphs
//! are flattened.

use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event};

use super::MAX_DEPTH;
use super::lines::{Line, Lines, MAX_LINE, decode, error_at, shown};
use super::source::io_error;
use super::ties::{End, Tie, Ties};
use crate::error::{Error, Result};

/// The text for the XML parser, which would buffer an endless tag if it were not stopped.
struct Metered<'a, 'b> {
    lines: &'a mut Lines<'b>,
    in_this_event: usize,
}

impl BufRead for Metered<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.in_this_event > MAX_LINE {
            let message = format_args!("a tag or a text is longer than the limit of {} MB", MAX_LINE >> 20);
            return Err(io::Error::other(error_at(self.lines.number + 1, message)));
        }
        self.lines.fill().map_err(io::Error::other)?;
        Ok(self.lines.unread())
    }

    fn consume(&mut self, len: usize) {
        self.in_this_event += len;
        self.lines.skip(len, memchr::memchr_iter(b'\n', &self.lines.unread()[..len]).count() as u64);
    }
}

impl Read for Metered<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&len| self.consume(len))
    }
}

/// An open element.
enum Element {
    Graph {
        is_directed: bool,
    },
    /// `label` is the best so far, with its rank.
    Node {
        id: String,
        label: (u8, String),
        line: u64,
    },
    Edge {
        ends: [String; 2],
        weight: Option<f64>,
        is_directed: bool,
        line: u64,
    },
    WeightKey,
    /// These three collect their text.
    Label(u8),
    Weight,
    DefaultWeight,
    Other,
}

#[derive(Default)]
struct Parser {
    open: Vec<Element>,
    /// The keys that hold a node's name, each with a rank that is higher for the better.
    label_keys: Vec<(String, u8)>,
    weight_keys: Vec<String>,
    default_weight: Option<f64>,
    /// Still escaped.
    text: Vec<u8>,
    graphs: usize,
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let mut xml = quick_xml::Reader::from_reader(Metered { lines, in_this_event: 0 });
    xml.config_mut().expand_empty_elements = true;
    xml.config_mut().allow_dangling_amp = true;
    let (mut parser, mut buffer) = (Parser::default(), vec![]);
    loop {
        buffer.clear();
        xml.get_mut().in_this_event = 0;
        let event = xml.read_event_into(&mut buffer);
        let line = Line { number: xml.get_ref().lines.number + 1, text: b"" };
        match event.map_err(|error| xml_error(line, error))? {
            Event::Start(tag) => parser.start(line, &tag, ties)?,
            Event::End(_) => parser.end(line, ties)?,
            Event::Text(text) => parser.collect(line, &[&text])?,
            Event::GeneralRef(name) => parser.collect(line, &[b"&", &name, b";"])?,
            Event::CData(text) => {
                parser.collect(line, &[quick_xml::escape::escape(decode(&text)).as_bytes()])?
            }
            Event::DocType(text) if text.windows(8).any(|word| word.eq_ignore_ascii_case(b"<!ENTITY")) => {
                return Err(line.error(
                    "the DOCTYPE defines entities, which are refused because they can expand without limit",
                ));
            }
            Event::Eof if !parser.open.is_empty() => {
                return Err(line.error("the file ends here, but expected \"</graphml>\""));
            }
            Event::Eof if parser.graphs == 0 => {
                return Err(line.error("the file ends here, but expected \"<graph>\""));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn xml_error(line: Line, error: quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::Io(error) => error
            .get_ref()
            .and_then(|inner| inner.downcast_ref().cloned())
            .unwrap_or_else(|| io_error(error.kind().into())),
        error => line.error(format_args!("expected well-formed XML: {error:.200}")),
    }
}

fn unescape(line: Line, text: &[u8]) -> Result<String> {
    let unescaped = quick_xml::escape::unescape(&decode(text)).map(String::from);
    unescaped.map_err(|_| line.expected("\"&\" to be written \"&amp;\"", Some(text)))
}

fn attribute(line: Line, tag: &BytesStart, name: &str) -> Result<Option<String>> {
    // Looking for repeated attributes would take time quadratic in their number.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| xml_error(line, error.into()))?;
        if attribute.key.as_ref().eq_ignore_ascii_case(name.as_bytes()) {
            return unescape(line, &attribute.value).map(Some);
        }
    }
    Ok(None)
}

impl Parser {
    fn start(&mut self, line: Line, tag: &BytesStart, ties: &mut Ties) -> Result<()> {
        let name = tag.local_name().as_ref().to_ascii_lowercase();
        let optional = |name| attribute(line, tag, name);
        let required = |name| {
            optional(name)?.ok_or_else(|| line.expected(format_args!("the attribute {name:?}"), Some(tag)))
        };
        let is = |name, value: &str| {
            optional(name).map(|found| found.map(|found| found.eq_ignore_ascii_case(value)))
        };
        if self.open.len() == MAX_DEPTH {
            return Err(line.error(format_args!("elements nest deeper than the limit of {MAX_DEPTH}")));
        }
        let element = match (&name[..], self.open.last()) {
            (b"graphml", None) => Element::Other,
            (_, None) => return Err(line.expected("\"<graphml>\", since no other XML is read", Some(&name))),
            (b"key", _) => self.define_key(required("id")?, optional("for")?, optional("attr.name")?, ties),
            (b"default", Some(Element::WeightKey)) => Element::DefaultWeight,
            (b"graph", _) => {
                self.graphs += usize::from(self.open.len() == 1);
                if self.graphs > 1 {
                    ties.report.note("the file has several graphs; only the first was read");
                    Element::Other
                } else {
                    Element::Graph { is_directed: is("edgedefault", "directed")?.unwrap_or(false) }
                }
            }
            (b"node", Some(Element::Graph { .. })) => {
                Element::Node { id: required("id")?, label: (0, String::new()), line: line.number }
            }
            (b"edge", Some(&Element::Graph { is_directed })) => Element::Edge {
                ends: [required("source")?, required("target")?],
                weight: self.default_weight,
                is_directed: is("directed", "true")?.unwrap_or(is_directed),
                line: line.number,
            },
            (b"hyperedge", Some(Element::Graph { .. })) => {
                return Err(line.error("expected an edge with two ends, found a hyperedge"));
            }
            (b"data", Some(Element::Node { .. })) => {
                let key = required("key")?;
                self.label_keys
                    .iter()
                    .find(|(id, _)| *id == key)
                    .map_or(Element::Other, |&(_, rank)| Element::Label(rank))
            }
            (b"data", Some(Element::Edge { .. })) if self.weight_keys.contains(&required("key")?) => {
                Element::Weight
            }
            // yEd keeps a node's name in its drawing.
            (b"nodelabel", _) => Element::Label(1),
            _ => Element::Other,
        };
        if matches!(element, Element::Label(_) | Element::Weight | Element::DefaultWeight) {
            self.text.clear();
        }
        self.open.push(element);
        Ok(())
    }

    fn define_key(
        &mut self,
        id: String,
        domain: Option<String>,
        name: Option<String>,
        ties: &Ties,
    ) -> Element {
        let (domain, name) =
            (domain.unwrap_or_default().to_lowercase(), name.unwrap_or_else(|| id.clone()).to_lowercase());
        let weight_name = ties.options.weight_column.as_deref().unwrap_or("weight").to_lowercase();
        if self.label_keys.len() + self.weight_keys.len() > 100 {
            return Element::Other;
        } else if let Some(rank) = ["label", "name"]
            .iter()
            .position(|known| *known == name)
            .filter(|_| !matches!(&*domain, "edge" | "graph"))
        {
            self.label_keys.push((id, 2 + rank as u8));
        } else if name == weight_name
            && !matches!(&*domain, "node" | "graph")
            && ties.options.min_weight.is_some()
        {
            self.weight_keys.push(id);
            return Element::WeightKey;
        }
        Element::Other
    }

    fn collect(&mut self, line: Line, pieces: &[&[u8]]) -> Result<()> {
        if matches!(self.open.last(), Some(Element::Label(_) | Element::Weight | Element::DefaultWeight)) {
            if self.text.len() + pieces.iter().map(|piece| piece.len()).sum::<usize>() > 1 << 20 {
                return Err(line
                    .error(format_args!("the name {} is longer than the limit of 1 MB", shown(&self.text))));
            }
            self.text.extend(pieces.concat());
        }
        Ok(())
    }

    fn end(&mut self, line: Line, ties: &mut Ties) -> Result<()> {
        let text = self.text.trim_ascii();
        match self.open.pop() {
            Some(Element::Node { id, label, line }) => {
                ties.define(id.as_bytes(), label.1.as_bytes(), line)?
            }
            Some(Element::Edge { ends, weight, is_directed, line }) => {
                ends.iter().try_for_each(|end| ties.mention(end.as_bytes(), line).map(drop))?;
                ties.add(Tie {
                    ends: ends.each_ref().map(|end| End::Name(end.as_bytes())),
                    weight,
                    is_directed,
                })?;
            }
            Some(Element::DefaultWeight) => self.default_weight = Some(line.weight(Some(text))?),
            Some(closed @ (Element::Label(_) | Element::Weight)) => {
                let owner = self
                    .open
                    .iter_mut()
                    .rfind(|element| matches!(element, Element::Node { .. } | Element::Edge { .. }));
                match (closed, owner) {
                    (Element::Label(rank), Some(Element::Node { label, .. }))
                        if rank > label.0 && !text.is_empty() =>
                    {
                        *label = (rank, unescape(line, text)?)
                    }
                    (Element::Weight, Some(Element::Edge { weight, .. })) => {
                        *weight = Some(line.weight(Some(text))?)
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }
}
