//! The library's description of its questions and options, in JSON, for `tools/generate`.

use std::io::{self, Write};

use kplex::questions::{Audience, Field, LOAD, QUESTIONS, Question, REPORT, reading, search};
use serde_json::{Value, json};

use crate::failure::Failure;

pub const NAME: &str = "describe";

fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

fn field(field: &Field) -> Value {
    json!({
        "name": field.name(),
        "heading": field.heading(),
        "kind": word(field.kind),
        "place": word(field.place),
        "help": field.explanation(),
        "words": field.all_words().collect::<Vec<_>>(),
        "audiences": field.audiences.iter().map(word).collect::<Vec<_>>(),
        "needs": field.needs.map(Field::name),
        "is_wide": field.most > u32::MAX.into(),
        "is_argument": search::ARGUMENTS.iter().any(|argument| argument.name == field.name),
    })
}

fn fields<'a>(all: impl IntoIterator<Item = &'a Field>) -> Value {
    all.into_iter().map(field).collect()
}

fn question(question: &Question) -> Value {
    let audiences = [Audience::Command, Audience::Typed, Audience::Languages, Audience::Databases];
    json!({
        "name": question.name(),
        "function": question.function.to_string_lossy(),
        "summary": question.summary.to_string_lossy(),
        "details": question.details,
        "family": word(question.family),
        "arguments": fields(question.arguments),
        "options": Value::from_iter(audiences.map(|audience| (word(audience), fields(question.options(audience))))),
        "columns": fields(question.columns),
    })
}

pub fn run() -> Result<(), Failure> {
    let description = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "questions": Value::from_iter(QUESTIONS.iter().map(question)),
        "report": question(&REPORT),
        "load": question(&LOAD),
        "sections": Value::from_iter(search::SECTIONS.iter().map(|(title, all)| json!([title, fields(*all)]))),
        "reading": fields(reading::ALL),
    });
    Ok(writeln!(io::stdout(), "{description}")?)
}
