//! An option or a column of a question.

use std::ffi::CStr;

use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Integer,
    Real,
    Boolean,
    Word,
    Vertex,
    Vertices,
    Sets,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Named,
    /// It has a place in the list of arguments, but may be left out.
    Leading,
    Required,
}

/// A database has its own timeout, serves others too, and builds the graph as part of the call.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    Languages,
    Databases,
}

#[derive(Clone, Copy)]
pub struct Field {
    pub name: &'static CStr,
    pub kind: Type,
    pub place: Place,
    /// Both, if there is none.
    pub audience: Option<Audience>,
    /// As [`parse`](Self::parse) takes it.
    pub default: Option<&'static CStr>,
    pub least: u64,
    /// `u64::MAX` is no limit.
    pub most: u64,
    pub words: &'static [&'static CStr],
    /// Why every value is refused.
    pub refusal: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub enum Scalar {
    /// Also a boolean, or the number of a word.
    Integer(u64),
    Real(f64),
}

impl Field {
    pub const fn new(name: &'static CStr, kind: Type) -> Self {
        let (place, least, most) = (Place::Named, 0, u64::MAX);
        Self { name, kind, place, audience: None, default: None, least, most, words: &[], refusal: None }
    }

    pub const fn words(name: &'static CStr, words: &'static [&'static CStr]) -> Self {
        Self { words, ..Self::new(name, Type::Word) }
    }

    pub const fn at(self, place: Place) -> Self {
        Self { place, ..self }
    }

    pub const fn only(self, audience: Audience) -> Self {
        Self { audience: Some(audience), ..self }
    }

    pub const fn or(self, default: &'static CStr) -> Self {
        Self { default: Some(default), ..self }
    }

    pub const fn from(self, least: u64) -> Self {
        Self { least, ..self }
    }

    pub const fn up_to(self, most: u64) -> Self {
        Self { most, ..self }
    }

    pub const fn refused(self, reason: &'static str) -> Self {
        Self { refusal: Some(reason), ..self }
    }

    pub fn name(&self) -> &'static str {
        text(self.name)
    }

    pub fn parse(&self, value: &str) -> Result<Scalar> {
        let refuse = |wanted: &str| {
            let shown = if value.parse::<f64>().is_ok() { value.into() } else { format!("\"{value:.64}\"") };
            Error::argument(format!("{} is {shown}, but must be {wanted}", self.name()))
        };
        let range = |is_low: bool| match self.most {
            u32_or_more if is_low && u32_or_more >= u32::MAX.into() => format!("at least {}", self.least),
            most => format!("from {} to {most}", self.least),
        };
        match self.kind {
            Type::Integer => {
                // Some hosts write every number as a real.
                let whole =
                    || value.parse().ok().filter(|real: &f64| real.fract() == 0.0).map(|real| real as i128);
                let number: i128 = value.parse().ok().or_else(whole).ok_or_else(|| refuse("an integer"))?;
                match u64::try_from(number) {
                    Ok(number) if (self.least..=self.most).contains(&number) => Ok(Scalar::Integer(number)),
                    _ => Err(refuse(&range(number < self.least.into()))),
                }
            }
            Type::Real => match value.parse::<f64>().map_err(|_| refuse("a number"))? {
                real if real > self.most as f64 && self.most != u64::MAX => {
                    Err(refuse(&format!("at most {}", self.most)))
                }
                real if real >= self.least as f64 => Ok(Scalar::Real(real)),
                _ => Err(refuse(&format!("at least {}", self.least))),
            },
            Type::Boolean => {
                boolean(value).map(|on| Scalar::Integer(on.into())).ok_or_else(|| refuse("true or false"))
            }
            Type::Word => {
                let words: Vec<_> = self.words.iter().map(|word| text(word)).collect();
                let number = words.iter().position(|&word| word == value);
                number.map(|number| Scalar::Integer(number as u64)).ok_or_else(|| refuse(&words.join(" or ")))
            }
            Type::Vertex | Type::Vertices | Type::Sets => Err(refuse("a list of keys")),
        }
    }
}

pub fn text(literal: &'static CStr) -> &'static str {
    literal.to_str().expect("it is ASCII")
}

pub fn boolean(value: &str) -> Option<bool> {
    match value.to_ascii_lowercase().as_str() {
        "true" | "1" | "1.0" => Some(true),
        "false" | "0" | "0.0" => Some(false),
        _ => None,
    }
}
