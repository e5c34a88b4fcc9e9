//! Matrix Market: a banner, a line of sizes, and the entries. One that is zero is no tie.

use super::TWO_MODE;
use super::lines::{Line, Lines};
use super::ties::{Tie, Ties};
use crate::error::Result;

const SIZES: &str = "the sizes \"ROWS COLUMNS ENTRIES\" (for a plain edge list, pass `format=edge-list`)";

#[derive(Default)]
struct Banner {
    is_array: bool,
    is_pattern: bool,
    is_complex: bool,
    is_symmetric: bool,
    is_skew: bool,
}

impl Banner {
    fn new(line: Line) -> Self {
        let has = |wanted: &str| line.words().any(|word| word.eq_ignore_ascii_case(wanted.as_bytes()));
        let is_skew = has("skew-symmetric");
        let is_symmetric = is_skew || has("symmetric") || has("hermitian");
        Self {
            is_array: has("array"),
            is_pattern: has("pattern"),
            is_complex: has("complex"),
            is_symmetric,
            is_skew,
        }
    }
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let mut banner = None;
    let ([rows, columns], entries) = loop {
        let Some(line) = lines.next()? else { return Err(lines.ended(SIZES)) };
        if line.starts_with("%%matrixmarket") || line.starts_with("%matrixmarket") {
            banner = Some(Banner::new(line));
        } else if line.has_content() {
            break read_sizes(line, banner.as_ref(), ties)?;
        }
    };
    // Without a banner, values are optional.
    let banner = banner.unwrap_or(Banner { is_pattern: true, ..Banner::default() });
    let first_row = |column: u64| if banner.is_symmetric { column + u64::from(banner.is_skew) } else { 1 };
    let (mut has_fractions, mut has_negatives) = (false, false);
    let (mut read, mut next) = (0, (first_row(1), 1));
    while let Some(line) = lines.next()? {
        if !line.has_content() {
            continue;
        } else if read == entries {
            return Err(
                line.expected(format_args!("the end of the file after {entries} entries"), Some(line.text))
            );
        }
        let mut words = line.words();
        let (row, column) = if banner.is_array {
            next
        } else {
            (line.vertex(rows, words.next())?, line.vertex(columns, words.next())?)
        };
        next = if row < rows { (row + 1, column) } else { (first_row(column + 1), column + 1) };
        let value = words.next();
        let mut weight = (value.is_some() || !banner.is_pattern).then(|| line.weight(value)).transpose()?;
        if banner.is_complex {
            weight = Some(line.weight(words.next())?.hypot(weight.unwrap_or(0.0)));
        }
        if weight != Some(0.0) {
            ties.add(Tie::between(row, column, weight, !banner.is_symmetric || banner.is_skew))?;
            if banner.is_skew {
                ties.add(Tie::between(column, row, weight.map(|weight| -weight), true))?;
            }
            has_fractions |= weight.is_some_and(|weight| weight.fract() != 0.0);
            has_negatives |= weight.is_some_and(|weight| weight < 0.0);
        } else if !banner.is_array {
            ties.skip("entries that are zero skipped", line.number);
        }
        read += 1;
    }
    // Most such files are systems of equations, whose graph is where the entries are. Ratings are whole numbers.
    if has_fractions && has_negatives && ties.options.making.min_weight.is_none() {
        ties.collector.making.absolute = true;
        ties.report
            .note("the entries have fractions, so each weighs its absolute value; `min_weight` goes by sign");
    }
    if read < entries {
        Err(lines.ended(format_args!("{entries} entries, and found {read}")))
    } else {
        Ok(())
    }
}

/// The numbers of rows and columns, and of entries.
fn read_sizes(line: Line, banner: Option<&Banner>, ties: &mut Ties) -> Result<([u64; 2], u64)> {
    let (array, mut words) = (banner.filter(|banner| banner.is_array), line.words());
    if line.words().count() != if array.is_some() { 2 } else { 3 } {
        return Err(line.expected(SIZES, Some(line.text)));
    }
    let (rows, columns) = (ties.declare(line, words.next())?, line.count(SIZES, words.next())?);
    if ties.options.making.two_mode && banner.is_some_and(|banner| banner.is_symmetric) {
        return Err(line.error("the matrix is symmetric, and so has no use for `two_mode`"));
    } else if rows != columns && !ties.options.making.two_mode {
        return Err(line.error(format_args!(
            "the matrix is {rows} by {columns}, but a graph's must be square; {TWO_MODE}"
        )));
    }
    let entries = match array {
        None => line.count(SIZES, words.next())?,
        Some(banner) if banner.is_skew => rows * rows.saturating_sub(1) / 2,
        Some(banner) if banner.is_symmetric => rows * (rows + 1) / 2,
        Some(_) => rows.saturating_mul(columns),
    };
    Ok(([rows, columns], entries))
}
