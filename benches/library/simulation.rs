//! The speed-up on more cores than the machine has.

use std::time::Duration;

use kplex::Query;
use kplex::internals::simulate;

use crate::data;

const WAKE_UP: Duration = Duration::from_micros(50);

/// Unlike the wall clock, it does not charge a worker for the time that another program took.
fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live `timespec`.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) }, 0);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub fn speed_up() {
    let cases = [
        ("as-caida", 4, 12, 15_939_891),
        ("johnson8-4-4", 2, 10, 16_047_210),
        ("wiki-vote", 4, 20, 46_729_532),
        ("epinions", 4, 30, 13_172_906),
    ];
    println!("Simulated on one core. Ordering is included, loading is not, and waking takes {WAKE_UP:?}.\n");
    println!(
        "| graph k/q | seconds on 1 | speed-up on 20 | mean busy | tasks | speed-up on 64 | mean busy | tasks |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (name, k, q, expected) in cases {
        let [one, twenty, sixty_four] = [1, 20, 64].map(|workers| {
            // A new graph each time, because a graph keeps its ordering.
            let (graph, query) = (data::load(name), Query::new(k, q).unwrap().threads(workers));
            let outcome = simulate(&graph, &query, WAKE_UP, thread_time).unwrap();
            assert_eq!(outcome.count, expected, "{name} on {workers}");
            outcome
        });
        let cells = [twenty, sixty_four].map(|many| {
            format!(
                "{:.1} | {:.1} | {}",
                one.elapsed.div_duration_f64(many.elapsed),
                many.busy.div_duration_f64(many.elapsed),
                many.tasks
            )
        });
        println!("| {name} {k}/{q} | {:.2} | {} |", one.elapsed.as_secs_f64(), cells.join(" | "));
    }
}
