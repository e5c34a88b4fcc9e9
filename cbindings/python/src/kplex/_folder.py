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
from typing import Any, NamedTuple, TextIO
from urllib.parse import unquote, urlsplit

import numpy as np
from numpy.typing import NDArray

from ._graph import Graph
from ._library import VERSION
from ._listing import Ending, Results, guard
from ._query import Batch, Plex

FORMAT = 2
READABLE = (1, FORMAT)
MANIFEST = "manifest.json"
# Format 1 has no checksum.
SHARD = re.compile(r"shard-(\d+)-plexes-(\d+)(?:-sha256-([0-9a-f]{16}))?\.jsonl")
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


def local_path(folder: str | os.PathLike[str]) -> Path:
    """Taken as it stands, a URL would name a folder called `file:` or `s3:`."""
    text = os.fspath(folder)
    if not re.match(r"[a-zA-Z][a-zA-Z0-9+.-]+:/", text):
        return Path(text).expanduser().absolute()
    url = urlsplit(text, allow_fragments=False)
    if url.scheme != "file" or url.netloc not in ("", "localhost") or url.query:
        raise ValueError(f"{text} is no local folder: give a path that the client and every worker see")
    return Path(unquote(url.path))


class Shard(NamedTuple):
    path: Path
    plexes: int
    checksum: str | None


class Folder:
    """An existing listing, finished or not."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = local_path(path)
        file = self.path / MANIFEST
        try:
            self.manifest: dict[str, Any] = json.loads(file.read_bytes())
            if self.manifest["format"] in READABLE:
                for name, kind in FIELDS.items():
                    value = self.manifest.get(name)
                    if not isinstance(value, kind) or (isinstance(value, int) and not 0 < value < 2**32):
                        raise ValueError(f"{name} is missing or wrong")
        except (ValueError, TypeError, KeyError) as error:
            raise ValueError(f"{file} is no manifest of kplex: {error}") from None
        if self.manifest["format"] not in READABLE:
            raise ValueError(
                f"{file} has format {self.manifest['format']!r}, but kplex {VERSION} reads up to {FORMAT}"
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
        damaged = [shard.path for shard in folder.files().values() if is_damaged(shard)]
        if (theirs["version"], theirs["format"]) != (VERSION, FORMAT) and (damaged or folder.missing()):
            raise ValueError(f"{path} was begun by kplex {theirs['version']}, which must also finish it")
        for damaged_file in damaged:
            damaged_file.unlink()
        return folder

    def files(self) -> dict[int, Shard]:
        """The finished shards."""
        files: dict[int, Shard] = {}
        for match in filter(None, map(SHARD.fullmatch, sorted(os.listdir(self.path)))):
            if int(match[1]) in files or int(match[1]) >= self.shards:
                raise ValueError(f"{self.path / match[0]} repeats a shard, or belongs to another listing")
            if not match[3] and self.manifest["format"] > 1:
                raise ValueError(f"{self.path / match[0]} has no checksum, so it belongs to another listing")
            files[int(match[1])] = Shard(self.path / match[0], int(match[2]), match[3])
        return files

    def missing(self) -> list[int]:
        return sorted(set(range(self.shards)) - self.files().keys())

    def count(self) -> int:
        return sum(shard.plexes for shard in self.files().values())

    def write(self, shard: int, batches: Iterable[Batch], names: NDArray[Any]) -> int:
        count = 0
        with draft(self.path) as file:
            for batch in batches:
                file.writelines(
                    f"[{','.join(plex)}]\n" for plex in Batch(batch.indices, batch.offsets, names)
                )
                count += len(batch)
            file.flush()
            publish(
                file, self.path / f"shard-{shard:05}-plexes-{count}-sha256-{checksum(Path(file.name))}.jsonl"
            )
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
                for shard in files:
                    yield from read_shard(shard)

        return guard(plexes)


def checksum(path: Path) -> str:
    """Line endings are left out, since copying a file may change them."""
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while block := file.read(1 << 20):
            digest.update(block.translate(None, b"\r\n"))
    return digest.hexdigest()[:16]


def read_shard(shard: Shard) -> Iterator[Plex]:
    """A changed shard gives none of its plexes."""
    (path, count, expected), found = shard, 0
    if expected and checksum(path) != expected:
        raise ValueError(f"{path} has changed since it was written: write the listing again")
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


def is_damaged(shard: Shard) -> bool:
    try:
        collections.deque(read_shard(shard), maxlen=0)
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
