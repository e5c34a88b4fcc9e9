//! Node-link JSON, as networkx and d3 have it, and the forms of Cytoscape, graphology and VOSviewer. A node is named by its `name`
//! or `label`, or else by its id.

use std::cell::Cell;
use std::fmt;
use std::io::BufReader;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::NO_WEIGHTS;
use super::lines::{Lines, MAX_LINE, shown, tie_weight};
use super::metered::Metered;
use super::source::io_error;
use super::ties::{End, Tie, Ties};
use crate::error::{Error, Result};
use crate::graph::{NameTable, integer};
use crate::memory::Buffer;

const MAX_ITEM: usize = 1 << 20;

type Item = Map<String, Value>;

struct Link {
    ends: [u32; 2],
    weight: Option<f64>,
    is_directed: Option<bool>,
}

/// The keys may come in any order, so the links wait until all else is known.
struct Document<'a, 'b> {
    ties: &'a mut Ties<'b>,
    room: &'a Cell<usize>,
    ids: NameTable,
    /// The id of each node.
    nodes: Buffer<u32>,
    is_node: Buffer<bool>,
    has_namesakes: bool,
    links: Option<Buffer<Link>>,
    is_directed: Option<bool>,
    /// What the form has, if the document does not say.
    is_directed_by_default: bool,
    has_text_end: bool,
    has_ids: bool,
    /// One of ours, which serde can carry only as words.
    failure: Option<Error>,
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let (room, memory) = (Cell::new(MAX_LINE), ties.memory());
    let limit = "a node or link is longer than the limit of 1 MB, or another value than that of 64 MB";
    let mut json =
        serde_json::Deserializer::from_reader(BufReader::new(Metered { lines, room: &room, limit }));
    let mut document = Document {
        ties,
        room: &room,
        ids: NameTable::new(memory),
        nodes: memory.empty(),
        is_node: memory.empty(),
        has_namesakes: false,
        links: None,
        is_directed: None,
        is_directed_by_default: false,
        has_text_end: false,
        has_ids: false,
        failure: None,
    };
    match (json.deserialize_map(&mut document).and_then(|()| json.end()), document.failure.take()) {
        (Ok(()), _) => document.finish(),
        (Err(error), Some(ours)) => Err(Error::new(ours.kind(), format!("line {}: {ours}", error.line()))),
        (Err(error), _) if error.is_io() => Err(io_error(error.into())),
        (Err(error), _) => Err(Error::graph(format!("expected node-link JSON: {:.300}", error.to_string()))),
    }
}

impl Document<'_, '_> {
    fn small_value<'de, A: MapAccess<'de>>(&self, map: &mut A) -> Result<Value, A::Error> {
        self.room.set(MAX_ITEM);
        map.next_value()
    }

    fn id(&mut self, value: &Value) -> Result<u32> {
        let text = match (value, value.as_f64().filter(|_| value.is_f64())) {
            (Value::String(text), _) => return self.ids.intern(text),
            (Value::Null, _) => return Err(Error::graph("expected an id, found null")),
            (_, Some(real)) if real.abs() >= 2f64.powi(53) => {
                return Err(Error::graph(format!(
                    "the id {value} is too large to tell from others: write it in quotes"
                )));
            }
            (_, Some(real)) => real.to_string(),
            _ => value.to_string(),
        };
        self.ids.intern(text)
    }

    fn add_node(&mut self, node: &Item) -> Result<()> {
        let label = ["name", "label"].iter().find_map(|key| attribute(node, key)?.as_str());
        let (position, own) = (Value::from(self.nodes.len()), node.get("id").or(node.get("key")));
        let mut id = self.id(own.or(node.get("name")).unwrap_or(&position))?;
        // Without ids, two nodes may have one name. A link can then mean only their positions.
        self.is_node.ensure(id as usize + 1, false)?;
        if own.is_none() && self.is_node[id as usize] {
            (id, self.has_namesakes) = (self.ids.intern(format!("node {position}"))?, true);
            self.is_node.ensure(id as usize + 1, false)?;
        }
        if std::mem::replace(&mut self.is_node[id as usize], true) {
            return Err(Error::graph(format!("the node {} is defined twice", shown(self.ids.name(id)))));
        }
        self.nodes.push(id)?;
        self.has_ids |= own.is_some();
        self.is_directed_by_default |= node.contains_key("key") && !node.contains_key("id");
        self.ties.label(End::Name(self.ids.name(id)), label.unwrap_or_default().as_bytes())
    }

    fn add_link(&mut self, link: &Item) -> Result<()> {
        let ends = |source, target| link.get(source).zip(link.get(target));
        let Some((source, target)) = ends("source", "target").or(ends("source_id", "target_id")) else {
            return Err(Error::graph("expected a \"source\" and a \"target\" for this link"));
        };
        // d3 puts the nodes themselves in their place.
        let [source, target] = [source, target].map(|end| end.get("id").unwrap_or(end));
        self.has_text_end |= !source.is_u64() || !target.is_u64();
        let weight = match &self.ties.options.weight_column {
            Some(key) => attribute(link, key),
            None => ["weight", "value", "strength"].iter().find_map(|key| attribute(link, key)),
        };
        let weight = weight.map(|weight| {
            let value = weight
                .as_f64()
                .or(weight.as_bool().map(f64::from))
                .or_else(|| tie_weight(weight.as_str()?.as_bytes()));
            value.ok_or_else(|| {
                Error::graph(format!("expected a weight, found {:.60}; {NO_WEIGHTS}", weight.to_string()))
            })
        });
        let said = |key| link.get(key).and_then(Value::as_bool);
        let is_directed = said("directed").or(said("undirected").map(|is_undirected| !is_undirected));
        let link =
            Link { ends: [self.id(source)?, self.id(target)?], weight: weight.transpose()?, is_directed };
        self.links.get_or_insert_default().push(link)
    }

    /// Cytoscape may have nodes and edges in one list.
    fn add_element(&mut self, element: &Item) -> Result<()> {
        if element.contains_key("source") { self.add_link(element) } else { self.add_node(element) }
    }

    fn finish(self) -> Result<()> {
        let Self { ties, ids, nodes, links, is_node, .. } = self;
        let links =
            links.ok_or_else(|| Error::graph("expected node-link JSON, with \"links\" or \"edges\""))?;
        if self.has_namesakes && self.has_text_end {
            return Err(Error::graph("two nodes have the same name and no id, and the links go by names"));
        }
        // d3, and networkx before version 2, give a node's position in the list in place of its id.
        let is_known = |id: &u32| nodes.is_empty() || is_node.get(*id as usize) == Some(&true);
        let are_ids_words = !nodes.iter().any(|&id| integer(ids.name(id)).is_some());
        let is_by_position = !self.has_text_end && !nodes.is_empty() && (!self.has_ids || are_ids_words);
        let node = |id: u32| {
            let found = match is_by_position {
                true => integer(ids.name(id)).and_then(|position| nodes.get(position as usize).copied()),
                false => Some(id).filter(is_known),
            };
            let unknown = || format!("a link ends at {}, but expected one of the nodes", shown(ids.name(id)));
            found.map(|id| ids.name(id)).ok_or_else(|| Error::graph(unknown()))
        };
        links.iter().try_for_each(|&Link { ends: [from, to], weight, is_directed }| {
            let is_directed = is_directed.or(self.is_directed).unwrap_or(self.is_directed_by_default);
            ties.add(Tie::named([node(from)?, node(to)?], weight, is_directed))
        })
    }
}

/// graphology has them in an object of their own.
fn attribute<'a>(item: &'a Item, key: &str) -> Option<&'a Value> {
    item.get(key).or_else(|| item.get("attributes")?.get(key))
}

impl<'de> Visitor<'de> for &mut Document<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with \"nodes\" and \"links\"")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            self.room.set(MAX_LINE);
            match &*key {
                "directed" => self.is_directed = map.next_value()?,
                "options" => match self.small_value(&mut map)?.get("type").and_then(Value::as_str) {
                    Some("undirected") => self.is_directed = Some(false),
                    Some("directed" | "mixed") => self.is_directed = Some(true),
                    _ => {}
                },
                "nodes" | "items" => map.next_value_seed(Items(self, Document::add_node))?,
                "links" | "edges" => {
                    self.links.get_or_insert_with(|| self.ties.memory().empty());
                    map.next_value_seed(Items(self, Document::add_link))?
                }
                "network" => map.next_value_seed(&mut *self)?,
                "elements" => {
                    self.is_directed_by_default = true;
                    map.next_value_seed(&mut *self)?
                }
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<(), A::Error> {
        self.links.get_or_insert_with(|| self.ties.memory().empty());
        Items(self, Document::add_element).visit_seq(items)
    }

    fn visit_str<E: de::Error>(self, _: &str) -> Result<(), E> {
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Document<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

/// A list, of which only one item is held at a time.
struct Items<'d, 'a, 'b>(&'d mut Document<'a, 'b>, fn(&mut Document<'a, 'b>, &Item) -> Result<()>);

impl<'de> Visitor<'de> for Items<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of objects")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let Self(document, add) = self;
        loop {
            document.room.set(MAX_ITEM);
            let Some(item) = items.next_element::<Item>()? else { return Ok(()) };
            // Cytoscape has everything in `data`.
            let is_bare = ["id", "source"].iter().any(|key| item.contains_key(*key));
            let data = item.get("data").and_then(Value::as_object).filter(|_| !is_bare);
            if let Err(failure) = add(document, data.unwrap_or(&item)) {
                document.failure = Some(failure);
                return Err(de::Error::custom(""));
            }
        }
    }
}

impl<'de> DeserializeSeed<'de> for Items<'_, '_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}
