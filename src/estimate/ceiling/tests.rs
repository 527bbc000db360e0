use dashu_ratio::RBig;

use super::*;
use crate::Options;
use crate::arith::{UnionFind, ln_sum_exp, power_of_two};
use crate::matroid::{Geometry, Matroid, Quota, Shape, ordered};

/// A small matrix or graph with parallel edges, spare colors, and weights over `2 * bits` bits.
fn random_matroid(rng: &mut Stream, is_matrix: bool, bits: isize) -> Matroid {
    let rank = rng.random_range(2..=5u32);
    let colors = rank + rng.random_range(0..3u32).pow(2) / 2;
    let columns = rng.random_range(2 * rank..=4 * rank);
    let mut edge = || {
        let a = rng.random_range(0..rank);
        ordered([a, if is_matrix { rank } else { (a + rng.random_range(1..=rank)) % (rank + 1) }])
    };
    let geometry = Geometry::Edges((0..columns).map(|_| edge()).collect());
    let weight =
        |rng: &mut Stream| power_of_two(rng.random_range(-bits as i64..=bits as i64) as isize);
    Matroid {
        rank: rank as usize,
        geometry,
        color: (0..columns).map(|e| e % colors).collect(),
        weights: (0..columns).map(|_| weight(rng)).collect::<Vec<RBig>>(),
        origin: (0..columns).collect(),
        quotas: (0..colors).map(|k| if k == 0 { Quota::ONE } else { Quota::AT_MOST_ONE }).collect(),
    }
}

fn ln_count(matroid: &Matroid) -> f64 {
    let Geometry::Edges(ends) = &matroid.geometry else { unreachable!() };
    let logs = matroid.ln_weights();
    let sets = (0u32..1 << ends.len()).filter(|set| set.count_ones() as usize == matroid.rank);
    let terms = sets.filter_map(|set| {
        let (mut forest, mut colors) = (UnionFind::new(matroid.rank + 1), 0u32);
        let edges = (0..ends.len()).filter(|e| set >> e & 1 == 1);
        edges.clone().for_each(|e| colors |= 1 << matroid.color[e]);
        let is_rainbow = colors.count_ones() as usize == matroid.rank && colors & 1 == 1;
        (is_rainbow && edges.clone().all(|e| forest.join(ends[e])))
            .then(|| edges.map(|e| logs[e]).sum())
    });
    ln_sum_exp(terms.collect::<Vec<f64>>().into_iter())
}

/// Each case's sampler, the tally of its samples, and its count.
fn cases() -> impl Iterator<Item = (Capped, Tally, f64)> {
    let (mut rng, control) = (stream(1, 0, Purpose::Estimate, 0), Control::inline(&Options::new()));
    (0..240).filter_map(move |case| {
        let matroid = random_matroid(&mut rng, case % 2 == 0, [0, 3, 2000][case % 3]);
        let (truth, shape) =
            (Some(ln_count(&matroid)).filter(|ln| ln.is_finite())?, Shape::of(&matroid, &[]));
        assert!(ln_permanent_above(shape.model(&matroid), 0.01, &control).unwrap() >= truth);
        let sampler = Capped::new(shape.model(&matroid), 1.0, &control).unwrap();
        let mut logs = vec![0.0; 4000];
        sampler.worker().observe(1, &mut logs, &mut rng, &control).unwrap();
        Some((sampler, Tally::of(&logs, 1, false), truth))
    })
}

/// The ranges miss with a chance below 1e-5 each.
#[test]
fn weights_stay_under_the_ceiling_and_average_to_the_count() {
    let mut narrow = 0;
    for (sampler, tally, truth) in cases() {
        let ln_ceiling = sampler.prospect.ln_ceiling;
        assert!(tally.ln_largest <= Some(ln_ceiling) && truth <= ln_ceiling);
        let range = crate::estimate::Certificate::of(&[tally], &[ln_ceiling], 1.0 - 1e-5);
        assert!(range.ln_low <= Some(truth) && Some(truth) <= range.ln_high);
        narrow += usize::from(range.reach_from(Some(truth)) < 0.15);
    }
    assert!(narrow > 100, "{narrow}");
}

#[test]
fn a_ceiling_set_a_tenth_too_low_is_passed() {
    let passing = cases().filter(|x| x.1.ln_largest > Some(x.0.prospect.ln_ceiling - 0.1));
    assert!(passing.count() > 10);
}
