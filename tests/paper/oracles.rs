//! Answers straight from the definitions, for small integer input.

pub type Rows = Vec<Vec<i128>>;

/// Every arrangement of `0..n`, with its sign.
fn permutations(n: usize) -> Vec<(Vec<usize>, i128)> {
    let Some(last) = n.checked_sub(1) else { return vec![(Vec::new(), 1)] };
    let mut all = Vec::new();
    for (shorter, sign) in permutations(last) {
        for at in 0..n {
            let longer = [&shorter[..at], &[last], &shorter[at..]].concat();
            all.push((longer, if (last - at) % 2 == 0 { sign } else { -sign }));
        }
    }
    all
}

fn diagonal_product(rows: &Rows, places: &[usize]) -> i128 {
    rows.iter().zip(places).map(|(row, &j)| row[j]).product()
}

pub fn determinant(rows: &Rows) -> i128 {
    permutations(rows.len()).iter().map(|(p, sign)| sign * diagonal_product(rows, p)).sum()
}

pub fn permanent(rows: &Rows) -> i128 {
    permutations(rows.len()).iter().map(|(p, _)| diagonal_product(rows, p)).sum()
}

/// The coefficient of `t1...tn` takes each row from a different matrix.
pub fn mixed_discriminant(matrices: &[Rows]) -> i128 {
    let mixed = |p: &[usize]| p.iter().enumerate().map(|(i, &k)| matrices[k][i].clone()).collect();
    permutations(matrices.len()).iter().map(|(p, _)| determinant(&mixed(p))).sum()
}

/// The sets of `size` elements whose colors all differ.
pub fn rainbow_sets(colors: &[usize], size: usize) -> impl Iterator<Item = Vec<usize>> {
    let members = |mask: u32| Vec::from_iter((0..colors.len()).filter(|e| mask >> e & 1 == 1));
    let masks = (0..1u32 << colors.len()).filter(move |mask| mask.count_ones() as usize == size);
    masks
        .map(members)
        .filter(|set| set.iter().all(|&e| set.iter().all(|&f| e == f || colors[e] != colors[f])))
}

pub fn components(vertices: usize, edges: impl Iterator<Item = [usize; 2]>) -> usize {
    let mut labels: Vec<_> = (0..vertices).collect();
    for ends in edges {
        let [old, new] = ends.map(|end| labels[end]);
        labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
    }
    (0..vertices).filter(|&v| labels[v] == v).count()
}
