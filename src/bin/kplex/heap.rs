//! The process's heap. The library leaves its host's allocator alone, but the command is its own host.

/// On a graph of under a million edges, page faults are a fifth of the time. So the start of the heap
/// is put in huge pages, and kept when it is free.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prefer_huge_pages() {
    const SIZE: usize = 24 << 20;
    const HUGE_PAGE: usize = 2 << 20;
    // SAFETY: the settings and the advice change no contents, and the range lies within the allocation.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, (SIZE + HUGE_PAGE) as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, (SIZE + HUGE_PAGE) as i32);
        let start = libc::malloc(SIZE);
        if !start.is_null() {
            libc::madvise(
                start.map_addr(|start| start.next_multiple_of(HUGE_PAGE)),
                SIZE - HUGE_PAGE,
                libc::MADV_HUGEPAGE,
            );
        }
        libc::free(start);
        libc::mallopt(libc::M_MMAP_THRESHOLD, SIZE as i32 / 3);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prefer_huge_pages() {}
