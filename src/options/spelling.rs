//! Options in messages. The library writes one as `name` or `name=value` between backticks, and each host's
//! users read it as they would have to type it.

use std::ops::Range;

use super::{Field, Type, reading, search};

/// How a message writes the options that it names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// `two_mode=true`, `format=edge-list`
    #[default]
    Plain,
    /// `--two-mode`, `--format edge-list`
    Command,
    /// `two_mode=True`, `format="edge-list"`
    Python,
    /// `two_mode = TRUE`, `format = "edge-list"`
    R,
    /// `two_mode=true`, `format="edge-list"`
    Julia,
}

/// An option that a message names, and the value that it advises.
pub struct Mention<'a> {
    pub option: &'static Field,
    pub value: Option<&'a str>,
    place: Range<usize>,
}

pub fn mentions(text: &str) -> impl Iterator<Item = Mention<'_>> {
    let mut end = 0;
    text.match_indices('`').filter_map(move |(start, _)| {
        let (inside, _) = text[start + 1..].split_once('`').filter(|_| start >= end)?;
        let (name, value) =
            inside.split_once('=').map_or((inside, None), |(name, value)| (name, Some(value)));
        let mut known = search::OWN.iter().chain(search::named()).chain(reading::ALL);
        let option = known.find(|option| option.name() == name)?;
        end = start + inside.len() + 2;
        Some(Mention { option, value, place: start..end })
    })
}

impl Spelling {
    /// Rewrites the options in `text`, and leaves all else as it is.
    #[doc(hidden)]
    pub fn spell(self, text: &str) -> String {
        let (mut spelled, mut end) = (String::new(), 0);
        for Mention { option, value, place } in mentions(text) {
            let between = &text[end..place.start];
            spelled += if end > 0 && between == " " && self != Self::Command { ", " } else { between };
            spelled += &if self == Self::Command { flag(option, value) } else { self.keyword(option, value) };
            end = place.end;
        }
        spelled + &text[end..]
    }

    fn keyword(self, option: &Field, value: Option<&str>) -> String {
        let (name, value) = match (option.name(), value, self) {
            (name, Some(value), Self::Plain) => return format!("{name}={value}"),
            ("mutual", _, Self::Python | Self::R) => ("directed", "\"mutual\"".into()),
            ("mutual", _, Self::Julia) => ("directed", ":mutual".into()),
            (name, None, _) => return name.into(),
            (name, Some(value), _) => (name, self.literal(option.kind, value)),
        };
        format!("{name}{}{value}", if self == Self::R { " = " } else { "=" })
    }

    fn literal(self, kind: Type, value: &str) -> String {
        match (kind, self, value.split_once(',')) {
            (Type::Boolean, Self::Python, _) => value[..1].to_uppercase() + &value[1..],
            (Type::Boolean, Self::R, _) => value.to_uppercase(),
            (Type::Headings, _, Some(pair)) => {
                let [a, b] = [pair.0, pair.1].map(|one| self.literal(Type::Heading, one));
                format!("{}({a}, {b})", if self == Self::R { "c" } else { "" })
            }
            _ if kind == Type::Boolean || value.parse::<f64>().is_ok() => value.into(),
            _ => format!("{value:?}"),
        }
    }
}

fn flag(option: &Field, value: Option<&str>) -> String {
    let name = option.name().replace('_', "-");
    match (&*name, value) {
        ("k", None) => "-k".into(),
        ("min-size", None) => "-q".into(),
        (_, Some("false")) if option.kind == Type::Boolean => format!("--no-{name}"),
        (_, Some(value)) if option.kind != Type::Boolean => format!("--{name} {value}"),
        _ => format!("--{name}"),
    }
}

#[test]
fn each_host_reads_an_option_as_it_would_type_it() {
    use Spelling::*;
    let text = "O`Brien `ls`: pass `columns=1,To` `header=false`, or `mutual`";
    let spelled = [Plain, Command, Python, R, Julia].map(|spelling| spelling.spell(text));
    let advice = [
        "columns=1,To, header=false, or mutual",
        "--columns 1,To --no-header, or --mutual",
        r#"columns=(1, "To"), header=False, or directed="mutual""#,
        r#"columns = c(1, "To"), header = FALSE, or directed = "mutual""#,
        r#"columns=(1, "To"), header=false, or directed=:mutual"#,
    ];
    assert_eq!(spelled, advice.map(|advice| format!("O`Brien `ls`: pass {advice}")));
}
