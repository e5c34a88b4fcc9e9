//! What only the whole of an edge list can settle: whether its first row is a tie, and whether each row is one.

use crate::control::Control;
use crate::error::{Error, Result};
use crate::formats::lines::{Line, cell_value, error_at};
use crate::formats::table::{Columns, Row};
use crate::formats::ties::{Tie, Ties};
use crate::formats::{Loaded, Reader};
use crate::graph::{Graph, VertexName};

const HEADER: &str = "pass `header=true` to skip it, or `header=false` if it is a tie";

#[derive(Default)]
pub struct Doubts {
    /// The line and ends of a first row that nothing has shown to be headings or a tie.
    pub first_row: Option<(u64, [String; 2])>,
    /// Whether its names are as long as those under them.
    is_like_next: bool,
    /// The flags that leave out the rows in which some column has a 0, and the share of those rows.
    zeros: Option<(String, f64)>,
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
    let ids =
        if edges >= 3 && (rows == edges || Some(rows) == edges.checked_mul(2)) { ties.ids()? } else { None };
    if let Some(ids @ &[least @ (0..), .., most]) = ids.as_deref() {
        let is_vertex = |number: u64| ids.binary_search(&(number as i64)).is_ok();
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
    pub fn new(columns: &Columns, options: &Reader) -> Result<Self> {
        let mut zeros = zeros(columns).filter(|_| options.min_weight.is_none());
        // A projection would not show that every pair was listed.
        if let Some((flags, _)) = zeros.take_if(|_| options.two_mode).filter(|(_, share)| *share >= 0.2) {
            return Err(zeros_may_be_no_ties(&flags));
        }
        let ends = |row: &Row| columns.ends.map(|end| row.cell(end).to_owned());
        let lengths = |i: usize| columns.data.get(i).map(|row| ends(row).map(|end| end.len()));
        let is_open = columns.heading.is_none() && options.header.is_none() && !options.two_mode;
        let first_row = columns.data.first().filter(|_| is_open).map(|row| (row.line, ends(row)));
        Ok(Self { first_row, is_like_next: lengths(0) == lengths(1), zeros })
    }

    pub fn settle(&self, loaded: &mut Loaded, control: &Control) -> Result<()> {
        let Loaded { graph, report } = loaded;
        if let Some((flags, share)) = &self.zeros {
            let (pairs, largest) = pairs_within_components(graph, control)?;
            let density = graph.edge_count() as f64 / pairs.max(1) as f64;
            if largest >= 4 && (density == 1.0 || (density >= 0.75 && *share >= 1.0 / 3.0)) {
                return Err(zeros_may_be_no_ties(flags));
            }
        }
        let Some((line, names)) = &self.first_row else { return Ok(()) };
        let is_alone =
            |vertex: u32| matches!(graph.neighbors(vertex), &[other] if graph.neighbors(other).len() == 1);
        let Some(first) =
            graph.find(&names[0]).ok().filter(|&vertex| is_alone(vertex) && report.repeats == 0)
        else {
            return Ok(());
        };
        // Sizes that do not agree with the rest are still above all its ids.
        let is_odd = match (graph.name(first), graph.name(graph.vertex_count() - 1)) {
            (VertexName::Id(_), VertexName::Id(last)) => {
                first + 2 == graph.vertex_count() && last >= 20 && names[1] == last.to_string()
            }
            _ => !self.is_like_next,
        };
        if is_odd
            && graph.edge_count() > 5
            && (0..graph.vertex_count()).filter(|&vertex| is_alone(vertex)).count() == 2
        {
            return Err(error_at(
                *line,
                format_args!("only this row's ends never come again, so it may be headings; {HEADER}"),
            ));
        } else if is_odd || matches!(graph.name(first), VertexName::Text(_)) {
            report.note(format!("no header: line {line} is the first tie (`header=true` skips it)"));
        }
        Ok(())
    }
}

fn zeros_may_be_no_ties(flags: &str) -> Error {
    Error::graph(format!(
        "this lists every pair, and a 0 may mean that there is no tie; pass {flags} to leave those rows out, or `min_weight=0` to keep them"
    ))
}

/// For the column of weights, or without one for any other, if it has values of which some are 0 or empty.
fn zeros(columns: &Columns) -> Option<(String, f64)> {
    let mut others =
        (0..64).filter(|i| columns.weight.map_or(!columns.ends.contains(i), |weight| weight == *i));
    others.find_map(|i| {
        let values: Vec<f64> =
            columns.data.iter().map(|row| cell_value(row.cell(i).as_bytes())).collect::<Option<_>>()?;
        let least = values.iter().copied().filter(|&value| value > 0.0).reduce(f64::min)?;
        let share = values.iter().filter(|&&value| value == 0.0).count() as f64 / values.len() as f64;
        let flags = format!(
            "`min_weight={}` `weight_column={}`",
            if least.fract() == 0.0 { "1" } else { "1e-300" },
            i + 1
        );
        (share > 0.0).then_some((flags, share))
    })
}

/// Also the size of the largest component.
fn pairs_within_components(graph: &Graph, control: &Control) -> Result<(u64, u64)> {
    let mut is_seen = control.memory.zeroed::<bool>(graph.vertex_count() as usize)?;
    let (mut open, mut pace, mut pairs, mut largest) = (control.memory.empty(), control.pace(), 0, 0);
    for start in 0..graph.vertex_count() {
        let (mut size, mut reached) = (0, &[start][..]);
        loop {
            open.extend(
                reached
                    .iter()
                    .copied()
                    .filter(|&vertex| !std::mem::replace(&mut is_seen[vertex as usize], true)),
            )?;
            pace.tick(reached.len())?;
            let Some(vertex) = open.pop() else { break };
            (pairs, size, reached) = (pairs + size, size + 1, graph.neighbors(vertex));
        }
        largest = largest.max(size);
    }
    Ok((pairs, largest))
}
