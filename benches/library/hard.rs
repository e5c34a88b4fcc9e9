//! Questions that have a hard part: an easy answer must not wait for it, and a hard one gets the best so far.

use std::time::Duration;

use kplex::{Graph, Query};

use crate::data;
use crate::generate::{self, Arrays};
use crate::questions::{best, timed};

const PATIENCE: Duration = Duration::from_secs(3);

/// A random graph of density 0.6, and a clique that has this share of the ties to it.
fn planted(random: u32, clique: u32, share: f64) -> Arrays {
    let mut rng = fastrand::Rng::with_seed(5);
    let chance = |u: u32, v: u32| {
        if u >= random {
            1.0
        } else if v < random {
            0.6
        } else {
            share
        }
    };
    Arrays::new(random + clique, |v, row| row.extend((0..v).filter(|&u| rng.f64() < chance(u, v))))
}

/// The size of the last answer, unless it has none in time. The graph is made within the time, as for a command.
fn last_size(fresh: &dyn Fn() -> Graph, query: &Query, top: Option<usize>) -> (Option<usize>, f64) {
    timed(|| match top {
        None => fresh().largest(query, 1).unwrap().whole().ok()?.iter().next().map(<[u32]>::len),
        Some(_) => {
            fresh().groups(query, top).unwrap().whole().ok()?.iter().last().map(|group| group.core.len())
        }
    })
}

/// Each question beside the same with the size of its last answer as its least size.
pub fn without_q() {
    println!(
        "| ÷ the time with q | largest, k = 1 | 2 | 3 | 5 | groups, k = 1 | 2 | 3 | 5 |\n|---{}|",
        "|--:".repeat(8)
    );
    let mut ratios = vec![];
    let mut row = |name: &str, fresh: &dyn Fn() -> Graph, top: usize| {
        let patience = PATIENCE.max(Duration::from_secs_f64(100.0 * timed(fresh).1));
        let cases = [None, Some(top)].into_iter().flat_map(|top| [1, 2, 3, 5].map(|k| (k, top)));
        let cells = cases.map(|(k, top)| {
            let query = if top.is_some() { Query::for_groups(k) } else { Query::new(k, 1) };
            let query = query.unwrap().timeout(patience);
            let (Some(size), first) = last_size(fresh, &query, top) else { return "none".into() };
            let given = Query::new(k, size as u32).unwrap();
            let [plain, given] = match first {
                ..0.3 => [query, given].map(|query| best(|| last_size(fresh, &query, top)).1),
                _ => [first, last_size(fresh, &given, top).1],
            };
            ratios.push(plain / given);
            format!("{:.1}", plain / given)
        });
        println!("| {name} | {} |", Vec::from_iter(cells).join(" | "));
    };
    for name in data::names() {
        row(&name, &|| data::load(&name), 20);
    }
    for (name, arrays) in [("beside", planted(300, 100, 0.0)), ("around", planted(480, 120, 0.3))] {
        row(name, &|| arrays.graph(), 1);
    }
    ratios.sort_by(f64::total_cmp);
    let (len, over) = (ratios.len(), ratios.iter().filter(|&&ratio| ratio > 3.0).count());
    println!(
        "\nOf {len}, the median is {:.1}, the worst {:.1}, and {over} are over 3.",
        ratios[len / 2],
        ratios[len - 1]
    );
}

pub fn within() {
    println!("| in 3 s on one thread: size, and upper bound | k = 2 | 3 | 5 |\n|---|--:|--:|--:|");
    let real =
        ["c125-9", "keller4", "brock200-4", "p-hat700-1"].map(|name| (name.to_owned(), data::load(name)));
    let random =
        [400, 500].map(|n| (format!("{n} vertices of density 0.9"), generate::random(n, 0.9).graph()));
    for (name, graph) in real.into_iter().chain(random) {
        let cells = [2, 3, 5].map(|k| {
            let best = graph.largest_within(&Query::new(k, 1).unwrap().threads(1), 1, PATIENCE);
            let best = best.unwrap().whole().unwrap();
            format!("{}, {}", best.found[0].len(), best.upper_bounds[0])
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}
