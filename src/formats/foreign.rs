//! Formats that we do not read, but that would pass for an edge list.

use std::collections::BTreeSet;

use super::lines::{Line, Lines, number};
use crate::error::{Error, Result};

const IGRAPH: &str = "read it with igraph's Read_Lgl, and save it with write_graphml";
const GEPHI: &str = "open it in Gephi, and export it as GEXF";

pub fn refuse(lines: &Lines, extension: &str) -> Result<()> {
    let all: Vec<Line> = lines.head().filter(|line| !line.text.trim_ascii().is_empty()).take(2000).collect();
    let rows: Vec<Line> = all.iter().copied().filter(|line| !line.is_comment()).collect();
    let Some(&first) = rows.first() else { return Ok(()) };
    let any_starts =
        |starts: &[&str]| rows.iter().any(|line| starts.iter().any(|start| line.starts_with(start)));
    let (name, remedy) = if extension == "lgl" || is_lgl(&all) {
        ("LGL", IGRAPH)
    } else if any_starts(&["nodedef>", "edgedef>"]) {
        ("GDF", GEPHI)
    } else if any_starts(&["*node data", "*node properties", "*tie data"]) {
        ("VNA", GEPHI)
    } else if extension == "tgf" || is_tgf(&all) {
        ("TGF", "open it in yEd, and save it as GraphML")
    } else if is_dot(&rows) {
        ("DOT", "convert it with Graphviz's gv2gml")
    } else if first.starts_with(">>graph6<<")
        || first.starts_with(">>digraph6<<")
        || rows.iter().all(is_graph6)
    {
        ("graph6", "read it with networkx's read_graph6, and save it with write_graphml")
    } else if first.starts_with(">>sparse6<<") || rows.iter().all(is_sparse6) {
        ("sparse6", "read it with networkx's read_sparse6, and save it with write_graphml")
    } else if is_tuples(first.text.trim_ascii()) {
        ("a list of tuples in brackets", "take the brackets out, and put each pair on a line of its own")
    } else {
        return Ok(());
    };
    Err(Error::graph(format!(
        "this is {name}, which is not read: {remedy}; if it is not, pass `format=edge-list`"
    )))
}

/// "# a", and under it a neighbour of a on each line, perhaps with a weight.
fn is_lgl(lines: &[Line]) -> bool {
    let (mut sources, mut targets, mut source) = (BTreeSet::new(), BTreeSet::new(), None);
    for line in lines {
        match line.words().take(3).collect::<Vec<_>>()[..] {
            [b"#", name] => source = Some(name),
            [name, ref weight @ ..] if source.is_some_and(|source| source != name) && weight.len() < 2 => {
                if !weight.iter().all(|word| number(word).is_some()) {
                    return false;
                }
                targets.insert(name);
            }
            _ => return false,
        }
        sources.extend(source);
    }
    !sources.is_disjoint(&targets)
}

/// The nodes, each once, then a line "#", and edges between those nodes.
fn is_tgf(lines: &[Line]) -> bool {
    let Some(mark) = lines.iter().position(|line| line.text.trim_ascii() == b"#") else { return false };
    let nodes: BTreeSet<_> = lines[..mark].iter().filter_map(|line| line.words().next()).collect();
    let is_edge = |line: &Line| line.words().take(2).filter(|end| nodes.contains(end)).count() == 2;
    nodes.len() == mark && lines.len() > mark + 1 && lines[mark + 1..].iter().all(is_edge)
}

fn is_dot(rows: &[Line]) -> bool {
    rows.iter().enumerate().take(50).any(|(i, line)| {
        let mut parts = line.text.split(|&byte| byte == b'{');
        let mut words = Line { text: parts.next().unwrap_or_default(), ..*line }.words();
        let keyword = words.find(|word| !word.eq_ignore_ascii_case(b"strict")).unwrap_or_default();
        let opens =
            parts.next().map_or(rows.get(i + 1).is_some_and(|next| next.starts_with("{")), |inside| {
                !matches!(inside, [b'}' | b'\'', ..])
            });
        opens && [&b"graph"[..], b"digraph"].iter().any(|known| keyword.eq_ignore_ascii_case(known))
    })
}

fn is_six_bits(text: &[u8]) -> bool {
    text.iter().all(|byte| (63..=126).contains(byte))
}

/// The first bytes give the number of vertices, and so the length.
fn is_graph6(line: &Line) -> bool {
    let (size, bits) = match line.text.trim_ascii() {
        text if !is_six_bits(text) => return false,
        [b'~', rest @ ..] => rest.split_at(rest.len().min(3)),
        text => text.split_at(1),
    };
    let vertices = size.iter().fold(0, |number, byte| number << 6 | u64::from(byte - 63));
    bits.len() as u64 == (vertices * vertices.saturating_sub(1) / 2).div_ceil(6)
}

fn is_sparse6(line: &Line) -> bool {
    line.text.trim_ascii().strip_prefix(b":").is_some_and(is_six_bits)
}

/// A name may be in brackets too, as in "(0, 1)\t(1, 1)". So one pair of them must hold the whole row,
/// or a comma must come between two.
fn is_tuples(row: &[u8]) -> bool {
    let close = match row {
        [b'['] | [b'[' | b'{' | b'(', b'[' | b'(' | b'{' | b' ', ..] => return true,
        [b'(', ..] => b')',
        [b'[', ..] => b']',
        [b'{', ..] => b'}',
        _ => return false,
    };
    let Some(end) = memchr::memchr(close, row) else { return false };
    matches!(row[end + 1..], [] | [b',' | b';']) || (row[..end].contains(&b',') && row[end + 1] == b',')
}
