//! What people call the columns of an edge list.

use super::sample::Row;

const PAIRS: &[[&str; 2]] = &[
    ["source", "target"],
    ["source", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["from", "to"],
    ["origin", "destination"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["ego", "alter"],
    ["follower", "followee"],
    ["follower", "followed"],
    ["bait", "prey"],
    ["citing", "cited"],
    ["startid", "endid"],
    ["startnode", "endnode"],
];
/// What R, Excel and mathematicians call two columns that have no better names.
const DEFAULTS: &[[&str; 2]] =
    &[["v1", "v2"], ["x1", "x2"], ["var1", "var2"], ["column1", "column2"], ["col1", "col2"], ["u", "v"]];
const NOT_VERTICES: &[&str] =
    &["", "id", "suid", "index", "edge", "edgeid", "row", "year", "date", "time", "timestamp"];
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

/// The columns of the two ends, if the row names them.
pub fn ends(row: &Row) -> Option<[usize; 2]> {
    all_ends(row).first().copied()
}

/// Each pair of headings that could name the ends. A row with a number is data or prose.
pub fn all_ends(row: &Row) -> Vec<[usize; 2]> {
    if row.cells.len() < 2 || (0..row.cells.len().min(64)).any(|i| row.is_number(i)) {
        return vec![];
    }
    let cells: Vec<String> = row.cells.iter().take(64).map(|cell| plain(cell)).collect();
    let column = |start: &str, end: &str| cells.iter().position(|cell| cell.strip_prefix(start) == Some(end));
    let suffixes = || ["", "nodeid", "label"].iter().chain(THINGS);
    let named = PAIRS
        .iter()
        .filter_map(|[from, to]| suffixes().find_map(|suffix| column(from, suffix).zip(column(to, suffix))));
    let numbered = cells.iter().enumerate().find_map(|(i, cell)| {
        let marks = [["1", "2", "3"], ["a", "b", "c"]];
        let (stem, [_, second, third]) =
            marks.into_iter().find_map(|marks| Some((cell.strip_suffix(marks[0])?, marks)))?;
        let is_thing = THINGS.iter().any(|thing| stem.starts_with(thing) || stem.ends_with(thing));
        // With a third, they are the names along a matrix.
        column(stem, second).filter(|_| is_thing && column(stem, third).is_none()).map(|j| (i, j))
    });
    named.chain(numbered).map(<[usize; 2]>::from).collect()
}

/// Whether a cell suggests that `heading` is only the first of some vertices, as node7 does of node1.
pub fn is_like(heading: &str, cell: &str) -> bool {
    let Some((last_at, last)) = heading.char_indices().last() else { return false };
    cell.strip_prefix(&heading[..last_at]).is_some_and(|rest| match last {
        '1' | '2' => rest.parse::<u64>().is_ok(),
        'a' | 'b' | 'A' | 'B' => rest.len() == 1 && last_at > 0,
        _ => false,
    })
}

/// Whether a row that does not name the ends still reads as headings.
pub fn are_likely(row: &Row) -> bool {
    let two = [plain(row.cell(0)), plain(row.cell(1))];
    let is_thing = |cell: &String| THINGS.iter().chain(PAIRS.as_flattened()).any(|thing| thing == cell);
    two.iter().all(is_thing) || DEFAULTS.iter().any(|pair| *pair == two) || find(row, "weight").is_some()
}

pub fn is_no_vertex(heading: &str) -> bool {
    NOT_VERTICES.iter().chain(WEIGHTS).any(|known| *known == plain(heading))
}

pub fn weight(row: &Row) -> Option<usize> {
    WEIGHTS.iter().find_map(|name| find(row, name))
}
