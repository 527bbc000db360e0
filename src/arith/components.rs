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

    pub fn copy_from(&mut self, other: &Self) {
        self.labels.clone_from(&other.labels);
        self.next.clone_from(&other.next);
        self.sizes.clone_from(&other.sizes);
    }

    /// One member of the element's set, the same for all.
    #[inline(always)]
    pub fn label(&self, element: u32) -> u32 {
        self.labels[element as usize]
    }

    #[inline(always)]
    pub fn size(&self, label: u32) -> u32 {
        self.sizes[label as usize]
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
