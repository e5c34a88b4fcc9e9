//! Which two columns are the ends. The headings say, or else they are the first two; and the values must agree.

use super::headings;
use super::profile::{Holds, Profile};
use super::sample::Row;
use crate::error::Result;
use crate::formats::lines::error_at;

const MANY_ENDS: &str = "more than two columns could be vertices; if each row is an adjacency list, pass \
    `format=adjacency-list`; put quotes round a name that has a space";

/// `first` is the first column that is neither empty nor the rows' names.
pub fn choose(
    columns: &[Profile],
    heading: Option<&Row>,
    data: &[Row],
    first: usize,
    is_two_mode: bool,
) -> Result<[usize; 2]> {
    let headed = heading.map(headings::ends).unwrap_or_default();
    let is_weight = |i: usize| columns.len() > first + 2 && headings::plain(columns[i].heading) == "weight";
    let leading = [
        first + usize::from(is_weight(first)),
        first + 1 + usize::from(is_weight(first) || is_weight(first + 1)),
    ];
    let ends @ [from, to] = headed.first().copied().unwrap_or(leading);
    let (source, target, line) =
        (&columns[from], &columns[to], heading.or(data.first()).map_or(1, |row| row.line));
    let (shared, are_two_kinds) =
        (source.shared(target), headings::are_two_kinds(source.heading, target.heading));
    if are_two_kinds && shared > 0 && !is_two_mode {
        let (a, b, from, to) = (source.heading, target.heading, from + 1, to + 1);
        let advice =
            format!("pass `two_mode=true` to keep them apart, or `columns={from},{to}` if they are the same");
        return Err(error_at(line, format_args!("the columns {a:?} and {b:?} share ids; {advice}")));
    }
    let is_named =
        |column: &Profile| headings::is_vertex(column.heading) && !headings::is_no_vertex(column.heading);
    let is_settled = !headed.is_empty() || are_two_kinds || (is_named(source) && is_named(target));
    let is_convention = heading.is_none_or(headings::are_made_up)
        && source.holds != Holds::Text
        && target.holds != Holds::Text;

    let could_be_end = |column: &Profile| {
        matches!(column.holds, Holds::Integers | Holds::Text)
            && !column.is_constant()
            && !headings::is_no_vertex(column.heading)
    };
    let candidates: Vec<usize> = (first..columns.len()).filter(|&i| could_be_end(&columns[i])).collect();
    let others = || candidates.iter().filter(|i| !ends.contains(i)).map(|&i| (i, &columns[i]));
    let has_more = columns.iter().skip(first).filter(|column| column.holds != Holds::Nothing).count() > 2;
    let is_no_end = |end: &Profile, other: &Profile| match end.holds {
        // Names may be times or fractions too, but then both ends have the same ones.
        Holds::Times | Holds::Fractions => {
            shared == 0 && (has_more || (other.holds != end.holds && !is_two_mode))
        }
        _ if is_settled => false,
        _ if has_more => {
            headings::is_no_vertex(end.heading)
                || (others().count() > 0 && (end.is_constant() || (std::ptr::eq(end, source) && end.rises())))
        }
        // A name for each row, and a figure about it.
        Holds::Integers if other.holds == Holds::Text && !is_two_mode => {
            headings::is_no_vertex(end.heading)
                || (other.cells.len() > 2 && other.distinct.len() == other.cells.len())
        }
        _ => false,
    };
    // The classes of two ends often agree, and weights may be small ids.
    let is_rival = |&[a, b]: &[usize; 2]| {
        let loops = data.iter().filter(|row| row.cell(a) == row.cell(b) && !row.is_missing(a)).count();
        let is_weight = a == from
            && source.holds == Holds::Integers
            && target.holds == Holds::Integers
            && !target.is_constant();
        [a, b] != ends && !is_weight && columns[a].shared(&columns[b]) >= 2 && 3 * loops < data.len()
    };
    let pairs =
        candidates.iter().flat_map(|&a| candidates.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
    let rivals =
        pairs.take(66).filter(is_rival).map(|pair| (columns[pair[0]].likeness(&columns[pair[1]]), pair));
    let rival =
        rivals.reduce(|best, next| if next.0 > best.0 { next } else { best }).filter(|_| !is_two_mode);
    let may_be_span = headings::plain(source.heading) == "from" && shared == 0;
    let is_outdone =
        rival.is_some_and(|(likeness, _)| likeness >= 0.25 && likeness > source.likeness(target));
    // A survey has a respondent and then several nominations.
    let is_an_end_too = |(i, column): (usize, &Profile)| {
        let is_vertices = column.holds == Holds::Text || is_named(column) || column.heading.ends_with('2');
        let is_alike = [source.holds, target.holds].contains(&column.holds);
        let shares = i <= to + 1 && is_vertices && column.shared(source) + column.shared(target) > 0;
        (shares && (headed.is_empty() || target.heading.ends_with('2')))
            || (is_alike && !is_settled && !is_convention && (shared == 0 || is_two_mode))
    };
    let widths =
        data.iter().filter(|row| row.width > 1 && !row.cell(2).starts_with('#')).map(|row| row.width);
    let is_ragged = heading.is_none() && widths.collect::<std::collections::BTreeSet<_>>().len() > 2;
    let repeats_headings = |column: &Profile| {
        column.distinct.len() > 2
            && columns.iter().filter(|top| column.distinct.contains(top.heading)).count()
                == column.distinct.len()
    };

    let doubt = if headed.len() > 1 {
        "more than one pair of headings could name the ends".into()
    } else if let Some(i) = columns.iter().position(repeats_headings) {
        format!(
            "this may be a matrix whose rows have their names in column {}, where they belong in the first",
            i + 1
        )
    } else if has_more && data.len() > 2 && data.iter().all(|row| row.cell(from) == row.cell(to)) {
        format!("columns {} and {} are the same in every row", from + 1, to + 1)
    } else if is_ragged {
        MANY_ENDS.into()
    } else if let Some([end, _]) =
        [ends, [to, from]].into_iter().find(|&[a, b]| is_no_end(&columns[a], &columns[b]))
    {
        format!("column {} looks like a time, a measure or a row's number, and not like an end", end + 1)
    } else if is_outdone && (!is_settled || may_be_span) {
        "two other columns look more like the ends".into()
    } else if others().any(is_an_end_too) {
        MANY_ENDS.into()
    } else {
        return Ok(ends);
    };
    // Advice that could give a wrong graph is worse than none.
    let advice = match (rival.filter(|_| is_outdone), &candidates[..]) {
        (Some((_, [a, b])), _) | (None, &[a, b]) => {
            format!("pass `columns={},{}` if those are the ends", a + 1, b + 1)
        }
        _ => "pass `columns` to say which two are the ends".into(),
    };
    Err(error_at(line, format_args!("{doubt}; {advice}. The columns are {}", shown(columns))))
}

/// Such as `1 from ("Ana"), 2 to ("Ben")`.
pub fn shown(columns: &[Profile]) -> String {
    let each =
        (1..).zip(columns).filter(|(_, column)| column.holds != Holds::Nothing || !column.heading.is_empty());
    let each = each.take(20).map(|(i, column)| {
        format!("{i} {:.30} (\"{:.20}\")", column.heading, column.cells.first().unwrap_or(&""))
            .replace("  ", " ")
    });
    each.collect::<Vec<_>>().join(", ")
}
