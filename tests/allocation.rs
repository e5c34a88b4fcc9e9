//! Makes each large allocation fail in turn. Had one not been fallible, the process would abort.
//! This is a binary of its own, with one test, because the allocator is global.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::SeqCst};

use kplex::{Algorithm, Csr, ErrorKind, Graph, GraphBuilder, Query, Reader, Result, Symmetry};

struct Failing;

#[global_allocator]
static ALLOCATOR: Failing = Failing;
static LARGE: AtomicUsize = AtomicUsize::new(usize::MAX);
/// The large allocation that finds this at 0 fails.
static COUNTDOWN: AtomicIsize = AtomicIsize::new(-1);
static LIVE: AtomicIsize = AtomicIsize::new(0);

// SAFETY: every call goes to the system's allocator, or returns null.
unsafe impl GlobalAlloc for Failing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= LARGE.load(SeqCst) {
            if COUNTDOWN.fetch_sub(1, SeqCst) == 0 {
                return std::ptr::null_mut();
            }
            LIVE.fetch_add(1, SeqCst);
        }
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub((layout.size() >= LARGE.load(SeqCst)).into(), SeqCst);
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Fails the first allocation of `large` bytes or more, then the second, and so on, until the call
/// succeeds. Then it must give what it gives when nothing fails.
fn fail_each(name: &str, large: usize, call: impl Fn() -> Result<u64>) {
    let expected = call().unwrap();
    for failures in 0.. {
        LARGE.store(large, SeqCst);
        COUNTDOWN.store(failures, SeqCst);
        let outcome = call();
        let has_failed = COUNTDOWN.swap(-1, SeqCst) < 0;
        LARGE.store(usize::MAX, SeqCst);
        assert_eq!(LIVE.swap(0, SeqCst), 0, "{name} leaks after {failures} allocations");
        match outcome {
            Err(error) => assert!(has_failed && error.kind() == ErrorKind::OutOfMemory, "{name}: {error}"),
            Ok(found) => return assert!(!has_failed && failures > 0 && found == expected, "{name}"),
        }
    }
}

#[test]
fn each_large_allocation_may_fail() {
    // Groups of ten, and three hubs that make the first seeds too wide for the kernel.
    let mut rng = fastrand::Rng::with_seed(41);
    let pairs = (0..1100i64).flat_map(|u| (0..u).map(move |v| (u, v)));
    let edges: Vec<_> = pairs.filter(|&(u, v)| v < 3 || (u / 10 == v / 10 && rng.f64() < 0.6)).collect();
    let offsets: Vec<usize> = (0..=1100).map(|u| edges.partition_point(|edge| edge.0 < u)).collect();
    let neighbors: Vec<i64> = edges.iter().map(|edge| edge.1).collect();
    let graph = || Csr::new(&offsets, &neighbors).symmetry(Symmetry::Either).build();
    let query = |k, q| Query::new(k, q).unwrap().threads(1);
    let count = |query: Query| graph()?.count(&query)?.whole();
    let list = |query: Query| {
        let mut count = 0;
        let visit = |_: &[u32]| {
            count += 1;
            ControlFlow::Continue(())
        };
        graph()?.enumerate(&query, visit)?.whole().map(|()| count)
    };

    let large = 4096;
    fail_each("count", large, || count(query(2, 7)));
    fail_each("count on threads", large, || count(query(2, 7).threads(3)));
    fail_each("wide seeds", large, || count(query(2, 5).shard(1, 100)));
    fail_each("paper", large, || count(query(2, 7).algorithm(Algorithm::Paper).shard(0, 40)));
    fail_each("containing", large, || count(query(2, 7).containing([0])));
    fail_each("small plexes", large, || count(query(2, 2).containing([0]).connected(true).max_size(2)));
    fail_each("list", large, || list(query(2, 7)));
    fail_each("list on threads", large, || list(query(2, 7).threads(3)));
    fail_each("sorted", large, || list(query(2, 7).sorted(true)));
    fail_each("sizes", large, || Ok(graph()?.start_sizes(&query(2, 7))?.finish()?.whole()?[7]));
    fail_each("vertices", large, || Ok(graph()?.vertex_counts(&query(2, 7))?.whole()?.plexes[0]));
    fail_each("largest", large, || Ok(graph()?.largest(&query(2, 1), 300)?.whole()?.len() as u64));
    fail_each("communities", large, || Ok(graph()?.communities(&query(2, 7), None)?.whole()?.len() as u64));
    fail_each("outermost", large, || {
        Ok(graph()?.communities(&query(2, 7).outermost(true), Some(7))?.whole()?.len() as u64)
    });
    fail_each("pairs", large, || Ok(graph()?.pairs(&query(2, 7))?.whole()?.plexes.len() as u64));
    for threads in [1, 3] {
        let query = query(3, 5).fringe(0.8).extend(true).threads(threads);
        fail_each("groups", large, || Ok(graph()?.groups(&query, None)?.whole()?.len() as u64));
    }
    fail_each("for each", large, || {
        Ok(graph()?.groups_for_each(&query(2, 5), &[5, 1], Some(50))?.whole()?.whose.len() as u64)
    });
    fail_each("check", large, || {
        Ok(graph()?.check(&query(2, 1), (0..700).map(|v| [v]))?.whole()?.len() as u64)
    });
    for stride in [1, 1 << 40] {
        fail_each("builder", large, || {
            let mut builder = GraphBuilder::new();
            builder.add_edges(edges.iter().map(|&(u, v)| (u * stride, v * stride)))?;
            builder.build().as_ref().map(Graph::edge_count).map_err(Clone::clone)
        });
    }
    fail_each("weights", large, || {
        let mut builder = GraphBuilder::new();
        builder.add_weighted_edges(edges.iter().map(|&(u, v)| (u, v, (u + v) as f64)))?;
        Ok(builder.build()?.with_min_weight(9.0)?.score(&[3, 4, 5])?.weight as u64)
    });
    fail_each("two modes", large, || {
        let mut builder = GraphBuilder::new();
        builder.two_mode(2, Some(50))?.add_edges(edges.iter().copied())?;
        Ok(builder.build()?.edge_count())
    });
    let named: Vec<_> = (0..30_000).map(|i| (format!("v{i}"), format!("v{}", i / 3))).collect();
    fail_each("named builder", 1 << 16, || {
        let mut builder = GraphBuilder::new();
        builder.add_named_edges(named.iter().map(|(u, v)| (u, v)))?;
        Ok(builder.build()?.edge_count())
    });
    // A reader also holds a sample of the file's first rows, whose size is fixed.
    for prefix in ["", "vertex-"] {
        let text: String = (0..30_000).map(|i| format!("{prefix}{i} {prefix}{}\n", i / 3)).collect();
        fail_each("reader", 1 << 16, || Ok(Reader::new().read(text.as_bytes())?.graph.edge_count()));
    }
}
