//! Which of an edge list's columns is which.

use std::collections::{BTreeMap, BTreeSet};

use super::profile::{Holds, Profile};
use super::sample::{Row, Sample};
use super::{Header, ends, headings};
use crate::error::{Error, Result};
use crate::formats::fields::is_dictionary;
use crate::formats::lines::error_at;
use crate::formats::ties::Ties;
use crate::graph::Repeats;

/// So many columns are looked at, unless the options name a later one.
const WIDEST: usize = 66;

pub struct Columns {
    pub separator: u8,
    pub heading: Option<Row>,
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// Nothing says that the column holds weights, so a cell that would drop its row is an error.
    pub is_weight_a_guess: bool,
    /// Gephi's column that says "Directed" or "Undirected", if that makes a difference.
    pub kind: Option<usize>,
    pub is_directed: bool,
    /// A row with more fields than this has probably been split in the wrong places.
    pub width: Option<usize>,
    /// What most rows have.
    pub usual_width: usize,
    pub is_numeric: bool,
}

impl Columns {
    pub fn new(sample: &Sample, header: &Header, ties: &mut Ties) -> Result<Self> {
        let (options, data, mut heading) =
            (ties.options, &sample.rows[header.start..], header.heading.clone());
        let titles = sample.rows[..header.titles].iter().map(|row| (row, "a title"));
        for (row, what) in titles
            .chain(heading.iter().map(|row| (row, "the header")))
            .filter(|_| !sample.starts_with_headings)
        {
            let text = row.cells.join(", ").escape_debug().to_string();
            ties.report.note(format!("skipped {what} on line {}: {text:.70}", row.line));
        }
        let has_keys = || data.iter().map(|row| row.cell(0)).collect::<BTreeSet<_>>().len() == data.len();
        let lacks_one =
            |heading: &&mut Row| !data.is_empty() && data.iter().all(|row| row.width == heading.width + 1);
        // R writes a name in quotes before each row, and no heading above those.
        if let Some(heading) = heading.as_mut().filter(lacks_one) {
            if has_keys() && data.iter().all(|row| row.starts_quoted) {
                heading.cells.insert(0, String::new());
                heading.width += 1;
            } else if options.columns.is_none()
                && (1..).zip(data).all(|(i, row)| row.cell(0) == i.to_string())
            {
                let doubt =
                    "the rows have one field more than the header; pass `columns=2,3` if it is their number";
                return Err(error_at(heading.line, doubt));
            }
        }
        let mut widths = BTreeMap::new();
        data.iter().for_each(|row| *widths.entry(row.len).or_insert(0) += 1);
        let usual_width = widths.iter().rev().max_by_key(|(_, rows)| **rows).map_or(2, |(width, _)| *width);
        let widest =
            data.iter().map(|row| row.width).chain(heading.as_ref().map(|row| row.width)).max().unwrap_or(0);
        let has_row_names =
            heading.as_ref().is_some_and(|row| row.width > 2 && headings::is_blank(row.cell(0)))
                && has_keys();
        let empty = data.iter().map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count()).min();
        let first = empty.unwrap_or(0).max(has_row_names.into());
        let profile = |column| Profile::new(column, heading.as_ref(), data);
        let profiles: Vec<_> = (0..widest.min(WIDEST).max(first + 2)).map(profile).collect();
        let find = |column: &str, option: &str| {
            let by_heading = heading.as_ref().and_then(|heading| headings::find(heading, column));
            let by_number = column
                .parse::<usize>()
                .ok()
                .filter(|&number| number <= widest || !sample.starts_with_headings);
            by_heading.or_else(|| by_number?.checked_sub(1)).ok_or_else(|| {
                let known = ends::shown(&profiles);
                Error::argument(format!(
                    "`{option}` has {column:?}, which is no heading or number from 1. The columns are {known}"
                ))
            })
        };
        let ends = match &options.columns {
            Some([from, to]) => [find(from, "columns")?, find(to, "columns")?],
            None => ends::choose(&profiles, heading.as_ref(), data, first, options.making.two_mode)?,
        };
        if ends[0] == ends[1] {
            return Err(Error::argument(format!("`columns` names column {} twice", ends[0] + 1)));
        }
        let others: Vec<_> = (first..widest.min(WIDEST)).filter(|column| !ends.contains(column)).collect();
        let (weight, is_weight_a_guess) = match &options.weight_column {
            _ if options.ignores_weights() => (None, false),
            Some(column) => (Some(find(column, "weight_column")?), false),
            None => choose_weight(&profiles, &others, heading.as_ref(), ends, ties)?,
        };
        if let Some(column) = weight {
            let name = heading.as_ref().map_or(String::new(), |row| format!(", {:.40}", row.cell(column)));
            ties.report.note(format!("the weights are in column {}{name}", column + 1));
        }
        let width = heading.as_ref().map(|heading| heading.len.max(heading.width));
        Ok(Self {
            separator: sample.separator,
            ends,
            weight,
            is_weight_a_guess,
            kind: heading
                .as_ref()
                .and_then(|heading| headings::find(heading, "type"))
                .filter(|_| options.making.is_mutual()),
            is_directed: true,
            width: if options.columns.is_none() {
                width.or(Some(usual_width))
            } else {
                width.map(|width| width.max(usual_width))
            },
            usual_width,
            is_numeric: !data.is_empty()
                && data.iter().all(|row| ends.iter().all(|&end| row.is_number(end) || row.is_missing(end))),
            heading,
        })
    }
}

/// The column, and whether that is a guess.
fn choose_weight(
    columns: &[Profile],
    others: &[usize],
    heading: Option<&Row>,
    ends: [usize; 2],
    ties: &Ties,
) -> Result<(Option<usize>, bool)> {
    let (making, heading) = (ties.options.making, heading.filter(|row| !headings::are_made_up(row)));
    let is_wanted = making.expects_weights();
    let has_values = |&i: &usize| {
        columns[i].values().is_some()
            || columns[i].cells.first().is_some_and(|cell| is_dictionary(cell.as_bytes()))
    };
    let headed = heading.into_iter().flat_map(headings::weights).filter(|i| others.contains(i));
    if let Some(column) =
        headed.into_iter().find(|i| has_values(i) || (is_wanted && columns[*i].holds != Holds::Nothing))
    {
        return Ok((Some(column), false));
    }
    let numbers: Vec<usize> = match heading {
        None => others.iter().copied().find(|&column| column > ends[0].max(ends[1])).into_iter().collect(),
        _ if is_wanted && others.len() == 1 => others.into(),
        _ => others
            .iter()
            .copied()
            .filter(|&i| has_values(&i) && !headings::is_no_vertex(columns[i].heading))
            .collect(),
    };
    // Answers such as 1 and 0, or ratings from -10 to 10.
    let may_deny_ties = |&&i: &&usize| {
        let Some(values) = columns[i].values() else { return false };
        let is_rating = values.iter().all(|value| value.fract() == 0.0 && value.abs() <= 10.0);
        let is_answer = values.iter().all(|&value| value == 0.0 || value == 1.0);
        (is_rating && values.iter().any(|&value| value < 0.0))
            || (is_answer && (values.contains(&0.0) || values.len() < columns[ends[0]].cells.len()))
    };
    let advice = match (&numbers[..], numbers.iter().find(may_deny_ties)) {
        (&[column], _) if is_wanted || has_values(&column) => {
            return Ok((Some(column), !is_wanted && making.repeats != Repeats::Sum));
        }
        (_, Some(i)) => format!(
            "column {0} may say which rows are ties; pass `weight_column={0}` if it does, or `weight_column=none` if all are",
            i + 1
        ),
        _ if is_wanted
            && !(making.two_mode && others.is_empty())
            && columns[ends[0]].holds != Holds::Nothing =>
        {
            "this needs weights, and `weight_column` must say where they are".into()
        }
        _ => return Ok((None, false)),
    };
    Err(error_at(
        heading.map_or(1, |row| row.line),
        format_args!("{advice}. The columns are {}", ends::shown(columns)),
    ))
}
