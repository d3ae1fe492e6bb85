"""Measures each mesh in some archives on a Dask cluster, and prints one line of JSON for each.

    python dask_scan.py --scheduler tcp://HOST:8786 /data/*.tar

Every worker needs zeromesh, and must see the archives at the same paths. Without --scheduler the
work runs on a cluster of local processes.
"""

import argparse
import json
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from distributed import Client, Future, LocalCluster

import zeromesh

Report = dict[str, Any]


def measure(mesh: zeromesh.RobloxMesh | zeromesh.Scene) -> Report:
    """Stands for whatever a pipeline does with the arrays."""
    scene = mesh.to_scene(lod=0) if isinstance(mesh, zeromesh.RobloxMesh) else mesh
    a, b, c = scene.triangles().astype(np.float64).transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    return {"format": mesh.format, "triangles": len(a), "area": float(area)}


def measure_archive(archive: str) -> list[Report]:
    """Runs on a worker, which holds one mesh at a time."""
    reports: list[Report] = []
    for path, mesh in zeromesh.walk(archive):
        if isinstance(mesh, zeromesh.Error):
            reports.append({"path": path, "status": "error", "error": str(mesh)})
        else:
            reports.append({"path": path, "status": "ok", **measure(mesh)})
    return reports


def scan_archives(client: Client, archives: Iterable[str]) -> Iterator[Report]:
    """Yields the reports in the order of a single walk, holding only a few archives' at a time."""
    window = 4 * max(1, sum(client.nthreads().values()))
    pending: deque[Future[list[Report]]] = deque()
    for archive in archives:
        # Files change, so nothing is cached.
        pending.append(client.submit(measure_archive, archive, pure=False))
        if len(pending) == window:
            yield from pending.popleft().result()
    while pending:
        yield from pending.popleft().result()


def local_cluster() -> LocalCluster:
    return LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # The scheduler serves HTTP even without a dashboard, by default on every interface.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archives", nargs="+")
    parser.add_argument("--scheduler", help="the address of a running scheduler")
    arguments = parser.parse_args()
    failed = False
    with Client(arguments.scheduler or local_cluster()) as client:
        for report in scan_archives(client, arguments.archives):
            failed |= report["status"] == "error"
            print(json.dumps(report))
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
