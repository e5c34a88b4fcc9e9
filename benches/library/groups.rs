//! What groups cost, against one `largest`. Each run gets a graph that has no ordering yet.

use std::time::Duration;

use kplex::{Graph, Query};

use crate::questions::{best, timed};
use crate::{data, generate};

const SOCIAL: [&str; 9] = [
    "wiki-vote",
    "facebook",
    "epinions",
    "slashdot0902",
    "email-enron",
    "email-euall",
    "brightkite",
    "lastfm",
    "ca-astroph",
];

fn count_groups(graph: &Graph, query: &Query, top: Option<usize>) -> usize {
    graph.groups(query, top).unwrap().whole().unwrap().len()
}

/// Reading the file counts, as it does for a command.
pub fn twenty() {
    println!(
        "| 20 groups with a fringe: ms, and ÷ largest | k = 1 | 2 | 3 | 4 | 5 |\n|---|--:|--:|--:|--:|--:|"
    );
    for name in SOCIAL {
        let cells = [1, 2, 3, 4, 5].map(|k| {
            let (one, query) = (Query::new(k, 1).unwrap(), Query::for_groups(k).unwrap().fringe(0.5));
            let (_, largest) = best(|| timed(|| data::load(name).largest(&one, 1).unwrap().whole().unwrap()));
            let (_, groups) = best(|| timed(|| count_groups(&data::load(name), &query, Some(20))));
            format!("{:.0}, {:.1}×", 1e3 * groups, groups / largest)
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}

pub fn all() {
    println!(
        "| all groups, with a fringe | epinions | 1 million edges | 10 million | ratio |\n|---|--:|--:|--:|--:|"
    );
    let (small, large) = (generate::power_law(1_000_000), generate::power_law(10_000_000));
    for k in 1..=3 {
        let query = Query::for_groups(k).unwrap().fringe(0.5);
        let graphs: [&dyn Fn() -> Graph; 3] =
            [&|| data::load("epinions"), &|| small.graph(), &|| large.graph()];
        let runs = graphs.map(|fresh| {
            best(|| {
                let graph = fresh();
                timed(|| count_groups(&graph, &query, None))
            })
        });
        let cells = runs.map(|(groups, seconds)| format!("{groups} in {seconds:.2} s"));
        println!("| k = {k} | {} | {:.1} |", cells.join(" | "), runs[2].1 / runs[1].1);
    }
}

/// The sizes near 2k, where few groups are left and most of the time goes.
pub fn late() {
    println!("| seconds | all groups, k = 4 | 5 | 6 | the first 20, k = 7 | 8 |\n|---|--:|--:|--:|--:|--:|");
    for name in SOCIAL.into_iter().chain(["as-caida", "gnutella31", "ca-hepph", "ca-condmat", "ca-grqc"]) {
        let cells = [4, 5, 6, 7, 8].map(|k| {
            let query = Query::for_groups(k).unwrap().timeout(Duration::from_secs(30));
            let (answer, seconds) = timed(|| data::load(name).groups(&query, (k > 6).then_some(20)).unwrap());
            answer.whole().map_or("> 30".into(), |_| format!("{seconds:.2}"))
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}
