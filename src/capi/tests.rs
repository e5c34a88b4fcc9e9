//! A panic must reach a C caller as a status. Only a test inside the crate can cause one.

use std::ffi::{CStr, c_void};
use std::ptr::{null, null_mut};

use super::graph::kplex_graph;
use super::query::kplex_query;
use super::status::*;
use super::{cursor, generated, job, search};
use crate::{Query, Reader};

extern "C" fn go_on(_: *const u32, _: usize, _: *mut c_void) -> i32 {
    0
}

#[test]
fn a_panic_in_an_export_or_a_worker_is_an_internal_error() {
    let graph = kplex_graph(Reader::new().open("data/les-miserables.txt").unwrap().graph);
    // On one thread the panic unwinds through the export itself.
    for threads in [1, 4] {
        let sound = kplex_query(Query::new(2, 3).unwrap().threads(threads));
        let mut faulty = kplex_query(sound.0.clone());
        faulty.0.tuning.slice = crate::run::PANIC_SLICE;
        let (mut error, mut count, mut answer) = (null_mut(), 0, null_mut());
        let (mut pulled, mut started) = (null_mut(), null_mut());
        // SAFETY: every pointer is to a local, or is a handle that is still open.
        unsafe {
            let listed = search::kplex_enumerate(&graph, &faulty, Some(go_on), null_mut(), &mut error);
            assert!(CStr::from_ptr(kplex_error_message(error)).to_string_lossy().contains("a test asked"));
            kplex_error_free(error);
            let counted = search::kplex_count(&graph, &faulty, &mut count, null_mut());

            assert_eq!(cursor::kplex_cursor_open(&graph, &faulty, &mut pulled, null_mut()), KPLEX_OK);
            let next = || {
                cursor::kplex_cursor_next(
                    pulled,
                    KPLEX_WAIT_FOREVER,
                    &mut null(),
                    &mut null(),
                    &mut 0,
                    null_mut(),
                )
            };
            let ended = std::iter::repeat_with(next).find(|&status| status != KPLEX_BATCH).unwrap();
            cursor::kplex_cursor_close(pulled);

            assert_eq!(generated::kplex_sizes_start(&graph, &faulty, &mut started, null_mut()), KPLEX_OK);
            let awaited = job::kplex_job_wait(started, KPLEX_WAIT_FOREVER, &mut answer, null_mut());
            job::kplex_job_close(started);

            assert_eq!([listed, counted, ended, awaited], [KPLEX_ERROR_INTERNAL; 4]);
            assert_eq!(
                (search::kplex_count(&graph, &sound, &mut count, null_mut()), count),
                (KPLEX_OK, 1015)
            );
        }
    }
}
