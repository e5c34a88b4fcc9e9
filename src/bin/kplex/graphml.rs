//! The graph with each vertex's figures as attributes, so that a drawing program can colour it.

use kplex::questions::Table;
use kplex::{Graph, Group};

use crate::failure::Failure;
use crate::records::Records;
use crate::xml::escape;

/// The table is that of `vertices`.
pub fn write_counts(graph: &Graph, table: &Table) -> Result<(), Failure> {
    let values = |vertex: usize| [1, 2].map(|column| table.columns[column].as_integers()[vertex].to_string());
    write(graph, [("plexes", "long"), ("largest", "int")], values, false)
}

/// `group` and `role` are those of a vertex's first group, or 0 and "none". That is "unknown" while
/// there may be more groups. `groups` has all its groups.
pub fn write_groups<'a>(
    graph: &Graph,
    groups: impl Iterator<Item = Group<'a>>,
    is_partial: bool,
) -> Result<(), Failure> {
    let numbered = (1..)
        .zip(groups)
        .flat_map(|(number, group)| group.roles().map(move |(vertex, role)| (vertex as usize, number, role)));
    let mut memberships: Vec<(usize, u64, usize)> = numbered.collect();
    memberships.sort_unstable();
    let values = |vertex: usize| {
        let [start, end] =
            [vertex, vertex + 1].map(|vertex| memberships.partition_point(|row| row.0 < vertex));
        let (group, role) = memberships[start..end]
            .first()
            .map_or((0, if is_partial { "unknown" } else { "none" }), |row| (row.1, Group::ROLES[row.2]));
        let all: Vec<String> = memberships[start..end].iter().map(|row| row.1.to_string()).collect();
        [group.to_string(), role.into(), all.join(" ")]
    };
    write(graph, [("group", "int"), ("role", "string"), ("groups", "string")], values, is_partial)
}

fn write<const N: usize>(
    graph: &Graph,
    keys: [(&str, &str); N],
    values: impl Fn(usize) -> [String; N],
    is_partial: bool,
) -> Result<(), Failure> {
    let mut out = Records::new();
    let id = |vertex: u32| escape(&graph.name(vertex).to_string());
    out.line(r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    out.line(r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    for (key, kind) in [("label", "string")].iter().chain(&keys) {
        out.line(&format!(r#"  <key id="{key}" for="node" attr.name="{key}" attr.type="{kind}"/>"#))?;
    }
    if graph.weights().is_some() {
        out.line(r#"  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>"#)?;
    }
    if is_partial {
        out.line(r#"  <key id="partial" for="graph" attr.name="partial" attr.type="boolean"/>"#)?;
    }
    out.line(r#"  <graph edgedefault="undirected">"#)?;
    if is_partial {
        out.line(r#"    <data key="partial">true</data>"#)?;
    }
    for vertex in 0..graph.vertex_count() {
        let id = id(vertex);
        out.append(&format!(r#"    <node id="{id}"><data key="label">{id}</data>"#));
        for ((key, _), value) in
            keys.iter().zip(values(vertex as usize)).filter(|(_, value)| !value.is_empty())
        {
            out.append(&format!(r#"<data key="{key}">{value}</data>"#));
        }
        out.line("</node>")?;
    }
    let mut weights = graph.weights().into_iter().flatten();
    for source in 0..graph.vertex_count() {
        for &target in graph.neighbors(source).iter().filter(|&&target| target > source) {
            let rest = weights
                .next()
                .map_or("/>".into(), |weight| format!(r#"><data key="weight">{weight:?}</data></edge>"#));
            out.line(&format!(r#"    <edge source="{}" target="{}"{rest}"#, id(source), id(target)))?;
        }
    }
    out.line("  </graph>\n</graphml>")?;
    out.flush()
}
