//! A progress bar on standard error, if that is a terminal.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use kplex::Progress;

const WIDTH: usize = 30;

pub fn during<T>(wanted: bool, body: impl FnOnce(Option<&Progress>) -> T) -> T {
    if !wanted || !stderr().is_terminal() {
        return body(None);
    }
    let progress = &Progress::new();
    std::thread::scope(|scope| {
        let (_running, ended) = channel();
        // Without a thread there is no bar, and no harm.
        drop(std::thread::Builder::new().spawn_scoped(scope, move || draw(progress, &ended)));
        body(Some(progress))
    })
}

fn draw(progress: &Progress, ended: &Receiver<()>) {
    let (start, mut line) = (Instant::now(), String::new());
    while ended.recv_timeout(Duration::from_millis(250)) == Err(RecvTimeoutError::Timeout) {
        let (fraction, found, seconds) = (progress.fraction(), progress.found(), start.elapsed().as_secs());
        let bar = "#".repeat((fraction * WIDTH as f64) as usize);
        line = format!("[{bar:WIDTH$}] {:3}%  {found} found  {seconds} s", (100.0 * fraction) as u32);
        drop(write!(stderr(), "\r{line}"));
    }
    if !line.is_empty() {
        drop(write!(stderr(), "\r{}\r", " ".repeat(line.len())));
    }
}
