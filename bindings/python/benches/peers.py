"""Loads from memory beside DracoPy and a hand-written NumPy reader: python peers.py FOLDER"""

import statistics
import struct
import sys
import timeit
from collections.abc import Callable
from pathlib import Path

import DracoPy
import numpy as np

import zeromesh

Reader = Callable[[bytes], object]
HEADER = struct.Struct("<HHIIHH")
VERTEX = np.dtype(
    [("position", "<f4", 3), ("normal", "<f4", 3), ("uv", "<f4", 2), ("rest", "u1", 8)]
)
DRACO_FILE = b"version 7.00\nCOREMESH\x02"
DRACO_STREAM = 33


def ours(data: bytes) -> object:
    mesh = zeromesh.parse(data)
    assert isinstance(mesh, zeromesh.RobloxMesh)
    return mesh.positions, mesh.normals, mesh.uvs, mesh.faces


def by_hand(data: bytes) -> object:
    """Makes the same four views of a version 4 file, and checks nothing."""
    size, _, vertex_count, face_count, _, bones = HEADER.unpack_from(data, 13)
    vertices = np.frombuffer(data, VERTEX, vertex_count, 13 + size)
    faces = np.frombuffer(
        data, "<u4", 3 * face_count, 13 + size + vertex_count * (48 if bones else 40)
    )
    return vertices["position"], vertices["normal"], vertices["uv"], faces.reshape(-1, 3)


def draco_py(data: bytes) -> object:
    mesh = DracoPy.decode(data[DRACO_STREAM:])
    return mesh.points, mesh.faces


def compare(work: str, files: list[bytes], peer_name: str, peer: Reader, repeats: int) -> None:
    def once(read: Reader) -> float:
        return timeit.timeit(lambda: [read(data) for data in files], number=repeats) / repeats

    turns = [(once(ours), once(peer)) for _ in range(31)]
    mine, theirs = (statistics.median(times) * 1e6 for times in zip(*turns, strict=True))
    times = f"{mine:.1f}µs | {peer_name} | {theirs:.1f}µs"
    print(f"| {work} | {len(files)} files | {times} | {theirs / mine:.2f} x as fast |")


def main() -> None:
    files = [path.read_bytes() for path in sorted(Path(sys.argv[1]).rglob("*")) if path.is_file()]
    compare(
        "v7 load", [data for data in files if data.startswith(DRACO_FILE)], "DracoPy", draco_py, 2
    )
    compare(
        "v4 load",
        [data for data in files if data.startswith(b"version 4")],
        "frombuffer",
        by_hand,
        100,
    )


if __name__ == "__main__":
    main()
