//! Approximate minimum degree (Amestoy, Davis and Duff, 1996), which suits networks.
//!
//! An eliminated vertex becomes a clique, stored as its list of members. Vertices that come to have
//! the same neighbors merge into a group.

use crate::control::Control;
use crate::sparse::Adjacency;

const NONE: u32 = u32::MAX;
/// A vertex with more than this times the root of the order in neighbors goes last, unexamined.
const HUB: f64 = 10.0;
/// A clique of this size fits in no memory, so the order of the rest does not matter.
const HOPELESS_DEGREE: usize = 100_000;

/// Lists of the vertices of each degree.
struct Buckets {
    first: Vec<u32>,
    links: Vec<[u32; 2]>,
    least: usize,
}

impl Buckets {
    fn insert(&mut self, vertex: u32, degree: u32) {
        let next = std::mem::replace(&mut self.first[degree as usize], vertex);
        self.links[vertex as usize] = [NONE, next];
        if next != NONE {
            self.links[next as usize][0] = vertex;
        }
        self.least = self.least.min(degree as usize);
    }

    fn remove(&mut self, vertex: u32, degree: u32) {
        let [before, next] = self.links[vertex as usize];
        match before {
            NONE => self.first[degree as usize] = next,
            _ => self.links[before as usize][1] = next,
        }
        if next != NONE {
            self.links[next as usize][0] = before;
        }
    }

    fn pop(&mut self) -> Option<u32> {
        self.least += self.first[self.least..].iter().position(|&vertex| vertex != NONE)?;
        let vertex = self.first[self.least];
        self.remove(vertex, self.least as u32);
        Some(vertex)
    }
}

#[derive(Clone, Copy)]
struct Node {
    /// Its list holds its cliques, and then its other neighbors.
    start: u32,
    cliques: u32,
    length: u32,
    /// The vertices in its group; zero once it is eliminated or merged.
    weight: u32,
    degree: u32,
    /// As a clique: the weight of its members, zero once absorbed, and of those outside the newest.
    size: u32,
    outside: u32,
    /// The pivot that last reached it.
    reached_by: u32,
}

struct Quotient {
    nodes: Vec<Node>,
    lists: Vec<u32>,
    members: Vec<Box<[u32]>>,
    /// Each group is a ring.
    next_in_group: Vec<u32>,
    buckets: Buckets,
    order: Vec<u32>,
}

/// If the run is stopped, the order is poor but still a permutation.
pub(super) fn minimum_degree(graph: &Adjacency, control: &Control) -> Vec<u32> {
    let n = graph.len();
    let is_hub = |v: &u32| graph.of(*v).len() as f64 > HUB * (n as f64).sqrt();
    let node = |v: u32| {
        let (start, length) = (graph.starts[v as usize], graph.of(v).len() as u32);
        let weight = u32::from(!is_hub(&v));
        Node {
            start,
            cliques: 0,
            length,
            weight,
            degree: length,
            size: 0,
            outside: 0,
            reached_by: NONE,
        }
    };
    let mut quotient = Quotient {
        nodes: (0..n as u32).map(node).collect(),
        lists: graph.items.clone(),
        members: vec![Box::default(); n],
        next_in_group: (0..n as u32).collect(),
        buckets: Buckets { first: vec![NONE; n + 1], links: vec![[NONE; 2]; n], least: 0 },
        order: Vec::with_capacity(n),
    };
    for v in (0..n as u32).filter(|v| !is_hub(v)) {
        quotient.buckets.insert(v, graph.of(v).len() as u32);
    }
    let (mut clique, mut hashes) = (Vec::new(), Vec::new());
    while let Some(pivot) = quotient.buckets.pop() {
        quotient.emit(pivot);
        if quotient.buckets.least < HOPELESS_DEGREE && !control.stopped() {
            quotient.form_clique(pivot, &mut clique);
            quotient.prune_lists(pivot, &clique, &mut hashes);
            quotient.merge_twins(&mut hashes);
            quotient.finish_degrees(pivot, &mut clique);
        }
    }
    quotient.order.extend((0..n as u32).filter(is_hub));
    quotient.order
}

impl Quotient {
    fn list(&self, vertex: u32) -> &[u32] {
        let Node { start, length, .. } = self.nodes[vertex as usize];
        &self.lists[start as usize..][..length as usize]
    }

    fn emit(&mut self, group: u32) {
        let mut vertex = group;
        for _ in 0..std::mem::take(&mut self.nodes[group as usize].weight) {
            self.order.push(vertex);
            vertex = self.next_in_group[vertex as usize];
        }
    }

    /// Joins the pivot's cliques and neighbors, and finds how much of each other clique lies outside.
    fn form_clique(&mut self, pivot: u32, clique: &mut Vec<u32>) {
        clique.clear();
        let Node { start, cliques, length, .. } = self.nodes[pivot as usize];
        for i in 0..length {
            let item = self.lists[(start + i) as usize];
            let absorbed;
            let members = if i < cliques {
                self.nodes[item as usize].size = 0;
                absorbed = std::mem::take(&mut self.members[item as usize]);
                &absorbed[..]
            } else {
                std::slice::from_ref(&item)
            };
            for &member in members {
                let node = &mut self.nodes[member as usize];
                if node.weight > 0 && std::mem::replace(&mut node.reached_by, pivot) != pivot {
                    self.buckets.remove(member, node.degree);
                    clique.push(member);
                }
            }
        }
        for &member in &*clique {
            let Node { start, cliques, weight, .. } = self.nodes[member as usize];
            for &other in &self.lists[start as usize..][..cliques as usize] {
                let other = &mut self.nodes[other as usize];
                if std::mem::replace(&mut other.reached_by, pivot) != pivot {
                    other.outside = other.size;
                }
                other.outside = other.outside.saturating_sub(weight);
            }
        }
    }

    /// Drops what the new clique covers from its members' lists, and hashes what is left.
    fn prune_lists(&mut self, pivot: u32, clique: &[u32], hashes: &mut Vec<(u32, u32)>) {
        hashes.clear();
        for &member in clique {
            let Node { start, cliques, length, .. } = self.nodes[member as usize];
            let (mut kept, mut kept_cliques, mut beyond, mut hash) = (0, 0, 0u32, 0u32);
            for i in 0..length {
                let item = self.lists[(start + i) as usize];
                let node = &mut self.nodes[item as usize];
                let reach = match i < cliques {
                    true if node.outside == 0 && node.size > 0 => {
                        (node.size, self.members[item as usize]) = (0, Box::default());
                        0
                    }
                    true => node.outside,
                    false if node.reached_by == pivot => 0,
                    false => node.weight,
                };
                if reach > 0 {
                    self.lists[(start + kept) as usize] = item;
                    (kept, kept_cliques) = (kept + 1, kept_cliques + u32::from(i < cliques));
                    beyond = beyond.saturating_add(reach);
                    hash = hash.wrapping_add(item.wrapping_mul(item ^ 0x9e37_79b9));
                }
            }
            if kept == 0 {
                self.emit(member);
                continue;
            }
            // There is room, since the pivot or one of its cliques was dropped.
            self.lists[(start + kept) as usize] = pivot;
            self.lists.swap((start + kept) as usize, (start + kept_cliques) as usize);
            let node = &mut self.nodes[member as usize];
            (node.cliques, node.length) = (kept_cliques + 1, kept + 1);
            node.degree = node.degree.min(beyond);
            hashes.push((hash, member));
        }
    }

    fn merge_twins(&mut self, hashes: &mut [(u32, u32)]) {
        hashes.sort_unstable();
        for alike in hashes.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
            for &(_, vertex) in alike {
                let Node { start, cliques, length, .. } = self.nodes[vertex as usize];
                let list = &mut self.lists[start as usize..][..length as usize];
                let (cliques, neighbors) = list.split_at_mut(cliques as usize);
                cliques.sort_unstable();
                neighbors.sort_unstable();
            }
            let first = alike[0].1;
            for &(_, twin) in &alike[1..] {
                if self.list(first) == self.list(twin) {
                    self.nodes[first as usize].weight +=
                        std::mem::take(&mut self.nodes[twin as usize].weight);
                    self.next_in_group.swap(first as usize, twin as usize);
                }
            }
        }
    }

    fn finish_degrees(&mut self, pivot: u32, clique: &mut Vec<u32>) {
        clique.retain(|&member| self.nodes[member as usize].weight > 0);
        let size: u32 = clique.iter().map(|&member| self.nodes[member as usize].weight).sum();
        let left = (self.nodes.len() - self.order.len()) as u32;
        for &member in &*clique {
            let node = &mut self.nodes[member as usize];
            node.degree = (node.degree + size).min(left) - node.weight;
            self.buckets.insert(member, node.degree);
        }
        self.nodes[pivot as usize].size = size;
        self.members[pivot as usize] = clique[..].into();
    }
}
