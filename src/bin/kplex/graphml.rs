//! The graph with each vertex's figures as attributes, so that a drawing program can colour it.

use kplex::{Graph, VertexCounts};

use crate::failure::Failure;
use crate::records::Records;

const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="label" for="node" attr.name="label" attr.type="string"/>
  <key id="plexes" for="node" attr.name="plexes" attr.type="long"/>
  <key id="largest" for="node" attr.name="largest" attr.type="int"/>
  <graph edgedefault="undirected">"#;

pub fn write(graph: &Graph, counts: &VertexCounts, mut out: Records) -> Result<(), Failure> {
    let id = |vertex: u32| escape(&graph.name(vertex).to_string());
    out.line(OPENING)?;
    for (vertex, (plexes, largest)) in
        (0..graph.vertex_count()).zip(counts.plexes.iter().zip(&counts.largest))
    {
        let id = id(vertex);
        out.append(&format!(r#"    <node id="{id}"><data key="label">{id}</data>"#));
        out.line(&format!(
            r#"<data key="plexes">{plexes}</data><data key="largest">{largest}</data></node>"#
        ))?;
    }
    for source in 0..graph.vertex_count() {
        for &target in graph.neighbors(source).iter().filter(|&&target| target > source) {
            out.line(&format!(r#"    <edge source="{}" target="{}"/>"#, id(source), id(target)))?;
        }
    }
    out.line("  </graph>\n</graphml>")?;
    out.flush()
}

/// XML has no way to write most control characters, so those are spelled out.
fn escape(name: &str) -> String {
    let mut escaped = String::new();
    for character in name.chars() {
        match character {
            '<' | '>' | '&' | '"' | '\t' | '\n' | '\r' => escaped += &format!("&#{};", u32::from(character)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_unicode()),
            _ => escaped.push(character),
        }
    }
    escaped
}
