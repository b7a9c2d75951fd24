//! Distinct names, stored end to end so that interning one allocates nothing of its own.

use crate::raw::hash_of;
use hashbrown::HashTable;

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    index: HashTable<u32>,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + 16 * self.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        slice(&self.text, &self.ends, index)
    }

    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        let found = self.index.find(hash_of(name), |&i| self.get(i as usize) == name);
        found.map(|&i| i as usize)
    }

    #[inline]
    pub(crate) fn intern(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| self.push(name))
    }

    fn push(&mut self, name: &str) -> usize {
        let Self { text, ends, index } = self;
        text.push_str(name);
        ends.push(text.len());
        let new = ends.len() - 1;
        index.insert_unique(hash_of(name), new as u32, |&i| hash_of(slice(text, ends, i as usize)));
        new
    }
}

#[inline]
fn slice<'a>(text: &'a str, ends: &[usize], index: usize) -> &'a str {
    let start = if index == 0 { 0 } else { ends[index - 1] };
    &text[start..ends[index]]
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.ends == other.ends && self.text == other.text
    }
}

impl Eq for Names {}
