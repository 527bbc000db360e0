//! Names numbered in order of first appearance.

use std::borrow::Cow;
use std::collections::HashMap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// The first spelling of each label.
    names: Vec<Box<str>>,
    index: HashMap<Box<str>, u32>,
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

    /// The number of `name`, which is added if new.
    pub fn intern(&mut self, name: &str) -> u32 {
        let key = self.key(name);
        if let Some(&id) = self.index.get(&*key) {
            return id;
        }
        let id = self.names.len() as u32;
        self.index.insert(key.into(), id);
        self.names.push(name.into());
        id
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.index.get(&*self.key(name)).copied()
    }

    pub fn name(&self, id: u32) -> &str {
        &self.names[id as usize]
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter().map(|name| &**name)
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }
}
