//! The arguments of a general mixed discriminant, and their factors `Q_k = T_k T_k^T`.

use dashu_base::Abs;
use dashu_int::IBig;
use dashu_ratio::RBig;
use nalgebra::{DMatrix, DVector};

use super::independence::{Independence, Tableau};
use super::intersection::{Obstacle, search};
use super::problem::MAX_DENSE_ENTRIES;
use super::{Geometry, Matroid, Quota};
use crate::arith::modular::Modulus;
use crate::arith::{self, content, in_units};
use crate::control::Control;
use crate::data::Matrix;
use crate::error::{Error, Result};

/// Asymmetry and negative eigenvalues below this share of the diagonal are taken for rounding.
const ROUNDING: f64 = 1e-9;

/// `n` matrices of order `n`, each stored as a positive unit times integers.
#[derive(Clone, Debug)]
pub(crate) struct Forms {
    pub units: Vec<RBig>,
    /// Row by row.
    pub integers: Vec<Vec<IBig>>,
    file: Option<String>,
}

impl Forms {
    pub fn new(matrices: &[Matrix]) -> Result<Self> {
        let n = matrices.len();
        let file = matrices.first().and_then(|matrix| matrix.source.file.clone());
        let mut forms = Self { units: Vec::new(), integers: Vec::new(), file };
        if let Some(k) = matrices.iter().position(|q| (q.rows, q.columns) != (n, n)) {
            return Err(forms.refusal(
                k,
                format!(
                    "is {}x{}, but a mixed discriminant of {n} matrices needs each to be {n}x{n}",
                    matrices[k].rows, matrices[k].columns
                ),
            ));
        }
        if n.saturating_pow(3) > MAX_DENSE_ENTRIES / 3 {
            return Err(Error::out_of_reach("a mixed discriminant may have at most 255 matrices"));
        }
        for matrix in matrices {
            let unit = content(matrix.entries.iter().map(|entry| &entry.2));
            let mut integers = vec![IBig::ZERO; n * n];
            for (i, j, value) in &matrix.entries {
                integers[*i as usize * n + *j as usize] = in_units(value, &unit);
            }
            forms.units.push(unit);
            forms.integers.push(integers);
        }
        Ok(forms)
    }

    pub fn order(&self) -> usize {
        self.units.len()
    }

    pub fn is_integral(&self) -> bool {
        self.units.iter().all(RBig::is_int)
    }

    fn entry(&self, k: usize, i: usize, j: usize) -> RBig {
        &self.units[k] * &self.integers[k][i * self.order() + j]
    }

    pub fn to_doubles(&self) -> Vec<DMatrix<f64>> {
        let n = self.order();
        (0..n).map(|k| DMatrix::from_fn(n, n, |i, j| arith::to_f64(&self.entry(k, i, j)))).collect()
    }

    pub fn refusal(&self, k: usize, fault: String) -> Error {
        Error::invalid(format!("matrix {} {fault}", k + 1)).at(self.file.as_deref(), None)
    }

    fn columns_modulo_prime(&self, matrices: &[usize]) -> Tableau {
        let n = self.order();
        Tableau::new(n, matrices.len() * n, |i, e| {
            Modulus::LARGE.of_big(&self.integers[matrices[e / n]][i * n + e % n])
        })
    }

    /// Matrices whose columns together span fewer dimensions than there are of them, and that
    /// number: a proof that the discriminant is zero. For semidefinite ones, the only way it can be.
    pub fn crowded(&self, control: &Control) -> Result<Option<(Vec<usize>, usize)>> {
        let n = self.order();
        let all: Vec<_> = (0..n).collect();
        let color: Vec<_> = (0..n * n).map(|e| (e / n) as u32).collect();
        let classes: Vec<_> = (0..n).map(|k| (k * n..(k + 1) * n).collect()).collect();
        let (mut set, quotas) = (self.columns_modulo_prime(&all), vec![Quota::ONE; n]);
        let Err(Obstacle::Crowded { colors, .. }) =
            search(&mut set, n, &color, &classes, &quotas, control)?
        else {
            return Ok(None);
        };
        // A rank modulo a prime can be too low, so the witness is checked over the integers.
        let rank = self.exact_rank(&colors, control)?;
        Ok((rank < colors.len()).then_some((colors, rank)))
    }

    /// The rank of the matrices' columns, by Bareiss's elimination on their Gram matrix.
    fn exact_rank(&self, matrices: &[usize], control: &Control) -> Result<usize> {
        let n = self.order();
        let mut gram = vec![vec![IBig::ZERO; n]; n];
        for &k in matrices {
            control.check()?;
            let row = |i: usize| &self.integers[k][i * n..(i + 1) * n];
            for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
                gram[i][j] += row(i).iter().zip(row(j)).map(|(x, y)| x * y).sum::<IBig>();
            }
        }
        let (mut rank, mut previous) = (0, IBig::ONE);
        for k in 0..n {
            control.check()?;
            let pivot_row = gram[k].clone();
            if pivot_row[k].is_zero() {
                continue;
            }
            for (i, j) in (k + 1..n).flat_map(|i| (k + 1..n).map(move |j| (i, j))) {
                gram[i][j] =
                    (&gram[i][j] * &pivot_row[k] - &pivot_row[i] * &pivot_row[j]) / &previous;
            }
            (rank, previous) = (rank + 1, pivot_row[k].clone());
        }
        Ok(rank)
    }

    /// The columns of the factors `T_k`, colored by `k`, and the matrices of which doubles
    /// lost a direction.
    pub fn factor(&self, control: &Control) -> Result<(Matroid, Vec<usize>)> {
        let n = self.order();
        let (mut columns, mut color, mut weights, mut blurred) = (vec![], vec![], vec![], vec![]);
        for k in 0..n {
            control.check()?;
            let largest = self.integers[k].iter().map(|x| x.abs()).max().filter(|x| !x.is_zero());
            let largest = RBig::from(largest.unwrap_or(IBig::ONE));
            let scaled = DMatrix::from_fn(n, n, |i, j| {
                arith::to_f64(&(RBig::from(self.integers[k][i * n + j].clone()) / &largest))
            });
            let factor =
                self.factor_one(k, &scaled, arith::to_f64(&(&largest * &self.units[k])))?;
            // Rounded entries give a singular matrix full rank, so only integers are held to theirs.
            if factor.len() < n && self.units[k].is_int() {
                let mut set = self.columns_modulo_prime(&[k]);
                let rank =
                    (0..n).filter(|&e| set.extends(e).then(|| set.insert(e)).is_some()).count();
                blurred.extend((rank > factor.len()).then_some(k));
            }
            color.resize(color.len() + factor.len(), k as u32);
            weights.resize(color.len(), &largest * &self.units[k]);
            columns.extend(factor);
        }
        let matroid = Matroid {
            rank: n,
            geometry: Geometry::Real(DMatrix::from_fn(n, columns.len(), |i, e| columns[e][i])),
            origin: (0..color.len() as u32).collect(),
            color,
            weights,
            quotas: vec![Quota::ONE; n],
        };
        Ok((matroid, blurred))
    }

    /// Factors at unit diagonal, so that coordinates on very different scales all keep their digits.
    fn factor_one(&self, k: usize, q: &DMatrix<f64>, size: f64) -> Result<Vec<DVector<f64>>> {
        const HELP: &str = "estimators need symmetric positive semidefinite matrices, \
                            while --method exact takes any";
        let n = self.order();
        let root = q.diagonal().map(|x| if x == 0.0 { 1.0 } else { x.abs().sqrt() });
        let unit = DMatrix::from_fn(n, n, |i, j| q[(i, j)] / root[i] / root[j]);
        let is_asymmetric = |&(i, j): &(usize, usize)| match self.units[k].is_int() {
            true => self.integers[k][i * n + j] != self.integers[k][j * n + i],
            false => (unit[(i, j)] - unit[(j, i)]).abs() > ROUNDING,
        };
        if let Some((i, j)) = (0..n).flat_map(|i| (i..n).map(move |j| (i, j))).find(is_asymmetric) {
            let [above, below] =
                [self.entry(k, i, j), self.entry(k, j, i)].map(|x| arith::to_f64(&x));
            let (i, j) = (i + 1, j + 1);
            return Err(self.refusal(k, format!(
                "is not symmetric: entry ({i}, {j}) is {above} but entry ({j}, {i}) is {below}; {HELP}"
            )));
        }
        let eigen = unit.symmetric_eigen();
        if eigen.eigenvalues.min() < -ROUNDING * n as f64 {
            let least = (q.symmetric_eigenvalues().min() * size) as f32;
            return Err(self.refusal(
                k,
                format!("is not positive semidefinite: it has the eigenvalue {least:?}; {HELP}"),
            ));
        }
        let noise = 16.0 * f64::EPSILON * n as f64 * eigen.eigenvalues.max();
        let pairs = eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter());
        let scale = q.diagonal().map(|x| x.max(0.0).sqrt());
        Ok(pairs
            .filter(|(value, _)| **value > noise)
            .map(|(value, vector)| vector.component_mul(&scale) * value.sqrt())
            .collect())
    }
}
