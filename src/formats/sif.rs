//! Cytoscape's SIF: a source, the kind of its ties, and their targets. A line may have only a source.
//! If the file has tabs, only those separate.

use std::collections::BTreeSet;

use super::fields::{BLANKS, Fields};
use super::lines::{Line, Lines, number};
use super::ties::{End, Tie, Ties};
use crate::error::Result;
use crate::graph::NameTable;

const HINT: &str = "if this is no SIF file, pass `format=edge-list`";

/// Some edge lists are named as SIF files are. Their rows have two fields, or a vertex as their second.
pub fn resembles(lines: &Lines) -> bool {
    let rows = || lines.head().filter(|line| line.has_content()).take(300);
    let word = |line: Line<'_>, i: usize| -> Option<Vec<u8>> {
        let mut fields = line.text.trim_ascii().split(|&byte| byte == b'\t');
        if line.text.contains(&b'\t') { fields.nth(i) } else { line.words().nth(i) }.map(Vec::from)
    };
    let sources: BTreeSet<_> = rows().filter_map(|line| word(line, 0)).collect();
    let is_vertex = |kind: Vec<u8>| number(&kind).is_none() && sources.contains(&kind);
    rows().any(|line| word(line, 2).is_some()) && !rows().filter_map(|line| word(line, 1)).any(is_vertex)
}

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let has_tabs = lines.head().any(|line| line.text.trim_ascii().contains(&b'\t'));
    let mut fields = Fields::new(if has_tabs { b'\t' } else { BLANKS }, ties.memory());
    let mut kinds = NameTable::new(ties.memory());
    while let Some(line) = lines.next()? {
        if line.starts_with("# ") {
            ties.skip(super::COMMENTS, line.number);
            continue;
        } else if !has_tabs && line.text.trim_ascii().contains(&b'\t') {
            return Err(line.error("expected spaces between the fields, as on the lines before, found a tab"));
        }
        fields.split_line(line)?;
        fields.require_plain_blanks(line)?;
        let mut words = fields.iter().filter(|word| !word.is_empty());
        let Some(source) = words.next() else { continue };
        ties.add_vertex(End::Name(source))?;
        let Some(kind) = words.next() else { continue };
        if words.clone().next().is_none() {
            return Err(line.error(format_args!("expected a source, a kind of tie and a target; {HINT}")));
        }
        let is_wanted =
            ties.options.relation.is_none() || ties.relations.offer(u64::from(kinds.intern(kind)?) + 1, kind);
        for target in words {
            if number(target).is_some_and(|value| value.fract() != 0.0)
                && number(source).is_none_or(|value| value.fract() == 0.0)
            {
                return Err(
                    line.expected(format_args!("a target, since SIF has no weights ({HINT})"), Some(target))
                );
            } else if ties.is_missing(line, target)? {
                continue;
            } else if is_wanted {
                ties.add(Tie::named([source, target], None, true))?;
            } else if !ties.options.making.two_mode {
                ties.add_vertex(End::Name(target))?;
            }
        }
    }
    Ok(())
}
