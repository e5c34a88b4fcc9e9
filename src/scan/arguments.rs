//! A list of keys, or of such lists, given as the host walks it.

use crate::error::{Error, Result};
use crate::options::{Field, Type};
use crate::questions::{Call, Member};

#[derive(Default)]
pub struct OpenList {
    option: Option<&'static Field>,
    depth: usize,
    has_keys: bool,
    has_lists: bool,
}

impl OpenList {
    pub fn open(&mut self, call: &mut Call, name: &str) -> Result<()> {
        match self.option {
            None => {
                let option = call.option(name)?;
                call.lists(option)?;
                *self = Self { option: Some(option), depth: 1, ..Self::default() };
            }
            Some(option) if option.kind == Type::Sets && self.depth == 1 && !self.has_keys => {
                (self.depth, self.has_lists) = (2, true)
            }
            Some(option) => return Err(misshapen(option)),
        }
        Ok(())
    }

    pub fn add(&mut self, call: &mut Call, key: &str) -> Result<()> {
        let option = self.option()?;
        if self.has_lists && self.depth == 1 {
            return Err(misshapen(option));
        }
        self.has_keys |= self.depth == 1;
        call.lists(option)?.add(Member::Key(key))
    }

    /// Where several sets are wanted, a list of keys is one.
    pub fn close(&mut self, call: &mut Call) -> Result<()> {
        let lists = call.lists(self.option()?)?;
        self.depth -= 1;
        self.option.take_if(|_| self.depth == 0);
        if self.depth == 1 || self.has_keys { lists.end_list() } else { Ok(()) }
    }

    fn option(&self) -> Result<&'static Field> {
        self.option.ok_or_else(|| Error::argument("no list is open"))
    }
}

fn misshapen(option: &Field) -> Error {
    let or_lists = if option.kind == Type::Sets { ", or a list of such lists" } else { "" };
    Error::argument(format!("{} must be a list of keys{or_lists}", option.name()))
}
