//! How the command ends when it has no whole answer.

use std::io::{self, Write};
use std::process::ExitCode;

use kplex::{Cutoff, ErrorKind, Spelling};

pub enum Failure {
    Library(kplex::Error),
    Write(io::Error),
    Usage(String),
    /// `check` has printed a verdict other than "maximal".
    NotAllMaximal,
}

impl From<kplex::Error> for Failure {
    fn from(error: kplex::Error) -> Self {
        Self::Library(error)
    }
}

impl From<Cutoff> for Failure {
    fn from(cutoff: Cutoff) -> Self {
        Self::Library(cutoff.into())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}

pub const TIMED_OUT: u8 = 124;
pub const INTERRUPTED: u8 = 130;

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn note(message: impl std::fmt::Display) {
    drop(writeln!(io::stderr(), "kplex: {message}"));
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Write(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::NotAllMaximal => return ExitCode::from(3),
            Self::Usage(message) => (2, message),
            Self::Write(error) => (1, format!("could not write the results: {error}")),
            Self::Library(error) => match error.kind() {
                ErrorKind::CutOff(Cutoff::TimedOut) => {
                    (TIMED_OUT, format!("{error}; the answer is incomplete"))
                }
                ErrorKind::CutOff(_) => (INTERRUPTED, format!("{error}; the answer is incomplete")),
                ErrorKind::InvalidArgument | ErrorKind::InvalidGraph | ErrorKind::Io => {
                    (2, error.spelled(Spelling::Command))
                }
                _ => (1, error.spelled(Spelling::Command)),
            },
        };
        note(message);
        ExitCode::from(status)
    }
}
