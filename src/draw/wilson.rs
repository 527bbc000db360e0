//! Exact samples when quotas are loose: Wilson's algorithm (1996) draws a spanning tree in
//! proportion to weight, and those that break a quota are thrown away.

use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;

use super::Part;
use crate::arith::to_f64;
use crate::estimate::Stream;
use crate::matroid::ColoredGraph;

/// For one step of the random walk.
const SECONDS_PER_STEP: f64 = 3e-8;

/// `count` solutions by their columns' origins, or `None` when they come too slowly. Giving up
/// biases nothing, since the tree is independent of the time that it took.
pub(super) fn draw(part: Part, count: usize, rng: &mut Stream) -> Option<Vec<Vec<u32>>> {
    let ColoredGraph { matroid, ends } = part.factor.model().graph()?;
    let mut incident = vec![Vec::new(); matroid.rank + 1];
    (0..ends.len()).for_each(|e| ends[e].iter().for_each(|&end| incident[end as usize].push(e)));
    let weights: Vec<_> = matroid.weights.iter().map(to_f64).collect();
    if !weights.iter().all(|weight| (1e-100..1e100).contains(weight)) {
        return None;
    }
    let exit = |edges: &Vec<usize>| WeightedIndex::new(edges.iter().map(|&e| weights[e])).ok();
    let exits: Vec<_> = incident.iter().map(exit).collect::<Option<_>>()?;
    // Each success earns the steps for the next, after an advance of a few samples' worth.
    let earned = part.exact_seconds.min(600.0) / SECONDS_PER_STEP / (count + 50) as f64;
    let mut steps_left = 5.0 * earned.min(2e6) + 1e4;
    let (mut solutions, mut leaving) = (Vec::new(), vec![0; matroid.rank]);
    let (mut is_joined, mut used) = (vec![false; matroid.rank + 1], vec![0; matroid.quotas.len()]);
    let across = |e: usize, vertex: usize| (ends[e][0] ^ ends[e][1]) as usize ^ vertex;
    while solutions.len() < count {
        is_joined.fill(false);
        is_joined[matroid.rank] = true;
        for start in 0..matroid.rank {
            let mut at = start;
            while !is_joined[at] {
                leaving[at] = incident[at][exits[at].sample(rng)];
                at = across(leaving[at], at);
                steps_left -= 1.0;
                if steps_left < 0.0 || part.control.stopped() {
                    return None;
                }
            }
            at = start;
            while !std::mem::replace(&mut is_joined[at], true) {
                at = across(leaving[at], at);
            }
        }
        used.fill(0);
        leaving.iter().for_each(|&e| used[matroid.color[e] as usize] += 1);
        if matroid.quotas.iter().zip(&used).all(|(quota, &used)| quota.allows(used)) {
            solutions.push(leaving.iter().map(|&e| matroid.origin[e]).collect());
            steps_left += earned;
        }
    }
    Some(solutions)
}
