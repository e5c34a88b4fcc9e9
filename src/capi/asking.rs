//! What the generated calls for the questions share.

use std::sync::Arc;

use super::answer::{Value, kplex_answer};
use super::boundary::{array, create, export_status, output};
use super::graph::kplex_graph;
use super::job::kplex_job;
use super::query::kplex_query;
use super::search::operands;
use super::status::{self, kplex_error, kplex_status};
use crate::error::{Error, Result};
use crate::options::search::{SETS, VERTICES};
use crate::options::{self, Audience};
use crate::questions::{Asked, Call, Question};

pub(super) enum Argument {
    Number(&'static str, u64),
    Vertices(*const u32, usize),
    Sets(*const u32, *const u64, usize),
}

/// The question's name, and what its call was given.
pub(super) struct Request<'a>(
    pub &'a str,
    pub *const kplex_graph,
    pub *const kplex_query,
    pub &'a [Argument],
);

impl Request<'_> {
    unsafe fn ask(self) -> Result<(&'static Question, Asked)> {
        let Self(name, graph, query, arguments) = self;
        let ((graph, query), mut call) =
            (operands(graph, query)?, Call::new(Question::named(name)?, Audience::Typed));
        call.query = query;
        for argument in arguments {
            match *argument {
                // 0 is the default. But whoever asks for no largest plexes may well mean all of them.
                Argument::Number(_, 0) if name != "largest" => {}
                Argument::Number(option, number) => {
                    call.give(call.option(option)?, options::Value::Integer(number))
                }
                Argument::Vertices(vertices, count) => call.lists(&VERTICES)?.push_vertices(array(
                    vertices,
                    "vertices",
                    count as i128,
                    "count",
                )?)?,
                Argument::Sets(members, offsets, count) => {
                    let lists = call.lists(&SETS)?;
                    sets(members, offsets, count)?.try_for_each(|set| lists.push_vertices(set))?
                }
            }
        }
        Ok((call.question, call.ask(&graph)?))
    }

    pub unsafe fn answer(self, answer: *mut *mut kplex_answer, error: *mut *mut kplex_error) -> kplex_status {
        export_status(error, || {
            let answer = output(answer, "answer", std::ptr::null_mut())?;
            let (question, asked) = self.ask()?;
            let (content, cutoff) = asked.answer()?.into_parts();
            *answer = Box::into_raw(Box::new(kplex_answer(Arc::new(Value::new(question, content)))));
            Ok(status::of_cutoff(cutoff))
        })
    }

    pub unsafe fn start(self, job: *mut *mut kplex_job, error: *mut *mut kplex_error) -> kplex_status {
        create(job, "job", error, || {
            let (question, asked) = self.ask()?;
            Ok(kplex_job::new(asked.start()?, move |content| Value::new(question, content)))
        })
    }
}

unsafe fn sets<'a>(
    members: *const u32,
    offsets: *const u64,
    count: usize,
) -> Result<impl Iterator<Item = &'a [u32]>> {
    let offsets = array(offsets, "offsets", count as i128 + i128::from(count > 0), "count")?;
    if let Some(i) = offsets.windows(2).position(|pair| pair[0] > pair[1]) {
        return Err(Error::argument(format!(
            "offsets[{}] is {}, less than the {} before it",
            i + 1,
            offsets[i + 1],
            offsets[i]
        )));
    }
    let members = array(members, "members", offsets.last().map_or(0, |&end| end.into()), "offsets[count]")?;
    Ok(offsets.windows(2).map(|pair| &members[pair[0] as usize..pair[1] as usize]))
}
