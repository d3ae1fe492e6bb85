import io
import pickle
import struct
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pytest

import zeromesh

CORPUS = Path(__file__).parents[3] / "corpus"
HEAD = CORPUS / "roblox/head-5.00.mesh"
GEM = CORPUS / "roblox/gem-2.00.mesh"
WORM = CORPUS / "stf/worm.stf"
CORNERS = [[0, 0, 0], [2, 0, 0], [0, 2, 0]]


def tar(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, content in members.items():
            header = tarfile.TarInfo(name)
            header.size = len(content)
            archive.addfile(header, io.BytesIO(content))
    return file.getvalue()


def zstd(content):
    """A frame of stored blocks, as RFC 8878 lays it out."""
    blocks = [content[start : start + 1024] for start in range(0, len(content), 1024)]
    frame = b"\x28\xb5\x2f\xfd\x00\x58"
    for number, block in enumerate(blocks, 1):
        frame += struct.pack("<I", len(block) << 3 | (number == len(blocks)))[:3] + block
    return frame


@pytest.fixture
def dump(tmp_path):
    members = {
        "head": HEAD.read_bytes(),
        "note.txt": b"hello",
        "cut": GEM.read_bytes()[:99],
        "worm": WORM.read_bytes(),
        "draco": (CORPUS / "roblox/head-7.00.mesh").read_bytes(),
        "more.rar": b"Rar!\x1a\x07\x00" + bytes(40),
    }
    (tmp_path / "a.tar.zst").write_bytes(zstd(tar(members)))
    return tmp_path / "a.tar.zst"


def names(walk):
    return [path.rsplit("!")[-1] for path, _ in walk]


def test_a_walk_gives_meshes_and_errors_in_the_order_of_a_scan(dump):
    found = dict(zeromesh.walk(dump))
    assert names(found.items()) == ["head", "cut", "worm", "draco", "more.rar"]
    head, cut, worm, _, _ = found.values()
    assert np.array_equal(head.positions, zeromesh.open(HEAD).positions)
    assert (cut.kind, cut.offset, cut.path, worm.format) == ("truncated", 25, f"{dump}!cut", "stf")
    everything = [path for path, _ in zeromesh.walk(dump, skipped=True)]
    assert everything == [row["path"] for row in zeromesh.scan(dump)]
    assert names(zeromesh.walk(dump, only="roblox:7")) == ["draco", "more.rar"]
    assert "draco" not in names(zeromesh.walk(dump, unique="geometry"))


def test_a_walk_reads_nothing_ahead_and_takes_any_iterable(tmp_path):
    walk = zeromesh.walk(path for path in [GEM, tmp_path / "late", tmp_path / "never"])
    assert next(walk)[1].version == "2.00"
    (tmp_path / "late").write_bytes(HEAD.read_bytes())
    assert next(walk)[1].version == "5.00"
    assert isinstance(next(walk)[1], FileNotFoundError)
    assert list(walk) == []
    assert len(zeromesh.scan(CORPUS.glob("second-life/*"))) == 2


def test_a_member_opens_like_a_file(dump):
    assert zeromesh.open(f"{dump}!head").version == "5.00"
    assert zeromesh.open(f"{dump}!worm", mmap=True).format == "stf"
    with pytest.raises(zeromesh.Error, match="archives `walk`"):
        zeromesh.open(dump)


def test_a_missing_file_is_both_kinds_of_error(dump, tmp_path):
    absent = str(tmp_path / "absent")
    calls = [
        (absent, zeromesh.open),
        (absent, zeromesh.open_scene),
        (f"{dump}!absent", zeromesh.open),
        (absent, lambda path: zeromesh.convert(path, tmp_path / "a.glb")),
        (absent, lambda path: zeromesh.open_scene(GEM, assets=path)),
        (absent, lambda path: zeromesh.open_scene(GEM, texture=path)),
    ]
    for path, call in calls:
        with pytest.raises(FileNotFoundError, match="absent") as caught:
            call(path)
        for error in [caught.value, pickle.loads(pickle.dumps(caught.value))]:
            assert isinstance(error, zeromesh.Error)
            assert (error.filename, error.path, error.kind, error.errno) == (path, path, "io", 2)


def assert_same(a, b):
    assert type(a) is type(b)
    if isinstance(a, np.ndarray):
        assert np.array_equal(a, b)
    elif isinstance(a, dict):
        assert_same(sorted(a.items()), sorted(b.items()))
    elif isinstance(a, list | tuple):
        for pair in zip(a, b, strict=True):
            assert_same(*pair)
    elif type(a).__module__ == "zeromesh":
        for name in dir(a):
            if not name.startswith("_") and not callable(getattr(a, name)):
                assert_same(getattr(a, name), getattr(b, name))
    else:
        assert a == b


def test_everything_that_is_read_can_be_pickled():
    found = [mesh for _, mesh in zeromesh.walk(CORPUS, assets=CORPUS)]
    found.append(zeromesh.open_scene(HEAD, pose={"JawDrop": 0.5}))
    assert len(found) > 20
    for mesh in found:
        again = pickle.loads(pickle.dumps(mesh))
        assert_same(mesh, again)
        assert again.geometry_hash() == mesh.geometry_hash()
    pose = {"JawDrop": 1.0}
    assert np.array_equal(again.world_matrices(pose), mesh.world_matrices(pose))
    facs = zeromesh.open(HEAD).facs
    assert_same(pickle.loads(pickle.dumps(facs)).pose(pose), facs.pose(pose))


def test_a_pickled_mesh_keeps_its_rules():
    broken = bytearray(GEM.read_bytes())
    broken[25:29] = struct.pack("<f", float("nan"))
    mesh = pickle.loads(pickle.dumps(zeromesh.parse(broken, deny="repaired-positions")))
    with pytest.raises(zeromesh.Error) as caught:
        mesh.to_scene()
    assert pickle.loads(pickle.dumps(caught.value)).codes == ["repaired-positions"]


def test_a_scene_has_poses_and_local_transforms():
    scene = zeromesh.open_scene(HEAD)
    jaw = [node.name for node in scene.nodes].index("Jaw")
    assert scene.nodes[jaw].transform.translation[1] == -0.25
    drop = scene.poses[0]
    assert (drop.name, drop.short_name, list(drop.transforms)) == ("JawDrop", "c_JD", [jaw])
    posed = zeromesh.open_scene(HEAD, pose={"c_JD": 1})
    assert np.allclose(scene.world_matrices({"c_JD": 1}), posed.world_matrices(), atol=1e-6)
    assert np.allclose(posed.nodes[jaw].transform.rotation, drop.transforms[jaw].rotation)
    with pytest.raises(KeyError):
        scene.world_matrices({"Wink": 1})


@pytest.mark.parametrize("extension", ["glb", "gltf", "obj", "mesh"])
def test_arrays_are_written_in_any_format(tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    uvs = [[0, 0], [1, 0], [0, 0.25]]
    row = zeromesh.write(path, CORNERS, [[0, 1, 2]], uvs=uvs, colors=[[255, 128, 0]] * 3)
    assert row == {"output": str(path), "warnings": [], "codes": []}
    scene = zeromesh.open_scene(path)
    level = scene.meshes[0].levels[0]
    assert scene.triangles().tolist() == [CORNERS]
    assert (level.uv_sets[0].tolist(), level.normals[0].tolist()) == (uvs, [0, 0, 1])
    assert np.allclose(level.colors[0], [1, 0.21586, 0, 1], atol=1e-5)


def test_the_views_of_a_mesh_are_written_as_they_are(tmp_path):
    gem = zeromesh.open(GEM)
    arrays = {"normals": gem.normals, "uvs": gem.uvs, "colors": gem.colors}
    zeromesh.write(tmp_path / "a.mesh", gem.positions, gem.faces, **arrays, mesh_version=3.0)
    again = zeromesh.open(tmp_path / "a.mesh")
    assert again.version == "3.00"
    assert np.array_equal(again.colors, gem.colors)
    assert np.array_equal(again.positions, gem.positions)


def test_wrong_arrays_are_refused_and_nothing_is_written(tmp_path):
    path = tmp_path / "a.glb"
    for faces in [[[0, 1, 2, 0]], [[0, 1, -1]], [[0, 1, 1.5]], [[0, 1, 2**32 + 2]]]:
        with pytest.raises(ValueError, match="faces"):
            zeromesh.write(path, CORNERS, faces)
    with pytest.raises(ValueError, match="`faces`: 3 is past the 3 positions"):
        zeromesh.write(path, CORNERS, [[0, 1, 3]])
    with pytest.raises(ValueError, match="`normals`: expected 3 rows, found 1"):
        zeromesh.write(path, CORNERS, [[0, 1, 2]], normals=[[0, 0, 1]])
    with pytest.raises(ValueError, match="mesh_version"):
        zeromesh.write(path, CORNERS, [[0, 1, 2]], mesh_version="2.00")
    with pytest.raises(zeromesh.Error, match="dropped-vertices"):
        zeromesh.write(path, CORNERS * 2, [[0, 1, 2]], deny="all")
    assert list(tmp_path.iterdir()) == []


def test_the_name_of_an_output_means_what_it_does_to_the_tool(tmp_path):
    zeromesh.convert(GEM, tmp_path / "a.glb", to="glb")
    zeromesh.convert([GEM], tmp_path / "b.obj")
    zeromesh.extract(GEM, tmp_path / "c.mesh")
    assert all((tmp_path / name).is_file() for name in ["a.glb", "b.obj", "c.mesh"])
    with pytest.raises(ValueError, match="`mesh_version`: applies only"):
        zeromesh.convert(GEM, tmp_path / "d.glb", mesh_version="2.00")
    with pytest.raises(ValueError, match="contradicts"):
        zeromesh.convert(GEM, tmp_path / "d.glb", to="obj")


def test_a_scan_takes_the_flags_of_the_tool(tmp_path):
    zeromesh.write(tmp_path / "in/a.obj", CORNERS, [[0, 1, 2]])
    (row,) = zeromesh.scan(
        tmp_path / "in", from_="obj", base=tmp_path, with_=["quality"], deep=True
    )
    assert (row["format"], row["quality"]["open_edges"]) == ("obj", 3)
    assert zeromesh.scan(GEM, base=tmp_path)[0]["status"] == "error"
    assert zeromesh.__version__.count(".") == 2


def test_the_example_finds_duplicates_on_a_pool(dump):
    example = Path(__file__).parents[1] / "examples/duplicates.py"
    run = subprocess.run(
        [sys.executable, example, dump], check=False, capture_output=True, text=True
    )
    assert run.stdout == f"'{dump}!head' '{dump}!draco'\n"
    assert run.returncode == 1 and "!cut" in run.stderr
