//! METIS: `VERTICES EDGES [FORMAT [WEIGHTS]]`, then a line of neighbours for each vertex. An empty
//! line is a vertex that has none.

use super::lines::{Line, Lines, error_at, whole_number};
use super::ties::{Tie, Ties};
use crate::error::Result;

const HINT: &str = "if this is no METIS file, pass `format=edge-list`";

struct Header {
    vertices: u64,
    edges: u64,
    /// How many numbers describe a vertex before its neighbours.
    skipped: usize,
    has_weights: bool,
}

impl Header {
    fn new(line: Line) -> Option<Self> {
        let numbers: Vec<u64> = line.words().take(5).map(whole_number).collect::<Option<_>>()?;
        let (&[vertices, edges], rest) = numbers.split_first_chunk().filter(|(_, rest)| rest.len() <= 2)?;
        let (format, weights) = (
            rest.first().map_or(0, |&format| format),
            rest.get(1).map_or(1, |&weights| weights.clamp(1, 1000)),
        );
        let skipped = (format / 100 + format / 10 % 10 * weights) as usize;
        [0, 1, 10, 11, 100, 101, 110, 111].contains(&format).then_some(Self {
            vertices,
            edges,
            skipped,
            has_weights: format % 10 == 1,
        })
    }
}

/// METIS has no signature, so this goes by whether the lines bear the first one out.
pub fn resembles(lines: &Lines, is_named_so: bool) -> bool {
    let mut rows = lines.head().filter(|line| !line.is_comment()).skip_while(|line| !line.has_content());
    let Some((first, header)) = rows.next().and_then(|line| Some((line, Header::new(line)?))) else {
        return false;
    };
    let width = first.words().count();
    let is_even = rows.clone().all(|line| [0, width].contains(&line.words().count()));
    if is_even && !is_named_so {
        return false;
    }
    let (mut vertices, mut arcs, mut widths) = (0, 0, std::collections::BTreeSet::new());
    for (vertex, line) in (1..).zip(rows).filter(|(_, line)| line.has_content()) {
        let neighbors = line.words().skip(header.skipped).step_by(1 + usize::from(header.has_weights));
        if !neighbors.clone().all(|word| line.vertex(header.vertices, Some(word)).is_ok()) {
            return is_named_so && !is_even;
        }
        (vertices, arcs) = (vertex, arcs + neighbors.count() as u64);
        widths.insert(line.words().count());
    }
    let adds_up =
        lines.head_is_all() && vertices <= header.vertices && Some(arcs) == header.edges.checked_mul(2);
    adds_up || (is_named_so && !is_even) || (widths.len() > 3 && vertices <= header.vertices)
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let (header, header_line) = loop {
        let Some(line) = lines.next()? else { return Err(lines.ended("\"VERTICES EDGES\"")) };
        if line.has_content() {
            ties.declare(line, line.words().next())?;
            break (
                Header::new(line)
                    .ok_or_else(|| line.expected("\"VERTICES EDGES [FORMAT]\"", Some(line.text)))?,
                line.number,
            );
        }
    };
    // Each edge is listed from both ends, so a sum that is odd in its ends cancels out.
    let (mut vertex, mut imbalance) = (0, 0u64);
    let mark = |from: u64, to: u64| fastrand::Rng::with_seed(from << 32 | to).u64(..);
    while let Some(line) = lines.next()? {
        vertex += u64::from(!line.is_comment());
        if !line.has_content() {
            continue;
        } else if vertex > header.vertices {
            return Err(
                line.error(format_args!("expected only {} lines of neighbours; {HINT}", header.vertices))
            );
        }
        let mut words = line.words().skip(header.skipped);
        while let Some(word) = words.next() {
            let neighbor = line.vertex(header.vertices, Some(word))?;
            let weight = header.has_weights.then(|| line.weight(words.next())).transpose()?;
            ties.add(Tie::between(vertex, neighbor, weight, true))?;
            imbalance = imbalance.wrapping_add(mark(vertex, neighbor)).wrapping_sub(mark(neighbor, vertex));
        }
    }
    let (Header { vertices, edges, .. }, arcs) = (header, ties.report.ties);
    if Some(arcs) != edges.checked_mul(2) {
        let found = format!(
            "{edges} edges, each listed twice, on {vertices} lines, and found {arcs} entries on {vertex}"
        );
        return Err(lines.ended(format_args!("{found}; {HINT}")));
    } else if imbalance != 0 {
        return Err(error_at(
            header_line,
            "expected each edge to be listed from both its ends; an empty line counts as a vertex",
        ));
    }
    Ok(())
}
