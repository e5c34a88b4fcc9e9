//! Allocation that can fail. Whatever grows with the input lives in a [`Buffer`], so that a lack
//! of memory is an error for the caller and never an abort of the host.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytemuck::Zeroable;

use crate::error::{Error, ErrorKind, Result};
use crate::headroom;

/// A limit on the bytes that a group of buffers may hold together. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Budget(Option<Arc<Ledger>>);

#[derive(Debug)]
struct Ledger {
    limit: usize,
    used: AtomicUsize,
}

impl Budget {
    pub fn new(limit: Option<usize>) -> Self {
        Self(limit.map(|limit| Arc::new(Ledger { limit, used: AtomicUsize::new(0) })))
    }

    pub fn empty<T>(&self) -> Buffer<T> {
        Buffer { items: Vec::new(), charge: self.no_charge() }
    }

    pub fn with_capacity<T>(&self, capacity: usize) -> Result<Buffer<T>> {
        let mut buffer = self.empty();
        buffer.grow_to(capacity)?;
        Ok(buffer)
    }

    /// Zeroed memory, which for a large buffer costs nothing until it is touched.
    pub fn zeroed<T: Zeroable>(&self, len: usize) -> Result<Buffer<T>> {
        let bytes = len.saturating_mul(size_of::<T>());
        let mut charge = self.no_charge();
        charge.raise_to(bytes)?;
        headroom::require(bytes)?;
        let items = bytemuck::try_zeroed_vec(len).map_err(|()| out_of_memory(bytes))?;
        prefer_huge_pages(&items);
        Ok(Buffer { items, charge })
    }

    pub fn copy<T: Copy>(&self, items: &[T]) -> Result<Buffer<T>> {
        let mut buffer = self.with_capacity(items.len())?;
        buffer.items.extend_from_slice(items);
        Ok(buffer)
    }

    pub fn collect<T>(&self, items: impl IntoIterator<Item = T>) -> Result<Buffer<T>> {
        let mut buffer = self.empty();
        buffer.extend(items)?;
        Ok(buffer)
    }

    pub fn no_charge(&self) -> Charge {
        Charge { budget: self.clone(), bytes: 0 }
    }
}

/// Bytes counted against a budget until this is dropped.
#[derive(Debug, Default)]
pub struct Charge {
    budget: Budget,
    bytes: usize,
}

impl Charge {
    pub fn raise_to(&mut self, bytes: usize) -> Result<()> {
        let Some(ledger) = &self.budget.0 else { return Ok(()) };
        let more = bytes.saturating_sub(self.bytes);
        let within_limit = |used: usize| used.checked_add(more).filter(|&total| total <= ledger.limit);
        if let Err(used) = ledger.used.fetch_update(Relaxed, Relaxed, within_limit) {
            let limit = ledger.limit;
            return Err(Error::new(
                ErrorKind::OutOfMemory,
                format!(
                    "the memory limit of {limit} bytes is too low: {used} are in use and {more} more are needed"
                ),
            ));
        }
        self.bytes += more;
        Ok(())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        if let Some(ledger) = &self.budget.0 {
            ledger.used.fetch_sub(self.bytes, Relaxed);
        }
    }
}

/// An array of many megabytes that is read at random misses the TLB far less in huge pages.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
fn prefer_huge_pages<T>(items: &[T]) {
    #[cfg(target_os = "linux")]
    if size_of_val(items) >= 8 << 20 {
        const HUGE_PAGE: usize = 2 << 20;
        let first = items.as_ptr().map_addr(|start| start.next_multiple_of(HUGE_PAGE)).cast_mut();
        // SAFETY: the range lies within the slice, and the advice does not change its contents.
        unsafe {
            libc::madvise(first.cast(), (size_of_val(items) / HUGE_PAGE - 1) * HUGE_PAGE, libc::MADV_HUGEPAGE)
        };
    }
}

pub fn out_of_memory(bytes: usize) -> Error {
    Error::new(ErrorKind::OutOfMemory, format!("out of memory: could not allocate {bytes} bytes"))
}

/// A vector whose growth can fail, and counts against a [`Budget`].
#[derive(Debug)]
pub struct Buffer<T> {
    items: Vec<T>,
    charge: Charge,
}

impl<T> Buffer<T> {
    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.items.capacity() - self.items.len() >= more {
            return Ok(());
        }
        self.grow_to(self.items.len().saturating_add(more).max(2 * self.items.capacity()).max(8))
    }

    #[cold]
    fn grow_to(&mut self, capacity: usize) -> Result<()> {
        let bytes = capacity.saturating_mul(size_of::<T>());
        self.charge.raise_to(bytes)?;
        headroom::require(bytes - self.items.capacity() * size_of::<T>())?;
        self.items.try_reserve_exact(capacity - self.items.len()).map_err(|_| out_of_memory(bytes))
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    #[inline]
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let mut items = items.into_iter();
        let (at_least, at_most) = items.size_hint();
        self.reserve(at_least)?;
        if at_most == Some(at_least) {
            self.items.extend(items);
            return Ok(());
        }
        items.try_for_each(|item| self.push(item))
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    pub fn remove(&mut self, index: usize) -> T {
        self.items.remove(index)
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.items.clear();
    }

    #[inline]
    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.items.retain(keep);
    }

    pub fn into_parts(self) -> (Vec<T>, Charge) {
        (self.items, self.charge)
    }

    /// Takes the items out of the budget, for something that outlives the call.
    pub fn into_vec(self) -> Vec<T> {
        self.items
    }
}

impl<T: Copy> Buffer<T> {
    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) -> Result<()> {
        self.reserve(items.len())?;
        self.items.extend_from_slice(items);
        Ok(())
    }

    #[inline]
    pub fn resize(&mut self, len: usize, fill: T) -> Result<()> {
        self.reserve(len.saturating_sub(self.items.len()))?;
        self.items.resize(len, fill);
        Ok(())
    }

    pub fn dedup(&mut self)
    where
        T: PartialEq,
    {
        self.items.dedup();
    }

    /// Makes the buffer at least `len` long.
    #[inline]
    pub fn ensure(&mut self, len: usize, fill: T) -> Result<()> {
        if self.items.len() < len { self.resize(len, fill) } else { Ok(()) }
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Budget::default().empty()
    }
}

/// The items count against no budget.
impl<T> From<Vec<T>> for Buffer<T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, charge: Charge::default() }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_a_buffer_returns_its_bytes() {
        let budget = Budget::new(Some(1000));
        let first = budget.zeroed::<u64>(100).unwrap();
        assert_eq!(budget.zeroed::<u64>(100).unwrap_err().kind(), ErrorKind::OutOfMemory);
        drop(first);
        assert!(budget.zeroed::<u64>(125).is_ok());
    }

    #[test]
    fn an_impossible_size_is_an_error() {
        let budget = Budget::default();
        assert_eq!(budget.zeroed::<u64>(usize::MAX / 4).unwrap_err().kind(), ErrorKind::OutOfMemory);
        assert_eq!(budget.with_capacity::<u8>(1 << 60).unwrap_err().kind(), ErrorKind::OutOfMemory);
    }
}
