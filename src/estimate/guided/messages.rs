//! A guide for graphs with no linear algebra: belief propagation on a matching.
//!
//! Point a rainbow tree's edges towards a root, and every other vertex is the tail of one edge: the
//! tree is a matching of colors to vertices that has no cycle. So the odds of an edge are read from
//! the Bethe approximation of that matching, between the colors and the components built so far.
//! Cycles are never proposed. With `SIDES = 1` an edge has one end and this is a plain permanent.
//!
//! Messages are refreshed only where a component's total has drifted, so a step costs about the
//! degree, and no dense matrix is ever formed.

use std::collections::VecDeque;

use super::population::{Guide, choice_floor, choose};
use crate::arith::LnProduct;
use crate::control::Control;
use crate::estimate::Stream;
use crate::matroid::Matroid;

const NONE: u32 = u32::MAX;
/// Messages stay within this factor of 1, so that their products and quotients are finite.
const RANGE: f64 = 1e70;
/// The share of a message that is heard back. Without it, beliefs on a weighted cycle run to
/// certainty, and the solutions that they exclude would hardly ever be proposed.
const SOFTNESS: f64 = 0.015;
/// A color with fewer effective choices than this is decided ahead of its turn in a sweep.
const NEARLY_FORCED: f64 = 1.2;
/// For one end of one edge in one refresh, on one core.
const SECONDS_PER_VISIT: f64 = 6e-9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    /// The relative drift of a component's total that makes its colors refresh their messages.
    pub tolerance: f64,
}

#[derive(Clone, Copy)]
struct Edge<const SIDES: usize> {
    /// The components at its ends; the first is `NONE` once the edge is gone.
    ends: [u32; SIDES],
    /// The next arc, `SIDES * edge + side`, at each of those components.
    next: [u32; SIDES],
    /// The color's message to each.
    messages: [f64; SIDES],
}

#[derive(Clone, Copy)]
struct Component {
    total: f64,
    /// The total when its colors were last told.
    announced: f64,
    first_arc: u32,
    degree: u32,
}

#[derive(Clone)]
pub(super) struct State<const SIDES: usize> {
    edges: Vec<Edge<SIDES>>,
    components: Vec<Component>,
    /// The colors still to decide, with the least key next, and each color's place among them.
    open: Vec<u32>,
    keys: Vec<i32>,
    place: Vec<u32>,
    rank: usize,
}

#[derive(Default)]
pub(super) struct Room {
    /// For the color being refreshed: the reply along each live arc, and their sum by component.
    replies: Vec<f64>,
    by_component: Vec<f64>,
    live: Vec<usize>,
    odds: Vec<f64>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    visits: usize,
}

pub(super) struct Messages<const SIDES: usize> {
    /// Color `k` has the edges `starts[k]..starts[k + 1]`.
    starts: Vec<usize>,
    color: Vec<u32>,
    column: Vec<u32>,
    ln_weights: Vec<f64>,
    /// The weights as the guide sees them, brought into range.
    weights: Vec<f64>,
    is_optional: Vec<bool>,
    /// Each color's place in the sweep, or none at all when the most certain color goes next.
    turn: Vec<i32>,
    settings: Settings,
    start: State<SIDES>,
}

impl<const SIDES: usize> Messages<SIDES> {
    pub fn new(
        matroid: &Matroid,
        ends: &[[u32; 2]],
        settings: Settings,
        sweep: Option<&[usize]>,
        seconds: f64,
        control: &Control,
    ) -> Self {
        let (classes, logs) = (matroid.classes(), super::guide_logs(matroid));
        let column: Vec<_> = classes.concat().into_iter().map(|e| e as u32).collect();
        let mut starts = vec![0];
        classes.iter().for_each(|class| starts.push(starts[starts.len() - 1] + class.len()));
        let empty = Component { total: 0.0, announced: 0.0, first_arc: NONE, degree: 0 };
        let mut components = vec![empty; matroid.rank + SIDES - 1];
        let edges = (0..).zip(&column).map(|(edge, &e)| {
            let ends: [u32; SIDES] = std::array::from_fn(|side| ends[e as usize][side]);
            let next = std::array::from_fn(|side| {
                let component = &mut components[ends[side] as usize];
                component.degree += 1;
                component.total += 1.0;
                std::mem::replace(&mut component.first_arc, (SIDES * edge + side) as u32)
            });
            Edge { ends, next, messages: [1.0; SIDES] }
        });
        let (edges, open): (_, Vec<_>) = (edges.collect(), (0..classes.len() as u32).collect());
        let start = State {
            edges,
            components,
            keys: vec![0; open.len()],
            place: open.clone(),
            open,
            rank: matroid.rank,
        };
        let mut turn = vec![0; sweep.map_or(0, <[_]>::len)];
        sweep.into_iter().flatten().zip(1..).for_each(|(&color, place)| turn[color] = place);
        let ln_weights = matroid.ln_weights();
        let mut guide = Self {
            starts,
            color: column.iter().map(|&e| matroid.color[e as usize]).collect(),
            ln_weights: column.iter().map(|&e| ln_weights[e as usize]).collect(),
            weights: column.iter().map(|&e| logs[e as usize].exp()).collect(),
            column,
            is_optional: matroid.quotas.iter().map(|quota| quota.min == 0).collect(),
            turn,
            settings,
            start,
        };
        guide.start = guide.settled(seconds, control);
        guide
    }

    /// The starting state, after sweeping over all colors until the messages stand still.
    fn settled(&self, seconds: f64, control: &Control) -> State<SIDES> {
        let (mut state, mut room) = (self.start.clone(), self.new_room());
        for sweep in 0..2000 {
            (0..state.open.len()).for_each(|color| self.refresh(&mut state, color, &mut room));
            self.recount(&mut state);
            let ratios =
                state.components.iter().map(|component| component.total / component.announced);
            let spread = ratios.clone().fold(0.0, f64::max) / ratios.fold(f64::INFINITY, f64::min);
            state.components.iter_mut().for_each(|component| component.announced = component.total);
            let is_spent = room.visits as f64 * SECONDS_PER_VISIT > seconds;
            if sweep > 3 && (spread < 1.0 + 1e-4 || is_spent) || control.stopped() {
                break;
            }
        }
        state
    }

    /// Sums the totals afresh, which clears the rounding errors of their running updates.
    fn recount(&self, state: &mut State<SIDES>) {
        state.components.iter_mut().for_each(|component| component.total = 0.0);
        for &color in &state.open {
            let edges = &state.edges[self.starts[color as usize]..self.starts[color as usize + 1]];
            for edge in edges.iter().filter(|edge| edge.ends[0] != NONE) {
                (0..SIDES).for_each(|side| {
                    state.components[edge.ends[side] as usize].total += edge.messages[side]
                });
            }
        }
    }

    /// The odds of leaving the color out, against its replies.
    fn skip_odds(&self, state: &State<SIDES>, color: usize) -> f64 {
        f64::from(u8::from(self.is_optional[color] && state.open.len() > state.rank))
    }

    /// Takes the color's messages out of the totals, and fills the room with its live edges and
    /// the components' replies. Returns the sum of the replies.
    #[inline]
    fn listen(&self, state: &mut State<SIDES>, color: usize, room: &mut Room) -> f64 {
        room.live.clear();
        room.replies.clear();
        for e in self.starts[color]..self.starts[color + 1] {
            let edge = &state.edges[e];
            if edge.ends[0] != NONE {
                room.live.push(e);
                for side in 0..SIDES {
                    state.components[edge.ends[side] as usize].total -= edge.messages[side];
                    room.by_component[edge.ends[side] as usize] = 0.0;
                }
            }
        }
        let mut sum = 0.0;
        for &e in &room.live {
            let edge = &state.edges[e];
            for side in 0..SIDES {
                let end = edge.ends[side] as usize;
                let others = state.components[end].total.abs() + SOFTNESS * edge.messages[side];
                let reply = self.weights[e] / others;
                room.replies.push(reply);
                room.by_component[end] += reply;
                sum += reply;
            }
        }
        room.visits += 3 + room.replies.len();
        sum
    }

    fn refresh(&self, state: &mut State<SIDES>, color: usize, room: &mut Room) {
        let skip = self.skip_odds(state, color);
        let sum = self.listen(state, color, room) + skip;
        let mut squares = skip;
        for (&e, replies) in room.live.iter().zip(room.replies.as_chunks::<SIDES>().0) {
            let edge = &mut state.edges[e];
            for (side, reply) in replies.iter().enumerate() {
                let end = edge.ends[side] as usize;
                let others = (sum - room.by_component[end]).abs() + SOFTNESS * reply;
                edge.messages[side] = (self.weights[e] / others).clamp(1.0 / RANGE, RANGE);
                state.components[end].total += edge.messages[side];
            }
            squares += replies.iter().sum::<f64>().powi(2);
        }
        let choices = sum * sum / squares;
        state.keys[state.place[color] as usize] = match self.turn.get(color) {
            _ if room.live.len() <= 1 && skip == 0.0 => 0,
            Some(&turn) => {
                if choices < NEARLY_FORCED {
                    0
                } else {
                    turn
                }
            }
            None => (choices * 1e4) as i32,
        };
    }

    /// Queues the colors at a component whose total has drifted.
    #[inline]
    fn announce(&self, state: &mut State<SIDES>, at: u32, room: &mut Room) {
        let component = &mut state.components[at as usize];
        if (component.total - component.announced).abs()
            <= self.settings.tolerance * component.announced
        {
            return;
        }
        component.announced = component.total;
        let (mut arc, mut previous) = (component.first_arc, NONE);
        while arc != NONE {
            let (e, side) = (arc as usize / SIDES, arc as usize % SIDES);
            let next = state.edges[e].next[side];
            if state.edges[e].ends[0] != NONE {
                room.enqueue(self.color[e]);
                previous = arc;
            } else if previous == NONE {
                state.components[at as usize].first_arc = next;
            } else {
                state.edges[previous as usize / SIDES].next[previous as usize % SIDES] = next;
            }
            arc = next;
            room.visits += 1;
        }
    }

    /// Joins the ends of a chosen edge, or with one side uses its end up. Returns what is left.
    fn contract(
        &self,
        state: &mut State<SIDES>,
        ends: [u32; SIDES],
        room: &mut Room,
    ) -> Option<u32> {
        let (mut small, mut large) = (ends[0], ends[SIDES - 1]);
        if state.components[small as usize].degree > state.components[large as usize].degree {
            (small, large) = (large, small);
        }
        let mut arc = state.components[small as usize].first_arc;
        while arc != NONE {
            let (e, side) = (arc as usize / SIDES, arc as usize % SIDES);
            let edge = &mut state.edges[e];
            let next = edge.next[side];
            if edge.ends[0] != NONE {
                let (is_loop, kept) =
                    (edge.ends[SIDES - 1 - side] == large, &mut state.components[large as usize]);
                if is_loop {
                    kept.total -= edge.messages[SIDES - 1 - side];
                    kept.degree -= 1;
                    edge.ends[0] = NONE;
                    room.enqueue(self.color[e]);
                } else {
                    kept.total += edge.messages[side];
                    kept.degree += 1;
                    edge.ends[side] = large;
                    edge.next[side] = std::mem::replace(&mut kept.first_arc, arc);
                    if self.settings.tolerance < 1.0 {
                        room.enqueue(self.color[e]);
                    }
                }
            }
            arc = next;
            room.visits += 1;
        }
        state.components[small as usize].degree = NONE;
        state.rank -= 1;
        (SIDES == 2).then_some(large)
    }

    /// Decides the color, whose live edges are in the room.
    fn decide(
        &self,
        state: &mut State<SIDES>,
        color: usize,
        chosen: &mut Vec<u32>,
        room: &mut Room,
        rng: &mut Stream,
    ) -> Option<f64> {
        room.odds.clear();
        room.odds.extend(
            room.replies.as_chunks::<SIDES>().0.iter().map(|replies| replies.iter().sum::<f64>()),
        );
        room.odds.extend(Some(self.skip_odds(state, color)).filter(|&odds| odds > 0.0));
        if room.odds.is_empty() {
            return None;
        }
        let (index, probability) = choose(&mut room.odds, choice_floor(self.color.len()), rng);
        let at = state.place[color] as usize;
        state.open.swap_remove(at);
        state.keys.swap_remove(at);
        if let Some(&moved) = state.open.get(at) {
            state.place[moved as usize] = at as u32;
        }
        let mut live = std::mem::take(&mut room.live);
        let taken = live.get(index).map(|&e| (e, state.edges[e].ends));
        for i in 0..live.len() {
            let ends = state.edges[live[i]].ends;
            state.edges[live[i]].ends[0] = NONE;
            live[i] = ends[0] as usize;
            live.extend(ends[1..].iter().map(|&end| end as usize));
            ends.iter().for_each(|&end| state.components[end as usize].degree -= 1);
        }
        if let Some((e, ends)) = taken {
            chosen.push(self.column[e]);
            live.extend(self.contract(state, ends, room).map(|merged| merged as usize));
        }
        let mut is_stranded = false;
        for &end in &live {
            match state.components[end].degree {
                NONE => {}
                0 => is_stranded = state.rank > 0,
                _ => self.announce(state, end as u32, room),
            }
        }
        room.live = live;
        (!is_stranded).then(|| taken.map_or(0.0, |(e, _)| self.ln_weights[e]) - probability.ln())
    }
}

impl Room {
    #[inline]
    fn enqueue(&mut self, color: u32) {
        if !std::mem::replace(&mut self.is_queued[color as usize], true) {
            self.queue.push_back(color);
        }
    }
}

impl<const SIDES: usize> Guide for Messages<SIDES> {
    type State = State<SIDES>;
    type Room = Room;

    fn steps(&self) -> usize {
        self.is_optional.len()
    }

    fn bytes_per_state(&self) -> f64 {
        (size_of_val(&self.start.edges[..])
            + size_of_val(&self.start.components[..])
            + 16 * self.steps()) as f64
    }

    fn new_state(&self) -> State<SIDES> {
        self.start.clone()
    }

    fn new_room(&self) -> Room {
        let by_component = vec![0.0; self.start.components.len()];
        Room { by_component, is_queued: vec![false; self.steps()], ..Room::default() }
    }

    fn start(&self) -> &State<SIDES> {
        &self.start
    }

    fn copy(&self, from: &State<SIDES>, to: &mut State<SIDES>) {
        to.edges.clone_from(&from.edges);
        to.components.clone_from(&from.components);
        to.open.clone_from(&from.open);
        to.keys.clone_from(&from.keys);
        to.place.clone_from(&from.place);
        to.rank = from.rank;
    }

    fn step(
        &self,
        state: &mut State<SIDES>,
        chosen: &mut Vec<u32>,
        room: &mut Room,
        rng: &mut Stream,
        _: &Control,
    ) -> Option<f64> {
        let least = state.keys.iter().copied().min()?;
        let color = state.open[state.keys.iter().position(|&key| key == least)?] as usize;
        room.visits += 8 + state.keys.len() / 16;
        self.listen(state, color, room);
        let factor =
            self.decide(state, color, chosen, room, rng).filter(|_| state.open.len() >= state.rank);
        let mut budget = if factor.is_some() {
            state.open.len().min((8.0 / self.settings.tolerance) as usize + 8)
        } else {
            0
        };
        while let Some(color) = room.queue.pop_front() {
            room.is_queued[color as usize] = false;
            if budget == 0 {
                continue;
            }
            budget -= 1;
            self.refresh(state, color as usize, room);
            // Marked as queued, so that it does not hear its own news.
            room.is_queued[color as usize] = true;
            for i in 0..room.live.len() {
                for end in state.edges[room.live[i]].ends {
                    self.announce(state, end, room);
                }
            }
            room.is_queued[color as usize] = false;
        }
        factor
    }

    /// The Bethe free energy, which is stationary at the fixed point and so forgives stale messages.
    fn ln_outlook(&self, state: &mut State<SIDES>, room: &mut Room, _: &Control) -> f64 {
        self.recount(state);
        let (mut product, mut all) = (LnProduct::ONE, 0.0);
        if state.rank == 0 {
            return 0.0;
        }
        for component in state.components.iter().filter(|component| component.degree != NONE) {
            product.times(component.total);
            all += component.total;
        }
        for &color in &state.open {
            let range = self.starts[color as usize]..self.starts[color as usize + 1];
            let live = || {
                state.edges[range.clone()]
                    .iter()
                    .zip(&self.weights[range.clone()])
                    .filter(|x| x.0.ends[0] != NONE)
            };
            live().flat_map(|x| x.0.ends).for_each(|end| {
                room.by_component[end as usize] = state.components[end as usize].total
            });
            let mut sum = self.skip_odds(state, color as usize);
            for (edge, _) in live() {
                for (&end, message) in edge.ends.iter().zip(edge.messages) {
                    let total = &mut room.by_component[end as usize];
                    let others = (*total - message).max(0.0) + SOFTNESS * message;
                    product.times(others / *total);
                    *total = others;
                }
                room.visits += SIDES;
            }
            for (edge, weight) in live() {
                edge.ends.iter().for_each(|&end| sum += weight / room.by_component[end as usize]);
            }
            product.times(sum.max(1.0 / RANGE));
        }
        // A tree has one component more than it has edges.
        product.ln() - if SIDES == 2 { all.ln() } else { 0.0 }
    }

    fn take_seconds(&self, room: &mut Room) -> f64 {
        std::mem::take(&mut room.visits) as f64 * SECONDS_PER_VISIT
    }
}
