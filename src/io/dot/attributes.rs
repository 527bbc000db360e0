//! The attributes of an edge, and how defaults fill their gaps.

/// The attributes that matter, as indices into the resolver's tables.
#[derive(Clone, Copy, Default)]
pub(super) struct Attributes {
    pub color: Option<u32>,
    pub weight: Option<u32>,
    pub key: Option<u32>,
}

impl Attributes {
    /// These attributes, with the gaps filled from `defaults`. A `key` is never inherited.
    pub fn or(self, defaults: Self) -> Self {
        let (color, weight) = (self.color.or(defaults.color), self.weight.or(defaults.weight));
        Self { color, weight, key: self.key }
    }
}
