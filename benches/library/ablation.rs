//! What each of the paper's upper bounds gains.

use std::time::{Duration, Instant};

use kplex::internals::{Supports, paper_with};
use kplex::{Answer, Query};

use crate::data;

const TIMEOUT: Duration = Duration::from_secs(30);

pub fn bounds() {
    let cases = [
        ("jazz", 4, 12, 2_745_953),
        ("email-euall", 2, 12, 412_779),
        ("wiki-vote", 3, 20, 156_727),
        ("epinions", 3, 30, 16_066),
    ];
    println!("Seconds for the paper's algorithm on one thread.\n");
    println!("| graph k/q | degree only | total support | member support | both |\n|---|--:|--:|--:|--:|");
    for (name, k, q, expected) in cases {
        let (graph, query) = (data::load(name), Query::new(k, q).unwrap().threads(1).timeout(TIMEOUT));
        // The graph keeps this ordering, so the first column does not pay for it.
        graph.degeneracy().unwrap();
        let cells = [(false, false), (true, false), (false, true), (true, true)].map(|(total, member)| {
            let start = Instant::now();
            let answer = graph.count(&paper_with(query.clone(), Supports { total, member })).unwrap();
            if let Answer::Partial(..) = answer {
                return format!("> {}", TIMEOUT.as_secs());
            }
            assert_eq!(answer.whole().unwrap(), expected, "{name}");
            format!("{:.2}", start.elapsed().as_secs_f64())
        });
        println!("| {name} {k}/{q} | {} |", cells.join(" | "));
    }
}
