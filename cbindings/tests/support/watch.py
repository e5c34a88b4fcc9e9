"""Watching the library's threads in a process."""

import contextlib
import signal
import time
from collections.abc import Callable
from pathlib import Path

# A program that a script starts in the background inherits SIGINT as ignored, and so would its children.
signal.signal(signal.SIGINT, signal.default_int_handler)


def search_threads(pid: int | str = "self") -> int:
    count = 0
    for task in Path(f"/proc/{pid}/task").glob("*"):
        with contextlib.suppress(OSError):
            count += (task / "comm").read_text() == "kplex\n"
    return count


def eventually(condition: Callable[[], object]) -> bool:
    """The kernel lists a thread a moment late, both when it starts and when it ends."""
    for _ in range(20_000):
        if condition():
            return True
        time.sleep(0.001)
    return False
