//! DIMACS: `c` comments, one `p KIND VERTICES EDGES`, then `e FROM TO` edges or `a FROM TO` arcs.

use super::lines::{Lines, error_at};
use super::ties::{Tie, Ties};
use crate::error::Result;

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let mut problem: Option<(u64, u64, u64)> = None;
    while let Some(line) = lines.next()? {
        let mut words = line.words();
        let Some(kind) = words.next().filter(|_| line.has_content() && !line.starts_with("c")) else {
            continue;
        };
        match (&kind.to_ascii_lowercase()[..], problem) {
            (b"p", None) => {
                let vertices = ties.declare(line, words.nth(1))?;
                problem = Some((vertices, line.count("the number of edges", words.next())?, line.number));
            }
            (kind @ (b"e" | b"a"), Some((vertices, ..))) => {
                let (from, to) = (line.vertex(vertices, words.next())?, line.vertex(vertices, words.next())?);
                let weight = words.next().map(|word| line.weight(Some(word))).transpose()?;
                ties.add(Tie::between(from, to, weight, kind == b"a"))?;
            }
            (b"n" | b"d" | b"v" | b"x", Some(_)) => {
                ties.skip("vertex weights and the like skipped", line.number)
            }
            (_, None) => return Err(line.expected("the line \"p edge VERTICES EDGES\"", Some(line.text))),
            (_, Some(_)) => return Err(line.expected("a line \"e FROM TO\"", Some(line.text))),
        }
    }
    let (_, declared, line) = problem.ok_or_else(|| lines.ended("the line \"p edge VERTICES EDGES\""))?;
    match ties.report.ties {
        read if read == declared => Ok(()),
        // Published files differ on whether an edge counts, or is listed, once or twice.
        read if read * 2 == declared || Some(read) == declared.checked_mul(2) => {
            ties.report.note(format!("line {line} declares {declared} edges and the file has {read}; taken as counting both directions"));
            Ok(())
        }
        read if read < declared => Err(lines.ended(format_args!("{declared} edges, and found {read}"))),
        read => Err(error_at(line, format_args!("declares {declared} edges, but the file has {read}"))),
    }
}
