//! One run of a database's table function.

use std::ffi::{c_char, c_void};
use std::ptr::{null, null_mut};
use std::sync::Arc;

use super::boundary::{self, array, free, memory_limit, patience, string};
use super::call::kplex_call;
use super::description::{KPLEX_NO_VERTEX, as_question, kplex_question};
use super::snapshot::{Attachment, kplex_destructor, kplex_snapshot, text};
use super::status::{self, *};
use crate::catalog::Shelf;
use crate::error::{Result, catch_panic};
use crate::graph::{Key, as_written};
use crate::questions::{Column, LOAD};
use crate::run::Step;
use crate::scan::Scan;

/// One run of a database's table function, from its arguments to its last row. The calls come in this order:
///
/// 1. `kplex_scan_set` and `kplex_scan_open_list` give the arguments. Lists may also come later, before the first row.
/// 2. `kplex_scan_begin` checks them.
/// 3. `kplex_scan_use_kept` gives the graph, or the calls such as `kplex_scan_add_id` give its edges.
/// 4. `kplex_scan_next` moves to each row, and the calls such as `kplex_scan_integer` give its cells.
///
/// A scan keeps its first failure, for `kplex_scan_error`, and every later call returns that status again. So a host need
/// not test each one. No call blocks for long or calls the host, which may leave by `longjmp` or an exception between any
/// two. One thread at a time may use a scan.
pub struct kplex_scan {
    scan: Scan,
    failure: Option<(kplex_status, kplex_error)>,
}

#[inline(always)]
unsafe fn step(scan: *mut kplex_scan, body: impl FnOnce(&mut Scan) -> Result<kplex_status>) -> kplex_status {
    match scan.as_mut() {
        None => KPLEX_ERROR_INVALID_ARGUMENT,
        Some(kplex_scan { failure: Some((status, _)), .. }) => *status,
        Some(kplex_scan { scan, failure }) => catch_panic(|| body(scan))
            .unwrap_or_else(|error| failure.insert((status::of_error(&error), kplex_error::new(&error))).0),
    }
}

#[inline(always)]
unsafe fn change(scan: *mut kplex_scan, body: impl FnOnce(&mut Scan) -> Result<()>) -> kplex_status {
    step(scan, |scan| body(scan).map(|()| KPLEX_OK))
}

unsafe fn bytes<'a>(text: *const c_char, length: usize) -> Result<&'a [u8]> {
    array(text.cast(), "a key", length as i128, "its length")
}

#[inline(always)]
unsafe fn cell<'a>(scan: *const kplex_scan, column: usize) -> Option<(&'a Column, usize)> {
    scan.as_ref()?.scan.held.cell(column)
}

/// Makes a scan of a question, with the options that it has for `KPLEX_FOR_DATABASES`. With NULL it is a *load*, which
/// has no rows, and at whose end the graph is kept. Free it with `kplex_scan_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_new(question: *const kplex_question) -> *mut kplex_scan {
    Box::into_raw(Box::new(kplex_scan {
        scan: Scan::new(as_question(question).unwrap_or(&LOAD)),
        failure: None,
    }))
}

/// Why it has failed, or NULL if it has not. The error lives until the scan is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_error(scan: *const kplex_scan) -> *const kplex_error {
    scan.as_ref().and_then(|scan| scan.failure.as_ref()).map_or(null(), |(_, error)| error)
}

/// Lends its call, for `kplex_call_guess_rows`, `kplex_call_threads`, `kplex_call_pause` and `kplex_call_set_progress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_call(scan: *mut kplex_scan) -> *mut kplex_call {
    scan.as_mut().map_or(null_mut(), |scan| kplex_call::lend(&mut scan.scan.call))
}

/// Lends its snapshot until the next call that changes the scan. It has the graph once there is a row, once a load has
/// ended, or once a kept graph has been given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_snapshot(scan: *const kplex_scan) -> *const kplex_snapshot {
    scan.as_ref().map_or(null(), |scan| Arc::as_ptr(&scan.scan.snapshot).cast())
}

/// As `kplex_call_set`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_set(
    scan: *mut kplex_scan,
    option: *const c_char,
    value: *const c_char,
) -> kplex_status {
    change(scan, |scan| {
        string(option, "option").and_then(|option| scan.call.set(option, string(value, option)?))
    })
}

/// Starts an option's list of keys or, within that, one of its sets. Where sets are wanted, a list of keys is one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_open_list(scan: *mut kplex_scan, option: *const c_char) -> kplex_status {
    change(scan, |scan| scan.list.open(&mut scan.call, string(option, "option")?))
}

/// Adds a name, or an id in decimal, to the list that is open. No plex holds a key that the graph lacks; in a set to check,
/// it is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_add_key(scan: *mut kplex_scan, key: *const c_char) -> kplex_status {
    change(scan, |scan| scan.list.add(&mut scan.call, string(key, "a key")?))
}

/// Ends the list that was opened last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_close_list(scan: *mut kplex_scan) -> kplex_status {
    change(scan, |scan| scan.list.close(&mut scan.call))
}

/// Says where a load is to be kept, before it begins. It takes the place of any graph of that name, unless all kept graphs
/// would then pass `cap`. That is the value of the host's `setting`: a size, "0" for no cap, or "" for 1GB. If `setting`
/// is NULL, it is the environment variable KPLEX_MAX_KEPT_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_keep_as(
    scan: *mut kplex_scan,
    owner: *const c_char,
    name: *const c_char,
    setting: *const c_char,
    cap: *const c_char,
) -> kplex_status {
    change(scan, |scan| {
        let owner = text(owner).ok_or_else(|| boundary::null("owner"))?;
        let cap =
            if setting.is_null() { None } else { Some((string(setting, "setting")?, string(cap, "cap")?)) };
        Shelf::new(owner, text(name).unwrap_or_default(), cap).map(|shelf| scan.shelf = Some(shelf))
    })
}

/// Checks the arguments together. The threads and the bytes that they ask for are lowered to these caps, where 0 is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_begin(scan: *mut kplex_scan, threads: u32, bytes: u64) -> kplex_status {
    change(scan, |scan| scan.begin((threads > 0).then_some(threads as usize), memory_limit(bytes)))
}

/// Gives the scan a kept graph, which stays whole for it even if that is dropped or replaced. This may also come before
/// `kplex_scan_begin`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_use_kept(
    scan: *mut kplex_scan,
    owner: *const c_char,
    name: *const c_char,
) -> kplex_status {
    change(scan, |scan| scan.use_kept(text(owner).unwrap_or_default(), text(name).unwrap_or_default()))
}

/// 1 if it has the option `two_mode`, and otherwise 0. The keys of the sources may then be of another kind than the targets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_has_two_modes(scan: *const kplex_scan) -> i32 {
    scan.as_ref().is_some_and(|scan| scan.scan.has_two_modes()).into()
}

/// Notes the `KPLEX_KEYS_` constants in the snapshot, since a graph of names such as "7" looks like one of ids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_choose_keys(
    scan: *mut kplex_scan,
    sources: u32,
    targets: u32,
) -> kplex_status {
    change(scan, |scan| scan.choose_keys([sources, targets]))
}

/// Gives the snapshot the host's own data, whose `bytes` count against the cap. `destructor` frees it with the snapshot,
/// or at once if this fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_attach(
    scan: *mut kplex_scan,
    data: *mut c_void,
    bytes: u64,
    destructor: kplex_destructor,
) -> kplex_status {
    let attachment: Box<dyn std::any::Any + Send + Sync> = Box::new(Attachment(data, destructor));
    change(scan, |scan| scan.draft().map(|draft| (draft.attachment, draft.bytes) = (Some(attachment), bytes)))
}

/// Adds a vertex, which need have no edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_add_vertex(scan: *mut kplex_scan, id: i64) -> kplex_status {
    change(scan, |scan| scan.read(|edges| edges.builder.add_vertices([id])))
}

/// For a host whose ids are only numbers of its own: ties are broken by this name, and not by the id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_name_vertex(
    scan: *mut kplex_scan,
    id: i64,
    name: *const c_char,
    length: usize,
) -> kplex_status {
    change(scan, |scan| scan.read(|edges| edges.name_vertex(id, bytes(name, length)?)))
}

/// Gives the next edge a weight. One without weighs 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_weigh(scan: *mut kplex_scan, weight: f64) -> kplex_status {
    change(scan, |scan| scan.read(|edges| Ok(Some(weight)).map(|weight| edges.weight = weight)))
}

/// The same for a number of 32 bits, which weighs what it prints as. 0.7 would otherwise be less than 0.7.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_weigh_float(scan: *mut kplex_scan, weight: f32) -> kplex_status {
    kplex_scan_weigh(scan, as_written(weight))
}

/// Gives one end of an edge: its source, and the next time its target. All the keys of one mode are of one kind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_add_id(scan: *mut kplex_scan, id: i64) -> kplex_status {
    change(scan, |scan| scan.read(|edges| edges.add_end(Key::Id(id))))
}

/// The same for an integer that may be 2^63 or more. If one is, the keys are not ids but names in decimal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_add_unsigned(scan: *mut kplex_scan, id: u64) -> kplex_status {
    change(scan, |scan| scan.read(|edges| edges.add_end(Key::unsigned(id))))
}

/// The same for a name of so many bytes of UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_add_name(
    scan: *mut kplex_scan,
    name: *const c_char,
    length: usize,
) -> kplex_status {
    change(scan, |scan| scan.read(|edges| edges.add_name(bytes(name, length)?)))
}

/// The same for a UUID, as `kplex_builder_add_uuid_edges` takes them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_add_uuid(scan: *mut kplex_scan, uuid: *const u8) -> kplex_status {
    change(scan, |scan| {
        scan.read(|edges| edges.add_end(Key::Uuid(*boundary::handle(uuid.cast(), "a UUID")?)))
    })
}

/// Waits at most about `timeout_ms` for the next row. Returns `KPLEX_BATCH` with one, `KPLEX_PENDING` when the host should
/// look for an interrupt and call again, and `KPLEX_OK` after the last row, or after as many as `max_results`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_next(scan: *mut kplex_scan, timeout_ms: u32) -> kplex_status {
    step(scan, |scan| {
        Ok(match scan.next(patience(timeout_ms))? {
            Step::Ready(()) => KPLEX_BATCH,
            Step::Pending => KPLEX_PENDING,
            Step::End => KPLEX_OK,
        })
    })
}

/// The row's cell in a column of `KPLEX_TYPE_INTEGER`. Like those below, it is 0 or empty for any other column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_integer(scan: *const kplex_scan, column: usize) -> i64 {
    cell(scan, column).and_then(|(cells, row)| cells.as_integers().get(row)).map_or(0, |&cell| cell as i64)
}

/// Its cell of `KPLEX_TYPE_REAL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_real(scan: *const kplex_scan, column: usize) -> f64 {
    cell(scan, column).and_then(|(cells, row)| cells.as_reals().get(row).copied()).unwrap_or(0.0)
}

/// Its cell of `KPLEX_TYPE_TEXT` or `KPLEX_TYPE_WORD`, until the scan moves on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_text(scan: *const kplex_scan, column: usize) -> *const c_char {
    let text = cell(scan, column).zip(scan.as_ref()).and_then(|((cells, row), scan)| {
        match cells.as_numbers().get(row) {
            Some(&word) => scan.scan.call.question.columns[column].words.get(word as usize).copied(),
            None => Some(cells.text(row)),
        }
    });
    text.unwrap_or_default().as_ptr()
}

/// Its cell of `KPLEX_TYPE_VERTEX` or `KPLEX_TYPE_ITEM`. For any other, it is `KPLEX_NO_VERTEX`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_number(scan: *const kplex_scan, column: usize) -> u32 {
    cell(scan, column)
        .and_then(|(cells, row)| cells.as_numbers().get(row).copied())
        .unwrap_or(KPLEX_NO_VERTEX)
}

/// Lends the `*count` vertices of its cell of `KPLEX_TYPE_VERTICES`, until the scan moves on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_members(
    scan: *const kplex_scan,
    column: usize,
    count: *mut usize,
) -> *const u32 {
    let members = cell(scan, column).map_or(&[][..], |(cells, row)| cells.set(row));
    boundary::output(count, "count", members.len()).map_or(null(), |_| members.as_ptr())
}

/// The number of the row, from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_row(scan: *const kplex_scan) -> u64 {
    scan.as_ref().map_or(0, |scan| scan.scan.held.row_number())
}

/// For a host that asks for the same rows again: holds those that have been given, up to about so many bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_hold(scan: *mut kplex_scan, bytes: usize) -> kplex_status {
    change(scan, |scan| Ok(bytes).map(|bytes| scan.held.room = bytes))
}

/// Goes back to before the first row. Returns `KPLEX_LIMIT_REACHED` if the rows were too many to hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_rewind(scan: *mut kplex_scan) -> kplex_status {
    step(scan, |scan| Ok(if scan.held.rewind() { KPLEX_OK } else { KPLEX_LIMIT_REACHED }))
}

/// As `kplex_scan_rewind`, but only the rows that have this key in a column of `KPLEX_TYPE_VERTEX` follow. None has NULL.
/// It needs all the rows first, so it returns `KPLEX_PENDING` as `kplex_scan_next` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_select(
    scan: *mut kplex_scan,
    column: usize,
    key: *const c_char,
    timeout_ms: u32,
) -> kplex_status {
    step(scan, |scan| {
        while scan.held.rewind() && !scan.has_ended() {
            if !scan.work(patience(timeout_ms))? {
                return Ok(KPLEX_PENDING);
            }
        }
        if !scan.held.rewind() {
            return Ok(KPLEX_LIMIT_REACHED);
        }
        let vertex = string(key, "key").ok().and_then(|key| scan.snapshot.graph.as_ref()?.find(key).ok());
        scan.held.select(column, vertex).map(|()| KPLEX_OK)
    })
}

/// Stops its work, waits until its threads have gone, and frees the scan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_scan_free(scan: *mut kplex_scan) {
    free(scan)
}
