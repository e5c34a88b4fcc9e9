//! What headings say about the columns of an edge list, where the values cannot.

use super::sample::Row;

/// The two ends by their roles. A word for a vertex may follow each.
const ROLES: &str = "source/target source/destination src/dst src/dest src/tgt from/to origin/destination sender/receiver \
    sender/recipient ego/alter follower/followee follower/followed bait/prey citing/cited tail/head u/v startid/endid startnode/endnode";
const VERTICES: &str = "node vertex id name protein gene interactor person user actor character author member friend item entity \
    account player student word country company neighbor neighbour partner contact";
const PEOPLE: &str = "account user person author actor member customer";
const SHARED: &str = "device event item product movie paper club group";
const WEIGHTS: &str = "weight weights combinedscore score strength value count w frequency n rating amount sign correlation similarity";
const OTHERS: &str = "id suid index edge edgeid row year date day time t timestamp onset wave season";

/// Lower case, and only letters and digits.
pub fn plain(heading: &str) -> String {
    heading.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn find(row: &Row, heading: &str) -> Option<usize> {
    let is_alike = |cell: &String| !plain(cell).is_empty() && plain(cell) == plain(heading);
    row.cells.iter().position(|cell| cell == heading).or_else(|| row.cells.iter().position(is_alike))
}

/// Each pair of headings that names the ends, by their roles or as 1 and 2. A row that starts with a number is data.
pub fn ends(row: &Row) -> Vec<[usize; 2]> {
    let cells: Vec<String> = row.cells.iter().take(64).map(|cell| plain(cell)).collect();
    let column = |start: &str, end: &str| cells.iter().position(|cell| cell.strip_prefix(start) == Some(end));
    let by_role = ROLES.split(' ').filter_map(|pair| pair.split_once('/')).filter_map(|(from, to)| {
        ["", "nodeid", "label"]
            .into_iter()
            .chain(VERTICES.split(' '))
            .find_map(|word| column(from, word).zip(column(to, word)))
    });
    let numbered = cells.iter().enumerate().filter_map(|(i, cell)| {
        let marks = [["1", "2", "3"], ["a", "b", "c"]];
        let (stem, [_, second, third]) =
            marks.into_iter().find_map(|marks| Some((cell.strip_suffix(marks[0])?, marks)))?;
        let is_vertex = VERTICES.split(' ').any(|word| stem.starts_with(word) || stem.ends_with(word));
        // With a third, they are the names along a matrix, or a survey's nominations.
        column(stem, second).filter(|_| is_vertex && column(stem, third).is_none()).map(|j| (i, j))
    });
    by_role.chain(numbered).filter(|_| !(0..2).any(|i| row.is_number(i))).map(<[usize; 2]>::from).collect()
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

pub fn is_vertex(heading: &str) -> bool {
    VERTICES.split(' ').chain(ROLES.split([' ', '/'])).any(|word| word == plain(heading))
}

/// Those that R, pandas, Polars, DuckDB and Excel give to a table that has none.
pub fn are_made_up(row: &Row) -> bool {
    let cells = row.cells.iter().skip_while(|cell| is_blank(cell)).map(|cell| plain(cell));
    let two = cells.take(2).collect::<Vec<_>>().join("/");
    "0/1 v1/v2 x1/x2 var1/var2 column0/column1 column1/column2 col0/col1 col1/col2 f0/f1"
        .split(' ')
        .any(|pair| pair == two)
}

/// What pandas and R call a column of row names that had no heading.
pub fn is_blank(heading: &str) -> bool {
    ["", "X", "...1", "Unnamed: 0"].contains(&heading)
}

/// Whether a row that does not name the ends still reads as headings.
pub fn are_likely(row: &Row) -> bool {
    let (first, second) = (row.cell(0), row.cell(1));
    are_made_up(row)
        || matches!((first, second), ("i", "j"))
        || (is_vertex(first) && is_vertex(second.trim_end_matches('1')))
        || are_two_kinds(first, second)
        || find(row, "weight").is_some()
}

/// Such as "account" and "device": one word for people, and one for something that they share.
pub fn are_two_kinds(first: &str, second: &str) -> bool {
    let is =
        |heading, words: &str| words.split(' ').any(|word| plain(heading).trim_end_matches("id") == word);
    (is(first, PEOPLE) && is(second, SHARED)) || (is(first, SHARED) && is(second, PEOPLE))
}

pub fn is_no_vertex(heading: &str) -> bool {
    OTHERS.split(' ').chain(WEIGHTS.split(' ')).any(|word| word == plain(heading))
}

/// The columns that are headed as weights, the likeliest first.
pub fn weights(row: &Row) -> impl Iterator<Item = usize> {
    let ends_so = |word| row.cells.iter().position(|cell| plain(cell).ends_with(word));
    let loose = ["weight", "score", "rating", "amount"].into_iter().filter_map(ends_so);
    WEIGHTS.split(' ').filter_map(|name| find(row, name)).chain(loose)
}
