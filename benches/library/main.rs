//! Measurements that need the library rather than the command:
//! `cargo bench --features internals -- NAME...`, or all.

mod ablation;
mod cancel;
mod data;
mod generate;
mod groups;
mod hard;
mod heap;
mod loading;
mod questions;
mod repeat;
mod scale;
mod simulation;
mod sweep;

const BENCHMARKS: &[(&str, fn())] = &[
    ("ablation", ablation::bounds),
    ("cancel", cancel::latency),
    ("communities", questions::communities),
    ("containing", questions::containing),
    ("estimates", questions::sizes_and_estimates),
    ("groups", groups::twenty),
    ("groups-all", groups::all),
    ("groups-late", groups::late),
    ("loading", loading::edge_lists),
    ("shards", questions::shards),
    ("repeat", repeat::small_searches),
    ("scale", scale::shapes),
    ("scale-large", scale::power_laws),
    ("simulation", simulation::speed_up),
    ("sweep", sweep::steps),
    ("sweep-q", hard::without_q),
    ("within", hard::within),
];

fn main() {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    if let Some(unknown) = chosen.iter().find(|name| BENCHMARKS.iter().all(|(known, _)| known != name)) {
        panic!("{unknown} is not one of {:?}", BENCHMARKS.iter().map(|(name, _)| name).collect::<Vec<_>>());
    }
    for (name, benchmark) in BENCHMARKS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            println!("\n## {name}");
            benchmark();
        }
    }
}
