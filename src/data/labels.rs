//! Names numbered in order of first appearance.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

/// All names share one buffer, so that a million of them cost no million allocations.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// The first spelling of each label, one after the other.
    text: String,
    ends: Vec<usize>,
    /// The number of each label and its hash, which is kept so that growing reads no text.
    index: HashTable<(u32, u32)>,
    hasher: RandomState,
    ignores_case: bool,
}

/// The table looks at both ends of a 64-bit hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Labels {
    pub fn ignoring_case() -> Self {
        Self { ignores_case: true, ..Self::default() }
    }

    fn key<'a>(&self, name: &'a str) -> Cow<'a, str> {
        if self.ignores_case && name.bytes().any(|b| b.is_ascii_uppercase() || !b.is_ascii()) {
            Cow::Owned(name.to_lowercase())
        } else {
            Cow::Borrowed(name)
        }
    }

    /// The number of `name`, or else the hash to file it under.
    fn search(&self, name: &str) -> Result<u32, u32> {
        let key = self.key(name);
        let hash = self.hasher.hash_one(&*key) as u32;
        let same = |&(id, other): &(u32, u32)| other == hash && self.key(self.name(id)) == key;
        self.index.find(widen(hash), same).map(|entry| entry.0).ok_or(hash)
    }

    /// The number of `name`, which is added if new.
    pub fn intern(&mut self, name: &str) -> u32 {
        self.search(name).unwrap_or_else(|hash| {
            let id = self.ends.len() as u32;
            self.index.insert_unique(widen(hash), (id, hash), |entry| widen(entry.1));
            self.text.push_str(name);
            self.ends.push(self.text.len());
            id
        })
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.search(name).ok()
    }

    pub fn name(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[id as usize]]
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len() as u32).map(|id| self.name(id))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }
}
