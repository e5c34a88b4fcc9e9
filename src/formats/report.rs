//! What reading a file did.

use std::fmt;

use super::Format;
use crate::options::Spelling;

/// What was read from a file, and what was dropped or merged. It prints as a few lines for a person.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadReport {
    /// The format that the file was read as.
    pub format: Format,
    /// The graph's vertices.
    pub vertices: u64,
    /// The graph's edges.
    pub edges: u64,
    /// The ties in the file, before any was dropped or merged.
    pub ties: u64,
    /// Ties from a vertex to itself, dropped.
    pub loops: u64,
    /// Ties that were given again, merged.
    pub repeats: u64,
    /// Pairs tied in one direction only: dropped if `mutual`, and otherwise kept.
    pub one_way: u64,
    /// Ties below the least weight, dropped.
    pub too_light: u64,
    /// Whether only ties in both directions made edges.
    pub mutual: bool,
    /// Whatever else was skipped or decided, in words that may change between versions.
    pub notes: Vec<String>,
}

impl LoadReport {
    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// What it prints as, with its options as the users of some host write them.
    pub fn spelled(&self, spelling: Spelling) -> String {
        let Self { format, vertices, edges, ties, .. } = self;
        let summary = format!("read {ties} ties as {format}: {vertices} vertices, {edges} edges");
        // A list that gives each edge once has nothing but one-way ties, which is not news.
        let one_way = if !self.mutual && self.one_way == self.edges { 0 } else { self.one_way };
        let counts = [
            (self.loops, "loops dropped"),
            (self.repeats, "repeats merged"),
            (self.too_light, "ties below the least weight dropped"),
            (one_way, if self.mutual { "one-way ties dropped" } else { "one-way ties kept" }),
        ];
        let counts =
            counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{what}: {count}"));
        let notes = self.notes.iter().map(|note| spelling.spell(note));
        counts.chain(notes).fold(summary, |text, line| text + "\n  " + &line)
    }
}

impl fmt::Display for LoadReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Spelling::Plain))
    }
}
