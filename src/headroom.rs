//! How much more memory the process may take.
//!
//! Linux grants memory that it does not have, and kills a process that then uses it. So a failed allocation comes
//! too late, and every call watches what is left, whether or not it has a limit. Elsewhere nothing is known.

use std::fs::read_to_string;
use std::path::Path;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::error::{Error, ErrorKind, Result};

/// Less growth than this is not to blame for a shortage.
const SMALL: u64 = 8 << 20;
/// No process fills memory faster, in bytes a second.
const FASTEST: f64 = 16e9;

/// Fails if one allocation would take most of what is left.
pub fn require(bytes: usize) -> Result<()> {
    match (bytes as u64 >= SMALL).then(Usage::now).flatten() {
        Some(Usage { left, .. }) if bytes as u64 > left - left / 5 => {
            Err(shortage(bytes as u64, "are needed at once", left))
        }
        _ => Ok(()),
    }
}

/// Ends a call once the process has grown by four fifths of what it could. That counts what the host makes of the
/// results too, and leaves it room to handle the error.
#[derive(Debug, Default)]
pub struct Watch(Mutex<Option<Looks>>);

#[derive(Debug)]
struct Looks {
    next: Instant,
    least_resident: u64,
}

impl Watch {
    /// A look reads several files, so a short call takes none.
    pub fn check(&self) -> Result<()> {
        let (Some(mut looks), now) = (self.0.try_lock(), Instant::now()) else { return Ok(()) };
        let looks =
            looks.get_or_insert(Looks { next: now + Duration::from_millis(2), least_resident: u64::MAX });
        if now < looks.next {
            return Ok(());
        }
        let Usage { resident, left } = Usage::now().unwrap_or(Usage { resident: 0, left: u64::MAX });
        looks.next = now + Duration::from_secs_f64((left as f64 / FASTEST).clamp(0.002, 0.1));
        looks.least_resident = looks.least_resident.min(resident);
        match resident - looks.least_resident {
            grown if grown >= SMALL && grown / 4 > left => Err(shortage(grown, "have been taken", left)),
            _ => Ok(()),
        }
    }
}

fn shortage(bytes: u64, what: &str, left: u64) -> Error {
    let message = format!(
        "out of memory: {} MB {what}, and the process may use only {} MB more",
        bytes >> 20,
        left >> 20
    );
    Error::new(ErrorKind::OutOfMemory, message)
}

struct Usage {
    resident: u64,
    left: u64,
}

impl Usage {
    fn now() -> Option<Self> {
        let status = read_to_string("/proc/self/status").ok()?;
        let own = |name| figure(&status, name).map(|kilobytes| kilobytes << 10);
        let limits = read_to_string("/proc/self/limits").unwrap_or_default();
        let within = |limit, used| Some(figure(&limits, limit)?.saturating_sub(own(used)?));
        let machine = read_to_string("/proc/meminfo").unwrap_or_default();
        let bounds = [
            figure(&machine, "MemAvailable:")
                .zip(figure(&machine, "SwapFree:"))
                .map(|(ram, swap)| (ram + swap) << 10),
            within("Max address space", "VmSize:"),
            within("Max data size", "VmData:"),
            left_in_cgroups(
                &read_to_string("/proc/self/cgroup").unwrap_or_default(),
                Path::new("/sys/fs/cgroup"),
            ),
        ];
        Some(Self {
            resident: own("RssAnon:")? + own("VmSwap:").unwrap_or(0),
            left: bounds.into_iter().flatten().min()?,
        })
    }
}

/// The least that the process's cgroups and their ancestors leave. Cached files count as free, since they would go.
fn left_in_cgroups(memberships: &str, root: &Path) -> Option<u64> {
    let left_in = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, [limit, usage, prefix]) = match controllers {
            "" => (root.to_owned(), ["memory.max", "memory.current", ""]),
            "memory" => (root.join("memory"), ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_"]),
            _ => return None,
        };
        let groups = Path::new(path).ancestors().filter_map(|group| {
            let read = |file| read_to_string(mount.join(group).join(file)).ok();
            // Version 1 writes no limit as nearly 2^63.
            let limit = figure(&read(limit)?, "").filter(|&limit| limit < 1 << 62)?;
            let stat = read("memory.stat").unwrap_or_default();
            let cached =
                ["active_file ", "inactive_file "].map(|name| figure(&stat, &format!("{prefix}{name}")));
            Some(
                (limit + cached.into_iter().flatten().sum::<u64>())
                    .saturating_sub(figure(&read(usage)?, "")?),
            )
        });
        groups.min()
    };
    memberships.lines().filter_map(left_in).min()
}

/// The number after `name` at the start of a line, unless it is a word such as "unlimited".
fn figure(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

#[test]
fn the_tightest_cgroup_counts_in_both_versions() {
    let root = tempfile::tempdir().unwrap();
    let write = |folder: &str, files: &[(&str, &str)]| {
        std::fs::create_dir_all(root.path().join(folder)).unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(root.path().join(folder).join(name), text).unwrap());
    };
    let stat = ("memory.stat", "anon 600\nfile 300\ninactive_file 200\nactive_file 50\n");
    write("pod", &[("memory.max", "1000\n"), ("memory.current", "900\n"), stat]);
    write("pod/job", &[("memory.max", "max\n"), ("memory.current", "800\n"), stat]);
    write("pod/job/step", &[("memory.max", "5000\n"), ("memory.current", "700\n"), stat]);
    assert_eq!(left_in_cgroups("0::/pod/job/step\n", root.path()), Some(350));
    assert_eq!(left_in_cgroups("0::/\n", root.path()), None);

    // A container may see its own group at the top, and its path on the host.
    let stat = ("memory.stat", "inactive_file 1\ntotal_inactive_file 70\ntotal_active_file 5\n");
    write("memory", &[("memory.limit_in_bytes", "400\n"), ("memory.usage_in_bytes", "390\n"), stat]);
    assert_eq!(left_in_cgroups("4:memory:/docker/abc\n3:cpu:/pod\n0::/\n", root.path()), Some(85));
}
