//! Choosing an instruction set at run time.

use std::fmt;

use super::Isa;
use crate::error::{Error, Result};

/// A family of vector instructions that the search can run on. All give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Any processor.
    Portable,
    /// x86-64 with AVX2 and BMI2: Haswell, Zen and later.
    Avx2,
    /// x86-64 with AVX-512 BITALG and VBMI: Ice Lake, Zen 4 and later.
    Avx512,
    /// 64-bit Arm.
    Neon,
}

/// Something to do once the instruction set is known as a type.
pub trait WithIsa {
    type Output;
    fn call<I: Isa>(self, isa: I) -> Self::Output;
}

impl InstructionSet {
    const SLOWEST_FIRST: [Self; 4] = [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512];

    /// The sets that this processor has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> + Clone {
        struct Nothing;
        impl WithIsa for Nothing {
            type Output = ();
            fn call<I: Isa>(self, _: I) {}
        }
        Self::SLOWEST_FIRST.into_iter().filter(|set| set.try_dispatch(Nothing).is_some())
    }

    /// The set that a query uses unless told otherwise: the one named by the environment variable
    /// `KPLEX_ISA`, or else the fastest available.
    ///
    /// # Errors
    /// If the variable names an unknown set, or one that this processor lacks.
    pub fn current() -> Result<Self> {
        let Some(name) = std::env::var_os("KPLEX_ISA").filter(|name| !name.is_empty()) else {
            return Ok(Self::available().last().unwrap_or(Self::Portable));
        };
        let named = Self::SLOWEST_FIRST.into_iter().find(|set| name.eq_ignore_ascii_case(set.name()));
        let unknown =
            || Error::argument(format!("KPLEX_ISA is {name:?}: expected portable, avx2, avx512 or neon"));
        named.ok_or_else(unknown)?.require("KPLEX_ISA")
    }

    /// The name that `KPLEX_ISA` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        }
    }

    pub(crate) fn require(self, argument: &str) -> Result<Self> {
        if Self::available().any(|set| set == self) {
            return Ok(self);
        }
        let available: Vec<_> = Self::available().map(Self::name).collect();
        Err(Error::argument(format!(
            "{argument} is {self}, which this processor lacks; it has {}",
            available.join(", ")
        )))
    }

    pub(crate) fn dispatch<T: WithIsa>(self, task: T) -> T::Output {
        self.try_dispatch(task).expect("a query holds only an available instruction set")
    }

    fn try_dispatch<T: WithIsa>(self, task: T) -> Option<T::Output> {
        match self {
            Self::Portable => Some(task.call(super::portable::Portable)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => match super::avx2::Avx2::<true>::detect() {
                Some(isa) => Some(task.call(isa)),
                None if cfg!(without_slow_pext) => None,
                None => super::avx2::Avx2::<false>::detect().map(|isa| task.call(isa)),
            },
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 if !cfg!(without_avx512) => {
                super::avx512::Avx512::detect().map(|isa| task.call(isa))
            }
            #[cfg(target_arch = "aarch64")]
            Self::Neon => super::neon::Neon::detect().map(|isa| task.call(isa)),
            _ => None,
        }
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
