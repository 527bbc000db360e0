//! Disjoint sets for those who ask far more often than they join.

#[derive(Clone, Default)]
pub(crate) struct Components {
    labels: Vec<u32>,
    /// Each set is a ring.
    next: Vec<u32>,
    sizes: Vec<u32>,
}

impl Components {
    pub fn reset(&mut self, elements: usize) {
        self.labels.clear();
        self.labels.extend(0..elements as u32);
        self.next.clone_from(&self.labels);
        self.sizes.clear();
        self.sizes.resize(elements, 1);
    }

    #[inline(always)]
    pub fn are_apart(&self, [a, b]: [u32; 2]) -> bool {
        self.labels[a as usize] != self.labels[b as usize]
    }

    /// The two must be apart.
    pub fn join(&mut self, ends: [u32; 2]) {
        let [a, b] = ends.map(|end| self.labels[end as usize] as usize);
        let (small, large) = if self.sizes[a] < self.sizes[b] { (a, b) } else { (b, a) };
        let mut at = small;
        for _ in 0..self.sizes[small] {
            self.labels[at] = large as u32;
            at = self.next[at] as usize;
        }
        self.sizes[large] += self.sizes[small];
        self.next.swap(small, large);
    }
}
