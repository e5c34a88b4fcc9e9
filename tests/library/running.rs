//! How searches start and end, in ways that only the Rust API has. `tests/c` covers the rest.

use std::ops::ControlFlow;
use std::time::Duration;

use kplex::{Answer, Cutoff, Next};

use crate::support::*;

/// The queue alone would hold a thousand times this if the workers did not wait.
#[test]
fn a_slow_reader_does_not_make_memory_grow() {
    let mut cursor = graph(&triples(40)).cursor(&query(1, 3).threads(4).memory_limit(8 << 20)).unwrap();
    for _ in 0..20 {
        std::thread::sleep(Duration::from_millis(10));
        assert!(matches!(cursor.next(Duration::MAX), Ok(Next::Batch(batch)) if !batch.is_empty()));
    }
}

#[test]
fn a_limit_of_zero_delivers_nothing() {
    let (graph, query) = (graph(&triples(3)), query(1, 3).limit(0));
    assert_eq!(graph.count(&query).unwrap(), Answer::Partial(0, Cutoff::LimitReached));
    assert_eq!(
        graph.enumerate(&query, |_| unreachable!()).unwrap(),
        Answer::Partial((), Cutoff::LimitReached)
    );
    assert!(matches!(graph.cursor(&query).unwrap().next(Duration::MAX), Ok(Next::End(Answer::Partial(..)))));
}

#[test]
fn a_panic_in_the_callback_reaches_the_caller() {
    for threads in [1, 3] {
        let (graph, query) = (graph(&triples(40)), query(1, 3).threads(threads));
        let search =
            || graph.enumerate(&query, |_| -> ControlFlow<()> { std::panic::resume_unwind(Box::new(7)) });
        let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(search)).unwrap_err();
        assert_eq!(payload.downcast_ref(), Some(&7));
    }
}

#[test]
fn work_that_moves_between_threads_is_neither_lost_nor_doubled() {
    let graph = graph(&triples(14));
    for threads in [2, 3, 8, 32] {
        assert_eq!(count(&graph, &query(1, 3).threads(threads)), 3u64.pow(14));
    }
}
