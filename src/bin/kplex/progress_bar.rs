//! A progress bar on standard error, if that is a terminal.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use kplex::Progress;

const WIDTH: usize = 20;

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
        let (fraction, found, seconds) =
            (progress.fraction(), progress.found(), start.elapsed().as_secs_f64());
        let (bar, percent) = ("#".repeat((fraction * WIDTH as f64) as usize), (100.0 * fraction) as u32);
        let mut text = format!("[{bar:WIDTH$}] {percent:3}%  {found} found  {}", span(seconds));
        if fraction > 0.0 {
            text += &format!(", about {} left", span(seconds * (1.0 - fraction) / fraction));
        }
        line = format!("{text:0$}", line.len());
        drop(write!(stderr(), "\r{line}"));
    }
    if !line.is_empty() {
        drop(write!(stderr(), "\r{}\r", " ".repeat(line.len())));
    }
}

/// In the largest unit of which there are at least two.
fn span(seconds: f64) -> String {
    let units = [(365.0 * 86400.0, "years"), (86400.0, "days"), (3600.0, "h"), (60.0, "min")];
    match units.into_iter().find(|(unit, _)| seconds >= 2.0 * unit).unwrap_or((1.0, "s")) {
        (unit, name) if seconds >= 1e4 * unit => format!("{:.0e} {name}", seconds / unit),
        (unit, name) => format!("{:.0} {name}", seconds / unit),
    }
}

#[test]
fn a_span_is_short() {
    let spans = [0.2, 119.0, 150.1, 13.0 * 3600.0, 3e5, 1e8, 1e30].map(span);
    assert_eq!(spans, ["0 s", "119 s", "3 min", "13 h", "3 days", "3 years", "3e22 years"]);
}
