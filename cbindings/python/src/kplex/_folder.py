"""A listing on disk: a manifest, and a file for each shard. docs/clusters.md specifies the format."""

import collections
import contextlib
import hashlib
import json
import os
import re
import uuid
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from ._graph import Graph
from ._library import VERSION
from ._listing import Ending, Results, guard
from ._query import Batch, Plex

FORMAT = 1
MANIFEST = "manifest.json"
SHARD = re.compile(r"shard-(\d+)-plexes-(\d+)\.jsonl")
UNFINISHED = ".kplex-unfinished-"
FIELDS = {"format": int, "version": str, "graph": str, "query": dict, "shards": int}


def encode(nodes: NDArray[Any]) -> NDArray[Any]:
    """Each name as JSON."""
    names = [node.item() if isinstance(node, np.generic) else node for node in nodes.tolist()]
    for name in names:
        if not isinstance(name, str | int):
            raise TypeError(
                f"only strings and integers can be written, but a node is {name!r}: relabel the graph"
            )
    return np.fromiter(map(json.dumps, names), object, len(names))


def fingerprint(graph: Graph, names: NDArray[Any]) -> str:
    arrays = graph.__getstate__()
    digest = hashlib.sha256(f"[{','.join(names)}]".encode())
    digest.update(arrays["offsets"].astype("<u8", copy=False).data)
    digest.update(arrays["neighbors"].astype("<u4", copy=False).data)
    return digest.hexdigest()


class Folder:
    """An existing listing, finished or not."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).absolute()
        file = self.path / MANIFEST
        try:
            self.manifest: dict[str, Any] = json.loads(file.read_bytes())
            if self.manifest["format"] == FORMAT:
                for name, kind in FIELDS.items():
                    value = self.manifest.get(name)
                    if not isinstance(value, kind) or (isinstance(value, int) and not 0 < value < 2**32):
                        raise ValueError(f"{name} is missing or wrong")
        except (ValueError, TypeError, KeyError) as error:
            raise ValueError(f"{file} is no manifest of kplex: {error}") from None
        if self.manifest["format"] != FORMAT:
            raise ValueError(
                f"{file} has format {self.manifest['format']!r}, but kplex {VERSION} reads {FORMAT}"
            )
        self.shards: int = self.manifest["shards"]

    @classmethod
    def claim(cls, path: Path, graph: str, query: dict[str, Any], shards: int) -> "Folder":
        """Makes the folder, or opens one for the same graph and query and removes its damaged shards."""
        path.mkdir(parents=True, exist_ok=True)
        if not (path / MANIFEST).exists():
            if any(not file.name.startswith(UNFINISHED) for file in path.iterdir()):
                raise ValueError(f"{path} has other files and no {MANIFEST}: choose an empty folder")
            manifest = {
                "format": FORMAT,
                "version": VERSION,
                "graph": graph,
                "query": query,
                "shards": shards,
            }
            with draft(path) as file:
                file.write(json.dumps(manifest, indent=2) + "\n")
                publish(file, path / MANIFEST)
        folder = cls(path)
        theirs = folder.manifest
        if theirs["graph"] != graph:
            raise ValueError(
                f"{path} was written for another graph: the edges, the nodes or their order differ"
            )
        for name in query | theirs["query"]:
            if (was := theirs["query"].get(name)) != (value := query.get(name)):
                raise ValueError(
                    f"{path} was written for another query: {name} was {was!r}, and is {value!r}"
                )
        damaged = [file for file, count in folder.files().values() if is_damaged(file, count)]
        if theirs["version"] != VERSION and (damaged or folder.missing()):
            raise ValueError(f"{path} was begun by kplex {theirs['version']}, which must also finish it")
        for damaged_file in damaged:
            damaged_file.unlink()
        return folder

    def files(self) -> dict[int, tuple[Path, int]]:
        """Each finished shard's file, and its number of plexes."""
        files: dict[int, tuple[Path, int]] = {}
        for match in filter(None, map(SHARD.fullmatch, sorted(os.listdir(self.path)))):
            if int(match[1]) in files or int(match[1]) >= self.shards:
                raise ValueError(f"{self.path / match[0]} repeats a shard, or belongs to another listing")
            files[int(match[1])] = self.path / match[0], int(match[2])
        return files

    def missing(self) -> list[int]:
        return sorted(set(range(self.shards)) - self.files().keys())

    def count(self) -> int:
        return sum(count for _, count in self.files().values())

    def write(self, shard: int, batches: Iterable[Batch], names: NDArray[Any]) -> int:
        count = 0
        with draft(self.path) as file:
            for batch in batches:
                file.writelines(
                    f"[{','.join(plex)}]\n" for plex in Batch(batch.indices, batch.offsets, names)
                )
                count += len(batch)
            publish(file, self.path / f"shard-{shard:05}-plexes-{count}.jsonl")
        return count

    def sweep(self) -> None:
        """Removes what killed workers left."""
        for file in self.path.glob(f"{UNFINISHED}*"):
            file.unlink(missing_ok=True)

    def read(self) -> Results[Plex]:
        if missing := self.missing():
            raise ValueError(
                f"{self.path} lacks {len(missing)} of {self.shards} shards: write it again to finish"
            )
        files = self.files().values()

        def plexes(ending: Ending) -> Generator[Plex, None, None]:
            with ending.watch():
                for path, count in files:
                    yield from read_shard(path, count)

        return guard(plexes)


def read_shard(path: Path, count: int) -> Iterator[Plex]:
    found = 0
    with open(path, "rb") as lines:
        for number, line in enumerate(lines, 1):
            if line.isspace():
                continue
            try:
                plex = json.loads(line)
            except ValueError:
                plex = None
            if not isinstance(plex, list):
                raise ValueError(f"{path}, line {number}, is no JSON array: write the listing again")
            found += 1
            yield tuple(plex)
    if found != count:
        raise ValueError(f"{path} has {found} plexes instead of {count}: write the listing again")


def is_damaged(path: Path, count: int) -> bool:
    try:
        collections.deque(read_shard(path, count), maxlen=0)
    except ValueError:
        return True
    return False


@contextlib.contextmanager
def draft(folder: Path) -> Iterator[TextIO]:
    path = folder / f"{UNFINISHED}{uuid.uuid4().hex}"
    try:
        with open(path, "x", encoding="ascii") as file:
            yield file
    finally:
        path.unlink(missing_ok=True)


def publish(file: TextIO, path: Path) -> None:
    """The file gets its name only once all of it is on disk."""
    file.flush()
    os.fsync(file.fileno())
    os.replace(file.name, path)
