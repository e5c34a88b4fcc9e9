//! What each column of a sample holds.

use std::collections::HashSet;

use super::sample::Row;
use crate::formats::lines::{cell_value, number};

#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Nothing,
    Times,
    Fractions,
    Integers,
    Text,
}

pub struct Profile<'a> {
    pub heading: &'a str,
    /// Without the missing ones.
    pub cells: Vec<&'a str>,
    pub distinct: HashSet<&'a str>,
    pub holds: Holds,
}

impl<'a> Profile<'a> {
    pub fn new(column: usize, heading: Option<&'a Row>, data: &'a [Row]) -> Self {
        let cells: Vec<_> =
            data.iter().filter(|row| !row.is_missing(column)).map(|row| row.cell(column)).collect();
        let numbers: Option<Vec<f64>> = cells.iter().map(|cell| number(cell.as_bytes())).collect();
        let holds = match numbers {
            _ if cells.is_empty() => Holds::Nothing,
            Some(numbers) if numbers.iter().all(|value| value.fract() == 0.0) => Holds::Integers,
            Some(_) => Holds::Fractions,
            None if cells.iter().all(|cell| is_time(cell)) => Holds::Times,
            None => Holds::Text,
        };
        let heading = heading.map_or("", |row| row.cell(column));
        Self { heading, distinct: cells.iter().copied().collect(), cells, holds }
    }

    pub fn shared(&self, other: &Self) -> usize {
        self.distinct.intersection(&other.distinct).count()
    }

    /// The share of their values that both have.
    pub fn likeness(&self, other: &Self) -> f64 {
        let shared = self.shared(other);
        shared as f64 / (self.distinct.len() + other.distinct.len() - shared).max(1) as f64
    }

    pub fn is_constant(&self) -> bool {
        self.distinct.len() == 1 && self.cells.len() > 3
    }

    /// As the numbers of records do, even with gaps.
    pub fn rises(&self) -> bool {
        let numbers = self.cells.iter().map(|cell| number(cell.as_bytes()));
        self.holds == Holds::Integers && self.cells.len() > 3 && numbers.is_sorted_by(|a, b| a < b)
    }

    /// Its cells that are numbers or ticks, if most are.
    pub fn values(&self) -> Option<Vec<f64>> {
        let values: Vec<_> = self.cells.iter().filter_map(|cell| cell_value(cell.as_bytes())).collect();
        (2 * values.len() > self.cells.len()).then_some(values)
    }
}

/// Such as 2012-03-01, 1/3/2012 or 10:00, and whatever may follow those.
pub fn is_time(cell: &str) -> bool {
    let shape: String = cell.chars().take(11).map(|c| if c.is_ascii_digit() { '9' } else { c }).collect();
    let shape = shape.replace(['/', '.'], "-").replace("9999", "Y").replace("99", "9");
    let rest = ["Y-9-9", "9-9-Y", "9:9"].iter().find_map(|start| shape.strip_prefix(start));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', 'T', ':']))
        || (shape == "9-9-9" && cell.contains('/'))
}
