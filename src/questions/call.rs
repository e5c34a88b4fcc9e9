//! A question, and the values of its options.

use std::sync::OnceLock;

use super::{Lists, Question};
use crate::error::{Error, Result};
use crate::graph::Making;
use crate::options::search::{LIMIT, MAX_RESULTS, MEMORY_LIMIT, MIN_SIZE, QUESTION, THREADS, TOP};
use crate::options::{Audience, Family, Field, Place, Type, Value};
use crate::{Graph, GraphBuilder, Query, control};

pub struct Call {
    pub question: &'static Question,
    pub(super) audience: Audience,
    /// It has the options that are part of a query, and whatever a host adds by itself, such as a cancel token.
    pub query: Query,
    values: Vec<(&'static Field, Value)>,
    lists: Vec<(&'static Field, Lists)>,
    /// An administrator's caps, to which the options are lowered.
    pub thread_cap: Option<usize>,
    pub memory_cap: Option<usize>,
    /// Counting them reads files, which would be much of the cost of a small call.
    processors: OnceLock<usize>,
}

impl Call {
    pub fn new(question: &'static Question, audience: Audience) -> Self {
        let mut query = Query::new(1, 1).expect("these are in range");
        query.bounds.pause = (audience != Audience::Command).then(Default::default);
        let (values, lists, processors) = Default::default();
        Self { question, audience, query, values, lists, thread_cap: None, memory_cap: None, processors }
    }

    pub fn option(&self, name: &str) -> Result<&'static Field> {
        self.question.options(self.audience).find(|option| option.name() == name).ok_or_else(|| {
            let Question { name: own, function, .. } = self.question;
            let question =
                if self.audience == Audience::Databases { function } else { own }.to_string_lossy();
            Error::argument(format!("{question} has no option \"{name:.64}\""))
        })
    }

    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let option = self.option(name)?;
        // As in a server's own settings, 0 is no limit.
        if self.audience == Audience::Databases && option.name == MEMORY_LIMIT.name && text == "0" {
            return Ok(());
        }
        Ok(option.parse(text).map(|value| self.give(option, value))?)
    }

    pub(crate) fn give(&mut self, option: &'static Field, value: Value) {
        self.query.set(option, Some(&value));
        self.values.retain(|(other, _)| other.name != option.name);
        self.values.push((option, value));
    }

    /// Gives an option of sets or vertices a value, though that may stay empty.
    pub fn lists(&mut self, option: &'static Field) -> Result<&mut Lists> {
        if !matches!(option.kind, Type::Vertices | Type::Sets) {
            return Err(option.refuse(&"a list", "one value").into());
        }
        let place = self.lists.iter().position(|(other, _)| other.name == option.name).unwrap_or_else(|| {
            self.lists.push((option, Lists::default()));
            self.lists.len() - 1
        });
        Ok(&mut self.lists[place].1)
    }

    pub fn value(&self, wanted: &Field) -> Option<&Value> {
        self.values.iter().find(|(option, _)| option.name == wanted.name).map(|(_, value)| value)
    }

    pub(super) fn given_lists(&self, wanted: &Field) -> Option<&Lists> {
        self.lists.iter().find(|(option, _)| option.name == wanted.name).map(|(_, lists)| lists)
    }

    pub(super) fn integer<T: TryFrom<u64>>(&self, option: &Field) -> Option<T> {
        self.value(option)?.integer()
    }

    /// Whether its tables have the column. Those of a database or of a typed call have all.
    pub fn shows(&self, column: &Field) -> bool {
        let is_optional = |option: &&Field| {
            matches!(self.audience, Audience::Command | Audience::Languages)
                && option.audiences.contains(&self.audience)
        };
        column.needs.filter(is_optional).is_none_or(|option| self.value(option).is_some_and(Value::is_on))
    }

    /// The question whose sets are sought: that of the option `question`, or else this one.
    pub(super) fn subject(&self) -> &'static Question {
        self.question.subjects().nth(self.integer(&QUESTION).unwrap_or(0)).unwrap_or(self.question)
    }

    pub(super) fn row_limit(&self) -> Option<u64> {
        self.integer(&LIMIT).or(self.integer(&MAX_RESULTS))
    }

    pub(super) fn top(&self) -> Option<usize> {
        self.integer(&TOP).or(self.integer(&MAX_RESULTS).map(|rows: usize| rows.max(1)))
    }

    /// Checks the options together, and gives the query, apart from what needs the graph.
    pub fn settle(&self) -> Result<Query> {
        let (mut query, subject) = (self.query.clone(), self.subject());
        let refuse = |fault: &str, option: &Field| {
            Err(Error::argument(format!("question is {}, which {fault} `{}`", subject.name(), option.name())))
        };
        for (option, value) in &self.values {
            option.check(Some(value.clone()))?;
            let is_off = option.kind == Type::Boolean && !value.is_on();
            if !(is_off || option.is_for(self.question.family) || option.is_for(subject.family)) {
                return refuse("takes no", option);
            }
        }
        // A typed call has a whole query from the start.
        if self.audience != Audience::Typed {
            let is_missing = |option: &&Field| {
                option.place == Place::Required
                    && self.value(option).is_none()
                    && self.given_lists(option).is_none()
            };
            if let Some(option) = self.question.arguments.iter().find(is_missing) {
                return Err(Error::argument(format!("`{}` is missing or NULL", option.name())));
            }
            match (self.value(&MIN_SIZE), subject.family) {
                (None, Family::Groups) => {
                    query.criteria.min_size = Query::for_groups(query.criteria.k)?.min_size()
                }
                (None, Family::Communities | Family::List) => return refuse("needs a", &MIN_SIZE),
                _ => {}
            }
            query = query.threads(self.threads()).memory_limit(self.memory_limit());
            query.limit = self.row_limit().filter(|_| subject.family == Family::List);
        }
        query.validate().map(|()| query)
    }

    /// The options that say how to make the graph, in place of those of `base`.
    pub(crate) fn making(&self, mut base: Making) -> Making {
        self.values.iter().for_each(|(option, value)| _ = base.set(option, value));
        base
    }

    /// A builder for the graph, within the call's limits.
    pub(crate) fn builder(&self) -> Result<GraphBuilder> {
        let mut builder = GraphBuilder::new();
        builder.making = self.making(Making::default());
        builder.threads(self.threads())?.memory_limit(self.memory_limit())?;
        Ok(builder)
    }

    /// [`Graph::degeneracy`], within the call's limits.
    pub fn degeneracy(&self, graph: &Graph) -> Result<u32> {
        graph.degeneracy_under(&self.settle()?.bounds.start())
    }

    pub fn threads(&self) -> usize {
        let processors = || *self.processors.get_or_init(control::processors);
        let wanted = match (self.integer(&THREADS), self.audience) {
            (Some(wanted @ 1..), _) => wanted,
            (None, Audience::Databases) => server_threads(processors()),
            _ => processors(),
        };
        wanted.min(self.thread_cap.unwrap_or(usize::MAX))
    }

    pub fn memory_limit(&self) -> Option<usize> {
        self.query.bounds.memory.into_iter().chain(self.memory_cap).min()
    }
}

/// A server has other work, so it gives half its processors, from two to four.
fn server_threads(processors: usize) -> usize {
    (processors / 2).clamp(2, 4).min(processors)
}

#[test]
fn a_server_keeps_half_its_processors() {
    assert_eq!([1, 2, 3, 4, 6, 8, 64].map(server_threads), [1, 2, 2, 2, 3, 4, 4]);
}
