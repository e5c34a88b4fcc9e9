//! The tables of the questions that give figures.

use super::{Column, NO_VERTEX, Table};
use crate::error::{Answer, Result};
use crate::run::Run;
use crate::{Estimate, Pairs, Sets, Spelling, Verdict, VertexCounts, analysis};

pub fn count(run: &Run, _: &Sets) -> Result<Answer<Table>> {
    analysis::count::count(run)?.try_map(|count| Table::new(1, [Column::integers([count])?]))
}

pub fn sizes(run: &Run, _: &Sets) -> Result<Answer<Table>> {
    analysis::sizes::sizes(run)?.try_map(|counts| {
        let occurring = (0..).zip(counts.iter().copied()).filter(|&(_, count)| count > 0);
        let (sizes, counts) = (occurring.clone().map(|row| row.0), occurring.clone().map(|row| row.1));
        Table::new(occurring.count(), [Column::integers(sizes)?, Column::integers(counts)?])
    })
}

pub fn vertices(run: &Run, _: &Sets) -> Result<Answer<Table>> {
    analysis::vertices::vertex_counts(run)?.try_map(|VertexCounts { plexes, largest }| {
        let (rows, largest) = (plexes.len(), Column::integers(largest.into_iter().map(u64::from))?);
        Table::new(rows, [Column::numbers(0..rows as u32)?, Column::Integers(plexes), largest])
    })
}

pub fn pairs(run: &Run, _: &Sets) -> Result<Answer<Table>> {
    analysis::pairs::pairs(run)?.try_map(|Pairs { first, second, plexes }| {
        Table::new(plexes.len(), [Column::Numbers(first), Column::Numbers(second), Column::Integers(plexes)])
    })
}

pub fn estimate(run: &Run, _: &Sets) -> Result<Answer<Table>> {
    analysis::estimate::estimate(run)?.try_map(|Estimate { count, seconds }| {
        let figures = [count.likely, count.low, count.high, seconds.likely, seconds.low, seconds.high];
        Table::new(1, figures.map(|figure| Column::Reals(vec![figure])))
    })
}

pub fn verdicts(run: &Run, sets: &Sets) -> Result<Answer<Table>> {
    analysis::check::check(run, sets)?.try_map(|verdicts| {
        let rows = verdicts.iter().map(|&verdict| match verdict {
            Verdict::Maximal => (0, NO_VERTEX),
            Verdict::Extendable(vertex) => (1, vertex),
            Verdict::NotAPlex(member) => (2, member),
        });
        let (words, vertices) = (rows.clone().map(|row| row.0), rows.map(|row| row.1));
        let ids = Column::integers(1..=verdicts.len() as u64)?;
        Table::new(verdicts.len(), [ids, Column::numbers(words)?, Column::numbers(vertices)?])
    })
}

pub fn report(run: &Run, _: &Sets) -> Result<Answer<Table>> {
    let (graph, dropped) = (&run.graph, run.graph.dropped());
    let counts = [
        (dropped.loops, "loops dropped"),
        (dropped.repeats, "repeats merged"),
        (dropped.too_light, "light ties dropped"),
    ];
    let counts =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{what}: {count}"));
    let size = format!("{} vertices, {} edges", graph.vertex_count(), graph.edge_count());
    let notes = graph.notes().iter().map(|note| Spelling::Plain.spell(note));
    let lines: Vec<_> = [size].into_iter().chain(counts).chain(notes).collect();
    Table::new(lines.len(), [Column::integers(1..=lines.len() as u64)?, Column::texts(&lines)?])
        .map(Answer::Whole)
}
