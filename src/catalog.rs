//! Graphs that stay loaded between a database's calls. Any thread may use them.
//!
//! Each has an owner: any text by which the host tells its connections or users apart. Nothing here shows one owner
//! another's graphs, but all of them count against one cap.

use std::any::Any;
use std::collections::BTreeMap;
use std::ffi::{CStr, CString};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::SystemTime;

use parking_lot::Mutex;

use crate::error::{Cause, Error, ErrorKind, Result};
use crate::graph::{Graph, Making};
use crate::options::parse_size;

pub const LONGEST_NAME: usize = 128;
/// The cap of a host that has no setting of its own.
const CAP_VARIABLE: &str = "KPLEX_MAX_KEPT_MEMORY";
const DEFAULT_CAP: &str = "1GB";

/// By owner, and then by name.
static KEPT: Mutex<BTreeMap<(CString, CString), Arc<Snapshot>>> = Mutex::new(BTreeMap::new());
/// A graph that has been dropped still counts while a search holds it.
static BYTES_KEPT: AtomicU64 = AtomicU64::new(0);

/// A graph, and what its host needs to turn vertices back into keys.
#[derive(Default)]
pub struct Snapshot {
    /// Absent while its edges are read.
    pub graph: Option<Graph>,
    pub making: Making,
    pub key_kind: u32,
    /// The keys of the second mode.
    pub items: Option<Box<Snapshot>>,
    pub attachment: Option<Box<dyn Any + Send + Sync>>,
    pub bytes: u64,
    /// Once it is kept: its name, and when that was.
    pub kept: Option<(CString, SystemTime)>,
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        if self.kept.is_some() {
            BYTES_KEPT.fetch_sub(self.bytes, Relaxed);
        }
    }
}

/// Letters, digits and _, so never a query. As in SQL, whatever is not ASCII counts as a letter.
pub fn is_name(text: &CStr) -> bool {
    let is_letter = |byte: &u8| !byte.is_ascii() || byte.is_ascii_alphanumeric() || *byte == b'_';
    (1..=LONGEST_NAME).contains(&text.count_bytes()) && text.to_bytes().iter().all(is_letter)
}

pub fn find(owner: &CStr, name: &CStr) -> Option<Arc<Snapshot>> {
    KEPT.lock().get(&(owner.into(), name.into())).cloned()
}

/// The owner's first graph by name that comes after this one.
pub fn after(owner: &CStr, name: &CStr) -> Option<Arc<Snapshot>> {
    let kept = KEPT.lock();
    let mut later = kept.range((owner.into(), name.into())..).filter(|(key, _)| *key.1 != *name);
    later.next().filter(|(key, _)| *key.0 == *owner).map(|(_, snapshot)| Arc::clone(snapshot))
}

/// `None` matches every owner, or every name. Says whether there was such a graph.
pub fn remove(owner: Option<&CStr>, name: Option<&CStr>) -> bool {
    // They are freed after the lock is, since that calls the host.
    let mut removed = vec![];
    KEPT.lock().retain(|key, snapshot| {
        let matches = owner.is_none_or(|owner| *key.0 == *owner) && name.is_none_or(|name| *key.1 == *name);
        removed.extend(matches.then(|| Arc::clone(snapshot)));
        !matches
    });
    !removed.is_empty()
}

/// Where a load is to be kept, and under what cap.
pub struct Shelf {
    owner: CString,
    name: CString,
    setting: String,
    cap: u64,
}

impl Shelf {
    /// `cap` is the name of the host's setting, and its value, where 0 is no cap.
    pub fn new(owner: &CStr, name: &CStr, cap: Option<(&str, &str)>) -> Result<Self> {
        if !is_name(name) {
            return Err(Error::argument(format!(
                "a graph's name must be letters, digits and _, and at most {LONGEST_NAME} bytes"
            )));
        }
        let variable = || std::env::var_os(CAP_VARIABLE).unwrap_or_default().to_string_lossy().into_owned();
        let (setting, value) = cap.map_or_else(|| (CAP_VARIABLE, variable()), |cap| (cap.0, cap.1.into()));
        let cap = parse_size(if value.is_empty() { DEFAULT_CAP } else { &value })
            .ok_or_else(|| Error::argument(format!("{setting} must be a size, such as 500MB or 4GB")))?;
        let cap = if cap == 0 { u64::MAX } else { cap };
        Ok(Self { owner: owner.into(), name: name.into(), setting: setting.into(), cap })
    }

    /// Edges take more room while they are read than in the graph, since they may repeat.
    pub fn room_to_build(&self) -> Option<usize> {
        self.cap.checked_mul(4)?.checked_add(16 << 20)?.try_into().ok()
    }

    /// The failure of a builder that had no more than that room.
    pub fn overflow(&self) -> Error {
        let Self { name, setting, cap, .. } = self;
        let name = name.to_string_lossy();
        past_cap(format!(
            "the edges of \"{name}\" do not fit in memory: {setting} allows {cap} bytes for kept graphs"
        ))
    }

    /// Keeps a snapshot in place of any of its name, unless all would then pass the cap.
    pub fn keep(&self, mut snapshot: Snapshot) -> Result<Arc<Snapshot>> {
        let Self { owner, name, setting, cap } = self;
        let (key, bytes, mut kept) = ((owner.clone(), name.clone()), snapshot.bytes, KEPT.lock());
        let freed = kept.get(&key).filter(|old| Arc::strong_count(old) == 1).map_or(0, |old| old.bytes);
        let others = BYTES_KEPT.load(Relaxed) - freed;
        if others + bytes > *cap {
            return Err(past_cap(format!(
                "\"{}\" needs {bytes} bytes of memory and other kept graphs hold {others}, but {setting} allows {cap}",
                name.to_string_lossy()
            )));
        }
        snapshot.kept = Some((name.clone(), SystemTime::now()));
        BYTES_KEPT.fetch_add(bytes, Relaxed);
        let snapshot = Arc::new(snapshot);
        let _old = kept.insert(key, Arc::clone(&snapshot));
        drop(kept);
        Ok(snapshot)
    }
}

fn past_cap(message: String) -> Error {
    Error::new(ErrorKind::OutOfMemory, message).because(Cause::KeptGraphs)
}
