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
/// What is taken for rounding may change the discriminant by about this share, and no more.
const HARMLESS: f64 = 1e-4;
const NEEDS_SEMIDEFINITE: &str =
    "estimators need symmetric positive semidefinite matrices, while --method exact takes any";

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

    /// The matrices by rows. A fraction is refused, with `help`.
    pub fn to_integers(&self, help: &str) -> Result<Vec<Vec<Vec<IBig>>>> {
        let n = self.order();
        let whole = |k: usize, i: usize, j: usize| match self.entry(k, i, j) {
            entry if entry.is_int() => Ok(entry.into_parts().0),
            entry => {
                let (i, j, entry) = (i + 1, j + 1, arith::to_f64(&entry));
                Err(self.refusal(k, format!("has the fraction {entry:?} at ({i}, {j}); {help}")))
            }
        };
        (0..n).map(|k| (0..n).map(|i| (0..n).map(|j| whole(k, i, j)).collect()).collect()).collect()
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

    /// Looks, modulo a prime, for one column of each matrix such that all are independent.
    /// Failing that, returns matrices that stand in the way.
    fn obstacle_to_transversal(&self, control: &Control) -> Result<Option<Obstacle>> {
        let n = self.order();
        let all: Vec<_> = (0..n).collect();
        let color: Vec<_> = (0..n * n).map(|e| (e / n) as u32).collect();
        let classes: Vec<_> = (0..n).map(|k| (k * n..(k + 1) * n).collect()).collect();
        let (mut set, quotas) = (self.columns_modulo_prime(&all), vec![Quota::ONE; n]);
        Ok(search(&mut set, n, &color, &classes, &quotas, control)?.err())
    }

    /// For semidefinite matrices, true proves that the discriminant is positive.
    pub fn has_transversal(&self, control: &Control) -> Result<bool> {
        Ok(self.obstacle_to_transversal(control)?.is_none())
    }

    /// Matrices whose columns together span fewer dimensions than there are of them, and that
    /// number: a proof that the discriminant is zero. For semidefinite ones, the only way it can be.
    pub fn crowded(&self, control: &Control) -> Result<Option<(Vec<usize>, usize)>> {
        let Some(Obstacle::Crowded { colors, .. }) = self.obstacle_to_transversal(control)? else {
            return Ok(None);
        };
        // A rank modulo a prime can be too low, so the witness is checked over the integers.
        let rank = self.exact_rank(&colors, control)?;
        Ok((rank < colors.len()).then_some((colors, rank)))
    }

    /// The rank of the matrices' columns, which is that of their Gram matrix.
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
        Ok(semidefinite_rank(gram, control)?.expect("a Gram matrix is semidefinite"))
    }

    /// Refuses, in exact arithmetic, a matrix that is not symmetric and positive semidefinite.
    pub fn check_semidefinite(&self, control: &Control) -> Result<()> {
        let n = self.order();
        for (k, integers) in self.integers.iter().enumerate() {
            self.check_symmetric(k, |i, j| integers[i * n + j] != integers[j * n + i])?;
            let rows = integers.chunks(n).map(<[_]>::to_vec).collect();
            if let Err(minor) = semidefinite_rank(rows, control)? {
                let numbers: Vec<_> = minor.iter().map(|i| (i + 1).to_string()).collect();
                let fault = format!(
                    "is not positive semidefinite: its principal minor on rows {} is negative; \
                     {NEEDS_SEMIDEFINITE}",
                    numbers.join(", ")
                );
                return Err(self.refusal(k, fault));
            }
        }
        Ok(())
    }

    fn check_symmetric(&self, k: usize, differs: impl Fn(usize, usize) -> bool) -> Result<()> {
        let n = self.order();
        let mut places = (0..n).flat_map(|i| (i..n).map(move |j| (i, j)));
        let Some((i, j)) = places.find(|&(i, j)| differs(i, j)) else { return Ok(()) };
        // Integers are shown in full, since they may differ only in their last digit.
        let [above, below] = [self.entry(k, i, j), self.entry(k, j, i)]
            .map(|x| if x.is_int() { x.to_string() } else { arith::to_f64(&x).to_string() });
        let (i, j) = (i + 1, j + 1);
        let fault = format!(
            "is not symmetric: entry ({i}, {j}) is {above} but entry ({j}, {i}) is {below}; \
             {NEEDS_SEMIDEFINITE}"
        );
        Err(self.refusal(k, fault))
    }

    /// The columns of the factors `T_k`, colored by `k`, and a matrix of which doubles
    /// lost a direction that may matter.
    pub fn factor(&self, control: &Control) -> Result<(Matroid, Option<usize>)> {
        let n = self.order();
        let (mut columns, mut color, mut weights, mut blurred) = (vec![], vec![], vec![], vec![]);
        let mut factored = Vec::new();
        for k in 0..n {
            control.check()?;
            let largest = self.integers[k].iter().map(|x| x.abs()).max().filter(|x| !x.is_zero());
            let largest = RBig::from(largest.unwrap_or(IBig::ONE));
            let scaled = DMatrix::from_fn(n, n, |i, j| {
                arith::to_f64(&(RBig::from(self.integers[k][i * n + j].clone()) / &largest))
            });
            let (factor, discarded) =
                self.factor_one(k, &scaled, arith::to_f64(&(&largest * &self.units[k])))?;
            // Rounded entries give a singular matrix full rank, so only integers are held to theirs.
            if factor.len() < n && self.units[k].is_int() {
                let mut set = self.columns_modulo_prime(&[k]);
                let rank =
                    (0..n).filter(|&e| set.extends(e).then(|| set.insert(e)).is_some()).count();
                blurred.extend((rank > factor.len()).then_some(k));
            }
            factored.push((scaled, if self.units[k].is_int() { 0.0 } else { discarded }));
            color.resize(color.len() + factor.len(), k as u32);
            weights.resize(color.len(), &largest * &self.units[k]);
            columns.extend(factor);
        }
        blurred.extend(harmful_discard(&factored, control)?);
        let matroid = Matroid {
            rank: n,
            geometry: Geometry::Real(DMatrix::from_fn(n, columns.len(), |i, e| columns[e][i])),
            origin: (0..color.len() as u32).collect(),
            color,
            weights,
            quotas: vec![Quota::ONE; n],
        };
        let blurred = blurred.first().copied().or_else(|| matroid.color_of_swamped_column());
        Ok((matroid, blurred))
    }

    /// Factors at unit diagonal, so that coordinates on very different scales all keep their digits.
    /// Also returns the size, at that diagonal, of what the factor leaves out.
    fn factor_one(
        &self,
        k: usize,
        q: &DMatrix<f64>,
        size: f64,
    ) -> Result<(Vec<DVector<f64>>, f64)> {
        let n = self.order();
        let root = q.diagonal().map(|x| if x == 0.0 { 1.0 } else { x.abs().sqrt() });
        let unit = DMatrix::from_fn(n, n, |i, j| q[(i, j)] / root[i] / root[j]);
        self.check_symmetric(k, |i, j| match self.units[k].is_int() {
            true => self.integers[k][i * n + j] != self.integers[k][j * n + i],
            false => (unit[(i, j)] - unit[(j, i)]).abs() > ROUNDING,
        })?;
        // Only an indefinite matrix has entries beyond 1, and an infinite one would never converge.
        let eigen = unit.map(|x| x.clamp(-2.0, 2.0)).symmetric_eigen();
        if eigen.eigenvalues.min() < -ROUNDING * n as f64 {
            let least = (q.symmetric_eigenvalues().min() * size) as f32;
            return Err(self.refusal(
                k,
                format!("is not positive semidefinite: it has the eigenvalue {least:?}; {NEEDS_SEMIDEFINITE}"),
            ));
        }
        let noise = 16.0 * f64::EPSILON * n as f64 * eigen.eigenvalues.max();
        let pairs = eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter());
        let scale = q.diagonal().map(|x| x.max(0.0).sqrt());
        let kept = pairs.filter(|(value, _)| **value > noise);
        let factor = kept.map(|(value, vector)| vector.component_mul(&scale) * value.sqrt());
        let small = eigen.eigenvalues.iter().filter(|value| **value <= noise);
        let discarded = small.map(|value| value.abs() + f64::EPSILON).fold(0.0, f64::max);
        Ok((factor.collect(), discarded + (&unit - unit.transpose()).amax()))
    }
}

/// The matrix whose discarded part weighs most, if those parts together are not harmless.
///
/// At scales `x` that balance `L = sum of x_k Q_k`, adding `E` to `Q_k` changes the discriminant by
/// a share of about `x_k trace(L^-1 E)`. That is large when the matrices nearly have discriminant zero.
fn harmful_discard(factored: &[(DMatrix<f64>, f64)], control: &Control) -> Result<Option<usize>> {
    const ROUNDS: usize = 100;
    let n = factored.len();
    let mut harms: Vec<_> = factored.iter().map(|(_, discarded)| *discarded).collect();
    let worst = |harms: &[f64]| (0..n).max_by(|&a, &b| harms[a].total_cmp(&harms[b]));
    if harms.iter().all(|&harm| harm == 0.0) {
        return Ok(None);
    }
    let mut scales = vec![1.0; n];
    for _ in 0..ROUNDS {
        control.check()?;
        let mut sum = DMatrix::zeros(n, n);
        factored.iter().zip(&scales).for_each(|((q, _), &x)| sum += q * x);
        let Some(cholesky) = sum.cholesky() else { return Ok(worst(&harms)) };
        let (inverse, mut drift) = (cholesky.inverse(), 0.0);
        for (((q, discarded), x), harm) in factored.iter().zip(&mut scales).zip(&mut harms) {
            // A zero on the diagonal was taken for 1, unless its whole column is zero.
            let unit =
                |i: usize| if q[(i, i)] > 0.0 { q[(i, i)] } else { q.column(i).amax().ceil() };
            *harm = *x * discarded * (0..n).map(|i| unit(i) * inverse[(i, i)]).sum::<f64>();
            let size = *x * inverse.dot(q);
            drift += (size - 1.0).abs();
            *x /= size.clamp(1e-3, 1e3);
        }
        if drift < 0.5 {
            break;
        }
    }
    Ok(if harms.iter().sum::<f64>() < HARMLESS { None } else { worst(&harms) })
}

/// The rank of a symmetric matrix by Bareiss's elimination if it is positive semidefinite, and
/// otherwise the rows of a negative principal minor.
fn semidefinite_rank(
    mut rows: Vec<Vec<IBig>>,
    control: &Control,
) -> Result<std::result::Result<usize, Vec<usize>>> {
    let (n, mut pivots, mut previous) = (rows.len(), Vec::new(), IBig::ONE);
    for k in 0..n {
        let pivot_row = std::mem::take(&mut rows[k]);
        let Some(first) = (k..n).find(|&j| !pivot_row[j].is_zero()) else { continue };
        pivots.push(k);
        if pivot_row[k] <= IBig::ZERO {
            pivots.extend((first > k).then_some(first));
            return Ok(Err(pivots));
        }
        for (i, row) in rows.iter_mut().enumerate().skip(k + 1) {
            control.check()?;
            for j in i..n {
                row[j] = (&row[j] * &pivot_row[k] - &pivot_row[i] * &pivot_row[j]) / &previous;
            }
        }
        previous = pivot_row[k].clone();
    }
    Ok(Ok(pivots.len()))
}
