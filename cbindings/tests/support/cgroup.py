"""A cgroup inside the tests' own, in which the kernel kills a process that takes too much memory."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from watch import eventually


@contextlib.contextmanager
def cramped(megabytes: int) -> Iterator[list[str] | None]:
    """What to put before a command to run it there, or None if this machine allows no such cgroup."""
    memberships = dict(line.split(":", 2)[1:] for line in Path("/proc/self/cgroup").read_text().splitlines())
    mount, limit = ("memory", "memory.limit_in_bytes") if "memory" in memberships else ("", "memory.max")
    group = Path(f"/sys/fs/cgroup/{mount}/{memberships.get(mount, '')}/kplex-test-{os.getpid()}")
    with contextlib.ExitStack() as cleanup:
        prefix = None
        with contextlib.suppress(OSError):
            group.mkdir()
            cleanup.callback(group.rmdir)
            cleanup.callback(eventually, lambda: not (group / "cgroup.procs").read_text())
            (group / limit).write_text(str(megabytes << 20))
            prefix = ["sh", "-c", f'echo $$ > {group}/cgroup.procs && exec "$@"', "sh"]
        yield prefix
