//! What people call the columns of an edge list.

use super::sample::Row;

const SOURCES: &[&str] = &["source", "from", "src", "sender", "ego", "origin", "follower", "bait", "citing"];
const TARGETS: &[&str] = &[
    "target",
    "to",
    "dst",
    "dest",
    "destination",
    "tgt",
    "receiver",
    "recipient",
    "alter",
    "followee",
    "followed",
    "prey",
    "cited",
];
/// What a vertex is called. With 1 and 2 or A and B after it, one of these names the two ends.
const THINGS: &[&str] = &[
    "node",
    "vertex",
    "id",
    "name",
    "protein",
    "gene",
    "interactor",
    "person",
    "user",
    "actor",
    "character",
    "author",
    "member",
    "friend",
    "item",
    "entity",
    "account",
    "player",
    "student",
    "word",
    "country",
    "company",
    "neighbor",
    "neighbour",
    "partner",
    "contact",
];
const WEIGHTS: &[&str] =
    &["weight", "weights", "combinedscore", "score", "strength", "value", "count", "w", "frequency", "n"];

/// Lower case, and only letters and digits.
pub fn plain(heading: &str) -> String {
    heading.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn find(row: &Row, heading: &str) -> Option<usize> {
    row.cells.iter().position(|cell| cell == heading).or_else(|| {
        row.cells.iter().position(|cell| !plain(cell).is_empty() && plain(cell) == plain(heading))
    })
}

/// The first of the `names` that a column has, on its own or followed by such as "id".
fn find_any(cells: &[String], names: &[&str]) -> Option<usize> {
    let mut spellings = ["", "id", "node", "nodeid", "name", "label"]
        .iter()
        .flat_map(|suffix| names.iter().map(move |name| (name, suffix)));
    spellings.find_map(|(name, suffix)| cells.iter().position(|cell| cell.strip_prefix(name) == Some(suffix)))
}

/// The columns of the two ends, if the row names them.
pub fn ends(row: &Row) -> Option<[usize; 2]> {
    let cells: Vec<String> = row.cells.iter().take(64).map(|cell| plain(cell)).collect();
    let named = find_any(&cells, SOURCES).zip(find_any(&cells, TARGETS));
    let numbered = || {
        cells.iter().enumerate().find_map(|(i, cell)| {
            let (stem, other) = [("1", "2"), ("a", "b")]
                .into_iter()
                .find_map(|(first, other)| Some((cell.strip_suffix(first)?, other)))?;
            let j = cells.iter().position(|cell| cell.strip_prefix(stem) == Some(other))?;
            // With a third, they are the names along a matrix.
            let has_third = cells.iter().any(|cell| matches!(cell.strip_prefix(stem), Some("3" | "c")));
            (!has_third && THINGS.iter().any(|thing| stem.starts_with(thing) || stem.ends_with(thing)))
                .then_some((i, j))
        })
    };
    named.or_else(numbered).map(<[usize; 2]>::from)
}

/// Whether a cell suggests that `heading` is only the first of some vertices, as node7 does of node1.
pub fn is_like(heading: &str, cell: &str) -> bool {
    let stem = |text: &str| plain(text).trim_end_matches(char::is_numeric).to_owned();
    let is_lettered = plain(heading).ends_with(['a', 'b'])
        && cell.len() == heading.len()
        && heading.get(..heading.len() - 1).is_some_and(|stem| cell.starts_with(stem));
    is_lettered
        || (heading.ends_with(char::is_numeric)
            && cell.ends_with(char::is_numeric)
            && stem(heading) == stem(cell))
}

pub fn is_thing(cell: &str) -> bool {
    [THINGS, SOURCES, TARGETS].concat().contains(&&*plain(cell))
}

pub fn weight(row: &Row) -> Option<usize> {
    WEIGHTS.iter().find_map(|name| find(row, name))
}
