"""Plexes as they are found."""

import contextlib
import itertools
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, NoReturn, Self, TypeVar

from ._query import Query, Table

T = TypeVar("T")


class Ending(Iterator[Any]):
    """Follows a generator. One that has raised seems merely exhausted from then on, as if it were whole."""

    fault: str | None = "it was closed"

    def __next__(self) -> NoReturn:
        raise RuntimeError(f"the listing is incomplete: {self.fault}") if self.fault else StopIteration

    @contextlib.contextmanager
    def watch(self) -> Iterator[None]:
        """Goes around the generator's body."""
        try:
            yield
        except (Exception, KeyboardInterrupt) as error:
            self.fault = f"it was ended by {type(error).__name__}"
            raise
        self.fault = None


class Results(itertools.chain[T]):
    """A lazy iterator over a search, which starts when the first result is asked for.

    Its threads end when it is exhausted, closed or dropped, when its `with` block ends, or when it raises.
    It is exhausted only once it has given everything, or the `limit`: after any other ending, it raises.
    """

    _search: Generator[T, None, None]

    def close(self) -> None:
        """Ends the search and its threads."""
        self._search.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def guard(generate: Callable[[Ending], Generator[T, None, None]]) -> Results[T]:
    ending = Ending()
    generator = generate(ending)
    results: Results[T] = Results(generator, ending)
    results._search = generator
    return results


def start(query: Query, unpack: Callable[[Table], Iterable[T]]) -> Results[T]:
    def search(ending: Ending) -> Generator[T, None, None]:
        with ending.watch(), query.tables() as tables:
            for table in tables:
                yield from unpack(table)

    return guard(search)
