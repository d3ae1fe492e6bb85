"""Finds the meshes that have the same shape, in folders and archives of any size.

    python duplicates.py dump.tar.zst

One process unpacks, since a compressed archive can only be read from start to end. The meshes are
pickled and sent to a pool, which hashes them. Put any work of your own in `shape_of`.
"""

import os
import sys
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from itertools import islice

import zeromesh

Found = tuple[str, zeromesh.RobloxMesh | zeromesh.Scene | zeromesh.Error]
Shape = tuple[str, str | zeromesh.Error | None]

# Sending one small mesh at a time would cost more than hashing it.
BATCH = 64


def shape_of(batch: list[Found]) -> list[Shape]:
    return [
        (path, mesh if isinstance(mesh, zeromesh.Error) else mesh.geometry_hash())
        for path, mesh in batch
    ]


def shapes(paths: Iterable[str]) -> Iterator[Shape]:
    """Yields each file's hash or error in order. Only a few batches are in memory at a time."""
    files = zeromesh.walk(paths)
    window = 2 * (os.cpu_count() or 1)
    pending: deque[Future[list[Shape]]] = deque()
    with ProcessPoolExecutor() as pool:
        while batch := list(islice(files, BATCH)):
            pending.append(pool.submit(shape_of, batch))
            if len(pending) == window:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()


def main(paths: list[str]) -> int:
    groups: dict[str, list[str]] = defaultdict(list)
    failed = False
    for path, shape in shapes(paths):
        if isinstance(shape, zeromesh.Error):
            print(f"{path!r}: {shape}", file=sys.stderr)
            failed = True
        elif shape is not None:
            groups[shape].append(path)
    for group in groups.values():
        if len(group) > 1:
            print(*map(repr, group))
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
