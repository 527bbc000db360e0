//! Lists every solution by backtracking, color by color. It is the oracle for the other methods,
//! so it shares no reduction with them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use dashu_int::IBig;
use nalgebra::DVector;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::integers::IntegerWeights;
use super::{CORES, Feasible, Job, Partial, Plan, Planning, Plans};
use crate::arith::UnionFind;
use crate::control::Control;
use crate::error::Result;
use crate::matroid::{Geometry, Matroid, Model, Quota};

/// The recursion is as deep as the rank.
const MAX_RANK: usize = 100_000;
/// For looking at one column of a graph, on one core.
const SECONDS_PER_LOOK: f64 = 1.3e-8;
/// Subtrees that the threads share.
const SUBTREES: usize = 500;
/// An order is worth only a glance, and shows no dead end early if more rows than this are open.
const SWEEP_SECONDS: f64 = 3e-4;
const WIDEST_SWEEP: f64 = 200.0;

/// A column at its place in the order of the search.
struct Place {
    column: usize,
    color: usize,
    quota: Quota,
    /// The later columns of this color, and the most that later colors may supply.
    later_in_color: usize,
    later_supply: usize,
    /// The sum of the least numbers that later colors must supply.
    later_demand: usize,
    rows: Vec<usize>,
    /// The rows that are zero in all later columns.
    last_rows: Vec<usize>,
}

struct Enumeration<'a> {
    matroid: &'a Matroid,
    places: Vec<Place>,
    integers: Arc<IntegerWeights>,
    looks: f64,
}

pub(crate) fn plans<'a>(model: Model<'a>, planning: &Planning) -> Plans<'a> {
    let matroid = model.columns();
    if matroid.rank > MAX_RANK {
        return Err(format!("the rank {} is over its limit of {MAX_RANK}", matroid.rank));
    }
    let (places, integers) = (places(model, planning.control), planning.integers(model));
    let mut enumeration = Enumeration { matroid, places, integers, looks: 0.0 };
    enumeration.looks = enumeration.forecast(planning);
    Ok(vec![Box::new(enumeration)])
}

/// Orders the colors so that each shares rows with those just before, and dead ends show early.
fn places(model: Model, control: &Control) -> Vec<Place> {
    let matroid = model.columns();
    let rows_of = |e: usize| matroid.column(e).into_iter().map(|entry| entry.0);
    let mut classes = matroid.classes();
    classes.iter_mut().for_each(|class| class.retain(|&e| rows_of(e).next().is_some()));
    let colors = model
        .sweep_of_colors(WIDEST_SWEEP, SWEEP_SECONDS, control)
        .unwrap_or_else(|| (0..classes.len()).collect());
    let (mut places, mut later_supply, mut later_demand) = (Vec::new(), 0, 0);
    let mut is_met = vec![false; matroid.rank];
    for &color in colors.iter().rev() {
        let quota = matroid.quotas[color];
        for (later_in_color, &column) in classes[color].iter().rev().enumerate() {
            let rows: Vec<_> = rows_of(column).collect();
            let last_rows = rows
                .iter()
                .copied()
                .filter(|&i| !std::mem::replace(&mut is_met[i], true))
                .collect();
            places.push(Place {
                column,
                color,
                quota,
                later_in_color,
                later_supply,
                later_demand,
                rows,
                last_rows,
            });
        }
        later_supply += quota.max.min(classes[color].len());
        later_demand += quota.min;
    }
    places.reverse();
    places
}

/// A partial solution.
struct Search<'a> {
    plan: &'a Enumeration<'a>,
    taken: Vec<usize>,
    used: Vec<usize>,
    /// How many taken columns are nonzero in each row.
    touching: Vec<u32>,
    forest: UnionFind,
    /// For matrices: each taken column less its parts along the earlier ones, and its pivot row.
    echelon: Vec<(DVector<f64>, usize)>,
    looks: u64,
}

impl<'a> Search<'a> {
    fn new(plan: &'a Enumeration<'a>) -> Self {
        let (rank, colors) = (plan.matroid.rank, plan.matroid.quotas.len());
        let forest = UnionFind::new(rank + 1);
        Self {
            plan,
            taken: vec![],
            used: vec![0; colors],
            touching: vec![0; rank],
            forest,
            echelon: vec![],
            looks: 0,
        }
    }

    fn is_complete(&self) -> bool {
        self.taken.len() == self.plan.matroid.rank
    }

    fn try_take(&mut self, at: usize) -> bool {
        let place = &self.plan.places[at];
        let used = self.used[place.color];
        let still_owed = place.quota.min.saturating_sub(used + 1) + place.later_demand;
        if used == place.quota.max || self.taken.len() + 1 + still_owed > self.plan.matroid.rank {
            return false;
        }
        if used + 1 + place.later_in_color < place.quota.min || !self.extend_span(place.column) {
            return false;
        }
        self.taken.push(at);
        self.used[place.color] += 1;
        place.rows.iter().for_each(|&i| self.touching[i] += 1);
        true
    }

    fn extend_span(&mut self, column: usize) -> bool {
        let mut rest = match &self.plan.matroid.geometry {
            Geometry::Edges(ends) => return self.forest.join(ends[column]),
            Geometry::Unimodular(matrix) | Geometry::Real(matrix) => {
                matrix.column(column).clone_owned()
            }
        };
        for (earlier, row) in &self.echelon {
            rest.axpy(-rest[*row] / earlier[*row], earlier, 1.0);
        }
        let pivot = rest.iter().position(|&x| x != 0.0);
        self.echelon.extend(pivot.map(|row| (rest, row)));
        pivot.is_some()
    }

    fn put_back(&mut self) {
        let Some(at) = self.taken.pop() else { return };
        let place = &self.plan.places[at];
        self.used[place.color] -= 1;
        place.rows.iter().for_each(|&i| self.touching[i] -= 1);
        self.forest.undo();
        self.echelon.pop();
    }

    /// Whether a solution could still follow if the column is left out.
    fn may_skip(&self, at: usize) -> bool {
        let place = &self.plan.places[at];
        let used = self.used[place.color];
        let supply = place.later_in_color.min(place.quota.max - used) + place.later_supply;
        used + place.later_in_color >= place.quota.min
            && self.taken.len() + supply >= self.plan.matroid.rank
            && place.last_rows.iter().all(|&i| self.touching[i] > 0)
    }

    /// Visits each way of taking one more column, after those already taken.
    fn each_child(&mut self, mut visit: impl FnMut(&mut Self, usize)) {
        for at in self.taken.last().map_or(0, |last| last + 1)..self.plan.places.len() {
            self.looks += 1;
            if self.try_take(at) {
                visit(self, at);
                self.put_back();
            }
            if !self.may_skip(at) {
                break;
            }
        }
    }

    fn children(&mut self) -> Vec<usize> {
        let mut children = Vec::new();
        self.each_child(|_, at| children.push(at));
        children
    }

    fn move_to(&mut self, path: &[usize]) {
        let shared = self.taken.iter().zip(path).take_while(|(a, b)| a == b).count();
        (shared..self.taken.len()).for_each(|_| self.put_back());
        path[shared..].iter().for_each(|&at| _ = self.try_take(at));
    }

    fn weight(&self, at: usize) -> &'a IBig {
        &self.plan.integers.weights[self.plan.places[at].column]
    }

    /// The total weight of the completions. `may_go_on` is told of the looks now and then.
    fn total(&mut self, may_go_on: &impl Fn(u64) -> bool) -> IBig {
        const LOOKS_PER_REPORT: u64 = 1 << 12;
        if self.is_complete() {
            return IBig::ONE;
        }
        if self.looks >= LOOKS_PER_REPORT {
            if !may_go_on(self.looks) {
                return IBig::ZERO;
            }
            self.looks = 0;
        }
        let mut sum = IBig::ZERO;
        self.each_child(|search, at| {
            let (weight, total) = (search.weight(at), search.total(may_go_on));
            sum += if weight.is_one() { total } else { total * weight };
        });
        sum
    }

    /// The partial solutions with one more column than those in `level`.
    fn expand(&mut self, level: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let longer = level.iter().flat_map(|path| {
            self.move_to(path);
            self.children().into_iter().map(|at| [&path[..], &[at]].concat())
        });
        longer.collect()
    }
}

impl Enumeration<'_> {
    fn seconds_per_look(&self) -> f64 {
        let rank = self.matroid.rank as f64;
        SECONDS_PER_LOOK * if self.matroid.is_sparse() { 1.0 } else { 4.0 + rank * rank / 100.0 }
    }

    /// Knuth's estimate of the search's size, from a random sample of each level.
    fn forecast(&self, planning: &Planning) -> f64 {
        let rank = self.matroid.rank;
        let sample = (4_000_000 / (rank * rank + 1)).clamp(1, 100);
        let (mut rng, mut search) = (Xoshiro256PlusPlus::seed_from_u64(0), Search::new(self));
        let (mut level, mut multiplicity, mut looks) = (vec![Vec::new()], 1.0, 0.0);
        for _ in 0..rank {
            search.looks = 0;
            level = search.expand(&level);
            looks += multiplicity * search.looks as f64;
            if level.len() > sample {
                multiplicity *= level.len() as f64 / sample as f64;
                level = level.partial_shuffle(&mut rng, sample).0.to_vec();
                level.sort_unstable();
            }
            let is_beaten = looks * self.seconds_per_look() > 1e3 * planning.to_beat;
            if looks > 1e100 || is_beaten || planning.control.stopped() {
                break;
            }
        }
        looks
    }
}

impl Plan for Enumeration<'_> {
    fn seconds(&self) -> f64 {
        self.looks * self.seconds_per_look() / CORES
    }

    fn run(&self, job: Job) -> Result<Feasible<Partial>> {
        let (mut search, mut subtrees) = (Search::new(self), vec![Vec::new()]);
        for _ in 0..self.matroid.rank.min(100) {
            if subtrees.len() < SUBTREES {
                subtrees = search.expand(&subtrees);
            }
        }
        let (looks, allowed) = (AtomicU64::new(0), job.patience * CORES / self.seconds_per_look());
        let may_go_on =
            |more| looks.fetch_add(more, Relaxed) as f64 <= allowed && !job.control.stopped();
        let subtree = |number: u64| {
            let (mut search, path) = (Search::new(self), &subtrees[number as usize]);
            search.move_to(path);
            let total = search.total(&may_go_on);
            job.control.advance(job.share / subtrees.len() as f64);
            path.iter().fold(total, |total, &at| total * search.weight(at))
        };
        let total =
            job.control.sum(0..subtrees.len() as u64, &subtree, &|a, b| a + b)?.unwrap_or_default();
        if looks.into_inner() as f64 > allowed {
            return Ok(Err("it met far more partial solutions than predicted".into()));
        }
        Ok(Ok(Partial::exact(&self.integers.unit * total)))
    }
}
