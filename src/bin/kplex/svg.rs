//! A picture of the groups: their adjacency matrix, with a square on the diagonal for each.

use std::fmt::Write;
use std::ops::Range;

use kplex::{Graph, Group};

use crate::failure::Failure;
use crate::records::Records;
use crate::xml::escape;

/// Browsers still draw this many, and a name can be read after a zoom.
const MOST_ROWS: usize = 5000;
const LONGEST_NAME: usize = 40;
/// The width of an average letter. All lengths are in cells.
const LETTER: f64 = 0.5;
/// None of these is the red of a missing tie, or the grey of a tie between groups.
const COLORS: [&str; 6] = ["#1f6fb2", "#1b8a5a", "#7d54a8", "#a67c00", "#0e8f9e", "#7a5c45"];
const MISSING: &str = "#e8262d";
const BETWEEN: &str = "#8c8c8c";

pub struct Picture<'a> {
    graph: &'a Graph,
    /// The vertex of each row and column.
    rows: Vec<u32>,
    /// The rows of each group, and where its fringe begins.
    groups: Vec<(Range<usize>, usize)>,
}

impl<'a> Picture<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, rows: vec![], groups: vec![] }
    }

    /// Its extension has rows already, in earlier groups.
    pub fn add(&mut self, group: Group) -> Result<(), Failure> {
        let start = self.rows.len();
        self.rows.extend(group.core.iter().chain(group.fringe));
        if self.rows.len() > MOST_ROWS {
            let advice = match self.groups.len() {
                0 => "the first group has more".into(),
                fitting => format!("give --top {fitting} or fewer"),
            };
            return Err(Failure::Usage(format!("a picture has at most {MOST_ROWS} vertices; {advice}")));
        }
        self.groups.push((start..self.rows.len(), start + group.core.len()));
        Ok(())
    }

    pub fn write(&self, k: u32, is_partial: bool) -> Result<(), Failure> {
        let mut out = Records::new();
        let names: Vec<String> =
            self.rows.iter().map(|&vertex| self.graph.name(vertex).to_string()).collect();
        let side = self.rows.len() as f64;
        // The legend and the groups' numbers stay legible when the whole picture is on the screen.
        let (em, margin) = (
            (side / 60.0).max(0.9),
            1.0 + names.iter().map(|name| width(&shorten(name))).fold(0.0, f64::max),
        );
        let (left, top) = (-margin - em, -margin - 5.0 * em);
        let (wide, high) = ((margin + side + 4.0 * em).max(44.0 * em), side - top + em);
        let pixels = (1400.0 / wide.max(high)).min(18.0);
        out.line(r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        out.line(&format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{:.0}" height="{:.0}" viewBox="{left:.1} {top:.1} {wide:.1} {high:.1}" font-family="sans-serif">"#,
            wide * pixels,
            high * pixels,
        ))?;
        out.line(&format!(
            r#"<rect x="{left:.1}" y="{top:.1}" width="{wide:.1}" height="{high:.1}" fill="white"/>"#
        ))?;
        let (groups, plural) = (self.groups.len(), if self.groups.len() == 1 { "" } else { "s" });
        let title = match is_partial {
            true => format!("Partial: the first {groups} group{plural}; each core is a {k}-plex"),
            false => format!("{groups} group{plural}; each core is a {k}-plex"),
        };
        self.write_legend(&title, [left + em, top + 1.6 * em], em, &mut out)?;
        for (number, (rows, fringe)) in self.groups.iter().enumerate() {
            out.line(&format!(r#"<g fill="{}">"#, COLORS[number % COLORS.len()]))?;
            self.write_cells(rows, *fringe, &mut out)?;
            for row in rows.clone() {
                let (at, name) = (row as f64 + 0.78, escape(&shorten(&names[row])));
                let style = if row < *fringe { "" } else { r#" font-style="italic" opacity="0.7""# };
                let title = if names[row].chars().count() > LONGEST_NAME {
                    format!("<title>{}</title>", escape(&names[row]))
                } else {
                    String::new()
                };
                out.line(&text(
                    &format!("translate(-0.3 {at})"),
                    0.8,
                    &format!(r#" text-anchor="end"{style}"#),
                    &(name.clone() + &title),
                ))?;
                out.line(&text(&format!("translate({at} -0.3) rotate(-90)"), 0.8, style, &name))?;
            }
            let size = em.min(rows.len() as f64);
            let at = format!(
                "translate({:.1} {:.1})",
                side + 0.4 * em,
                (rows.start + rows.end) as f64 / 2.0 + 0.35 * size
            );
            out.line(&text(&at, size, r#" font-weight="bold""#, &(number + 1).to_string()))?;
            out.line("</g>")?;
        }
        out.line(&format!(
            r#"<rect width="{side}" height="{side}" fill="none" stroke="{BETWEEN}" stroke-width="{:.2}"/>"#,
            em / 20.0
        ))?;
        out.line("</svg>")?;
        out.flush()
    }

    fn write_legend(
        &self,
        title: &str,
        [mut x, y]: [f64; 2],
        em: f64,
        out: &mut Records,
    ) -> Result<(), Failure> {
        out.line(&text(&format!("translate({x:.1} {y:.1})"), 1.2 * em, r#" font-weight="bold""#, title))?;
        let has_fringe = self.groups.iter().any(|(rows, fringe)| *fringe < rows.end);
        let keys = [
            (COLORS[0], 1.0, "tie in a core"),
            (MISSING, 1.0, "missing tie"),
            (BETWEEN, 1.0, "between groups"),
            (COLORS[0], 0.45, "tie of a fringe"),
        ];
        for (color, opacity, label) in &keys[..3 + usize::from(has_fringe)] {
            out.line(&format!(r#"<rect x="{x:.1}" y="{:.1}" width="{em:.1}" height="{em:.1}" fill="{color}" opacity="{opacity}"/>"#, y + em))?;
            out.line(&text(&format!("translate({:.1} {:.1})", x + 1.4 * em, y + 1.85 * em), em, "", label))?;
            x += (3.0 + 0.55 * label.len() as f64) * em;
        }
        Ok(())
    }

    /// The cells in one group's rows. Each kind is a path, in which a run of cells is one rectangle.
    fn write_cells(&self, rows: &Range<usize>, fringe: usize, out: &mut Records) -> Result<(), Failure> {
        let styles = [
            String::new(),
            r#" opacity="0.45""#.into(),
            format!(r#" fill="{MISSING}""#),
            format!(r#" fill="{BETWEEN}""#),
        ];
        let [core, of_fringe, missing, between] = [0, 1, 2, 3].map(Some);
        let mut paths: [String; 4] = Default::default();
        for row in rows.clone() {
            let neighbors = self.graph.neighbors(self.rows[row]);
            let kind = |column: usize| match (
                neighbors.binary_search(&self.rows[column]).is_ok(),
                rows.contains(&column),
            ) {
                (true, false) => between,
                (true, true) if row.max(column) < fringe => core,
                (true, true) => of_fringe,
                (false, true) if row != column && row.max(column) < fringe => missing,
                (false, _) => None,
            };
            let (kinds, mut column): (Vec<Option<usize>>, _) = ((0..self.rows.len()).map(kind).collect(), 0);
            for run in kinds.chunk_by(Option::eq) {
                if let Some(kind) = run[0] {
                    _ = write!(paths[kind], "M{column} {row}h{0}v1h-{0}z", run.len());
                }
                column += run.len();
            }
        }
        let (start, side) = (rows.start, rows.len());
        out.line(&format!(
            r#"<rect x="{start}" y="{start}" width="{side}" height="{side}" opacity="0.08"/>"#
        ))?;
        let mut drawn = paths.iter().zip(styles).filter(|(path, _)| !path.is_empty());
        drawn.try_for_each(|(path, style)| out.line(&format!(r#"<path{style} d="{path}"/>"#)))
    }
}

/// Some programs lay out a tiny font badly, so a usual one is scaled down.
fn text(place: &str, size: f64, style: &str, content: &str) -> String {
    format!(r#"<text transform="{place} scale({:.3})" font-size="16"{style}>{content}</text>"#, size / 16.0)
}

fn shorten(name: &str) -> String {
    match name.chars().nth(LONGEST_NAME) {
        Some(_) => name.chars().take(LONGEST_NAME - 1).chain(['…']).collect(),
        None => name.into(),
    }
}

/// The scripts from U+2E80 on are mostly square.
fn width(name: &str) -> f64 {
    name.chars().map(|letter| if letter < '\u{2e80}' { LETTER } else { 0.85 }).sum()
}
