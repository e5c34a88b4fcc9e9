//! GEXF, as Gephi writes it. A node is named by its label, or else by its id. Nested nodes are
//! flattened, and an edge counts whatever its time.

use super::lines::{Line, Lines};
use super::ties::{Tie, Ties};
use super::xml::{self, Piece, Tag};
use crate::error::Result;

struct Edge {
    ends: [String; 2],
    weight: Option<f64>,
    /// The greatest of the weight's values among its attributes, of which there is one for each time.
    attribute: Option<f64>,
    is_directed: bool,
    line: u64,
}

#[derive(Default)]
struct Parser {
    /// The names of the open elements.
    open: Vec<Vec<u8>>,
    is_directed: bool,
    /// Whether the attributes being declared are those of edges.
    declares_for_edges: bool,
    /// The id of the attribute that holds the weights, and its default.
    weight_key: Option<String>,
    is_in_weight_key: bool,
    default_weight: Option<f64>,
    edge: Option<Edge>,
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let mut parser = Parser::default();
    xml::read(lines, "gexf", |line, piece| match piece {
        Piece::Start(tag) => parser.start(line, &tag, ties).map(|()| parser.open.push(tag.name)),
        Piece::End => parser.end(ties),
        Piece::Text(text) if parser.is_in_weight_key && parser.is_in(b"default") => {
            line.weight(Some(text.trim_ascii())).map(|weight| parser.default_weight = Some(weight))
        }
        Piece::Text(_) => Ok(()),
    })
}

impl Parser {
    fn is_in(&self, element: &[u8]) -> bool {
        self.open.last().is_some_and(|open| open == element)
    }

    fn start(&mut self, line: Line, tag: &Tag, ties: &mut Ties) -> Result<()> {
        let is_directed = |name| tag.choice(name, &["directed"], &["undirected", "mutual"]);
        let weight =
            |name| tag.optional(name)?.map(|text| line.weight(Some(text.trim().as_bytes()))).transpose();
        let weight_name = ties.options.weight_column.as_deref().unwrap_or("weight");
        let is_weight = |name: &str| weight_name.eq_ignore_ascii_case(name);
        match &tag.name[..] {
            b"graph" => self.is_directed = is_directed("defaultedgetype")?.unwrap_or(false),
            b"attributes" => {
                self.declares_for_edges = tag.optional("class")?.is_some_and(|class| class == "edge")
            }
            b"attribute" => {
                self.is_in_weight_key =
                    self.declares_for_edges && tag.optional("title")?.is_some_and(|title| is_weight(&title));
                if self.is_in_weight_key {
                    self.weight_key = Some(tag.required("id")?);
                }
            }
            b"node" if self.is_in(b"nodes") || self.is_in(b"node") => {
                let label = tag.optional("label")?.unwrap_or_default();
                ties.define(tag.required("id")?.as_bytes(), label.as_bytes(), line.number)?
            }
            b"edge" if self.is_in(b"edges") => {
                self.edge = Some(Edge {
                    ends: [tag.required("source")?, tag.required("target")?],
                    weight: if is_weight("weight") { weight("weight")? } else { None },
                    attribute: None,
                    is_directed: is_directed("type")?.unwrap_or(self.is_directed),
                    line: line.number,
                })
            }
            b"node" | b"edge" => return Err(line.expected("\"<nodes>\" or \"<edges>\"", Some(&tag.name))),
            b"attvalue" => {
                // Before version 1.1, the attribute was given as `id`.
                let key = tag.optional("for")?.map_or_else(|| tag.required("id"), Ok)?;
                if let Some(edge) = &mut self.edge
                    && self.weight_key.as_ref().map_or(is_weight(&key), |id| *id == key)
                {
                    edge.attribute = weight("value")?.into_iter().chain(edge.attribute).reduce(f64::max);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, ties: &mut Ties) -> Result<()> {
        let has_ended = self.open.pop().is_some_and(|element| element == b"edge");
        let Some(edge) = self.edge.take_if(|_| has_ended) else { return Ok(()) };
        let weight = edge.attribute.or(edge.weight).or(self.default_weight);
        let ends = edge.ends.each_ref().map(String::as_bytes);
        ties.add_between_nodes(Tie::named(ends, weight, edge.is_directed), edge.line)
    }
}
