"""The zip, installed in a real Blender. ZEROMESH_TOOL names the build of the tool to put into it."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

HOME = tempfile.TemporaryDirectory()
os.environ["BLENDER_USER_RESOURCES"] = HOME.name

import bpy
from mathutils.kdtree import KDTree

ROOT = Path(__file__).resolve().parents[3]
CORPUS = ROOT / "corpus"
TOOL = os.environ.get("ZEROMESH_TOOL", ROOT / "target/debug/zeromesh")
HEAD = CORPUS / "roblox/head-5.00.mesh"


@pytest.fixture(scope="session", autouse=True)
def installed():
    archive = f"{HOME.name}/zeromesh.zip"
    subprocess.run([sys.executable, ROOT / "bindings/blender/package", archive, TOOL], check=True)
    bpy.ops.extensions.package_install_files(
        filepath=archive, repo="user_default", enable_on_install=True
    )


@pytest.fixture(autouse=True)
def empty():
    bpy.ops.wm.read_homefile(use_empty=True)


def tool(*arguments):
    return subprocess.run([TOOL, *arguments], check=True, capture_output=True, text=True).stdout


def info(path):
    return json.loads(tool("info", "--json", path))


def bounds(path):
    own = info(path)["meshes"][0]["bounds"]
    return own["min"] + own["max"]


def points(path, *flags):
    """Where the corners of the triangles are drawn."""
    lines = tool("convert", path, "--to", "obj", "-o", "-", *flags).splitlines()
    return [tuple(map(float, line.split()[1:4])) for line in lines if line.startswith("v ")]


def distance(ours, theirs):
    tree = KDTree(len(theirs))
    for number, point in enumerate(theirs):
        tree.insert(point, number)
    tree.balance()
    return max(tree.find(point)[2] for point in ours)


def load(path, **options):
    assert bpy.ops.import_scene.zeromesh(filepath=str(path), **options) == {"FINISHED"}


def save(path, **options):
    assert bpy.ops.export_scene.zeromesh(filepath=str(path), **options) == {"FINISHED"}
    return path


def armature():
    return next(each for each in bpy.data.objects if each.type == "ARMATURE")


def state():
    names = [[each.name for each in kind] for kind in (bpy.data.objects, bpy.data.meshes)]
    return names, bpy.context.selected_objects, bpy.context.active_object, len(bpy.data.collections)


SAMPLES = [
    *sorted(CORPUS.glob("roblox/*.mesh")),
    *sorted(CORPUS.glob("second-life/*")),
    CORPUS / "roblox-unions/steps-5.csgmdl",
    CORPUS / "freelancer/snowman.dfm",
]


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_what_goes_straight_out_has_the_same_size_and_facing(path, tmp_path):
    load(path)
    before = state()
    ours, theirs = points(save(tmp_path / "out.mesh")), points(path)
    assert max(distance(ours, theirs), distance(theirs, ours)) < 1e-3
    assert state() == before


def test_the_export_has_a_version_a_scale_a_turn_and_a_centre(tmp_path):
    bpy.ops.mesh.primitive_cube_add(location=(5, 0, 0), scale=(1, 2, 3))
    bpy.ops.mesh.primitive_cube_add(location=(50, 0, 0))
    bpy.data.objects[0].select_set(True)
    bpy.data.objects[1].select_set(False)
    assert bounds(save(tmp_path / "a.mesh")) == pytest.approx([4, -3, -2, 6, 3, 2])
    turned = save(tmp_path / "b.mesh", version="2.00", scale=2, turn=90, center=True)
    assert turned.read_bytes().startswith(b"version 2.00")
    assert bounds(turned) == pytest.approx([-4, -6, -2, 4, 6, 2], abs=1e-5)


def test_a_head_opens_at_rest_and_keeps_its_correctives(tmp_path, capfd):
    load(HEAD)
    controls = [action.name for action in bpy.data.actions]
    assert len(controls) == 4 and "JawDrop" in controls
    bpy.context.scene.frame_set(20)
    assert all(bone.matrix_basis.is_identity for bone in armature().pose.bones)
    # A second head takes other names for its actions, and must not mix with the first.
    load(HEAD)
    for each in bpy.context.selected_objects:
        each.select_set(each.type == "MESH")
    out = save(tmp_path / "out.mesh")
    assert "corrective" not in "".join(capfd.readouterr())
    pose = ["--pose", ",".join(f"{name}=1" for name in controls)]
    assert distance(points(out, *pose), points(HEAD, *pose)) < 1e-3


def test_correctives_that_no_longer_fit_are_dropped_with_a_warning(tmp_path, capfd):
    load(HEAD)
    for bone in armature().data.bones:
        bone.name += " of mine"
    save(tmp_path / "out.mesh")
    said = "".join(capfd.readouterr())
    assert "Selection: " in said and "correctives" in said and ".glb" not in said


def test_a_model_has_its_textures_or_names_what_is_missing(tmp_path, capfd):
    model = tmp_path / "lighthouse.rbxm"
    model.write_bytes((CORPUS / "roblox-scene/lighthouse.rbxm").read_bytes())
    load(model)
    said = "".join(capfd.readouterr())
    assert "2001, 2002" in said and "Set Assets" in said and not bpy.data.images
    load(model, assets=str(CORPUS / "roblox-scene/assets"))
    assert len(bpy.data.images) == 3 and all(image.packed_file for image in bpy.data.images)


def test_several_files_are_one_undo_step():
    bpy.ops.ed.undo_push()
    files = [{"name": "gem-2.00.mesh"}, {"name": "torus-3.00.mesh"}]
    bpy.ops.import_scene.zeromesh("EXEC_DEFAULT", True, directory=str(HEAD.parent), files=files)
    assert len(bpy.data.meshes) == len(bpy.context.selected_objects) == 2
    bpy.ops.ed.undo()
    assert not bpy.data.objects


def test_a_failure_leaves_the_scene_and_the_file_as_they_were(tmp_path, monkeypatch):
    bpy.ops.mesh.primitive_cube_add()
    before = state()
    for name, content in ("good.mesh", HEAD.read_bytes()), ("cut.mesh", HEAD.read_bytes()[:999]):
        (tmp_path / name).write_bytes(content)
    files = [{"name": "good.mesh"}, {"name": "cut.mesh"}]
    with pytest.raises(RuntimeError, match="cut.mesh: .*vertices"):
        bpy.ops.import_scene.zeromesh(directory=str(tmp_path), files=files)
    assert state() == before

    importing = sys.modules["bl_ext.user_default.zeromesh.importing"]
    real = importing.gltf

    def halfway(*arguments, **settings):
        real(*arguments, **settings)
        raise importing.Failure("halfway")

    monkeypatch.setattr(importing, "gltf", halfway)
    with pytest.raises(RuntimeError, match="halfway"):
        load(HEAD)
    assert state() == before and not bpy.data.actions

    bpy.ops.object.select_all(action="DESELECT")
    with pytest.raises(RuntimeError, match="Select the meshes"):
        save(tmp_path / "good.mesh")
    assert (tmp_path / "good.mesh").read_bytes() == HEAD.read_bytes()
