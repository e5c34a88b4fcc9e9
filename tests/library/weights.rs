//! Weights, items, scores and ranks, each against its definition.

use std::collections::{BTreeMap, BTreeSet};

use kplex::{Csr, Graph, GraphBuilder, Query, Rank, Reader, Repeats, Symmetry};

use crate::support::query;

type Weighed = BTreeMap<[i64; 2], f64>;

fn weighed(graph: &Graph) -> Weighed {
    let (ids, all) = (graph.ids().unwrap(), Vec::from_iter(0..graph.vertex_count()));
    let edges = graph
        .ties(&all)
        .unwrap()
        .filter_map(|tie| Some(([tie.u, tie.v].map(|v| ids[v as usize]), tie.weight?)));
    let edges: Weighed = edges.collect();
    assert!(graph.weights().is_none_or(|weights| weights.iter().eq(edges.values())));
    edges
}

/// The weights are quarters, so that their sums are exact.
fn random_ties(rng: &mut fastrand::Rng, vertices: i64, count: usize) -> Vec<(i64, i64, f64)> {
    let stride = [1, -7, 1 << 40][rng.usize(..3)];
    (0..count)
        .map(|_| {
            (stride * rng.i64(0..vertices), stride * rng.i64(0..vertices), f64::from(rng.i32(-4..20)) / 4.0)
        })
        .collect()
}

#[test]
fn a_pair_weighs_what_repeats_makes_of_its_ties() {
    let mut rng = fastrand::Rng::with_seed(25);
    for round in 0..800 {
        let (ties, repeats) = (
            random_ties(&mut rng, 7, 1 + round / 10),
            [Repeats::Max, Repeats::Sum, Repeats::Count, Repeats::Mean][round % 4],
        );
        let (absolute, mutual, least) =
            (rng.bool(), rng.bool(), rng.bool().then(|| f64::from(rng.i32(-2..12)) / 2.0));
        let weigh = |ways: &[[i64; 2]]| {
            let own = ties.iter().filter(|tie| ways.contains(&[tie.0, tie.1]));
            let weights: Vec<f64> = own.map(|tie| if absolute { tie.2.abs() } else { tie.2 }).collect();
            let greatest = weights.iter().copied().reduce(f64::max)?;
            let weight = match repeats {
                Repeats::Max => greatest,
                Repeats::Sum => weights.iter().sum(),
                Repeats::Count => weights.iter().filter(|&&weight| weight > 0.0).count() as f64,
                _ => weights.iter().sum::<f64>() / weights.len() as f64,
            };
            least.map_or(weight > 0.0, |least| weight >= least).then_some(weight)
        };
        let pairs = ties.iter().filter(|tie| tie.0 != tie.1).map(|tie| [tie.0.min(tie.1), tie.0.max(tie.1)]);
        let both = |[u, v]: [i64; 2]| {
            if mutual { Some(weigh(&[[u, v]])?.min(weigh(&[[v, u]])?)) } else { weigh(&[[u, v], [v, u]]) }
        };
        let expected: Weighed = pairs.filter_map(|pair| Some((pair, both(pair)?))).collect();

        let mut builder = GraphBuilder::new();
        builder.symmetry(if mutual { Symmetry::Mutual } else { Symmetry::Either });
        builder
            .repeats(repeats)
            .absolute(absolute)
            .min_weight(least)
            .add_weighted_edges(ties.clone())
            .unwrap();
        let graph = builder.build().unwrap();
        assert_eq!(weighed(&graph), expected);
        assert_eq!(
            graph.vertex_count() as usize,
            BTreeSet::from_iter(ties.iter().flat_map(|tie| [tie.0, tie.1])).len()
        );

        let text = ties
            .iter()
            .fold("from,to,weight\n".to_owned(), |text, (u, v, w)| text + &format!("{u},{v},{w}\n"));
        let reader = Reader::new().mutual(mutual).repeats(repeats).absolute(absolute).min_weight(least);
        assert_eq!(weighed(&reader.read(text.as_bytes()).unwrap().graph), expected);

        let higher = least.unwrap_or(0.25) + f64::from(rng.u8(..8)) / 4.0;
        let heavy: Weighed = expected.into_iter().filter(|(_, weight)| *weight >= higher).collect();
        assert_eq!(weighed(&graph.with_min_weight(higher).unwrap()), heavy);
    }
}

#[test]
fn an_undirected_tie_counts_once() {
    let gml = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 3 ] edge [ source 2 target 1 weight 4 ] ]";
    for mutual in [false, true] {
        let weight = |repeats| {
            Reader::new()
                .mutual(mutual)
                .repeats(repeats)
                .read(gml.as_bytes())
                .unwrap()
                .graph
                .weights()
                .unwrap()[0]
        };
        assert_eq!(
            [Repeats::Max, Repeats::Sum, Repeats::Count, Repeats::Mean].map(weight),
            [4.0, 7.0, 2.0, 3.5]
        );
    }
    let calls =
        Reader::new().repeats(Repeats::Count).min_weight(2.0).read(&b"1 2\n2 1\n2 3\n"[..]).unwrap().graph;
    assert_eq!(weighed(&calls), Weighed::from([([1, 2], 2.0)]));
}

#[test]
fn what_cannot_be_weighed_is_refused() {
    let csr = |weights| Csr::new(&[0, 1, 3, 4], &[1, 0, 2, 1]).weights(weights).build();
    let path = csr(&[2.0, 3.0, 5.0, 5.0]).unwrap();
    assert_eq!(path.weights(), Some(&[2.0, 5.0][..]));
    let failures = [
        (csr(&[2.0, 2.0, f64::NAN, 1.0]).err(), "weights[2] is NaN"),
        (csr(&[2.0]).err(), "1 weights for 4 neighbors"),
        (
            path.with_min_weight(4.0).unwrap().with_min_weight(2.0).err(),
            "without its pairs that weigh 2 or less",
        ),
        (path.with_min_weight(f64::NAN).err(), "min_weight is NaN"),
        (path.shared_items(&[0, 1]).err(), "two_mode"),
        (Graph::from_csr(&[0, 1, 2], &[1, 0]).unwrap().with_min_weight(1.0).err(), "has none"),
        (
            GraphBuilder::new().add_weighted_named_edges([("a", "b", f64::INFINITY)]).err(),
            "from a to b weighs inf",
        ),
        (Reader::new().repeats(Repeats::Sum).read(&b"1 2 1e308\n1 2 1e308\n"[..]).err(), "add up to more"),
    ];
    for (error, cause) in failures {
        assert!(error.as_ref().is_some_and(|error| error.to_string().contains(cause)), "{cause}: {error:?}");
    }
}

fn weight_and_cohesion(edges: &Weighed, core: &[i64]) -> [f64; 2] {
    let with = |ends| {
        edges
            .iter()
            .filter(|(pair, _)| pair.iter().filter(|end| core.contains(end)).count() == ends)
            .map(|edge| edge.1)
            .sum::<f64>()
    };
    let mean = edges.values().sum::<f64>() / edges.len() as f64;
    [with(2), with(2) / (with(2) + with(1) + 2.0 * mean * core.len() as f64)]
}

#[test]
fn scores_and_ranks() {
    let mut rng = fastrand::Rng::with_seed(26);
    for _ in 0..60 {
        let mut builder = GraphBuilder::new();
        builder.add_weighted_edges(random_ties(&mut rng, 24, 110)).unwrap();
        let graph = builder.build().unwrap();
        let (edges, ids) = (weighed(&graph), graph.ids().unwrap());
        let expected = |core: &[u32]| {
            weight_and_cohesion(&edges, &Vec::from_iter(core.iter().map(|&v| ids[v as usize])))
        };
        let questions: [&dyn Fn(Query) -> Vec<Vec<u32>>; 3] = [
            &|query| {
                graph
                    .groups(&query, None)
                    .unwrap()
                    .whole()
                    .unwrap()
                    .iter()
                    .map(|group| group.core.into())
                    .collect()
            },
            &|query| {
                graph
                    .largest(&query.sorted(true), 7)
                    .unwrap()
                    .whole()
                    .unwrap()
                    .iter()
                    .map(Into::into)
                    .collect()
            },
            &|query| {
                graph.communities(&query, Some(4)).unwrap().whole().unwrap().iter().map(Into::into).collect()
            },
        ];
        for ask in questions {
            let mut cores = ask(query(2, 4));
            assert!(!cores.is_empty());
            for core in &cores {
                let (score, [weight, cohesion]) = (graph.score(core).unwrap(), expected(core));
                assert!(score.weight == weight && (score.cohesion - cohesion).abs() < 1e-12);
            }
            cores.sort_by(|a, b| (expected(b)[1] as f32).total_cmp(&(expected(a)[1] as f32)));
            assert_eq!(ask(query(2, 4).rank(Rank::Cohesion)), cores);
        }
    }
}

#[test]
fn two_modes_keep_their_items() {
    let mut rng = fastrand::Rng::with_seed(27);
    for _ in 0..200 {
        let rows: BTreeSet<(i64, i64)> =
            (0..rng.usize(1..60)).map(|_| (rng.i64(0..9), rng.i64(-3..5))).collect();
        let (least, most) = (rng.u32(1..3), rng.usize(3..9));
        let degree = |item| rows.iter().filter(|row| row.1 == item).count();
        let holders = |item, set: &[i64]| {
            set.iter().filter(|&&vertex| degree(item) <= most && rows.contains(&(vertex, item))).count()
        };
        let mut builder = GraphBuilder::new();
        builder
            .two_mode(least, Some(most as u32))
            .unwrap()
            .add_edges(rows.iter().chain(rows.iter().take(5)).copied())
            .unwrap();
        let graph = builder.build().unwrap();

        let pairs = (0..9).flat_map(|u| (u + 1..9).map(move |v| [u, v]));
        let shared =
            pairs.map(|pair| (pair, (-3..5).filter(|&item| holders(item, &pair) == 2).count() as f64));
        assert_eq!(weighed(&graph), shared.filter(|pair| pair.1 >= least.into()).collect());

        let set: Vec<u32> = (0..graph.vertex_count()).filter(|_| rng.bool()).collect();
        let (ids, items) =
            (Vec::from_iter(set.iter().map(|&v| graph.ids().unwrap()[v as usize])), graph.items().unwrap());
        let mut expected: Vec<_> =
            (-3..5).map(|item| (item, holders(item, &ids), degree(item))).filter(|row| row.1 > 1).collect();
        expected.sort_by_key(|&(item, members, degree)| (usize::MAX - members, degree, item));
        let found = graph.with_min_weight(3.0).unwrap().shared_items(&set).unwrap().into_iter();
        let found = found.map(|shared| {
            (items.ids().unwrap()[shared.item as usize], shared.members as usize, shared.degree as usize)
        });
        assert_eq!(found.collect::<Vec<_>>(), expected);
    }
}

#[test]
fn by_default_each_member_has_two_ties_in_its_group() {
    assert_eq!([1, 2, 3, 4, 9].map(|k| Query::for_groups(k).unwrap().min_size()), [3, 4, 5, 7, 17]);
}
