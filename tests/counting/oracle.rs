//! Small instances, and their counts straight from the definitions.

use dashu_int::IBig;
use dashu_ratio::RBig;
use rainbow_count::nalgebra::DMatrix;
use rainbow_count::{Columns, Graph, Matrix, Number, Problem, Rules, Uncolored};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::Random;

#[derive(Clone, Debug)]
pub struct Edge {
    pub ends: [usize; 2],
    /// `None` is free.
    pub color: Option<usize>,
    pub weight: IBig,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub vertices: usize,
    pub edges: Vec<Edge>,
    /// The least and greatest number of edges of each color.
    pub quotas: Vec<[usize; 2]>,
}

pub fn number(value: &IBig) -> Number {
    value.to_string().parse().unwrap()
}

pub fn ln(value: &IBig) -> f64 {
    value.to_f64().value().ln()
}

impl Instance {
    /// A multigraph, perhaps with loops, in which each of `colors` colors may be used once.
    pub fn rainbow(rng: &mut Random, vertices: usize, colors: usize) -> Self {
        let edges = (0..colors + rng.random_range(2..=9)).map(|e| Edge {
            ends: [e % vertices, rng.random_range(0..vertices)],
            color: Some(if e < colors { e } else { rng.random_range(0..colors) }),
            weight: IBig::ONE,
        });
        Self { vertices, edges: edges.collect(), quotas: vec![[0, 1]; colors] }
    }

    /// A few colors with quotas of every shape, and some free edges.
    pub fn with_quotas(rng: &mut Random) -> Self {
        let (vertices, colors) = (rng.random_range(3..=7), rng.random_range(1..=5));
        let mut instance = Self::rainbow(rng, vertices, vertices + 2);
        for (e, edge) in instance.edges.iter_mut().enumerate() {
            edge.color = (e < colors || rng.random_bool(0.85)).then_some(e % colors);
        }
        let quota = |_| {
            let least = [0, 0, 0, 1, 1, 2][rng.random_range(0..6)];
            [least, least + [0, 1, 1, 2, 3, 99][rng.random_range(0..6)]]
        };
        Self { quotas: (0..colors).map(quota).collect(), ..instance }
    }

    /// Any of the above: as many colors as the rank, more, or quotas; weighted half the time.
    pub fn any(rng: &mut Random) -> Self {
        let vertices = rng.random_range(2..=7);
        let instance = match rng.random_range(0..4) {
            0 => Self::rainbow(rng, vertices, vertices - 1),
            1 => Self::rainbow(rng, vertices, vertices + 1),
            _ => Self::with_quotas(rng),
        };
        match rng.random() {
            true => instance.weighted(|| rng.random_range(0..6).into()),
            false => instance,
        }
    }

    /// A box of these sides, whose edges have no color.
    pub fn mesh(sides: &[usize]) -> Self {
        let (vertices, mut edges, mut stride) = (sides.iter().product(), Vec::new(), 1);
        for &side in sides {
            let inner = (0..vertices).filter(|vertex| vertex / stride % side + 1 < side);
            edges.extend(inner.map(|a| Edge {
                ends: [a, a + stride],
                color: None,
                weight: IBig::ONE,
            }));
            stride *= side;
        }
        Self { vertices, edges, quotas: Vec::new() }
    }

    pub fn weighted(mut self, mut weight: impl FnMut() -> IBig) -> Self {
        self.edges.iter_mut().for_each(|edge| edge.weight = weight());
        self
    }

    pub fn relabeled(&self, rng: &mut Random) -> Self {
        let (mut copy, mut names) = (self.clone(), Vec::from_iter(0..self.vertices));
        names.shuffle(rng);
        copy.edges.shuffle(rng);
        for edge in &mut copy.edges {
            edge.ends = [names[edge.ends[1]], names[edge.ends[0]]];
            edge.color = edge.color.map(|color| self.quotas.len() - 1 - color);
        }
        copy.quotas.reverse();
        copy
    }

    pub fn rules(&self) -> Rules {
        let free = Rules::new().uncolored(Uncolored::Free);
        self.quotas.iter().enumerate().fold(free, |rules, (color, [least, most])| {
            rules.quota(&color.to_string(), format!("{least}..{most}")).unwrap()
        })
    }

    pub fn problem(&self) -> Problem {
        Problem::trees(&self.graph(), &self.rules()).unwrap()
    }

    pub fn graph(&self) -> Graph {
        let mut graph = Graph::new();
        (0..self.vertices).for_each(|vertex| graph.add_vertex(&vertex.to_string()));
        for edge in &self.edges {
            let ([a, b], color) =
                (edge.ends.map(|x| x.to_string()), edge.color.map(|x| x.to_string()));
            graph.add_weighted_edge(&a, &b, color.as_deref(), number(&edge.weight)).unwrap();
        }
        graph
    }

    /// The same count without weights, as the bases of the incidence matrix of a connected graph.
    pub fn as_bases(&self) -> Problem {
        let rows = (0..self.vertices).map(|vertex| {
            let entry = move |edge: &Edge| {
                i64::from(edge.ends[0] == vertex) - i64::from(edge.ends[1] == vertex)
            };
            self.edges.iter().map(entry)
        });
        let colors = self.edges.iter().map(|edge| edge.color);
        let columns = Columns::new(Matrix::from_rows(rows).unwrap(), colors).unwrap();
        Problem::bases(&columns, &self.rules()).unwrap()
    }

    /// Every solution of positive weight, with that weight.
    pub fn solutions(&self) -> Vec<(Vec<usize>, IBig)> {
        let subsets = (0u32..1 << self.edges.len())
            .filter(|set| set.count_ones() as usize + 1 == self.vertices)
            .map(|set| Vec::from_iter((0..self.edges.len()).filter(|e| set >> e & 1 == 1)));
        let weighed = subsets.filter(|set| self.is_solution(set)).map(|set| {
            let weight: IBig = set.iter().map(|&e| &self.edges[e].weight).product();
            (set, weight)
        });
        weighed.filter(|solution| !solution.1.is_zero()).collect()
    }

    pub fn is_solution(&self, set: &[usize]) -> bool {
        let mut component = Vec::from_iter(0..self.vertices);
        for &e in set {
            let [a, b] = self.edges[e].ends.map(|end| component[end]);
            component.iter_mut().filter(|x| **x == a).for_each(|x| *x = b);
        }
        let used = |color| set.iter().filter(|&&e| self.edges[e].color == Some(color)).count();
        set.len() + 1 == self.vertices
            && component.iter().all(|&x| x == component[0])
            && (0..).zip(&self.quotas).all(|(k, quota)| (quota[0]..=quota[1]).contains(&used(k)))
    }

    pub fn count(&self) -> IBig {
        self.solutions().into_iter().map(|solution| solution.1).sum()
    }

    /// Each vertex but 0 has a color of its own for the arcs that leave it.
    pub fn rooted(vertices: usize, arcs: impl IntoIterator<Item = (usize, usize, IBig)>) -> Self {
        let edges = (arcs.into_iter().filter(|arc| arc.0 > 0)).map(|(tail, head, weight)| Edge {
            ends: [tail, head],
            color: Some(tail - 1),
            weight,
        });
        Self { vertices, edges: edges.collect(), quotas: vec![[0, 1]; vertices - 1] }
    }

    /// The count of a `rooted` instance of any size, by Tutte's directed matrix-tree theorem.
    pub fn arborescences(&self) -> IBig {
        let mut laplacian = vec![vec![RBig::ZERO; self.vertices]; self.vertices];
        for Edge { ends: [tail, head], weight, .. } in &self.edges {
            laplacian[*tail][*tail] += RBig::from(weight.clone());
            laplacian[*tail][*head] -= RBig::from(weight.clone());
        }
        let mut determinant = RBig::ONE;
        for k in 1..self.vertices {
            let pivot_row = laplacian[k].clone();
            determinant *= &pivot_row[k];
            for row in laplacian[k + 1..].iter_mut().filter(|row| !row[k].is_zero()) {
                let multiple = &row[k] / &pivot_row[k];
                row.iter_mut().zip(&pivot_row).for_each(|(x, y)| *x -= &multiple * y);
            }
        }
        determinant.trunc()
    }
}

/// The sum over the injections of the rows into the columns, by the set of columns used.
pub fn permanent(rows: &[Vec<IBig>]) -> IBig {
    let width = rows[0].len();
    let mut ways = vec![IBig::ZERO; 1 << width];
    ways[0] = IBig::ONE;
    for used in 1usize..1 << width {
        if let Some(row) = rows.get(used.count_ones() as usize - 1) {
            let last = (0..width).filter(|j| used >> j & 1 == 1);
            ways[used] = last.map(|j| &ways[used ^ 1 << j] * &row[j]).sum();
        }
    }
    (0usize..).zip(ways).filter(|x| x.0.count_ones() as usize == rows.len()).map(|x| x.1).sum()
}

pub fn permanent_problem(rows: &[Vec<IBig>]) -> Problem {
    Problem::permanent(&Matrix::from_rows(rows.iter().map(|row| row.iter().map(number))).unwrap())
        .unwrap()
}

/// The mixed discriminant as an alternating sum of the determinants of all partial sums.
pub fn polarization(forms: &[DMatrix<f64>]) -> f64 {
    let n = forms.len();
    let term = |set: u32| {
        let chosen = (0..n).filter(|k| set >> k & 1 == 1);
        let sum = chosen.fold(DMatrix::zeros(n, n), |sum, k| sum + &forms[k]);
        sum.determinant() * (-1f64).powi(n as i32 - set.count_ones() as i32)
    };
    (0..1 << n).map(term).sum()
}
