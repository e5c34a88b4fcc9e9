//! A question, and the values of its options.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use super::field::{Scalar, text};
use super::lists::Lists;
use super::options::{CONTAINING, QUESTION};
use super::{Audience, Field, Place, QUESTIONS, Question, Rows, Type, table};
use crate::error::{Cause, Error, Result};
use crate::memory::{Budget, Buffer};
use crate::search::Sets;
use crate::{Graph, Progress};

enum Value {
    Scalar(Scalar),
    Lists(Lists),
}

pub struct Call {
    pub(super) question: &'static Question,
    pub(super) audience: Audience,
    values: Vec<(&'static Field, Option<Value>)>,
    pub thread_cap: Option<usize>,
    pub memory_cap: Option<usize>,
    pub progress: Option<Progress>,
    pub is_paused: Arc<AtomicBool>,
    /// Counting them reads files, which would be much of the cost of a small call.
    pub(super) cores: OnceLock<usize>,
}

impl Call {
    pub fn new(name: &str, audience: Audience) -> Result<Self> {
        let question = QUESTIONS.iter().find(|question| text(question.name) == name);
        let question =
            question.ok_or_else(|| Error::argument(format!("no question is called \"{name:.64}\"")))?;
        let with_default = |option: &'static Field| {
            let default = option.default.map(|default| option.parse(text(default))).transpose()?;
            Ok((option, default.map(Value::Scalar)))
        };
        let values = question.options(audience).map(with_default).collect::<Result<_>>()?;
        Ok(Self {
            question,
            audience,
            values,
            thread_cap: None,
            memory_cap: None,
            progress: None,
            is_paused: Arc::default(),
            cores: OnceLock::new(),
        })
    }

    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let (option, slot) = self.slot(name)?;
        option.parse(value).map(|value| *slot = Some(Value::Scalar(value)))
    }

    /// Gives an option of sets or vertices a value, though that may stay empty.
    pub fn lists(&mut self, name: &str) -> Result<&mut Lists> {
        let (option, slot) = self.slot(name)?;
        if slot.is_none() && matches!(option.kind, Type::Vertices | Type::Sets) {
            *slot = Some(Value::Lists(Lists::default()));
        }
        match slot {
            Some(Value::Lists(lists)) => Ok(lists),
            _ => Err(Error::argument(format!("{name} is a list, but must be one value"))),
        }
    }

    fn slot(&mut self, name: &str) -> Result<&mut (&'static Field, Option<Value>)> {
        let function = text(if self.audience == Audience::Databases {
            self.question.function
        } else {
            self.question.name
        });
        let slot = self.values.iter_mut().find(|(option, _)| option.name() == name);
        match slot.ok_or_else(|| Error::argument(format!("{function} has no option \"{name:.64}\"")))? {
            (Field { refusal: Some(reason), .. }, _) => Err(Error::argument(format!("{name} {reason}"))),
            slot => Ok(slot),
        }
    }

    pub(super) fn require_arguments(&self) -> Result<()> {
        match self.values.iter().find(|(option, value)| option.place == Place::Required && value.is_none()) {
            Some((option, _)) => Err(Error::argument(format!("{} is missing or NULL", option.name()))),
            None => Ok(()),
        }
    }

    fn value(&self, wanted: &Field) -> Option<&Value> {
        self.values.iter().find(|(option, _)| option.name == wanted.name)?.1.as_ref()
    }

    pub(super) fn integer(&self, option: &Field) -> Option<u64> {
        if let Value::Scalar(Scalar::Integer(number)) = self.value(option)? { Some(*number) } else { None }
    }

    pub(super) fn real(&self, option: &Field) -> Option<f64> {
        if let Value::Scalar(Scalar::Real(number)) = self.value(option)? { Some(*number) } else { None }
    }

    pub(super) fn is_on(&self, option: &Field) -> bool {
        self.integer(option) == Some(1)
    }

    /// The question whose sets are sought: that of the option `question`, or else this one.
    pub(super) fn subject(&self) -> &'static str {
        let word = self.integer(&QUESTION).map(|number| QUESTION.words[number as usize]);
        text(word.unwrap_or(self.question.name))
    }

    pub(super) fn is_given(&self, option: &Field) -> bool {
        if option.kind == Type::Boolean { self.is_on(option) } else { self.value(option).is_some() }
    }

    pub(super) fn given_lists(&self, option: &Field) -> Option<&Lists> {
        if let Value::Lists(lists) = self.value(option)? { Some(lists) } else { None }
    }

    pub(super) fn known_vertices(&self, option: &Field, graph: &Graph) -> Result<Buffer<u32>> {
        self.given_lists(option).map_or_else(|| Ok(Buffer::default()), |lists| lists.known_in(graph))
    }

    pub(super) fn sets(&self, option: &Field, graph: &Graph) -> Result<Sets> {
        self.given_lists(option)
            .map_or_else(|| Ok(Sets::new(&Budget::default())), |lists| lists.find_in(graph))
    }

    pub fn start(&self, graph: &Graph) -> Result<Rows> {
        let mut query = self.query()?;
        query.bounds.pause = Some(Arc::clone(&self.is_paused));
        match self.sets(&CONTAINING, graph) {
            Ok(required) => query = query.containing(required.into_parts()?.0),
            // No plex holds a key that the graph lacks, just as none is larger than the graph.
            Err(error) if matches!(error.details(), Some(Cause::UnknownKey(_))) => {
                query = query.max_size(None);
                query.criteria.min_size = graph.vertex_count().saturating_add(2 * query.criteria.k);
            }
            Err(error) => return Err(error),
        }
        table::limited(self.row_limit(), || (self.question.start)(self, graph, query))
    }
}
