//! Building graphs, against sets of pairs.

use std::collections::BTreeSet;

use kplex::questions::{Audience, Call, LOAD};
use kplex::{Csr, Graph, GraphBuilder, Reader, Symmetry};

use crate::brute::Dense;
use crate::support::*;

fn edges(graph: &Graph) -> BTreeSet<(i64, i64)> {
    let id = |vertex: u32| graph.ids().unwrap()[vertex as usize];
    let arcs =
        (0..graph.vertex_count()).flat_map(|u| graph.neighbors(u).iter().map(move |&v| (id(u), id(v))));
    let arcs: Vec<_> = arcs.collect();
    assert!(arcs.is_sorted_by(|a, b| a < b));
    arcs.into_iter().collect()
}

fn symmetrized(arcs: &[(i64, i64)], mutual: bool) -> BTreeSet<(i64, i64)> {
    let kept = arcs.iter().filter(|&&(u, v)| u != v && (!mutual || arcs.contains(&(v, u))));
    kept.flat_map(|&(u, v)| [(u, v), (v, u)]).collect()
}

#[test]
fn csr_arrays_with_loops_repeats_and_one_way_arcs() {
    let mut rng = fastrand::Rng::with_seed(11);
    for _ in 0..3000 {
        let n = rng.i64(1..7);
        let mut arcs: Vec<_> =
            (0..rng.usize(..14)).map(|_| (rng.i64(..n).rem_euclid(n), rng.i64(0..n))).collect();
        arcs.extend(arcs.clone().into_iter().filter(|_| rng.f64() < 0.8).map(|(u, v)| (v, u)));
        arcs.sort_by_key(|arc| arc.0);
        let offsets: Vec<_> = (0..=n).map(|u| arcs.partition_point(|arc| arc.0 < u)).collect();
        let neighbors: Vec<_> = arcs.iter().map(|arc| arc.1).collect();
        let build = |symmetry| Csr::new(&offsets, &neighbors).symmetry(symmetry).build();
        let (either, mutual) = (symmetrized(&arcs, false), symmetrized(&arcs, true));
        assert_eq!(edges(&build(Symmetry::Mutual).unwrap()), mutual);
        let graph = build(Symmetry::Either).unwrap();
        assert_eq!(edges(&graph), either);
        let dropped = graph.dropped();
        assert_eq!(dropped.one_way as usize, (either.len() - mutual.len()) / 2);
        assert_eq!(dropped.loops as usize, arcs.iter().filter(|(u, v)| u == v).count());
        assert_eq!((dropped.loops + dropped.repeats + dropped.one_way) as usize + mutual.len(), arcs.len());
        match build(Symmetry::Required) {
            Ok(graph) => assert!(edges(&graph) == either && either == mutual),
            Err(error) => {
                let named: Vec<i64> =
                    error.to_string().split(' ').filter_map(|word| word.parse().ok()).collect();
                assert!(
                    arcs.contains(&(named[0], named[1])) && !arcs.contains(&(named[1], named[0])),
                    "{error}"
                );
            }
        }
    }
}

#[test]
fn edges_between_any_ids_from_a_builder_or_a_file() {
    let mut rng = fastrand::Rng::with_seed(12);
    for round in 0..1000 {
        let range = [0..20, 0..500, 0..1 << 27, 0..1 << 33, i64::MIN..i64::MAX][round % 5].clone();
        let ids: Vec<i64> = (0..12).map(|i| rng.i64(if i < 4 { 0..10 } else { range.clone() })).collect();
        let arcs: Vec<_> =
            (0..rng.usize(..60)).map(|_| (ids[rng.usize(..12)], ids[rng.usize(..12)])).collect();
        let mut builder = GraphBuilder::new();
        builder.symmetry([Symmetry::Either, Symmetry::Mutual][round % 2]);
        arcs.chunks(7).for_each(|batch| builder.add_edges(batch.iter().copied()).unwrap());
        let graph = builder.build().unwrap();
        assert_eq!(edges(&graph), symmetrized(&arcs, round % 2 == 1));
        let vertices: BTreeSet<_> = arcs.iter().flat_map(|&(u, v)| [u, v]).collect();
        assert!(graph.ids().unwrap().iter().eq(&vertices));

        let text: String = arcs.iter().map(|(u, v)| format!("{u} {v}\n")).collect();
        assert_eq!(edges(&Reader::new().read(text.as_bytes()).unwrap().graph), symmetrized(&arcs, false));
    }
}

#[test]
fn degeneracy_is_the_highest_least_degree() {
    let mut rng = fastrand::Rng::with_seed(13);
    for _ in 0..300 {
        let dense = Dense::any(1, &mut rng);
        let (mut left, mut highest): (Vec<usize>, _) = ((0..dense.0.len()).collect(), 0);
        while let Some((degree, least)) =
            left.iter().map(|&u| (left.iter().filter(|&&v| dense.0[u][v]).count(), u)).min()
        {
            highest = degree.max(highest);
            left.retain(|&vertex| vertex != least);
        }
        assert_eq!(graph(&dense).degeneracy().unwrap() as usize, highest);
    }
}

/// Enough for several threads, with hubs, loops, repeats, and arcs in one direction and in both.
fn many_arcs(id: impl Fn(i64) -> i64) -> Vec<(i64, i64)> {
    let mut rng = fastrand::Rng::with_seed(14);
    let mut end = || id((rng.f64().powi(4) * 150_000.0) as i64);
    (0..600_000).map(|_| (end(), end())).collect()
}

#[test]
fn a_large_graph_is_the_same_on_any_number_of_threads() {
    for (stride, mutual) in [(1, false), (7, true), (1 << 30, false)] {
        let arcs = many_arcs(|vertex| 1 + stride * vertex);
        let distinct: BTreeSet<_> = arcs.iter().copied().filter(|(u, v)| u != v).collect();
        let is_mutual = |&&(u, v): &&(i64, i64)| distinct.contains(&(v, u));
        let kept = distinct.iter().filter(|arc| !mutual || is_mutual(arc));
        let expected: BTreeSet<_> = kept.flat_map(|&(u, v)| [(u, v), (v, u)]).collect();
        let loops = arcs.iter().filter(|(u, v)| u == v).count();
        let dropped = [
            loops,
            arcs.len() - loops - distinct.len(),
            distinct.len() - distinct.iter().filter(is_mutual).count(),
        ];
        // Some lines are left to the general reader.
        let line = |(i, (u, v)): (usize, &(i64, i64))| match i % 250_000 {
            200_000..200_900 => format!("# a comment\n{u}  {v}\r\n"),
            _ => format!("{u} {v}\n"),
        };
        let text: String = arcs.iter().enumerate().map(line).collect();
        for threads in [1, 3] {
            let mut builder = GraphBuilder::new();
            let symmetry = if mutual { Symmetry::Mutual } else { Symmetry::Either };
            builder.symmetry(symmetry).threads(threads).unwrap().add_edges(arcs.iter().copied()).unwrap();
            let read = Reader::new().mutual(mutual).threads(threads).read(text.as_bytes()).unwrap();
            for graph in [builder.build().unwrap(), read.graph] {
                assert!(edges(&graph) == expected, "{stride}, {threads} threads");
                let kplex::Dropped { loops, repeats, one_way, .. } = graph.dropped();
                assert_eq!([loops, repeats, one_way].map(|count| count as usize), dropped);
            }
        }
    }
}

#[test]
fn a_fault_far_into_a_file_has_its_line() {
    let lines: Vec<String> = many_arcs(|vertex| vertex).iter().map(|(u, v)| format!("{u} {v}\n")).collect();
    for (at, fault) in [(7_000, "oops\n"), (300_001, "oops\n"), (300_001, "1\0 2\n"), (599_999, "\0")] {
        let text = lines[..at].concat() + fault + &lines[at..].concat();
        for threads in [1, 3] {
            let error = Reader::new().threads(threads).read(text.as_bytes()).unwrap_err().to_string();
            assert!(error.starts_with(&format!("line {}:", at + 1)), "{error}");
        }
    }
}

#[test]
fn the_shards_of_a_large_graph_are_the_same_on_any_number_of_threads() {
    let mut arcs = many_arcs(|vertex| vertex);
    arcs.sort();
    let offsets: Vec<_> = (0..=150_000).map(|u| arcs.partition_point(|arc| arc.0 < u)).collect();
    let neighbors: Vec<_> = arcs.iter().map(|arc| arc.1).collect();
    let [one, three] = [1, 3].map(|threads| {
        let graph =
            Csr::new(&offsets, &neighbors).symmetry(Symmetry::Either).threads(threads).build().unwrap();
        sorted_plexes(&graph, &query(1, 2).max_size(3).shard(2, 7).threads(threads))
    });
    assert!(one == three && one.len() > 10_000);
}

#[test]
fn building_and_peeling_can_be_cancelled() {
    let (cancel, cancelled) = (kplex::Cancel::new(), kplex::ErrorKind::CutOff(kplex::Cutoff::Cancelled));
    let csr = Csr::new(&[0, 1, 2], &[1, 0]).cancel(&cancel);
    let (graph, mut call) = (csr.build().unwrap(), Call::new(&LOAD, Audience::Typed));
    call.query = query(1, 1).cancel(&cancel);
    assert_eq!(call.degeneracy(&graph).unwrap(), 1);
    cancel.request();
    assert_eq!(csr.build().unwrap_err().kind(), cancelled);
    assert_eq!(call.degeneracy(&graph).unwrap_err().kind(), cancelled);
}

#[test]
fn a_lone_vertex_is_no_loop() {
    let mut builder = GraphBuilder::new();
    builder.add_vertices([9, -1, 2]).unwrap();
    builder.add_edges([(2, 3), (3, 3)]).unwrap();
    let graph = builder.build().unwrap();
    assert_eq!((graph.ids().unwrap(), graph.dropped().loops), (&[-1, 2, 3, 9][..], 1));
}

#[test]
fn sets_can_be_cloned_compared_and_iterated() {
    let mut builder = GraphBuilder::new();
    builder.add_edges([(0, 1), (1, 2), (2, 0), (2, 3)]).unwrap();
    let graph = builder.build().unwrap();
    let largest = |top| graph.largest(&kplex::Query::new(1, 1).unwrap(), top).unwrap().whole().unwrap();
    let both = largest(2);
    assert!(both.clone() == largest(9) && both != largest(1));
    assert_eq!(Vec::from_iter(&both), [&[0, 1, 2][..], &[2, 3]]);
    assert_eq!(Vec::from_iter(both), [vec![0, 1, 2], vec![2, 3]]);
}
