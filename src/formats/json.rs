//! Node-link JSON, as networkx and d3 have it, and Cytoscape's form of it. A node is named by its `name`
//! or `label`, or else by its id.

use std::cell::Cell;
use std::fmt;
use std::io::BufReader;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::lines::{Lines, MAX_LINE, number};
use super::metered::Metered;
use super::source::io_error;
use super::ties::{End, Tie, Ties};
use crate::error::{Error, Result};
use crate::graph::{NameTable, integer};
use crate::memory::Buffer;

const MAX_ITEM: usize = 1 << 20;

type Item = Map<String, Value>;

/// The keys may come in any order, so the links wait until all else is known.
struct Document<'a, 'b> {
    ties: &'a mut Ties<'b>,
    room: &'a Cell<usize>,
    ids: NameTable,
    /// The id of each node.
    nodes: Buffer<u32>,
    links: Option<Buffer<([u32; 2], Option<f64>)>>,
    is_directed: bool,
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
        links: None,
        is_directed: false,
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
        self.ids.intern(&text)
    }

    fn add_node(&mut self, node: &Item) -> Result<()> {
        let label = ["name", "label"].iter().find_map(|key| node.get(*key)?.as_str());
        let position = Value::from(self.nodes.len());
        let id = self.id(["id", "key", "name"].iter().find_map(|key| node.get(*key)).unwrap_or(&position))?;
        self.nodes.push(id)?;
        self.has_ids |= node.contains_key("id") || node.contains_key("key");
        self.ties.label(End::Name(self.ids.name(id).as_bytes()), label.unwrap_or_default().as_bytes())
    }

    fn add_link(&mut self, link: &Item) -> Result<()> {
        let (Some(source), Some(target)) = (link.get("source"), link.get("target")) else {
            return Err(Error::graph("expected a \"source\" and a \"target\" for this link"));
        };
        // d3 puts the nodes themselves in their place.
        let [source, target] = [source, target].map(|end| end.get("id").unwrap_or(end));
        self.has_text_end |= !source.is_u64() || !target.is_u64();
        let options = self.ties.options;
        let weight = match &options.weight_column {
            Some(key) => link.get(key),
            None => link.get("weight").or(link.get("value")),
        };
        let weight =
            weight.filter(|weight| options.min_weight.is_some() && !weight.is_null()).map(|weight| {
                let value = weight.as_f64().or_else(|| number(weight.as_str()?.as_bytes()));
                value.ok_or_else(|| {
                    Error::graph(format!("expected a number, found {:.60}", weight.to_string()))
                })
            });
        let link = ([self.id(source)?, self.id(target)?], weight.transpose()?);
        self.links.get_or_insert_default().push(link)
    }

    fn finish(self) -> Result<()> {
        let Self { ties, ids, nodes, links, .. } = self;
        let links =
            links.ok_or_else(|| Error::graph("expected node-link JSON, with \"links\" or \"edges\""))?;
        let mut is_node = ties.memory().zeroed::<bool>(ids.len())?;
        if let Some(&id) = nodes.iter().find(|&&id| std::mem::replace(&mut is_node[id as usize], true)) {
            return Err(Error::graph(format!("the node \"{:.60}\" is defined twice", ids.name(id))));
        }
        // d3, and networkx before version 2, give a node's position in the list in place of its id.
        let is_known = |id: &u32| nodes.is_empty() || is_node[*id as usize];
        let are_ids_words = !nodes.iter().any(|&id| integer(ids.name(id)).is_some());
        let is_by_position = !self.has_text_end && !nodes.is_empty() && (!self.has_ids || are_ids_words);
        let node = |id: u32| {
            let found = match is_by_position {
                true => ids.name(id).parse().ok().and_then(|position: usize| nodes.get(position).copied()),
                false => Some(id).filter(is_known),
            };
            found.map(|id| ids.name(id).as_bytes()).ok_or_else(|| {
                Error::graph(format!(
                    "a link ends at \"{:.60}\", but expected one of the nodes",
                    ids.name(id)
                ))
            })
        };
        links.iter().try_for_each(|&([from, to], weight)| {
            ties.add(Tie::named([node(from)?, node(to)?], weight, self.is_directed))
        })
    }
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
                "nodes" => map.next_value_seed(Items(self, Document::add_node))?,
                "links" | "edges" => {
                    self.links.get_or_insert_with(|| self.ties.memory().empty());
                    map.next_value_seed(Items(self, Document::add_link))?
                }
                "elements" => map.next_value_seed(&mut *self)?,
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Document<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_map(self)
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
