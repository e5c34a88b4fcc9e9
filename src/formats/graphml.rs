//! GraphML. A node is named by its `name` or `label` attribute, or else by its id. Nested graphs
//! are flattened.

use super::lines::{Line, Lines, shown};
use super::ties::{Tie, Ties};
use super::xml::{self, Piece, Tag, unescape};
use crate::error::Result;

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
    graphs: u64,
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let mut parser = Parser::default();
    xml::read(lines, "graphml", |line, piece| match piece {
        Piece::Start(tag) => parser.start(line, &tag, ties),
        Piece::End => parser.end(line, ties),
        Piece::Text(text) => parser.collect(line, text),
    })
}

impl Parser {
    fn start(&mut self, line: Line, tag: &Tag, ties: &mut Ties) -> Result<()> {
        let (optional, required) = (|name| tag.optional(name), |name| tag.required(name));
        let element = match (&tag.name[..], self.open.last()) {
            (b"key", _) => self.define_key(required("id")?, optional("for")?, optional("attr.name")?, ties),
            (b"default", Some(Element::WeightKey)) => Element::DefaultWeight,
            (b"graph", _) => {
                let is_nested = self.open.len() > 1;
                self.graphs += u64::from(!is_nested);
                let id = optional("id")?.filter(|_| !is_nested).unwrap_or_default();
                if ties.relations.offer(self.graphs, id.as_bytes()) {
                    let is_directed = tag.choice("edgedefault", &["directed"], &["undirected"])?;
                    Element::Graph { is_directed: is_directed.unwrap_or(false) }
                } else {
                    Element::Other
                }
            }
            (b"node", Some(Element::Graph { .. })) => {
                Element::Node { id: required("id")?, label: (0, String::new()), line: line.number }
            }
            (b"edge", Some(&Element::Graph { is_directed })) => Element::Edge {
                ends: [required("source")?, required("target")?],
                weight: self.default_weight,
                is_directed: tag.choice("directed", &["true", "1"], &["false", "0"])?.unwrap_or(is_directed),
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
        } else if name == weight_name && !matches!(&*domain, "node" | "graph") {
            self.weight_keys.push(id);
            return Element::WeightKey;
        }
        Element::Other
    }

    fn collect(&mut self, line: Line, text: &[u8]) -> Result<()> {
        if matches!(self.open.last(), Some(Element::Label(_) | Element::Weight | Element::DefaultWeight)) {
            if self.text.len() + text.len() > 1 << 20 {
                return Err(line
                    .error(format_args!("the name {} is longer than the limit of 1 MB", shown(&self.text))));
            }
            self.text.extend(text);
        }
        Ok(())
    }

    fn end(&mut self, line: Line, ties: &mut Ties) -> Result<()> {
        let text = self.text.trim_ascii();
        match self.open.pop() {
            Some(Element::Node { id, label, line }) => {
                ties.define(id.as_bytes(), label.1.as_bytes(), line)?
            }
            Some(Element::Edge { ends, weight, is_directed, line }) => ties.add_between_nodes(
                Tie::named(ends.each_ref().map(String::as_bytes), weight, is_directed),
                line,
            )?,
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
