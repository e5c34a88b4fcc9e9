//! An option or a column, and the one place where an option's value is checked.

use std::ffi::CStr;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Integer,
    Real,
    Boolean,
    /// One of the field's words. Its value is that word's number.
    Word,
    /// Bytes, or a size such as 4G.
    Size,
    Seconds,
    /// An index and a count, as in 3/64.
    Shard,
    Text,
    /// Text, or a number from 1.
    Heading,
    /// Two of those.
    Headings,
    Vertex,
    /// One of the second mode.
    Item,
    Vertices,
    Sets,
    /// A function of the host's, which the library never sees.
    Callback,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Named,
    /// It has a place in the list of arguments, but may be left out.
    Leading,
    Required,
}

/// A kind of host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Audience {
    Command,
    /// The typed calls of C and C++.
    Typed,
    Languages,
    /// A database has its own timeout, serves others too, and builds the graph as part of the call.
    Databases,
}

/// Questions that take the same options.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    List,
    Largest,
    Communities,
    Groups,
    /// Figures about all the plexes.
    Figures,
    /// A table about the sets of another question, which is its *subject*.
    View,
    /// It does not search.
    Plain,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Also a boolean, a size, or the number of a word.
    Integer(u64),
    Real(f64),
    Shard(u32, u32),
    Text(String),
}

/// Why a value does not suit its option.
#[derive(Debug)]
pub struct Refusal(pub String);

#[derive(Clone, Copy)]
pub struct Field {
    pub name: &'static CStr,
    pub kind: Type,
    pub place: Place,
    /// Whole sentences, of which the first can stand alone. Other options are between backticks.
    pub help: &'static str,
    /// In words. An option without one does nothing unless it is given.
    pub default: Option<&'static str>,
    pub words: &'static [&'static CStr],
    pub audiences: &'static [Audience],
    /// If there are none, every question takes it.
    pub families: &'static [Family],
    /// The option without which a table lacks this column, in the hosts whose tables may vary.
    pub needs: Option<&'static Field>,
    least: f64,
    excludes_least: bool,
    pub most: f64,
}

impl Field {
    pub const fn new(name: &'static CStr, kind: Type) -> Self {
        use Audience::*;
        Self {
            name,
            kind,
            place: Place::Named,
            help: "",
            default: None,
            words: &[],
            audiences: &[Command, Typed, Languages, Databases],
            families: &[],
            needs: None,
            least: if matches!(kind, Type::Real) { f64::NEG_INFINITY } else { 0.0 },
            excludes_least: false,
            most: f64::INFINITY,
        }
    }

    /// A whole number from 1 that fits in 32 bits.
    pub const fn positive(name: &'static CStr) -> Self {
        Self::new(name, Type::Integer).from(1.0).up_to(u32::MAX as f64)
    }

    pub const fn words(name: &'static CStr, words: &'static [&'static CStr]) -> Self {
        Self { words, ..Self::new(name, Type::Word) }
    }

    pub const fn at(self, place: Place) -> Self {
        Self { place, ..self }
    }

    pub const fn only(self, audiences: &'static [Audience]) -> Self {
        Self { audiences, ..self }
    }

    pub const fn of(self, families: &'static [Family]) -> Self {
        Self { families, ..self }
    }

    pub const fn needing(self, option: &'static Field) -> Self {
        Self { needs: Some(option), ..self }
    }

    pub const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn from(self, least: f64) -> Self {
        Self { least, ..self }
    }

    pub const fn above(self, least: f64) -> Self {
        Self { least, excludes_least: true, ..self }
    }

    pub const fn up_to(self, most: f64) -> Self {
        Self { most, ..self }
    }

    pub fn name(&self) -> &'static str {
        self.name.to_str().expect("it is ASCII")
    }

    pub fn word(&self, number: usize) -> Option<&'static str> {
        self.words.get(number)?.to_str().ok()
    }

    pub fn all_words(&self) -> impl Iterator<Item = &'static str> {
        (0..).map_while(|number| self.word(number))
    }

    pub fn is_for(&self, family: Family) -> bool {
        self.families.is_empty() || self.families.contains(&family)
    }

    /// A column's name outside the databases, where it need not avoid the keywords of SQL.
    pub fn heading(&self) -> &'static str {
        self.name().trim_end_matches("_id").trim_end_matches("_members")
    }

    /// Its help, its limits if a user could meet them, and its default.
    pub fn explanation(&self) -> String {
        let limits = (self.most < u32::MAX.into()).then(|| format!(" It is {}.", self.wanted(true)));
        let default = self.default.map(|default| format!(" The default is {default}."));
        [Some(self.help.into()), limits, default].into_iter().flatten().collect()
    }

    pub fn parse(&self, text: &str) -> Result<Value, Refusal> {
        let real = text.parse::<f64>().ok();
        let shown = real.map_or_else(|| format!("\"{text:.64}\""), |_| text.into());
        let value = match self.kind {
            Type::Integer => match (text.parse(), real) {
                (Ok(number), _) => Ok(Value::Integer(number)),
                // Some hosts write every number as a real.
                (_, Some(real)) if real.fract() == 0.0 && real < 0.0 => Ok(Value::Real(real)),
                (_, Some(real)) if real.fract() == 0.0 => Ok(Value::Integer(real as u64)),
                _ => Err("an integer"),
            },
            Type::Real | Type::Seconds => real.map(Value::Real).ok_or("a number"),
            Type::Boolean => match text.to_ascii_lowercase().as_str() {
                "true" | "1" | "1.0" => Ok(Value::Integer(1)),
                "false" | "0" | "0.0" => Ok(Value::Integer(0)),
                _ => Err("true or false"),
            },
            Type::Word => {
                let number = self.all_words().position(|word| word == text);
                Ok(Value::Integer(number.map_or(u64::MAX, |number| number as u64)))
            }
            Type::Size => parse_size(text).map(Value::Integer).ok_or("a size, such as 500M or 4G"),
            Type::Shard => text
                .split_once('/')
                .and_then(|(index, count)| Some(Value::Shard(index.parse().ok()?, count.parse().ok()?)))
                .ok_or("an index and a count, such as 0/4"),
            Type::Text | Type::Heading | Type::Headings => Ok(Value::Text(text.into())),
            Type::Vertex | Type::Item | Type::Vertices | Type::Sets => Err("a list of keys"),
            Type::Callback => Err("a function"),
        };
        let value = value.map_err(|wanted| self.refuse(&shown, wanted))?;
        self.check_shown(&value, &shown).map(|()| value)
    }

    /// An option that is not given passes.
    pub fn check(&self, value: Option<impl Into<Value>>) -> Result<(), Refusal> {
        value.map(Into::into).map_or(Ok(()), |value| self.check_shown(&value, &value))
    }

    fn check_shown(&self, value: &Value, shown: &dyn fmt::Display) -> Result<(), Refusal> {
        let number = match *value {
            Value::Integer(number) => number as f64,
            Value::Real(number) => number,
            Value::Shard(index, count) if index >= count => {
                return Err(self.refuse(shown, "an index from 0 that is below the count"));
            }
            Value::Shard(..) | Value::Text(_) => return Ok(()),
        };
        let is_low = number < self.least || (number == self.least && self.excludes_least);
        if number.is_nan() {
            Err(self.refuse(shown, "a number"))
        } else if is_low
            || number > self.most
            || (self.kind == Type::Word && number >= self.words.len() as f64)
        {
            Err(self.refuse(shown, &self.wanted(!is_low || self.most < u32::MAX.into())))
        } else {
            Ok(())
        }
    }

    fn wanted(&self, with_most: bool) -> String {
        let Self { least, most, .. } = self;
        match (self.excludes_least, with_most) {
            _ if self.kind == Type::Word => self.all_words().collect::<Vec<_>>().join(" or "),
            (true, true) => format!("above {least} and at most {most}"),
            (true, false) => format!("above {least}"),
            (false, true) => format!("from {least} to {most}"),
            (false, false) => format!("at least {least}"),
        }
    }

    pub fn refuse(&self, shown: &dyn fmt::Display, wanted: &str) -> Refusal {
        Refusal(format!("`{}` is {shown}, but must be {wanted}", self.name()))
    }
}

/// Bytes, perhaps followed by a unit such as k, MB or GiB. Each is 1,024 of the one before.
pub fn parse_size(text: &str) -> Option<u64> {
    parse_size::Config::new().with_binary().parse_size(text).ok()
}

impl Value {
    pub fn integer<T: TryFrom<u64>>(&self) -> Option<T> {
        if let Self::Integer(number) = *self { number.try_into().ok() } else { None }
    }

    pub fn real(&self) -> Option<f64> {
        if let Self::Real(number) = *self { Some(number) } else { None }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn is_on(&self) -> bool {
        *self != Self::Integer(0)
    }
}

impl From<u32> for Value {
    fn from(number: u32) -> Self {
        Self::Integer(number.into())
    }
}

impl From<usize> for Value {
    fn from(number: usize) -> Self {
        Self::Integer(number as u64)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Real(number)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => number.fmt(f),
            Self::Real(number) => number.fmt(f),
            Self::Shard(index, count) => write!(f, "{index}/{count}"),
            Self::Text(text) => text.fmt(f),
        }
    }
}

#[test]
fn a_size_is_read_as_each_host_writes_it() {
    let sizes = ["4096", "4k", "4 kB", "4KiB", "1.5G", "500MB", "1e+06", "0"].map(parse_size);
    assert_eq!(sizes, [4096, 4096, 4096, 4096, 3 << 29, 500 << 20, 1_000_000, 0].map(Some));
    assert_eq!(["", "-1", "lots", "4 furlongs"].map(parse_size), [None; 4]);
}
