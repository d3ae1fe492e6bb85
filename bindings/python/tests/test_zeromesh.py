import gc
import gzip
import io
import pickle
import struct
import sys
import tarfile
import threading
from pathlib import Path

import numpy as np
import pytest
from dask_scan import local_cluster, measure_archive, scan_archives
from distributed import Client
from summarise import summarise

import zeromesh

CORPUS = Path(__file__).parents[3] / "corpus"
HEAD = CORPUS / "roblox/head-5.00.mesh"
GEM = CORPUS / "roblox/gem-2.00.mesh"


def triangle():
    vertices = b"".join(
        struct.pack("<8f4B", x, 2, 3, 0, 1, 0, 0.25, 0.75, 0, 0, 0, 0) for x in (1, 5, -4)
    )
    return (
        b"version 2.00\n"
        + struct.pack("<HBBII", 12, 36, 12, 3, 1)
        + vertices
        + struct.pack("<3I", 2, 1, 0)
    )


def test_views_show_the_buffers_own_bytes():
    data = triangle()
    mesh = zeromesh.parse(data)
    assert mesh.positions.tolist() == [[1, 2, 3], [5, 2, 3], [-4, 2, 3]]
    assert (mesh.normals[2].tolist(), mesh.uvs[1].tolist()) == ([0, 1, 0], [0.25, 0.75])
    assert (mesh.faces.tolist(), mesh.bounds) == ([[2, 1, 0]], ([-4, 2, 3], [5, 2, 3]))
    assert (mesh.version, mesh.colors, mesh.tangents, mesh.skin, mesh.facs) == ("2.00", *[None] * 4)
    for view in (mesh.positions, mesh.normals, mesh.uvs, mesh.faces):
        assert np.shares_memory(view, np.frombuffer(data, np.uint8))
        with pytest.raises(ValueError):
            view[0, 0] = 0
        with pytest.raises(ValueError):
            view.flags.writeable = True


def test_a_view_keeps_its_bytes_alive():
    data = bytearray(triangle())
    positions = zeromesh.parse(data).positions
    gc.collect()
    with pytest.raises(BufferError):
        data.clear()
    del positions
    data.clear()
    mapped = zeromesh.open(GEM, mmap=True).positions
    gc.collect()
    assert np.array_equal(mapped, zeromesh.parse(gzip.compress(GEM.read_bytes())).positions)


def test_levels_skin_and_poses():
    assert [len(faces) for faces in zeromesh.open(CORPUS / "roblox/torus-3.00.mesh").levels] == [
        576,
        144,
        36,
    ]
    mesh = zeromesh.open(str(HEAD))
    skin, facs = mesh.skin, mesh.facs
    assert (skin.names[1], skin.parents, skin.joints[-1, 0]) == ("Jaw", [None, 0, 0, 0], 3)
    assert np.allclose(skin.bind_matrices[1] @ [0, 0, 0, 1], [0, -0.25, 0.7, 1])
    assert np.allclose(skin.weights.sum(axis=1), 1)
    _, rotations = facs.evaluate({"c_JD": 0.5})
    assert np.allclose(rotations[facs.bones.index("Jaw")], [-12.5, 0, 0], atol=0.01)
    positions, _ = facs.pose({"JawDrop": 1})
    assert positions[:, 1].min() < mesh.positions[:, 1].min()
    with pytest.raises(KeyError):
        facs.evaluate({"Wink": 1})
    assert len(mesh.to_scene().meshes[0].levels) == 2


def test_other_formats_come_as_scenes():
    worm = zeromesh.open(CORPUS / "stf/worm.stf")
    level = worm.meshes[0].levels[0]
    assert (worm.format, level.morph_targets[0].name, level.tangents) == ("stf", "Fed", None)
    assert level.primitives[0].indices.shape == (220, 3)
    assert np.allclose(worm.nodes[worm.skins[0].joints[1]].world_matrix[:3, 3], [0, 1, 0])
    pixels = zeromesh.open(CORPUS / "freelancer/snowman.dfm").images[0].pixels
    gc.collect()
    assert (pixels.shape, pixels[0, 0].tolist()) == ((4, 4, 4), [220, 20, 30, 255])
    assert summarise(str(CORPUS / "second-life/mushroom.llmesh")).endswith("in 1 meshes")
    assert summarise(str(GEM)) == "32 triangles, 1 levels"


def test_errors_have_a_kind_and_an_offset():
    with pytest.raises(zeromesh.Error, match="vertices at byte 25") as caught:
        zeromesh.parse(triangle()[:40])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.section, error.offset) == ("truncated", "vertices", 25)
    failures = {
        "io": lambda: zeromesh.open("no such file"),
        "unrecognised": lambda: zeromesh.parse(b""),
        "limit": lambda: zeromesh.parse(
            gzip.compress(triangle()), limits=zeromesh.Limits(max_wrappers=0)
        ),
    }
    for kind, fail in failures.items():
        with pytest.raises(zeromesh.Error) as caught:
            fail()
        assert caught.value.kind == kind
    with pytest.raises(ValueError, match="contiguous"):
        zeromesh.parse(memoryview(triangle())[::2])


def test_convert(tmp_path):
    [row] = zeromesh.convert(HEAD, tmp_path / "old.mesh", mesh_version="2.00")
    assert zeromesh.open(row["output"]).version == "2.00"
    assert any("skin" in warning for warning in row["warnings"])
    (tmp_path / "cut").write_bytes(triangle()[:40])
    (tmp_path / "text").write_text("hello")
    rows = zeromesh.convert([tmp_path], tmp_path.parent / "converted", to="glb")
    assert [row["status"] for row in rows] == ["error", "ok", "skipped"]
    assert (rows[0]["error"]["offset"], Path(rows[1]["output"]).read_bytes()[:4]) == (25, b"glTF")
    with pytest.raises(zeromesh.Error, match="never overwritten"):
        zeromesh.convert(tmp_path / "old.mesh", tmp_path / "old.mesh")
    with pytest.raises(ValueError):
        zeromesh.convert(tmp_path, tmp_path / "x.glb")


@pytest.mark.parametrize("work", ["scan", "convert"])
def test_the_gil_is_released(work, tmp_path):
    paths, output, progress = [str(HEAD)] * 500, str(tmp_path), []
    call = (
        zeromesh.scan if work == "scan" else lambda paths: zeromesh.convert(paths, output, to="glb")
    )
    thread = threading.Thread(target=lambda: (call(paths), progress.append("worker")))
    zeromesh.scan([])
    interval = sys.getswitchinterval()
    # With no forced switches, this thread runs first only if the call lets go of the GIL.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        progress.append("main")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert progress == ["main", "worker"]


def test_one_file_resumes_as_the_tool_does(tmp_path):
    output = tmp_path / "new/head.glb"
    assert not zeromesh.convert(HEAD, output, resume=True)[0]["resumed"]
    output.write_bytes(b"kept")
    assert zeromesh.convert(HEAD, output, resume=True)[0]["resumed"]
    assert output.read_bytes() == b"kept"


def test_extract_filters_and_members(tmp_path):
    archive = tmp_path / "d/a.tar.xz"
    archive.parent.mkdir()
    with tarfile.open(archive, "w:xz") as members:
        for name, sample in [("x", HEAD), ("y", HEAD), ("z", CORPUS / "stf/worm.stf")]:
            members.add(sample, name)
    rows = zeromesh.extract(archive, tmp_path / "out", only="roblox:5", unique=True, base=tmp_path)
    assert [row["status"] for row in rows] == ["ok", "skipped", "skipped"]
    assert (tmp_path / "out/d/a/x.mesh").read_bytes() == HEAD.read_bytes()
    assert [row["format"] for row in zeromesh.scan(rows[2]["path"], only=["stf"])] == ["stf"]
    with pytest.raises(ValueError, match="fbx"):
        zeromesh.scan(archive, only="fbx")


def test_shaping(tmp_path):
    output = tmp_path / "x.mesh"
    zeromesh.convert(HEAD, output, lod="last", scale=2, turn=180)
    moved, head = zeromesh.open(output), zeromesh.open(HEAD)
    wanted = head.positions[head.levels[-1]] * [-2, 2, -2]
    assert np.array_equal(moved.positions[moved.levels[0]], wanted)
    zeromesh.convert(CORPUS / "second-life/mushroom.llmesh", output, collision=True, center=True)
    assert len(zeromesh.open(output).faces) == 12
    with pytest.raises(zeromesh.Error, match="Wink"):
        zeromesh.convert(HEAD, output, pose={"Wink": 1})


def test_a_cluster_reports_what_one_scan_does(tmp_path):
    archives = []
    others = {"yard", "lighthouse", "assets"}
    meshes = [path for path in CORPUS.glob("[rsf]*/*") if path.stem not in others]
    for number, sample in enumerate(sorted(meshes)):
        archives.append(str(tmp_path / f"{number}.tar.gz"))
        with tarfile.open(archives[-1], "w:gz") as archive:
            archive.add(sample, sample.name)
            broken = tarfile.TarInfo("broken")
            broken.size = 40
            archive.addfile(broken, io.BytesIO(triangle()))
    with local_cluster() as cluster, Client(cluster) as client:
        assert cluster.scheduler_address.startswith("tcp://127.0.0.1:")
        gathered = list(scan_archives(client, archives))
    assert gathered == [report for archive in archives for report in measure_archive(archive)]
    rows = zeromesh.scan(archives)
    assert [report["path"] for report in gathered] == [row["path"] for row in rows]
    assert [report["status"] for report in gathered] == ["ok", "error"] * 20


def test_unions_are_scenes_and_models_are_containers():
    hulls = zeromesh.open(CORPUS / "roblox-unions/steps-8.csgphs")
    assert hulls.format == "roblox-collision"
    assert len(hulls.meshes[0].levels[0].primitives) == 3
    rows = zeromesh.scan(CORPUS / "roblox-unions/yard.rbxm")
    assert [row["version"] for row in rows] == ["CSGMDL 5", "CSGPHS 7"]


def test_an_obj_is_converted_when_named_or_asked_for(tmp_path):
    source = tmp_path / "in" / "square.obj"
    source.parent.mkdir()
    source.write_text("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n")
    zeromesh.convert(source, tmp_path / "square.mesh", mesh_version="2.00")
    assert zeromesh.open(tmp_path / "square.mesh").faces.shape == (2, 3)
    for formats, status in [(None, "skipped"), ("obj", "ok")]:
        (row,) = zeromesh.convert(source.parent, tmp_path / "out", to="mesh", from_=formats)
        assert row["status"] == status


def test_without_a_client_the_places_are_named(tmp_path, monkeypatch):
    for variable in ("HOME", "TMPDIR", "TMP", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(tmp_path))
    with pytest.raises(zeromesh.Error, match="no Roblox cache was found"):
        zeromesh.roblox_cache()


def test_a_model_is_drawn_whole_and_comes_back_from_gltf(tmp_path):
    model, assets = CORPUS / "roblox-scene/lighthouse.rbxm", CORPUS / "roblox-scene/assets"
    assert zeromesh.open_scene(model).missing == ["2001", "2002", "2003", "2004"]
    assert zeromesh.convert(model, tmp_path / "a.glb", assets=assets)[0]["missing"] == []
    scene = zeromesh.open_scene(tmp_path / "a.glb")
    window = [own for own in scene.materials if own.image is not None][-1]
    assert (scene.format, scene.copyright, window.alpha_mode) == ("gltf", "", "blend")
    assert (window.samplers["image"].wrap, window.occlusion_image) == (["clamp", "clamp"], None)
    assert scene.meshes[0].levels[0].all_influences == []
    zeromesh.convert(GEM, tmp_path / "b.glb", texture=assets / "2002.png")
    assert zeromesh.open_scene(tmp_path / "b.glb").images[0].pixels.shape == (64, 64, 4)


def test_a_filter_that_matches_nothing_is_a_warning():
    with pytest.warns(UserWarning, match="roblox:v7"):
        zeromesh.scan(GEM, only="roblox:v7")
