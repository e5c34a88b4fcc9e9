//! Numbering keys in the order in which they are first seen.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::error::{Error, Result};
use crate::memory::{Budget, Charge, out_of_memory};

/// Growing one table of millions would be a long pause in which no cancel is seen.
const TABLES: usize = 64;

/// A hash index over keys that the caller stores, by number.
pub struct Interner {
    tables: Vec<HashTable<u32>>,
    hasher: DefaultHashBuilder,
    len: u32,
    charge: Charge,
}

impl Interner {
    pub fn new(memory: &Budget) -> Self {
        let tables = (0..TABLES).map(|_| HashTable::new()).collect();
        Self { tables, hasher: DefaultHashBuilder::default(), len: 0, charge: memory.no_charge() }
    }

    /// The number of `key`, and whether it is new, in which case the caller must now store it.
    #[inline]
    pub fn intern<K: Hash + Eq>(&mut self, key: K, stored: impl Fn(u32) -> K) -> Result<(u32, bool)> {
        let hash = self.hasher.hash_one(&key);
        let table = &mut self.tables[(hash >> 40) as usize % TABLES];
        if let Some(&number) = table.find(hash, |&number| stored(number) == key) {
            return Ok((number, false));
        }
        if self.len == u32::MAX {
            return Err(Error::graph(format!("the graph has more vertices than the limit of {}", u32::MAX)));
        }
        let rehash = |&number: &u32| self.hasher.hash_one(stored(number));
        if table.len() == table.capacity() {
            // Five bytes a slot, in tables that are at least 7/16 full.
            let bytes = 12 * self.len as usize;
            self.charge.raise_to(bytes)?;
            table.try_reserve(1, rehash).map_err(|_| out_of_memory(bytes / TABLES))?;
        }
        table.insert_unique(hash, self.len, rehash);
        self.len += 1;
        Ok((self.len - 1, true))
    }
}
