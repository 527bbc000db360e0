//! The left-right planarity test (de Fraysseix and Rosenstiehl, as Brandes describes it), in linear
//! time and without recursion.
//!
//! After a depth-first search, each edge that returns to an ancestor must pass on the left or on the
//! right of the tree. Returns that would cross must take different sides.

use crate::sparse::{Adjacency, NONE};

pub(super) struct Embedding {
    /// The edges, as the search met them. Half `2e` of edge `e` is at its tail, and `2e + 1` at its head.
    pub arcs: Vec<[u32; 2]>,
    /// The next half-edge around the same vertex.
    pub next: Vec<u32>,
    pub is_in_tree: Vec<bool>,
}

/// Returns on one side, chained by `follows` from the highest to the lowest.
#[derive(Clone, Copy)]
struct Chain {
    low: u32,
    high: u32,
}

const EMPTY: Chain = Chain { low: NONE, high: NONE };

struct Search {
    arcs: Vec<[u32; 2]>,
    height: Vec<u32>,
    parent_arc: Vec<u32>,
    /// The two lowest heights to which each arc's subtree returns.
    lowest: Vec<[u32; 2]>,
    /// The return that reaches the lowest.
    lowest_return: Vec<u32>,
    /// An arc's side is that of the one it follows, or the other if it is flipped.
    follows: Vec<u32>,
    is_flipped: Vec<bool>,
    /// Pairs of chains that must take different sides.
    conflicts: Vec<[Chain; 2]>,
}

enum Visit {
    Down(u32),
    Up(u32),
}

/// Walks down each arc that `visit` accepts, and up again when its head has no more.
fn depth_first(lists: &Adjacency, root: u32, mut visit: impl FnMut(u32, Visit) -> Option<u32>) {
    let mut path = vec![(root, NONE, lists.of(root).iter())];
    while let Some((vertex, entrance, rest)) = path.last_mut() {
        let (vertex, entrance) = (*vertex, *entrance);
        if let Some(&e) = rest.next() {
            path.extend(visit(vertex, Visit::Down(e)).map(|head| (head, e, lists.of(head).iter())));
        } else if path.pop().is_some() && entrance != NONE {
            visit(vertex, Visit::Up(entrance));
        }
    }
}

impl Embedding {
    /// Of a simple graph; `None` if it is not planar.
    pub fn new(vertices: usize, edges: &[[u32; 2]]) -> Option<Self> {
        let mut search = Search {
            arcs: edges.to_vec(),
            height: vec![NONE; vertices],
            parent_arc: vec![NONE; vertices],
            lowest: vec![[NONE; 2]; edges.len()],
            lowest_return: vec![NONE; edges.len()],
            follows: vec![NONE; edges.len()],
            is_flipped: vec![false; edges.len()],
            conflicts: Vec::new(),
        };
        let roots = search.orient();
        search.separate(&roots)?;
        search.settle_sides();
        let next = search.rotations(&roots);
        let is_in_tree = (0..edges.len() as u32).map(|e| search.is_in_tree(e)).collect();
        Some(Self { arcs: search.arcs, next, is_in_tree })
    }
}

impl Search {
    fn is_in_tree(&self, e: u32) -> bool {
        self.parent_arc[self.arcs[e as usize][1] as usize] == e
    }

    fn tail_height(&self, e: u32) -> u32 {
        self.height[self.arcs[e as usize][0] as usize]
    }

    fn low(&self, e: u32) -> u32 {
        self.lowest[e as usize][0]
    }

    /// Directs the edges, and returns the roots.
    fn orient(&mut self) -> Vec<u32> {
        let halves = (0..).zip(&self.arcs).flat_map(|(e, ends)| ends.map(|end| (end, e)));
        let (incident, mut roots) = (Adjacency::new(self.height.len(), halves), Vec::new());
        for root in 0..self.height.len() as u32 {
            if self.height[root as usize] != NONE {
                continue;
            }
            self.height[root as usize] = 0;
            roots.push(root);
            depth_first(&incident, root, |vertex, visit| {
                let e = match visit {
                    Visit::Up(e) => e,
                    Visit::Down(e) if self.low(e) != NONE => return None,
                    Visit::Down(e) => {
                        let [a, b] = self.arcs[e as usize];
                        let (head, height) = (a ^ b ^ vertex, self.height[vertex as usize]);
                        self.arcs[e as usize] = [vertex, head];
                        self.lowest[e as usize] = [self.height[head as usize].min(height), height];
                        if self.height[head as usize] == NONE {
                            self.height[head as usize] = height + 1;
                            self.parent_arc[head as usize] = e;
                            return Some(head);
                        }
                        e
                    }
                };
                let [first, second] = self.lowest[e as usize];
                let above = self.parent_arc[self.arcs[e as usize][0] as usize];
                let [low, next] = self.lowest.get_mut(above as usize)?;
                *next = match first.cmp(low) {
                    std::cmp::Ordering::Less => second.min(*low),
                    std::cmp::Ordering::Equal => second.min(*next),
                    std::cmp::Ordering::Greater => first.min(*next),
                };
                *low = first.min(*low);
                None
            });
        }
        roots
    }

    /// The arcs that leave each vertex, from the outermost on the left to that on the right. Until
    /// sides are settled, all are on the right.
    fn nested(&self) -> Adjacency {
        let mut arcs: Vec<_> = (0..self.arcs.len() as u32).collect();
        arcs.sort_by_cached_key(|&e| {
            let is_chordal = self.lowest[e as usize][1] < self.tail_height(e);
            let depth = 2 * i64::from(self.low(e)) + i64::from(is_chordal);
            if self.is_flipped[e as usize] { -depth } else { depth }
        });
        Adjacency::new(self.height.len(), arcs.iter().map(|&e| (self.arcs[e as usize][0], e)))
    }

    /// Records which returns must take the same side, and which different ones.
    fn separate(&mut self, roots: &[u32]) -> Option<()> {
        let (leaving, mut is_planar) = (self.nested(), true);
        let mut earlier_conflicts = vec![0; self.arcs.len()];
        for &root in roots {
            depth_first(&leaving, root, |_, visit| {
                let e = match visit {
                    _ if !is_planar => return None,
                    Visit::Up(e) => {
                        self.close_returns(e);
                        e
                    }
                    Visit::Down(e) => {
                        earlier_conflicts[e as usize] = self.conflicts.len();
                        if self.is_in_tree(e) {
                            return Some(self.arcs[e as usize][1]);
                        }
                        self.lowest_return[e as usize] = e;
                        self.conflicts.push([EMPTY, Chain { low: e, high: e }]);
                        e
                    }
                };
                let tail = self.arcs[e as usize][0];
                let above = self.parent_arc[tail as usize];
                if self.low(e) < self.tail_height(e) && leaving.of(tail)[0] == e {
                    self.lowest_return[above as usize] = self.lowest_return[e as usize];
                } else if self.low(e) < self.tail_height(e) {
                    is_planar = self.constrain(e, above, earlier_conflicts[e as usize]).is_some();
                }
                None
            });
        }
        is_planar.then_some(())
    }

    fn append(&mut self, chain: &mut Chain, lower: Chain) {
        if lower.high != NONE {
            match chain.high {
                NONE => chain.high = lower.high,
                _ => self.follows[chain.low as usize] = lower.high,
            }
            chain.low = lower.low;
        }
    }

    /// The returns from `e` go to one side, and the higher ones of its earlier siblings to the other.
    fn constrain(&mut self, e: u32, above: u32, earlier_conflicts: usize) -> Option<()> {
        let (mut left, mut right) = (EMPTY, EMPTY);
        while self.conflicts.len() > earlier_conflicts {
            let own = match self.conflicts.pop()? {
                [Chain { high: NONE, .. }, own] | [own, Chain { high: NONE, .. }] => own,
                _ => return None,
            };
            match self.low(own.low) > self.low(above) {
                true => self.append(&mut right, own),
                false => self.follows[own.low as usize] = self.lowest_return[above as usize],
            }
        }
        while let Some(&pair) = self.conflicts.last() {
            let [crossing, other] =
                match pair.map(|x| x.high != NONE && self.low(x.high) > self.low(e)) {
                    [false, false] => break,
                    [true, true] => return None,
                    [true, false] => pair,
                    [false, true] => [pair[1], pair[0]],
                };
            self.conflicts.pop();
            self.append(&mut right, other);
            self.append(&mut left, crossing);
        }
        self.conflicts.extend((left.high != NONE || right.high != NONE).then_some([left, right]));
        Some(())
    }

    /// Drops the returns that end at the tail of the tree arc `e`, which then follows its highest.
    fn close_returns(&mut self, e: u32) {
        let (tail, height) = (self.arcs[e as usize][0], self.tail_height(e));
        while let Some(mut pair) = self.conflicts.pop() {
            let lows = pair.iter().filter(|chain| chain.high != NONE).map(|x| self.low(x.low));
            if lows.min() == Some(height) {
                self.is_flipped.get_mut(pair[0].low as usize).into_iter().for_each(|x| *x = true);
                continue;
            }
            for side in 0..2 {
                let (other, chain) = (pair[1 - side].low, &mut pair[side]);
                while chain.high != NONE && self.arcs[chain.high as usize][1] == tail {
                    chain.high = self.follows[chain.high as usize];
                }
                if chain.high == NONE && chain.low != NONE {
                    self.follows[chain.low as usize] = other;
                    self.is_flipped[chain.low as usize] = true;
                    chain.low = NONE;
                }
            }
            if self.low(e) < height {
                let highs = pair.iter().map(|chain| chain.high).filter(|&high| high != NONE);
                self.follows[e as usize] = highs.max_by_key(|&high| self.low(high)).unwrap_or(NONE);
            }
            self.conflicts.push(pair);
            break;
        }
    }

    /// Makes `is_flipped` mean the left side.
    fn settle_sides(&mut self) {
        let mut chain = Vec::new();
        for mut e in 0..self.arcs.len() {
            while self.follows[e] != NONE {
                chain.push(e);
                e = std::mem::replace(&mut self.follows[e], NONE) as usize;
            }
            while let Some(follower) = chain.pop() {
                self.is_flipped[follower] ^= self.is_flipped[e];
                e = follower;
            }
        }
    }

    fn rotations(&self, roots: &[u32]) -> Vec<u32> {
        let leaving = self.nested();
        let mut next: Vec<_> = (0..2 * self.arcs.len() as u32).collect();
        let mut before = next.clone();
        let mut insert = |half: u32, neighbor: u32, is_after: bool| {
            let left = if is_after { neighbor } else { before[neighbor as usize] };
            let right = std::mem::replace(&mut next[left as usize], half);
            (next[half as usize], before[half as usize], before[right as usize]) =
                (right, left, half);
        };
        for vertex in 0..self.height.len() as u32 {
            leaving.of(vertex).windows(2).for_each(|pair| insert(2 * pair[1], 2 * pair[0], true));
        }
        // At each vertex, the half-edges that the next returns on the left and right go beside.
        let mut beside = vec![[NONE; 2]; self.height.len()];
        for &root in roots {
            depth_first(&leaving, root, |vertex, visit| {
                let Visit::Down(e) = visit else { return None };
                let head = self.arcs[e as usize][1];
                if self.is_in_tree(e) {
                    leaving.of(head).first().inspect(|&first| insert(2 * e + 1, 2 * first, false));
                    beside[vertex as usize] = [2 * e; 2];
                    return Some(head);
                }
                let [left, right] = &mut beside[head as usize];
                match self.is_flipped[e as usize] {
                    true => insert(2 * e + 1, std::mem::replace(left, 2 * e + 1), false),
                    false => insert(2 * e + 1, *right, true),
                }
                None
            });
        }
        next
    }
}
