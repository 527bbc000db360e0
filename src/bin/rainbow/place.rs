//! Which object of its file a result belongs to.

#[derive(Clone, Copy)]
pub struct Place {
    /// Counted from 1.
    pub number: usize,
    pub one_of_many: bool,
}

impl Place {
    pub const ONLY: Self = Self { number: 1, one_of_many: false };

    /// What goes before a message about this object.
    pub fn prefix(self) -> String {
        if self.one_of_many { format!("graph {}: ", self.number) } else { String::new() }
    }
}
