//! The names that results use, in the formats whose ties go by ids.

use crate::control::Control;
use crate::error::Result;
use crate::graph::NameTable;
use crate::memory::{Budget, Buffer};

pub struct Labels {
    distinct: NameTable,
    /// For each id, one more than the number of its label, or 0.
    numbers: Buffer<u32>,
}

impl Labels {
    pub fn new(memory: &Budget) -> Self {
        Self { distinct: NameTable::new(memory), numbers: memory.empty() }
    }

    pub fn give(&mut self, id: u32, label: &[u8]) -> Result<()> {
        self.numbers.ensure(id as usize + 1, 0)?;
        self.distinct.intern(label).map(|number| self.numbers[id as usize] = number + 1)
    }

    /// Replaces ids by their labels. Those that would then share a name stay apart, as "label (id)". Returns how many
    /// they are.
    pub fn apply(mut self, ids: &mut NameTable, control: &Control) -> Result<usize> {
        let mut pace = control.pace();
        self.numbers.ensure(ids.len(), 0)?;
        let mut uses = control.memory.zeroed::<u32>(self.distinct.len() + ids.len())?;
        for (id, number) in (0..u32::MAX).zip(self.numbers.iter_mut()) {
            *number = number.checked_sub(1).map_or_else(|| self.distinct.intern(ids.name(id)), Ok)?;
            uses[*number as usize] += 1;
            pace.tick(8)?;
        }
        let (mut renamed, mut names) = (0, NameTable::new(&control.memory));
        for (id, &number) in (0..u32::MAX).zip(self.numbers.iter()) {
            let (mut name, mut is_shared) = (self.distinct.name(number).to_vec(), uses[number as usize] > 1);
            renamed += usize::from(is_shared);
            while std::mem::take(&mut is_shared) || names.intern(&name)? != id {
                name = [&name, &b" ("[..], ids.name(id), b")"].concat();
            }
            pace.tick(8)?;
        }
        *ids = names;
        Ok(renamed)
    }
}
