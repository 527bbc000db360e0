//! Lists every matching by backtracking, vertex by vertex, with no reduction.

use dashu_int::IBig;
use dashu_ratio::RBig;
use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::{Feasible, Job, Partial, Plan, Planning, Plans};
use crate::error::Result;
use crate::matroid::Pairing;
use crate::sparse::Adjacency;

/// The recursion is as deep as the graph has vertices.
const MAX_VERTICES: usize = 50_000;
const SECONDS_PER_NODE: f64 = 8e-8;
/// The random descents that foretell the size of the search, as their vertices together.
const PROBED_VERTICES: usize = 4000;
const NODES_PER_LOOK: u64 = 1 << 12;

struct Enumeration<'a> {
    pairing: &'a Pairing,
    incident: Adjacency,
    /// Breadth first, so that dead ends show early.
    order: Vec<u32>,
    weights: Vec<IBig>,
    unit: RBig,
    nodes: f64,
}

/// A partial matching.
struct Search<'a> {
    plan: &'a Enumeration<'a>,
    is_covered: Vec<bool>,
    /// The singles and the edges that may still be taken.
    room: [usize; 2],
    nodes: u64,
}

pub(crate) fn plans<'a>(pairing: &'a Pairing, _: &Planning) -> Plans<'a> {
    if pairing.vertices > MAX_VERTICES {
        return Err(format!("{} vertices are over its limit of {MAX_VERTICES}", pairing.vertices));
    }
    let order =
        Adjacency::simple(pairing.vertices, pairing.ends.iter().copied()).breadth_first(0).0;
    let (weights, unit) = pairing.in_integers(pairing.weights.iter().enumerate());
    let mut plan =
        Enumeration { pairing, incident: pairing.incident(), order, weights, unit, nodes: 0.0 };
    let (mut rng, probes) = (
        rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0),
        PROBED_VERTICES / (pairing.vertices + 20) + 1,
    );
    // Knuth's estimate: a node stands for the product of the choices above it.
    let probe = |_| {
        let (mut search, mut level, mut nodes) = (plan.search(), 1f64, 1.0);
        for &vertex in &plan.order {
            if !search.is_covered[vertex as usize] {
                let choices: Vec<_> =
                    plan.incident.of(vertex).iter().filter(|&&e| search.allows(e)).collect();
                let Some(&&column) = choices.choose(&mut rng) else { break };
                search.set(column, true);
                level = (level * choices.len() as f64).min(1e200);
                nodes += level;
            }
        }
        nodes
    };
    plan.nodes = (0..probes).map(probe).sum::<f64>() / probes as f64;
    Ok(vec![Box::new(plan)])
}

impl Enumeration<'_> {
    fn search(&self) -> Search<'_> {
        let vertices = self.pairing.vertices;
        let room = self.pairing.size.map_or([vertices; 2], |size| [vertices - 2 * size, size]);
        Search { plan: self, is_covered: vec![false; vertices], room, nodes: 0 }
    }
}

impl Search<'_> {
    fn allows(&self, column: u32) -> bool {
        let [a, b] = self.plan.pairing.ends[column as usize];
        !self.is_covered[a as usize]
            && !self.is_covered[b as usize]
            && self.room[usize::from(a != b)] > 0
    }

    fn set(&mut self, column: u32, is_taken: bool) {
        let [a, b] = self.plan.pairing.ends[column as usize];
        (self.is_covered[a as usize], self.is_covered[b as usize]) = (is_taken, is_taken);
        let room = &mut self.room[usize::from(a != b)];
        *room = if is_taken { *room - 1 } else { *room + 1 };
    }

    /// The weight of the completions; `None` if `may_go_on` says to give up.
    fn total(&mut self, from: usize, may_go_on: &dyn Fn(u64) -> bool) -> Option<IBig> {
        let plan = self.plan;
        let Some(at) = (from..plan.order.len()).find(|&i| !self.is_covered[plan.order[i] as usize])
        else {
            return Some(IBig::ONE);
        };
        self.nodes += 1;
        (!self.nodes.is_multiple_of(NODES_PER_LOOK) || may_go_on(self.nodes)).then_some(())?;
        let mut sum = IBig::ZERO;
        for &column in plan.incident.of(plan.order[at]) {
            if self.allows(column) {
                self.set(column, true);
                sum += self.total(at + 1, may_go_on)? * &plan.weights[column as usize];
                self.set(column, false);
            }
        }
        Some(sum)
    }
}

impl Plan for Enumeration<'_> {
    fn seconds(&self) -> f64 {
        self.nodes * SECONDS_PER_NODE
    }

    fn run(&self, job: Job) -> Result<Feasible<Partial>> {
        let may_go_on =
            |nodes: u64| nodes as f64 * SECONDS_PER_NODE <= job.patience && !job.control.stopped();
        let total =
            self.search().total(0, &may_go_on).map(|total| Partial::exact(&self.unit * total));
        job.control.check()?;
        Ok(total.ok_or_else(|| "it met far more partial solutions than predicted".into()))
    }
}
