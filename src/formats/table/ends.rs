//! Which two columns are the ends. The headings say, or else they are the first two; and the values must agree.

use std::collections::BTreeSet;

use super::headings;
use super::sample::{Row, is_time};
use crate::error::Result;
use crate::formats::lines::{error_at, number};

/// So many columns are compared.
const WIDEST: usize = 12;

/// A column's distinct values.
struct Values<'a>(BTreeSet<&'a str>);

impl Values<'_> {
    fn numbers(&self) -> impl Iterator<Item = f64> {
        self.0.iter().filter_map(|cell| number(cell.as_bytes()))
    }

    fn is_text(&self) -> bool {
        !self.0.is_empty() && self.numbers().next().is_none()
    }

    fn is_times(&self) -> bool {
        !self.0.is_empty() && self.0.iter().all(|cell| is_time(cell))
    }

    fn is_fractions(&self) -> bool {
        self.numbers().count() == self.0.len() && self.numbers().any(|value| value.fract() != 0.0)
    }

    fn shared(&self, other: &Self) -> usize {
        self.0.intersection(&other.0).count()
    }

    /// The share of their values that both have.
    fn likeness(&self, other: &Self) -> f64 {
        self.shared(other) as f64 / self.0.union(&other.0).count().max(1) as f64
    }
}

/// `first` is the first column that is neither empty nor the rows' numbers.
pub fn choose(heading: Option<&Row>, data: &[Row], first: usize, is_two_mode: bool) -> Result<[usize; 2]> {
    let headed = heading.map(headings::ends).unwrap_or_default();
    let ends @ [from, to] = headed.first().copied().unwrap_or([first, first + 1]);
    let width = data.iter().map(|row| row.width).max().unwrap_or(0);
    let values = |i| Values(data.iter().filter(|row| !row.is_missing(i)).map(|row| row.cell(i)).collect());
    let columns: Vec<Values> = (0..WIDEST.max(from.max(to) + 2)).map(values).collect();
    let (source, target, title) = (&columns[from], &columns[to], |i| heading.map_or("", |row| row.cell(i)));
    let rival = rival(&columns[..width.min(WIDEST)], data, first, ends).filter(|_| !is_two_mode);

    // Names may have fractions too, but then both ends have the same ones.
    let is_measured = |end: &Values| end.is_times() || (end.is_fractions() && source.shared(target) == 0);
    let is_nomination =
        |i: usize| title(to).strip_suffix('1').is_some_and(|stem| title(i) == format!("{stem}2"));
    let is_no_vertex = |end: &usize| heading.is_some() && headings::is_no_vertex(title(*end));
    let is_headed_otherwise = (title(from) == "t" || ends.iter().any(is_no_vertex)) && !is_nomination(to + 1);
    // SIF and triples have the kind of tie between the ends, and people write arrows there.
    let has_kind_between = target.is_text()
        && target.shared(source) == 0
        && !is_two_mode
        && source.is_text() == columns[to + 1].is_text()
        && 2 * target.0.len() <= columns[to + 1].0.len();
    // A survey has a respondent and then several nominations.
    let is_an_end_too = |i: usize| {
        let is_respondent = i < from && headings::is_vertex(title(i)) && !headings::is_no_vertex(title(i));
        !ends.contains(&i)
            && columns[i].shared(source) + columns[i].shared(target) > 0
            && (columns[i].is_text() || is_nomination(i) || is_respondent)
    };
    let lengths =
        data.iter().filter(|row| row.width > 1 && !row.cell(2).starts_with('#')).map(|row| row.width);
    let is_ragged = heading.is_none() && lengths.collect::<BTreeSet<_>>().len() > 2;

    if !is_two_mode && headings::are_two_kinds(title(from), title(to)) && source.shared(target) > 0 {
        let advice = format!(
            "pass `two_mode=true` to keep them apart, or `columns={},{}` if they are the same",
            from + 1,
            to + 1
        );
        return Err(error_at(
            data[0].line,
            format_args!("the columns {:?} and {:?} share ids; {advice}", title(from), title(to)),
        ));
    }
    let (doubt, [from, to]) = if let Some(&second) = headed.get(1) {
        ("more than one pair of headings could name the ends", second)
    } else if width > first + 2
        && (is_measured(source) || is_measured(target) || (headed.is_empty() && is_headed_otherwise))
    {
        ("an end would be a time, a measure or a row's number", rival.unwrap_or([first + 1, first + 2]))
    } else if (headed.is_empty() || headings::plain(title(from)) == "from")
        && ((has_kind_between && headed.is_empty())
            || rival.is_some_and(|rival| outdoes(rival, ends, &columns, data)))
    {
        ("two other columns look more like the ends", rival.unwrap_or([from, to + 1]))
    } else if is_ragged
        || (is_nomination(to + 1) && is_no_vertex(&from))
        || ((headed.is_empty() || title(to).ends_with('2')) && (first..to + 2).any(is_an_end_too))
    {
        (
            "more than two columns could be vertices; if each row is an adjacency list, pass `format=adjacency-list`; put quotes round a name that has a space",
            rival.filter(|_| is_no_vertex(&from)).unwrap_or(ends),
        )
    } else {
        return Ok(ends);
    };
    let line = heading.or(data.first()).map_or(1, |row| row.line);
    Err(error_at(line, format_args!("{doubt}; pass `columns={},{}` if those are the ends", from + 1, to + 1)))
}

/// The other pair that shares most of its values. The classes of two ends often agree, and weights may be small ids.
fn rival(columns: &[Values], data: &[Row], first: usize, ends: [usize; 2]) -> Option<[usize; 2]> {
    let likeness = |[a, b]: [usize; 2]| columns[a].likeness(&columns[b]);
    let is_rival = |&pair @ [a, b]: &[usize; 2]| {
        let is_weight = a == ends[0]
            && !columns[a].is_text()
            && !columns[a + 1].is_text()
            && !columns[a + 1].is_fractions();
        let loops = data.iter().filter(|row| row.cell(a) == row.cell(b) && !row.is_missing(a)).count();
        let is_ids = !(is_weight || columns[a].is_times() || columns[a].is_fractions());
        pair != ends
            && is_ids
            && columns[a].shared(&columns[b]) >= 2
            && likeness(pair) >= 0.25
            && 3 * loops < data.len()
    };
    let pairs = (first..columns.len()).flat_map(|a| (a + 1..columns.len()).map(move |b| [a, b]));
    pairs.filter(is_rival).reduce(|best, next| if likeness(next) > likeness(best) { next } else { best })
}

/// Whether the ends share next to nothing, are a start and an end, or begin with the rows' numbers.
fn outdoes([a, b]: [usize; 2], [from, to]: [usize; 2], columns: &[Values], data: &[Row]) -> bool {
    let (source, target, at) = (&columns[from], &columns[to], |row: &Row, i| number(row.cell(i).as_bytes()));
    let is_span = |longest: f64| {
        a > to
            && data.iter().all(|row| {
                at(row, from)
                    .zip(at(row, to))
                    .is_some_and(|(start, end)| start <= end && end <= longest * (start + 1.0))
            })
    };
    let counts_up =
        data.windows(2).all(|two| at(&two[0], from).is_some_and(|n| Some(n + 1.0) == at(&two[1], from)));
    let is_closer =
        columns[a].likeness(&columns[b]) > source.likeness(target) && columns[a].shared(&columns[b]) >= 4;
    20 * source.shared(target) < source.0.len().min(target.0.len())
        || is_span(1.05)
        || (is_closer && (is_span(f64::MAX) || counts_up))
}
