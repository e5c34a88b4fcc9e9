//! Every operation of every available back end against its definition, one lane at a time.

use super::*;

struct Verify;

fn mask_of(holds: impl Fn(usize) -> bool) -> u64 {
    (0..64).map(|i| u64::from(holds(i)) << i).sum()
}

fn lanes_of<const N: usize>(lane: impl FnMut(usize) -> u8) -> Lanes<N> {
    Lanes(std::array::from_fn(lane))
}

fn verify_counters<const N: usize>(isa: impl Isa) {
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..300 {
        let top = [1, 5, 255][round % 3];
        let (a, b, n) = (lanes_of::<N>(|_| rng.u8(..=top)), lanes_of::<N>(|_| rng.u8(..)), rng.u8(..=top));
        let mask = [0, !0, rng.u64(..), rng.u64(..) & rng.u64(..)][round % 4] & Lanes::<N>::ALL;
        let (rows, mut block) = (std::array::from_fn(|_| rng.u64(..)), [Lanes::<N>::FULL; 24]);
        isa.fill_block(&mut block, &rows);

        assert_eq!(isa.add(a, b), lanes_of(|i| a.0[i].saturating_add(b.0[i])));
        assert_eq!(isa.increment(b, mask), lanes_of(|i| b.0[i].saturating_add((mask >> i & 1) as u8)));
        assert_eq!(isa.above(a, n), mask_of(|i| i < N && a.0[i] > n));
        assert_eq!(isa.equal(a, n), mask_of(|i| i < N && a.0[i] == n));
        assert_eq!(isa.max(b, mask), Ones(mask).map(|i| b.0[i]).max().unwrap_or(0));
        assert_eq!(isa.count_shared(&block, mask), lanes_of(|i| (rows[i] & mask).count_ones() as u8));
        let few = mask & rng.u64(..) & rng.u64(..) & rng.u64(..);
        assert_eq!(isa.any_shared(&block, few), mask_of(|i| i < N && rows[i] & few != 0));

        let (weights, mut sums) = (lanes_of::<N>(|_| rng.u8(..=MAX_WEIGHT.min(top))), [[7; N]]);
        isa.add_weights(&mut sums, &[block], weights);
        let weigh = |row: u64| Ones(row & Lanes::<N>::ALL).map(|i| u16::from(weights.0[i])).sum::<u16>();
        assert_eq!(sums[0], std::array::from_fn(|i| 7 + weigh(rows[i])));
    }
}

impl WithIsa for Verify {
    type Output = ();

    fn call<I: Isa>(self, isa: I) {
        verify_counters::<32>(isa);
        verify_counters::<64>(isa);
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let top = [1, 5, 255][round % 3];
            let (a, b): (Lanes, Lanes) = (lanes_of(|_| rng.u8(..=top)), lanes_of(|_| rng.u8(..)));
            let (n, word) = (rng.u8(..=top), rng.u64(..));
            let mask = [0, !0, rng.u64(..), rng.u64(..) & rng.u64(..), rng.u64(..) | rng.u64(..)][round % 5];
            let rows: [u64; 64] = std::array::from_fn(|_| rng.u64(..));
            let bit = |word: u64, i: usize| word >> i & 1 == 1;

            assert_eq!(isa.transpose(&rows), std::array::from_fn(|j| mask_of(|i| bit(rows[i], j))));
            assert_eq!(isa.and(a, b), lanes_of(|i| a.0[i] & b.0[i]));
            assert_eq!(isa.or(a, b), lanes_of(|i| a.0[i] | b.0[i]));
            assert_eq!(isa.minus(a, b), lanes_of(|i| a.0[i] & !b.0[i]));
            assert_eq!(isa.count_ones(b), b.0.iter().map(|byte| byte.count_ones()).sum::<u32>());
            assert_eq!(isa.count_ones(Lanes::FULL), 512);

            let few = lanes_of(|_| u8::from(rng.u8(..) < 40) << rng.u8(..8));
            let has = |set: Lanes, subset: usize| bit(set.words()[subset / 64], subset % 64);
            let of_rank = |rank| {
                (0..512usize).filter(|&subset| has(b, subset) && subset.count_ones() as usize == rank).count()
                    as u8
            };
            assert_eq!(isa.count_by_rank(b), std::array::from_fn(of_rank));
            let larger = isa.one_larger(few);
            for subset in 0..512 {
                assert_eq!(has(larger, subset), Ones(subset as u64).any(|i| has(few, subset ^ 1 << i)));
            }

            let (packer, kept) = (isa.packer(mask), Ones(mask).collect::<Vec<_>>());
            assert_eq!(
                isa.pack(&packer, word),
                mask_of(|i| kept.get(i).is_some_and(|&from| bit(word, from)))
            );
            let spread = mask_of(|i| kept.binary_search(&i).is_ok_and(|from| bit(word, from)));
            assert_eq!(isa.unpack(&packer, word), spread);
            assert_eq!(
                isa.least_bits(mask, u32::from(n % 65)),
                kept.iter().take((n % 65).into()).map(|i| 1 << i).sum::<u64>()
            );
            let positions = lanes_of(|i| b.0[i] % 64);
            assert_eq!(isa.pick_bits(word, positions), mask_of(|i| bit(word, positions.0[i].into())));
            let (values, mut out) = (rows.map(|row| row as u32), vec![0; kept.len() + SELECT_SPILL]);
            isa.select(&values, mask, &mut out);
            assert_eq!(out[..kept.len()], kept.iter().map(|&i| values[i]).collect::<Vec<_>>());
        }
    }
}

#[test]
fn every_back_end_matches_the_definitions() {
    for set in InstructionSet::available() {
        set.dispatch(Verify);
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(isa) = avx2::Avx2::<false>::detect() {
        Verify.call(isa);
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn the_build_has_every_back_end_that_this_processor_runs() {
    let built = |set| InstructionSet::available().any(|available| available == set);
    assert_eq!(built(InstructionSet::Avx2), x86::has_avx2_and_bit_instructions());
    assert_eq!(built(InstructionSet::Avx512), x86::has_avx512_for_bytes());
}
