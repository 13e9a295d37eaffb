//! Numbering distinct things in the order they first come.

use std::collections::HashMap;
use std::hash::Hash;

pub(super) struct Numbering<K> {
    pub keys: Vec<K>,
    numbers: HashMap<K, usize>,
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Self { keys: Vec::new(), numbers: HashMap::new() }
    }
}

impl<K: Clone + Eq + Hash> Numbering<K> {
    pub fn number(&mut self, key: K) -> usize {
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        let number = self.keys.len();
        self.keys.push(key.clone());
        self.numbers.insert(key, number);
        number
    }
}
