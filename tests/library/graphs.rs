//! Building graphs, against sets of pairs.

use std::collections::BTreeSet;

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
        builder.mutual(round % 2 == 1);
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
