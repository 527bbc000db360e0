//! Names numbered in order of first appearance.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

/// A short name itself, or the hash of a long one, and then a byte for its length.
///
/// Reading a large graph is bound by cache misses, and this spares most look-ups two of them.
type Tag = [u8; LONGEST_INLINE + 1];
const LONGEST_INLINE: usize = 11;

/// All names share one buffer, so that a million of them cost no million allocations.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// The first spelling of each label, one after the other.
    text: String,
    ends: Vec<usize>,
    index: HashTable<(Tag, u32)>,
    hasher: DefaultHashBuilder,
    ignores_case: bool,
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

    /// The number of `name`, or else the tag to file it under.
    fn search(&self, name: &str) -> Result<u32, Tag> {
        let key = self.key(name);
        let is_inline = key.len() <= LONGEST_INLINE;
        let mut tag = [u8::MAX; LONGEST_INLINE + 1];
        if is_inline {
            tag[..key.len()].copy_from_slice(key.as_bytes());
            tag[LONGEST_INLINE] = key.len() as u8;
        } else {
            tag[..8].copy_from_slice(&self.hasher.hash_one(&*key).to_le_bytes());
        }
        let same = |&(other, id): &(Tag, u32)| {
            other == tag && (is_inline || self.key(self.name(id)) == key)
        };
        self.index.find(self.hasher.hash_one(tag), same).map(|entry| entry.1).ok_or(tag)
    }

    /// The number of `name`, which is added if new.
    pub fn intern(&mut self, name: &str) -> u32 {
        self.search(name).unwrap_or_else(|tag| {
            let id = self.ends.len() as u32;
            let hash = |entry: &(Tag, u32)| self.hasher.hash_one(entry.0);
            self.index.insert_unique(hash(&(tag, id)), (tag, id), hash);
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
