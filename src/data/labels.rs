//! Names numbered in order of first appearance.
//!
//! Reading a large graph is bound by cache misses. So a look-up reads one slot of one table, and
//! many names can be looked up together, which lets their misses overlap.

use std::borrow::Cow;
use std::hash::BuildHasher;

use foldhash::quality::RandomState;

/// A short name itself, or the hash of a long one, and then a byte for its length.
type Tag = [u8; LONGEST_INLINE + 1];
const LONGEST_INLINE: usize = 11;
const EMPTY: u32 = u32::MAX;
/// About as many misses as a core keeps in flight, a few times over.
const BATCH: usize = 64;

/// Strings in one buffer, so that a million of them cost no million allocations.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    all: String,
    ends: Vec<usize>,
}

impl Texts {
    pub fn push(&mut self, text: &str) {
        self.all.push_str(text);
        self.ends.push(self.all.len());
    }

    pub fn get(&self, number: usize) -> &str {
        &self.all[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|number| self.get(number))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn clear(&mut self) {
        self.all.clear();
        self.ends.clear();
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// The first spelling of each label.
    texts: Texts,
    /// Open addressing, at most two thirds full. A name's first slot rises with its hash.
    slots: Vec<(Tag, u32)>,
    hasher: RandomState,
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

    #[inline]
    fn tag(&self, name: &str) -> Tag {
        let (key, mut tag) = (self.key(name), [u8::MAX; LONGEST_INLINE + 1]);
        if key.len() <= LONGEST_INLINE {
            // Built in a register, since reading back bytes that were just copied stalls.
            let bytes = key.bytes().fold(0, |all: u128, byte| all << 8 | u128::from(byte));
            let whole = bytes | (key.len() as u128) << (8 * LONGEST_INLINE);
            tag.copy_from_slice(&whole.to_le_bytes()[..=LONGEST_INLINE]);
        } else {
            tag[..8].copy_from_slice(&self.hasher.hash_one(&*key).to_le_bytes());
        }
        tag
    }

    #[inline]
    fn first_slot(&self, tag: Tag) -> usize {
        let [a, b, c, d, e, f, g, h, rest @ ..] = tag;
        let words = (u64::from_le_bytes([a, b, c, d, e, f, g, h]), u32::from_le_bytes(rest));
        ((u128::from(self.hasher.hash_one(words)) * self.slots.len() as u128) >> 64) as usize
    }

    /// From `slot` on, the first that is empty or holds what is wanted.
    #[inline]
    fn probe(&self, mut slot: usize, is_wanted: impl Fn(&(Tag, u32)) -> bool) -> usize {
        while self.slots[slot].1 != EMPTY && !is_wanted(&self.slots[slot]) {
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        slot
    }

    #[inline]
    fn slot_of(&self, name: &str, tag: Tag, first: usize) -> usize {
        let is_inline = tag[LONGEST_INLINE] != u8::MAX;
        self.probe(first, |&(other, id)| {
            other == tag && (is_inline || self.key(self.name(id)) == self.key(name))
        })
    }

    #[inline]
    fn reserve(&mut self, more: usize) {
        let needed = (self.len() + more) * 3 / 2 + 1;
        if needed > self.slots.len() {
            let larger = vec![(Tag::default(), EMPTY); (2 * needed).max(32)];
            for entry in
                std::mem::replace(&mut self.slots, larger).into_iter().filter(|x| x.1 != EMPTY)
            {
                let slot = self.probe(self.first_slot(entry.0), |_| false);
                self.slots[slot] = entry;
            }
        }
    }

    #[inline]
    fn intern_from(&mut self, name: &str, tag: Tag, first: usize) -> u32 {
        let slot = self.slot_of(name, tag, first);
        if self.slots[slot].1 == EMPTY {
            self.slots[slot] = (tag, self.len() as u32);
            self.texts.push(name);
        }
        self.slots[slot].1
    }

    /// The number of `name`, which is added if new.
    pub fn intern(&mut self, name: &str) -> u32 {
        self.reserve(1);
        let tag = self.tag(name);
        self.intern_from(name, tag, self.first_slot(tag))
    }

    /// The same for many names, whose numbers are appended.
    pub fn intern_all<'a>(&mut self, mut names: impl Iterator<Item = &'a str>, ids: &mut Vec<u32>) {
        let mut batch = Vec::new();
        loop {
            batch.extend(names.by_ref().take(BATCH).map(|name| (name, self.tag(name), 0)));
            if batch.is_empty() {
                return;
            }
            self.reserve(batch.len());
            batch.iter_mut().for_each(|(_, tag, first)| *first = self.first_slot(*tag));
            // These loads depend on nothing, so they all start at once.
            std::hint::black_box(batch.iter().fold(0, |all, entry| all ^ self.slots[entry.2].1));
            ids.extend(
                batch.drain(..).map(|(name, tag, first)| self.intern_from(name, tag, first)),
            );
        }
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        let tag = Some(self.tag(name)).filter(|_| !self.slots.is_empty())?;
        Some(self.slots[self.slot_of(name, tag, self.first_slot(tag))].1).filter(|&id| id != EMPTY)
    }

    pub fn name(&self, id: u32) -> &str {
        self.texts.get(id as usize)
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.texts.iter()
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }
}
