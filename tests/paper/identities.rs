//! What the exact mixed discriminant must satisfy, on random integer matrices of either sign.

use rainbow_count::{Family, Matrix, Problem, Rules};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::oracles::{Rows, determinant, mixed_discriminant, permanent};
use crate::support::{Random, discriminant, exact, gram, random_rows, seeded, square};

fn for_each_case(check: impl Fn(usize, &mut Random)) {
    (0..48).for_each(|seed| check(1 + seed % 6, &mut seeded(seed as u64)));
}

fn value(matrices: &[Rows]) -> i128 {
    exact(&discriminant(matrices))
}

fn random_matrices(n: usize, random: &mut Random) -> Vec<Rows> {
    (0..n).map(|_| random_rows(n, n, random)).collect()
}

#[test]
fn it_is_the_coefficient_in_the_definition() {
    for_each_case(|n, random| {
        let matrices = random_matrices(n.min(5), random);
        assert_eq!(value(&matrices), mixed_discriminant(&matrices), "{matrices:?}");
    });
}

#[test]
fn the_order_of_the_matrices_does_not_matter() {
    for_each_case(|n, random| {
        let mut matrices = random_matrices(n, random);
        let before = value(&matrices);
        matrices.shuffle(random);
        assert_eq!(value(&matrices), before, "{matrices:?}");
    });
}

#[test]
fn it_is_linear_in_each_matrix() {
    for_each_case(|n, random| {
        let (matrices, k) = (random_matrices(n, random), random.random_range(0..n));
        let with = |q: &Rows| {
            value(&[&matrices[..k], std::slice::from_ref(q), &matrices[k + 1..]].concat())
        };
        let [p, q] = [(); 2].map(|()| random_rows(n, n, random));
        let [a, b] = [(); 2].map(|()| random.random_range(-1_000_000_000..1_000_000_000));
        let combined = square(n, |i, j| a * p[i][j] + b * q[i][j]);
        assert_eq!(with(&combined), a * with(&p) + b * with(&q), "{matrices:?}");
    });
}

#[test]
fn diagonal_matrices_give_the_permanent() {
    for_each_case(|n, random| {
        let a = random_rows(n, n, random);
        let diagonal = |row: &Vec<i128>| square(n, |i, j| if i == j { row[i] } else { 0 });
        assert_eq!(value(&Vec::from_iter(a.iter().map(diagonal))), permanent(&a), "{a:?}");
    });
}

#[test]
fn matrices_of_rank_one_give_a_squared_determinant() {
    for_each_case(|n, random| {
        let vectors = random_rows(n, n, random);
        let matrices: Vec<_> = vectors.chunks(1).map(gram).collect();
        assert_eq!(value(&matrices), determinant(&vectors).pow(2), "{vectors:?}");
    });
}

#[test]
fn copies_of_one_matrix_give_its_determinant_times_a_factorial() {
    for_each_case(|n, random| {
        let (a, factorial) = (random_rows(n, n, random), (1..=n as i128).product::<i128>());
        assert_eq!(value(&vec![a.clone(); n]), factorial * determinant(&a), "{a:?}");
    });
}

#[test]
fn the_forms_of_a_graph_give_its_rainbow_trees() {
    for seed in 0..8 {
        let graph = Family::Regular.generate(8, seed).unwrap();
        let trees = Problem::trees(&graph, &Rules::new()).unwrap();
        let forms = trees.forms().unwrap();
        let matrices: Vec<_> = forms.iter().map(|q| Matrix::from_nalgebra(q).unwrap()).collect();
        assert_eq!(exact(&Problem::discriminant(&matrices).unwrap()), exact(&trees), "{seed}");
    }
}
