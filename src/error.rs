//! How a call fails, and how it says that its answer is only a part.

use std::fmt;

use crate::options::{Refusal, Spelling, mentions};

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call ended before it had the whole answer, through no fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cutoff {
    /// The callback asked to stop.
    Stopped,
    /// The [`Cancel`](crate::Cancel) token was triggered.
    Cancelled,
    /// The query's limit of results was delivered. There may or may not be more.
    LimitReached,
    /// The timeout passed.
    TimedOut,
}

impl fmt::Display for Cutoff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stopped => "stopped by the callback",
            Self::Cancelled => "cancelled",
            Self::LimitReached => "the limit of results was reached",
            Self::TimedOut => "timed out",
        })
    }
}

/// What a query found, and whether that is everything.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "the answer may be partial"]
pub enum Answer<T> {
    /// The search ran to its end.
    Whole(T),
    /// What had been found when the search was cut off.
    Partial(T, Cutoff),
}

impl<T> Answer<T> {
    /// The value if it is whole.
    ///
    /// # Errors
    /// [`ErrorKind::CutOff`] if it is partial.
    pub fn whole(self) -> Result<T> {
        match self {
            Self::Whole(value) => Ok(value),
            Self::Partial(_, cutoff) => Err(cutoff.into()),
        }
    }

    /// The value, whole or not, and the reason if it is not.
    pub fn into_parts(self) -> (T, Option<Cutoff>) {
        match self {
            Self::Whole(value) => (value, None),
            Self::Partial(value, cutoff) => (value, Some(cutoff)),
        }
    }

    /// Converts the value and keeps the reason.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Answer<U> {
        match self {
            Self::Whole(value) => Answer::Whole(convert(value)),
            Self::Partial(value, cutoff) => Answer::Partial(convert(value), cutoff),
        }
    }

    pub(crate) fn try_map<U>(self, convert: impl FnOnce(T) -> Result<U>) -> Result<Answer<U>> {
        Ok(match self {
            Self::Whole(value) => Answer::Whole(convert(value)?),
            Self::Partial(value, cutoff) => Answer::Partial(convert(value)?, cutoff),
        })
    }

    /// Inside the crate a cutoff travels as an error; this turns it back into an answer.
    pub(crate) fn new(value: T, ending: Result<()>) -> Result<Self> {
        match ending {
            Ok(()) => Ok(Self::Whole(value)),
            Err(error) => match error.kind() {
                ErrorKind::CutOff(cutoff) => Ok(Self::Partial(value, cutoff)),
                _ => Err(error.advise("raise `min_size`, lower `k`, or lower `threads`")),
            },
        }
    }
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is out of range, or does not go with another.
    InvalidArgument,
    /// The arrays or the file do not describe a graph.
    InvalidGraph,
    /// An allocation failed, the memory limit was reached, or a thread could not be started.
    OutOfMemory,
    /// A file could not be read.
    Io,
    /// A fault in this library.
    Internal,
    /// A call that has no partial answer to give was cut off.
    CutOff(Cutoff),
}

/// What an [`Error`]'s message says, as values, for a caller that words its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// An arc lacks its reverse. Its ends are given as [`Graph::ids`](crate::Graph::ids) would.
    OneWayArc {
        /// Where it starts.
        from: i64,
        /// Where it ends.
        to: i64,
    },
    /// No vertex has this name or id.
    UnknownKey(String),
    /// A set has a vertex twice.
    RepeatedMember {
        /// Which set, from 0.
        set: usize,
        /// Which vertex.
        vertex: u32,
    },
    /// A builder was given a tie whose weight is not finite. Its ends are 0 unless they are ids.
    Weight {
        /// Where it starts.
        from: i64,
        /// Where it ends.
        to: i64,
    },
    /// The graphs that a database keeps would pass their cap.
    KeptGraphs,
}

/// A failure, with a message that names its cause.
#[derive(Clone)]
pub struct Error(Box<Parts>);

#[derive(Clone)]
struct Parts {
    kind: ErrorKind,
    /// It names options as [`Spelling`] takes them.
    message: String,
    cause: Option<Cause>,
    has_advice: bool,
}

impl Error {
    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The details, for the failures that have them.
    pub fn details(&self) -> Option<&Cause> {
        self.0.cause.as_ref()
    }

    /// The options that are at fault or would settle the failure, each with the value to give it if there is one.
    pub fn options(&self) -> impl Iterator<Item = (&'static str, Option<&str>)> {
        mentions(&self.0.message).map(|mention| (mention.option.name(), mention.value))
    }

    /// The message, with its options as the users of some host write them.
    pub fn spelled(&self, spelling: Spelling) -> String {
        spelling.spell(&self.0.message)
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Parts { kind, message: message.into(), cause: None, has_advice: false }))
    }

    pub(crate) fn because(mut self, cause: Cause) -> Self {
        self.0.cause = Some(cause);
        self
    }

    pub(crate) fn reword(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.0.message = reword(&self.0.message);
        self
    }

    /// Says what to ask instead, if memory was short and nothing has said so yet.
    pub(crate) fn advise(mut self, advice: &str) -> Self {
        if self.kind() != ErrorKind::OutOfMemory || std::mem::replace(&mut self.0.has_advice, true) {
            return self;
        }
        self.reword(|message| format!("{message}; {advice}"))
    }

    pub(crate) fn argument(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidArgument, message)
    }

    pub(crate) fn graph(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidGraph, message)
    }
}

impl From<Cutoff> for Error {
    fn from(cutoff: Cutoff) -> Self {
        Self::new(ErrorKind::CutOff(cutoff), cutoff.to_string())
    }
}

impl From<Refusal> for Error {
    fn from(Refusal(message): Refusal) -> Self {
        Self::argument(message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Spelling::Plain))
    }
}

/// A `main` that returns the error prints this form.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} ({:?})", self.kind())
    }
}

impl std::error::Error for Error {}

/// Runs `body`, and turns a panic into an internal error.
pub(crate) fn catch_panic<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(body)).unwrap_or_else(|payload| {
        let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        Err(Error::new(ErrorKind::Internal, format!("internal error: {}", cause.unwrap_or("a panic"))))
    })
}
