//! The graphs that a database keeps, and the keys of a scan's graph.

use std::ffi::{CStr, c_char, c_void};
use std::io::Write;
use std::ptr::{null, null_mut};
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use super::boundary::string;
use crate::Graph;
use crate::catalog::{self, Snapshot};
use crate::options::parse_size;

/// A graph, and what its host needs to turn vertices back into keys. Once it is built it never changes, and any
/// number of threads may read it. For NULL, the calls on it give NULL or 0.
///
/// A snapshot that is *kept* has an owner and a name. The owner is any text by which the host tells its connections or
/// users apart. No call shows one owner another's graphs, but all of them count against one cap.
pub struct kplex_snapshot(());

/// The most bytes in a kept graph's name.
pub const KPLEX_LONGEST_NAME: u32 = 128;
/// The room that `kplex_snapshot_key` needs for an id in decimal.
pub const KPLEX_ID_ROOM: u32 = 20;
const _: () = assert!(KPLEX_LONGEST_NAME as usize == catalog::LONGEST_NAME);

/// Keys: of no kind yet, since there has been no edge.
pub const KPLEX_KEYS_NONE: u32 = 0;
/// Keys: those of `kplex_scan_add_id`.
pub const KPLEX_KEYS_INTEGER: u32 = 1;
/// Keys: those of `kplex_scan_add_name`.
pub const KPLEX_KEYS_TEXT: u32 = 2;
/// Keys: those of `kplex_scan_add_uuid`.
pub const KPLEX_KEYS_UUID: u32 = 3;

/// Figure: the number of vertices.
pub const KPLEX_FIGURE_VERTICES: u32 = 0;
/// Figure: the number of edges.
pub const KPLEX_FIGURE_EDGES: u32 = 1;
/// Figure: the bytes that count against the cap.
pub const KPLEX_FIGURE_BYTES: u32 = 2;
/// Figure: when it was kept, in microseconds since 1970.
pub const KPLEX_FIGURE_LOADED_AT: u32 = 3;

/// Frees a host's data. Any thread that frees a scan or a snapshot, or drops a kept graph, may call it.
pub type kplex_destructor = Option<unsafe extern "C" fn(data: *mut c_void)>;

pub(super) struct Attachment(pub *mut c_void, pub kplex_destructor);

// SAFETY: the library only hands the pointer back, and the header says on which threads.
unsafe impl Send for Attachment {}
// SAFETY: as above.
unsafe impl Sync for Attachment {}

impl Drop for Attachment {
    fn drop(&mut self) {
        // SAFETY: the host gave these two together.
        self.1.inspect(|free| unsafe { free(self.0) });
    }
}

unsafe fn lent<'a>(snapshot: *const kplex_snapshot) -> Option<&'a Snapshot> {
    snapshot.cast::<Snapshot>().as_ref()
}

unsafe fn graph<'a>(snapshot: *const kplex_snapshot) -> Option<&'a Graph> {
    lent(snapshot)?.graph.as_ref()
}

pub(super) unsafe fn text<'a>(pointer: *const c_char) -> Option<&'a CStr> {
    (!pointer.is_null()).then(|| CStr::from_ptr(pointer))
}

fn hand_over(snapshot: Option<Arc<Snapshot>>) -> *mut kplex_snapshot {
    snapshot.map_or(null_mut(), |snapshot| Arc::into_raw(snapshot).cast_mut().cast())
}

/// 1 if the text can name a kept graph, and otherwise 0. A name is letters, digits and _, so never a query.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_kept_is_name(name: *const c_char) -> i32 {
    text(name).is_some_and(catalog::is_name).into()
}

/// The graph that is kept under this name, or NULL. Free it with `kplex_snapshot_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_kept_find(owner: *const c_char, name: *const c_char) -> *mut kplex_snapshot {
    hand_over(text(owner).zip(text(name)).and_then(|(owner, name)| catalog::find(owner, name)))
}

/// The same for the owner's first graph whose name comes after this one, which may be "".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_kept_after(owner: *const c_char, name: *const c_char) -> *mut kplex_snapshot {
    hand_over(text(owner).zip(text(name)).and_then(|(owner, name)| catalog::after(owner, name)))
}

/// Stops keeping a graph, and gives 1 if there was one. NULL matches every owner, or every name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_kept_drop(owner: *const c_char, name: *const c_char) -> i32 {
    catalog::remove(text(owner), text(name)).into()
}

/// The bytes in a size such as "500MB", for a host's own settings. Below 0 if the text is no size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_parse_size(size: *const c_char) -> i64 {
    string(size, "size").ok().and_then(parse_size).map_or(-1, |bytes| bytes.try_into().unwrap_or(i64::MAX))
}

/// The name that it is kept under, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_snapshot_name(snapshot: *const kplex_snapshot) -> *const c_char {
    lent(snapshot).and_then(|snapshot| snapshot.kept.as_ref()).map_or(null(), |(name, _)| name.as_ptr())
}

/// The figure that one of the `KPLEX_FIGURE_` constants names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_snapshot_figure(snapshot: *const kplex_snapshot, figure: u32) -> i64 {
    let found = lent(snapshot).zip(graph(snapshot)).and_then(|(snapshot, graph)| match figure {
        KPLEX_FIGURE_VERTICES => Some(graph.vertex_count().into()),
        KPLEX_FIGURE_EDGES => Some(graph.edge_count()),
        KPLEX_FIGURE_BYTES => Some(snapshot.bytes),
        KPLEX_FIGURE_LOADED_AT => {
            Some(snapshot.kept.as_ref()?.1.duration_since(UNIX_EPOCH).ok()?.as_micros() as u64)
        }
        _ => None,
    });
    found.unwrap_or(0) as i64
}

/// What `kplex_scan_choose_keys` was given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_snapshot_key_kind(snapshot: *const kplex_snapshot) -> u32 {
    lent(snapshot).map_or(KPLEX_KEYS_NONE, |snapshot| snapshot.key_kind)
}

/// Lends a snapshot whose vertices are the items, for their keys. It is NULL unless the graph has two modes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_snapshot_items(snapshot: *const kplex_snapshot) -> *const kplex_snapshot {
    lent(snapshot)
        .and_then(|snapshot| snapshot.items.as_deref())
        .map_or(null(), |items| std::ptr::from_ref(items).cast())
}

/// What `kplex_scan_attach` was given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_snapshot_attachment(snapshot: *const kplex_snapshot) -> *mut c_void {
    let attachment =
        lent(snapshot).and_then(|snapshot| snapshot.attachment.as_ref()?.downcast_ref::<Attachment>());
    attachment.map_or(null_mut(), |attachment| attachment.0)
}

/// Each vertex's key, if all are integers, and otherwise NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_snapshot_ids(snapshot: *const kplex_snapshot) -> *const i64 {
    let graph = graph(snapshot).filter(|graph| graph.names().is_none());
    graph.and_then(|graph| graph.ids().ok()).map_or(null(), <[i64]>::as_ptr)
}

/// A vertex's key, as `*length` bytes of UTF-8 with no NUL after them. They lie in the snapshot or, for an integer, in
/// `digits`, which has `KPLEX_ID_ROOM` bytes. NULL if there is no such vertex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_snapshot_key(
    snapshot: *const kplex_snapshot,
    vertex: u32,
    digits: *mut c_char,
    length: *mut usize,
) -> *const c_char {
    let is_valid = |graph: &&Graph| vertex < graph.vertex_count() && !digits.is_null() && !length.is_null();
    let Some(graph) = graph(snapshot).filter(is_valid) else { return null() };
    let key = graph.name_bytes(vertex).unwrap_or_else(|| {
        let room = digits.cast::<[u8; KPLEX_ID_ROOM as usize]>();
        room.write([0; KPLEX_ID_ROOM as usize]);
        let mut written = std::io::Cursor::new(&mut (&mut *room)[..]);
        _ = write!(written, "{}", graph.name(vertex));
        &(&*room)[..written.position() as usize]
    });
    length.write(key.len());
    key.as_ptr().cast()
}

/// Writes the 16 bytes of a vertex's UUID, and gives 1. It gives 0 if the vertex's key is no UUID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_snapshot_uuid(
    snapshot: *const kplex_snapshot,
    vertex: u32,
    bytes: *mut u8,
) -> i32 {
    const PLACES: [usize; 16] = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
    let graph = graph(snapshot).filter(|graph| vertex < graph.vertex_count() && !bytes.is_null());
    let Some(key) = graph.and_then(|graph| graph.name_bytes(vertex)).filter(|key| key.len() == 36) else {
        return 0;
    };
    let digit = |at: usize| (key[at] & 15) + 9 * (key[at] >> 6);
    bytes.cast::<[u8; 16]>().write(PLACES.map(|at| digit(at) << 4 | digit(at + 1)));
    1
}

/// Frees a handle from `kplex_kept_find` or `kplex_kept_after`. The graph stays kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_snapshot_free(snapshot: *mut kplex_snapshot) {
    if !snapshot.is_null() {
        drop(Arc::from_raw(snapshot.cast::<Snapshot>()));
    }
}
