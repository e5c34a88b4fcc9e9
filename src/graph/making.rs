//! How ties become edges, whichever way they came in.

use super::Symmetry;
use crate::error::{Error, Result};
use crate::options::reading::{MAX_DEGREE, MIN_SHARED, MIN_WEIGHT};
use crate::options::{Field, Value};

/// How the ties of one pair make its weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeats {
    /// The greatest.
    #[default]
    Max,
    /// Their sum.
    Sum,
    /// How many of them weigh more than 0.
    Count,
    /// Their mean.
    Mean,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Making {
    pub symmetry: Symmetry,
    pub repeats: Repeats,
    pub absolute: bool,
    pub min_weight: Option<f64>,
    pub two_mode: bool,
    pub min_shared: Option<u32>,
    pub max_degree: Option<u32>,
}

impl Default for Making {
    fn default() -> Self {
        Self {
            symmetry: Symmetry::Either,
            repeats: Repeats::Max,
            absolute: false,
            min_weight: None,
            two_mode: false,
            min_shared: None,
            max_degree: None,
        }
    }
}

impl Making {
    /// Says whether the option is one of these.
    pub fn set(&mut self, option: &Field, value: &Value) -> bool {
        use Repeats::*;
        match option.name() {
            "mutual" | "directed" => {
                self.symmetry = if value.is_on() { Symmetry::Mutual } else { Symmetry::Either }
            }
            "repeats" => self.repeats = [Max, Sum, Count, Mean][value.integer().unwrap_or(0)],
            "absolute" => self.absolute = value.is_on(),
            "min_weight" => self.min_weight = value.real(),
            "two_mode" => self.two_mode = value.is_on(),
            "min_shared" => self.min_shared = value.integer(),
            "max_degree" => self.max_degree = value.integer(),
            _ => return false,
        }
        true
    }

    pub fn validate(&self) -> Result<()> {
        MIN_WEIGHT.check(self.min_weight)?;
        MIN_SHARED.check(self.min_shared)?;
        MAX_DEGREE.check(self.max_degree)?;
        if !self.two_mode && self.min_shared.or(self.max_degree).is_some() {
            return Err(Error::argument("`min_shared` and `max_degree` need `two_mode=true`"));
        }
        Ok(())
    }

    /// For a graph that was made as `made` says: the least weight by which it becomes one that is made like this.
    pub fn narrowing(&self, made: &Self) -> Result<Option<f64>> {
        let differences = [
            ("mutual", self.is_mutual() && !made.is_mutual()),
            ("repeats", self.repeats != made.repeats),
            ("absolute", self.absolute != made.absolute),
            ("two_mode", self.two_mode != made.two_mode),
            ("max_degree", self.max_degree != made.max_degree),
        ];
        if let Some((option, _)) = differences.iter().find(|(_, differs)| *differs) {
            return Err(Error::argument(format!(
                "the graph was loaded without this `{option}`: give that option when you load it"
            )));
        }
        self.validate()?;
        let shared = self.min_shared.filter(|_| self.min_shared != made.min_shared).map(f64::from);
        Ok(self
            .min_weight
            .filter(|_| self.min_weight != made.min_weight)
            .into_iter()
            .chain(shared)
            .reduce(f64::max))
    }

    pub fn is_mutual(&self) -> bool {
        self.symmetry == Symmetry::Mutual && !self.two_mode
    }

    /// Whether ties that each weigh 1 still give the edges weights.
    pub fn adds_up(&self) -> bool {
        matches!(self.repeats, Repeats::Sum | Repeats::Count)
    }

    /// Whether the caller has shown that the ties are to have weights.
    pub fn expects_weights(&self) -> bool {
        self.absolute || self.repeats == Repeats::Mean || (self.min_weight.is_some() && !self.adds_up())
    }

    /// Unless told otherwise, a weight of 0 or less says that there is no tie.
    pub fn keeps(&self, weight: f64) -> bool {
        self.min_weight.map_or(weight > 0.0, |least| weight >= least)
    }
}
