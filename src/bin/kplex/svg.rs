//! A picture of the groups: their adjacency matrix, with a square on the diagonal for each. A heavier tie is darker. With
//! two modes, there is also a column for each of the items that a core shares most.

use std::fmt::Write;
use std::ops::Range;

use kplex::{Graph, Group, SharedItem, Tie};

use crate::failure::Failure;
use crate::records::Records;
use crate::xml::escape;

/// Browsers still draw this many, and a name can be read after a zoom.
const MOST_ROWS: usize = 5000;
const MOST_ITEMS: usize = 500;
const MOST_ITEMS_A_GROUP: usize = 8;
/// How opaque a tie is, from the lightest to the heaviest.
const SHADES: [f64; 4] = [0.35, 0.55, 0.78, 1.0];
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
    /// With the number of the first group that shares each.
    items: Vec<(SharedItem, usize)>,
}

impl<'a> Picture<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, rows: vec![], groups: vec![], items: vec![] }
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
        let shared = self.graph.shared_items(group.core).unwrap_or_default();
        for shared in shared.into_iter().take(MOST_ITEMS_A_GROUP.min(MOST_ITEMS - self.items.len())) {
            if self.items.iter().all(|(known, _)| known.item != shared.item) {
                self.items.push((shared, self.groups.len()));
            }
        }
        self.groups.push((start..self.rows.len(), start + group.core.len()));
        Ok(())
    }

    pub fn write(&self, k: u32, is_partial: bool) -> Result<(), Failure> {
        let mut out = Records::new();
        let names: Vec<String> =
            self.rows.iter().map(|&vertex| self.graph.name(vertex).to_string()).collect();
        let label = |items: Graph, shared: &SharedItem| {
            format!("{} ({})", shorten(&items.name(shared.item).to_string()), shared.degree)
        };
        let labels: Vec<_> = self
            .items
            .iter()
            .flat_map(|(shared, _)| self.graph.items().map(|items| label(items, shared)))
            .collect();
        let (side, range) = (self.rows.len() as f64, self.range_of_weights()?);
        // The legend and the groups' numbers stay legible when the whole picture is on the screen.
        let (em, margin) = (
            (side / 60.0).max(0.9),
            1.0 + names
                .iter()
                .map(|name| shorten(name))
                .chain(labels.clone())
                .map(|name| width(&name))
                .fold(0.0, f64::max),
        );
        let (left, top) =
            (-margin - em, -margin - if range.is_some() || !labels.is_empty() { 6.6 } else { 5.0 } * em);
        let (items_at, right) =
            ((side + 3.0 * em).ceil(), if labels.is_empty() { 0.0 } else { labels.len() as f64 + 2.0 * em });
        let (wide, high) = ((margin + side + 4.0 * em + right).max(44.0 * em), side - top + em);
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
        let remarks = range.map(|[least, most]| format!("A darker tie weighs more, from {least} to {most}."));
        let of_items =
            (!labels.is_empty()).then(|| "On the right: the items, and how many in all have each.".into());
        if let remarks @ [_, ..] = &Vec::from_iter(remarks.into_iter().chain(of_items))[..] {
            out.line(&text(
                &format!("translate({:.1} {:.1})", left + em, top + 5.1 * em),
                0.85 * em,
                "",
                &remarks.join(" "),
            ))?;
        }
        for (number, (rows, fringe)) in self.groups.iter().enumerate() {
            out.line(&format!(r#"<g fill="{}">"#, COLORS[number % COLORS.len()]))?;
            self.write_cells(rows, *fringe, range, &mut out)?;
            self.write_items(number, &labels, items_at, &mut out)?;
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

    /// The least and the greatest that are drawn, if they differ.
    fn range_of_weights(&self) -> Result<Option<[f64; 2]>, Failure> {
        let shown = if self.graph.weights().is_some() { &self.rows[..] } else { &[] };
        let weights = self.graph.ties(shown)?.filter_map(|tie| tie.weight);
        let range = weights.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], weight| {
            [least.min(weight), most.max(weight)]
        });
        Ok((range[0] < range[1])
            .then_some(range.map(|weight| format!("{weight:.5e}").parse().unwrap_or(weight))))
    }

    /// Which of the items a group's rows have, and the labels of those that it is the first to share.
    fn write_items(
        &self,
        group: usize,
        labels: &[String],
        left: f64,
        out: &mut Records,
    ) -> Result<(), Failure> {
        let (rows, mut path) = (&self.groups[group].0, String::new());
        for (i, ((shared, first), label)) in self.items.iter().zip(labels).enumerate() {
            let x = left + i as f64;
            for row in rows
                .clone()
                .filter(|&row| self.graph.items_of(self.rows[row]).binary_search(&shared.item).is_ok())
            {
                _ = write!(path, "M{x}.1 {row}.1h.8v.8h-.8z");
            }
            if *first == group {
                out.line(&text(
                    &format!("translate({} -0.3) rotate(-90)", x + 0.78),
                    0.8,
                    "",
                    &escape(label),
                ))?;
            }
        }
        if labels.is_empty() {
            return Ok(());
        }
        let (y, wide, high) = (rows.start, labels.len(), rows.len());
        out.line(&format!(
            r#"<rect x="{left}" y="{y}" width="{wide}" height="{high}" opacity="0.08"/><path d="{path}"/>"#
        ))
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
    fn write_cells(
        &self,
        rows: &Range<usize>,
        fringe: usize,
        range: Option<[f64; 2]>,
        out: &mut Records,
    ) -> Result<(), Failure> {
        let styles = [("", 1.0), ("", 0.45), (MISSING, 1.0), (BETWEEN, 1.0)].into_iter().flat_map(
            |(color, opacity)| {
                SHADES.map(|shade| {
                    let fill = (!color.is_empty()).then(|| format!(r#" fill="{color}""#));
                    let opacity =
                        (shade * opacity < 1.0).then(|| format!(r#" opacity="{:.2}""#, shade * opacity));
                    fill.into_iter().chain(opacity).collect::<String>()
                })
            },
        );
        let [core, of_fringe, missing, between] = [0, 1, 2, 3].map(|kind| kind * SHADES.len());
        let darkest = SHADES.len() - 1;
        // Counts and amounts often span orders of magnitude.
        let shade = |weight: f64| match range {
            None => darkest,
            Some([least, most]) => {
                let share = if least > 0.0 {
                    (weight / least).ln() / (most / least).ln()
                } else {
                    (weight - least) / (most - least)
                };
                darkest.min((share * SHADES.len() as f64) as usize)
            }
        };
        let mut paths = vec![String::new(); 4 * SHADES.len()];
        for row in rows.clone() {
            let (mut kinds, mut column, own_first) =
                (vec![], 0, [&self.rows[row..=row], &self.rows].concat());
            for (column, Tie { weight, .. }) in self.graph.ties(&own_first)?.take(self.rows.len()).enumerate()
            {
                let is_core = row.max(column) < fringe;
                kinds.push(match (weight.map(shade), rows.contains(&column)) {
                    (Some(shade), false) => Some(between + shade),
                    (Some(shade), true) => Some(if is_core { core } else { of_fringe } + shade),
                    (None, true) if row != column && is_core => Some(missing + darkest),
                    (None, _) => None,
                });
            }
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
