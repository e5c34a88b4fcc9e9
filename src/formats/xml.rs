//! XML as a stream of elements, within the limits. GraphML and GEXF are read from it.

use std::cell::Cell;

use encoding_rs::Encoding;
use quick_xml::events::{BytesStart, Event};

use super::MAX_DEPTH;
use super::lines::{Line, Lines, MAX_LINE};
use super::metered::Metered;
use super::source::io_error;
use crate::error::{Error, Result};

pub enum Piece<'a> {
    Start(Tag<'a>),
    End,
    /// Still escaped.
    Text(&'a [u8]),
}

pub struct Tag<'a> {
    /// In lower case, and without a prefix.
    pub name: Vec<u8>,
    line: Line<'a>,
    start: &'a BytesStart<'a>,
}

impl Tag<'_> {
    pub fn optional(&self, name: &str) -> Result<Option<String>> {
        // Looking for repeated attributes would take time quadratic in their number.
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| xml_error(self.line, error.into()))?;
            if attribute.key.as_ref().eq_ignore_ascii_case(name.as_bytes()) {
                return unescape(self.line, &attribute.value).map(Some);
            }
        }
        Ok(None)
    }

    pub fn required(&self, name: &str) -> Result<String> {
        let absent = || self.line.expected(format_args!("the attribute {name:?}"), Some(self.start));
        self.optional(name)?.ok_or_else(absent)
    }

    /// Whether an attribute has one of the first words, or one of the second.
    pub fn choice(&self, name: &str, yes: &[&str], no: &[&str]) -> Result<Option<bool>> {
        let Some(value) = self.optional(name)? else { return Ok(None) };
        match [yes, no].map(|words| words.iter().any(|word| word.eq_ignore_ascii_case(value.trim()))) {
            [false, false] => {
                let words = [yes, no].concat().join(" or ");
                Err(self.line.expected(format_args!("{name} to be {words}"), Some(value.as_bytes())))
            }
            [is_yes, _] => Ok(Some(is_yes)),
        }
    }
}

/// That of the declaration at the `start` of a file, unless it is one that needs no decoding here.
pub fn declared_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let Ok(Event::Decl(declaration)) = quick_xml::Reader::from_reader(start).read_event() else {
        return None;
    };
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    Encoding::for_label_no_replacement(&declaration.encoding()?.ok()?)
        .filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}

/// Visits a document whose outermost element must be `root`, and must hold a `graph`.
pub fn read(lines: &mut Lines, root: &str, mut visit: impl FnMut(Line, Piece) -> Result<()>) -> Result<()> {
    let (room, limit) = (Cell::new(0), "a tag or a text is longer than the limit of 64 MB");
    let mut xml = quick_xml::Reader::from_reader(Metered { lines, room: &room, limit });
    xml.config_mut().expand_empty_elements = true;
    xml.config_mut().allow_dangling_amp = true;
    let (mut buffer, mut depth, mut has_graph) = (vec![], 0, false);
    loop {
        buffer.clear();
        room.set(MAX_LINE);
        let event = xml.read_event_into(&mut buffer);
        let line = Line { number: xml.get_ref().lines.number + 1, text: b"" };
        match event.map_err(|error| xml_error(line, error))? {
            Event::Start(start) => {
                let name = start.local_name().as_ref().to_ascii_lowercase();
                if depth == MAX_DEPTH {
                    return Err(
                        line.error(format_args!("elements nest deeper than the limit of {MAX_DEPTH}"))
                    );
                } else if depth == 0 && name != root.as_bytes() {
                    let wanted = format_args!("\"<{root}>\" (of XML, only GraphML and GEXF are read)");
                    return Err(line.expected(wanted, Some(&name)));
                }
                (depth, has_graph) = (depth + 1, has_graph || name == b"graph");
                visit(line, Piece::Start(Tag { name, line, start: &start }))?
            }
            Event::End(_) => visit(line, Piece::End).map(|()| depth -= 1)?,
            Event::Text(text) => visit(line, Piece::Text(&text))?,
            Event::GeneralRef(name) => visit(line, Piece::Text(&[b"&", &*name, b";"].concat()))?,
            Event::CData(text) => {
                visit(line, Piece::Text(quick_xml::escape::escape(as_text(line, &text)?).as_bytes()))?
            }
            Event::DocType(text) if text.windows(8).any(|word| word.eq_ignore_ascii_case(b"<!ENTITY")) => {
                return Err(line.error(
                    "the DOCTYPE defines entities, which are refused because they can expand without limit",
                ));
            }
            Event::Eof if depth > 0 => {
                return Err(line.error(format_args!("the file ends here, but expected \"</{root}>\"")));
            }
            Event::Eof if !has_graph => {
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

fn as_text<'a>(line: Line, bytes: &'a [u8]) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|_| line.expected("UTF-8, or else `encoding`", Some(bytes)))
}

pub fn unescape(line: Line, text: &[u8]) -> Result<String> {
    let unescaped = quick_xml::escape::unescape(as_text(line, text)?).map(String::from);
    unescaped.map_err(|_| line.expected("\"&\" to be written \"&amp;\"", Some(text)))
}
