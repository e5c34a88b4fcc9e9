//! Looks for cliffs: each question, on each family of graphs, just below and above each width at which
//! one engine hands over to another. It prints where the cost steps.

use std::ops::ControlFlow;
use std::time::Duration;

use kplex::{ErrorKind, Graph, Progress, Query, Result};

use crate::generate::{self, Arrays};
use crate::questions::timed;

/// The kernel's levels, the wide engine's largest matrix, and the most vertices that are ordered singly.
const BOUNDARIES: [u32; 8] = [32, 64, 128, 256, 512, 1024, 16_384, 65_536];
const KS: [u32; 8] = [1, 2, 3, 4, 6, 10, 15, 20];
/// Results come in bursts, so what looks like a step at a glance is measured again for longer.
const GLANCE: Duration = Duration::from_millis(20);
const CLOSER_LOOK: Duration = Duration::from_millis(400);
/// A cost that grows so many times across a boundary, where the graph grows by a quarter, is a step.
const STEP: f64 = 5.0;

/// The graph of a width for a k, and a q at which it has many results.
type Family = fn(u32, u32) -> Option<(Arrays, u32)>;
const FAMILIES: [(&str, Family); 5] = [
    ("star", |width, k| Some((Arrays::new(width, |leaf, row| row.extend(0..leaf.min(1))), k + 1))),
    ("cliques", |width, k| Some((cliques_around_a_hub(width, k + 6), k + 4))),
    ("users × items", |width, k| Some((users_and_items(width, k + 2), 2 * k))),
    ("power law", |width, k| Some((generate::power_law(10 * u64::from(width)), k + 3))),
    ("dense random", |width, k| (width < 2000).then(|| (generate::random(width, 0.5), 2 * k))),
];

type Question = fn(&Graph, Query) -> Result<()>;
const QUESTIONS: [(&str, Question); 9] = [
    ("count", |graph, query| graph.count(&query).map(drop)),
    ("list", |graph, query| graph.enumerate(&query, |_| ControlFlow::Continue(())).map(drop)),
    ("connected", |graph, query| graph.count(&query.connected(true)).map(drop)),
    ("containing", |graph, query| graph.count(&query.containing([0])).map(drop)),
    ("sizes", |graph, query| graph.sizes(&query).map(drop)),
    ("vertices", |graph, query| graph.vertex_counts(&query).map(drop)),
    ("communities", |graph, query| graph.communities(&query, None).map(drop)),
    ("largest", |graph, query| graph.largest(&query, 1).map(drop)),
    ("estimate", |graph, query| graph.estimate(&query).map(drop)),
];

/// Vertex 0, and cliques that each share a vertex with the one before.
fn cliques_around_a_hub(vertices: u32, size: u32) -> Arrays {
    Arrays::new(vertices, |vertex, row| {
        row.extend((vertex > 0).then(|| (vertex - 1) / size * size..vertex).into_iter().flatten().chain([0]));
    })
}

/// Each user has half of the items.
fn users_and_items(users: u32, half: u32) -> Arrays {
    let (mut items, mut rng): (Vec<u32>, _) = ((0..2 * half).collect(), fastrand::Rng::with_seed(3));
    Arrays::new(2 * half + users, |vertex, row| {
        rng.shuffle(&mut items);
        row.extend(items.iter().take(if vertex < 2 * half { 0 } else { half as usize }));
    })
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    results: u64,
    has_ended: bool,
}

fn measure(graph: &Graph, query: &Query, ask: Question, patience: Duration) -> Cost {
    let progress = Progress::new();
    let (outcome, seconds) = timed(|| ask(graph, query.clone().timeout(patience).progress(&progress)));
    // A count past 64 bits is refused, and an estimate that is cut off is an error.
    let is_expected = |kind| matches!(kind, ErrorKind::CutOff(_) | ErrorKind::InvalidArgument);
    assert!(outcome.err().is_none_or(|error| is_expected(error.kind())));
    Cost { seconds, results: progress.found(), has_ended: seconds < patience.as_secs_f64() }
}

/// How many times dearer it is above: for each result if there are many, and otherwise as a whole.
fn step(question: &str, [below, above]: [Cost; 2]) -> f64 {
    let slower = above.seconds / below.seconds.max(0.001);
    match question {
        _ if below.results > 1000 && question != "largest" => {
            slower * below.results as f64 / above.results.max(1) as f64
        }
        _ if below.has_ended && (above.results <= 1000 || question == "largest") => slower,
        _ => 1.0,
    }
}

pub fn steps() {
    println!("| family | k/q | question | boundary | results below | above | ms below | above | step |");
    println!("|---|---|---|--:|--:|--:|--:|--:|--:|");
    let (mut pairs, mut steps, mut overrun) = (0, 0, 0f64);
    let cases = FAMILIES.iter().flat_map(|&family| KS.map(|k| (family, k)));
    for (((family, make), k), boundary) in cases.flat_map(|case| BOUNDARIES.map(|boundary| (case, boundary)))
    {
        let sides = [boundary - boundary / 8, boundary + boundary / 8].map(|width| make(width, k));
        let [Some((below, q)), Some((above, _))] = sides else { continue };
        let (graphs, query) = ([below.graph(), above.graph()], Query::new(k, q).unwrap().threads(1));
        for graph in &graphs {
            // This leaves it ordered.
            drop(graph.count(&Query::new(1, 1).unwrap().limit(1)).unwrap());
        }
        for (question, ask) in QUESTIONS {
            let mut both = |patience: Duration| {
                let costs = graphs.each_ref().map(|graph| measure(graph, &query, ask, patience));
                overrun = overrun.max(costs[1].seconds - patience.as_secs_f64());
                Some(costs).filter(|&costs| step(question, costs) > STEP)
            };
            pairs += 1;
            if let Some(costs @ [below, above]) = both(GLANCE).and_then(|_| both(CLOSER_LOOK)) {
                steps += 1;
                println!(
                    "| {family} | {k}/{q} | {question} | {boundary} | {} | {} | {:.1} | {:.1} | {:.0} |",
                    below.results,
                    above.results,
                    1e3 * below.seconds,
                    1e3 * above.seconds,
                    step(question, costs)
                );
            }
        }
    }
    println!("\n{steps} steps in {pairs} pairs. The worst overrun of a timeout was {:.0} ms.", 1e3 * overrun);
}
