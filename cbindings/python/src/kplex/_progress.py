"""Telling the caller how far a search has come."""

import contextlib
import time
import warnings
from collections.abc import Callable, Iterator

SECONDS_BETWEEN_REPORTS = 0.1

Callback = Callable[[float, int], object]


def require_progress(progress: object) -> None:
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise TypeError(f"progress must be True, False or a function of (fraction, found), not {progress!r}")


@contextlib.contextmanager
def reporting(
    progress: Callback | bool | None, read: Callable[[], tuple[float, int]]
) -> Iterator[Callable[[], None]]:
    """Gives a function to call often. It passes on what `read` says now and then, and so does a good end."""
    if progress is None or progress is False:
        yield lambda: None
        return
    with bar() if progress is True else contextlib.nullcontext(progress) as callback:
        reported = time.monotonic()

        def report() -> None:
            nonlocal reported
            if time.monotonic() >= reported + SECONDS_BETWEEN_REPORTS:
                callback(*read())
                reported = time.monotonic()

        yield report
        callback(*read())


@contextlib.contextmanager
def bar() -> Iterator[Callback]:
    # In a notebook that lacks ipywidgets, tqdm warns, and then draws its bar in text.
    with warnings.catch_warnings(action="ignore"):
        from tqdm.auto import tqdm

    with tqdm(total=1.0, smoothing=0, bar_format="{l_bar}{bar}| {elapsed}<{remaining}{postfix}") as shown:

        def show(fraction: float, found: int) -> None:
            shown.n = fraction
            shown.set_postfix_str(f"{found:,} found")

        yield show
