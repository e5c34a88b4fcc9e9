//! Choosing one of the networks, relations or matrices in a file.

use std::collections::BTreeMap;

use super::LoadReport;
use crate::error::{Error, Result};

/// So many are named in a message.
const LISTED: usize = 20;

pub struct Relations {
    wanted: Option<String>,
    chosen: Option<u64>,
    /// Their names, by number. A name may be empty.
    seen: BTreeMap<u64, String>,
}

impl Relations {
    pub fn new(wanted: Option<String>) -> Self {
        Self { wanted, chosen: None, seen: BTreeMap::new() }
    }

    /// Whether this is the one to read: the first that has the wanted name or number, or the first of all.
    pub fn offer(&mut self, number: u64, name: &[u8]) -> bool {
        let name = String::from_utf8_lossy(name);
        let is_it = |wanted: &str| {
            wanted.parse() == Ok(number) || (!name.is_empty() && wanted.to_lowercase() == name.to_lowercase())
        };
        if self.chosen.is_none() && self.wanted.as_deref().is_none_or(is_it) {
            self.chosen = Some(number);
        }
        if self.seen.len() < LISTED && self.seen.get(&number).is_none_or(String::is_empty) {
            self.seen.insert(number, name.chars().take(40).collect());
        }
        self.chosen == Some(number)
    }

    pub fn has_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    /// `weight_column` is that option, in a format that has no use for it.
    pub fn finish(&self, weight_column: Option<&str>, report: &mut LoadReport) -> Result<()> {
        let named = |(number, name): (&u64, &String)| format!("{number} {name:?}").replace(" \"\"", "");
        let all = self.seen.iter().map(named).collect::<Vec<_>>().join(", ");
        let is_relation = |column: &&str| self.seen.values().any(|name| name.eq_ignore_ascii_case(column));
        let has_several = self.seen.len() > 1;
        match (self.wanted.as_deref(), self.chosen) {
            (Some("1"), None) if self.seen.is_empty() => {
                report.note("`relation` made no difference to this file")
            }
            (Some(wanted), None) => {
                let has = if all.is_empty() { "only one, which has no name" } else { &all };
                return Err(Error::argument(format!(
                    "`relation` is \"{wanted:.64}\", but the file has {has}"
                )));
            }
            _ if has_several
                && weight_column.is_some_and(|column| self.wanted.is_none() || is_relation(&column)) =>
            {
                return Err(Error::argument(format!(
                    "this is {}, in which `weight_column` chooses nothing; pass `relation` with one of {all}",
                    report.format
                )));
            }
            (None, Some(first)) if has_several => {
                report.note(format!("only relation {first} was read; `relation` chooses from {all}"));
            }
            _ => {}
        }
        Ok(())
    }
}
