//! How many rows a call will give, for a planner that cannot wait for a search or an estimate.
//!
//! Graphs of one size differ by ten orders of magnitude in their number of plexes, so that is only taken
//! to be the number of edges. What the options fix is exact, or a bound.

use super::Call;
use super::lists::Lists;
use crate::options::search::{CONTAINING, MIN_SIZE, SETS, VERTICES};

impl Call {
    pub fn guess_rows(&self, vertices: f64, edges: f64) -> f64 {
        let members = |option| self.given_lists(option).map_or(0, Lists::member_count) as f64;
        let name = self.question.name();
        let size = f64::from(self.integer(&MIN_SIZE).unwrap_or(0).max(5));
        let (vertices_in_reach, plexes) = if members(&CONTAINING) > 0.0 || name == "for_each" {
            let degree = 2.0 * edges / vertices.max(1.0);
            (degree, degree)
        } else {
            (vertices, edges)
        };
        let top = self.top().map(|top| top as f64);
        let sets = match self.subject().name() {
            "largest" => top.unwrap_or(1.0),
            "groups" | "communities" => top.unwrap_or(f64::INFINITY).min(vertices_in_reach / size),
            _ => plexes,
        };
        let rows = match name {
            "count" | "estimate" => 1.0,
            "sizes" | "report" => 10.0,
            "vertices" => vertices,
            "check" => self.given_lists(&SETS).map_or(1, Lists::count) as f64,
            "memberships" | "items" => sets * size,
            "ties" => sets * size * (size - 1.0) / 2.0,
            "for_each" => sets.max(1.0) * members(&VERTICES),
            _ => sets,
        };
        rows.min(self.row_limit().map_or(f64::MAX, |limit| limit as f64)).ceil().max(1.0)
    }
}
