//! What only the whole of an edge list can settle: whether its first row is a tie.

use crate::error::Result;
use crate::formats::lines::{Line, error_at};
use crate::formats::table::{Columns, Row};
use crate::formats::ties::{Tie, Ties};
use crate::formats::{Loaded, Reader};
use crate::graph::VertexName;

const HEADER: &str = "pass `header=true` to skip it, or `header=false` if it is a tie";

#[derive(Default)]
pub struct Doubts {
    /// The line and ends of a first row that nothing has shown to be headings or a tie.
    pub first_row: Option<(u64, [String; 2])>,
    /// Whether its names are as long as those under them.
    is_like_next: bool,
}

/// A first row of two numbers has been kept back while the rest was read. It is the numbers of vertices
/// and edges if the rest bears both out, and is otherwise added as a tie.
pub fn settle_sizes(
    line: Line,
    [vertices, edges]: [u64; 2],
    is_directed: bool,
    ties: &mut Ties,
) -> Result<()> {
    let rows = ties.report.ties;
    let may_fit = edges >= 3 && (rows == edges || Some(rows) == edges.checked_mul(2));
    let mut ids =
        ties.memory().collect(ties.collector.small_ids().filter(|_| may_fit).into_iter().flatten())?;
    ties.pace.sort_by(&mut ids, &Ord::cmp)?;
    ids.dedup();
    if let [least, .., most] = ids[..] {
        let is_vertex = |number: u64| u32::try_from(number).is_ok_and(|id| ids.binary_search(&id).is_ok());
        // A larger number leaves some vertices without an edge. In a small file that could be chance.
        let fits = [ids.len() as u64, most as u64, most as u64 + 1].contains(&vertices)
            || (vertices > most as u64 && edges >= 10);
        // Among scattered ids, a few rows would hardly name both numbers by chance.
        let is_dense = ids.len() as u64 >= vertices / 2;
        if fits && !(is_vertex(vertices) && is_vertex(edges)) {
            ties.report.note(format!("skipped the numbers of vertices and edges on line {}", line.number));
            if vertices >= most as u64 && least <= 1 {
                ties.declared =
                    (vertices.saturating_sub(u64::from(least == 0 && vertices > most as u64)), line.number);
            }
            return Ok(());
        } else if (fits && is_dense && edges >= 4) || edges >= 20 {
            return Err(line.error(format_args!("this may be the numbers of vertices and edges; {HEADER}")));
        }
    }
    ties.add(Tie::between(vertices, edges, None, is_directed))
}

impl Doubts {
    pub fn new(columns: &Columns, data: &[Row], options: &Reader) -> Self {
        let ends = |row: &Row| columns.ends.map(|end| row.cell(end).to_owned());
        let lengths = |i: usize| data.get(i).map(|row| ends(row).map(|end| end.len()));
        let is_open = columns.heading.is_none() && options.header.is_none();
        let first_row = data.first().filter(|_| is_open).map(|row| (row.line, ends(row)));
        Self { first_row, is_like_next: lengths(0) == lengths(1) }
    }

    pub fn settle(&self, Loaded { graph, report }: &mut Loaded) -> Result<()> {
        let Some((line, names)) = &self.first_row else { return Ok(()) };
        // Whether the vertex is in one tie, whose other end is in no other.
        let is_alone = |vertex: u32| match graph.items() {
            Some(_) => matches!(graph.items_of(vertex), &[item] if graph.degree_of_item(item) == 1),
            None => matches!(graph.neighbors(vertex), &[other] if graph.neighbors(other).len() == 1),
        };
        let Some(first) = graph.find(&names[0]).ok().filter(|&vertex| is_alone(vertex)) else {
            return Ok(());
        };
        // Sizes that do not agree with the rest are still above all its ids.
        let is_odd = match (graph.name(first), graph.name(graph.vertex_count() - 1)) {
            (VertexName::Id(_), VertexName::Id(last)) => {
                first + 2 == graph.vertex_count() && last >= 20 && names[1] == last.to_string()
            }
            _ => !self.is_like_next,
        };
        let alone = (0..graph.vertex_count()).filter(|&vertex| is_alone(vertex)).count() as u64;
        if is_odd && report.ties > 5 && 2 * alone <= report.ties.max(4) {
            return Err(error_at(
                *line,
                format_args!("this row's ends never come again, so it may be headings; {HEADER}"),
            ));
        } else if is_odd || matches!(graph.name(first), VertexName::Text(_)) {
            report.note(format!("no header: line {line} is the first tie (`header=true` skips it)"));
        }
        Ok(())
    }
}
