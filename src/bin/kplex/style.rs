//! How a name is written in each output format.

use std::collections::HashSet;

use kplex::VertexName;

use crate::args::{Output, OutputFormat};
use crate::failure::note;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Tab-separated, with names changed only if they would break a line apart.
    Plain,
    /// With this separator, and safe to open in a spreadsheet.
    Sheet(char),
    Json,
}

impl Style {
    pub fn separator(self) -> char {
        match self {
            Self::Plain => '\t',
            Self::Sheet(separator) => separator,
            Self::Json => ',',
        }
    }
}

/// Spells names, and at its end reports how many it had to change.
pub struct Speller {
    pub style: Style,
    guarded: HashSet<String>,
}

impl Speller {
    pub fn of(output: Output) -> Self {
        let style = match output.output_format {
            Some(OutputFormat::Tsv) => Style::Sheet('\t'),
            Some(OutputFormat::Csv) => Style::Sheet(','),
            Some(OutputFormat::Jsonl) => Style::Json,
            _ => Style::Plain,
        };
        Self { style, guarded: HashSet::new() }
    }

    /// In JSON even an integer id is a string, because many readers would round a large one.
    pub fn name(&mut self, name: VertexName) -> String {
        let mut text = name.to_string();
        let needs_quotes = match (self.style, name) {
            (Style::Json, _) => return serde_json::Value::String(text).to_string(),
            (_, VertexName::Id(_)) => false,
            (Style::Plain, _) => text.contains(['\t', '\n', '\r']) || text.starts_with('"'),
            (Style::Sheet(_), _) => {
                if needs_guard(&text) {
                    text.insert(0, '\'');
                    self.guarded.insert(text.clone());
                }
                // A spreadsheet may take any of these for the separator.
                text.contains(['\t', '\n', '\r', '"', ',', ';']) || text.trim() != text
            }
        };
        if needs_quotes { quoted(&text) } else { text }
    }
}

impl Drop for Speller {
    fn drop(&mut self) {
        if let Some(example) = self.guarded.iter().min() {
            note(format_args!(
                "names changed so that a spreadsheet will not run them: {}, such as {example:?}; the default output \
                 and jsonl keep them as they are",
                self.guarded.len()
            ));
        }
    }
}

/// Whether a spreadsheet would take it for a formula. One that looks guarded already is guarded again, so that no
/// two names become one.
fn needs_guard(name: &str) -> bool {
    let name = name.trim_start_matches('\'');
    let is_number = name.parse::<f64>().is_ok() && name.contains(|letter: char| letter.is_ascii_digit());
    (name.starts_with(['\t', '\r']) || name.trim_start().starts_with(['=', '+', '-', '@'])) && !is_number
}

/// The name that a field of CSV or TSV stands for.
pub fn unguarded(field: &str) -> &str {
    field.strip_prefix('\'').filter(|name| needs_guard(name)).unwrap_or(field)
}

fn quoted(text: &str) -> String {
    let mut field = vec![b'"'; 2 * text.len() + 2];
    let (_, _, len) = csv_core::quote(text.as_bytes(), &mut field[1..], b'"', b'"', true);
    String::from_utf8_lossy(&field[..len + 2]).into_owned()
}
