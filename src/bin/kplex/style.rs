//! How a name is written in each output format.

use kplex::VertexName;

use crate::args::{OutputFormat, Task};
use crate::failure::Failure;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Tab-separated, with names changed only if they would break a line apart.
    Plain,
    /// With this separator, and safe to open in a spreadsheet.
    Sheet(char),
    Json,
}

impl Style {
    pub fn of(task: &Task) -> Result<Self, Failure> {
        match task.output_format {
            None => Ok(Self::Plain),
            Some(OutputFormat::Tsv) => Ok(Self::Sheet('\t')),
            Some(OutputFormat::Csv) => Ok(Self::Sheet(',')),
            Some(OutputFormat::Jsonl) => Ok(Self::Json),
            Some(OutputFormat::Graphml) => {
                Err(Failure::Usage("only `vertices`, `groups` and `communities` can write graphml".into()))
            }
            Some(OutputFormat::Svg) => Err(Failure::Usage("only `groups` can draw an svg".into())),
        }
    }

    pub fn separator(self) -> char {
        match self {
            Self::Plain => '\t',
            Self::Sheet(separator) => separator,
            Self::Json => ',',
        }
    }

    /// In JSON even an integer id is a string, because many readers would round a large one.
    pub fn name(self, name: VertexName) -> String {
        let mut text = name.to_string();
        let needs_quotes = match (self, name) {
            (Self::Json, _) => return serde_json::Value::String(text).to_string(),
            (_, VertexName::Id(_)) => false,
            (Self::Plain, _) => text.contains(['\t', '\n', '\r']) || text.starts_with('"'),
            (Self::Sheet(_), _) => {
                let is_negative_number = text
                    .strip_prefix('-')
                    .is_some_and(|digits| digits.parse::<u64>().is_ok() && !digits.starts_with('+'));
                if (text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']))
                    && !is_negative_number
                {
                    text.insert(0, '\'');
                }
                // A spreadsheet may take any of these for the separator.
                text.contains(['\t', '\n', '\r', '"', ',', ';']) || text.trim() != text
            }
        };
        if needs_quotes { quoted(&text) } else { text }
    }
}

fn quoted(text: &str) -> String {
    let mut field = vec![b'"'; 2 * text.len() + 2];
    let (_, _, len) = csv_core::quote(text.as_bytes(), &mut field[1..], b'"', b'"', true);
    String::from_utf8_lossy(&field[..len + 2]).into_owned()
}
