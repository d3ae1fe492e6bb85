"""Asks Rust, C, Python and JavaScript the same questions about the same files.

`.ci/run agreement` runs it, once the stages `exports`, `c`, `python` and `web` have built its parts.
"""

import base64
import hashlib
import json
import re
import shutil
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

import zeromesh

ROOT = Path(__file__).parents[2]
CORPUS, REAL = ROOT / "corpus", ROOT.parent / "shared"
TOOL = ROOT / "target/debug/zeromesh"
RUST = ROOT / "target/debug/examples/answers"
C = ROOT / "target/ci/c"
HEAD = CORPUS / "roblox/head-5.00.mesh"


def output_of(*command, **keywords):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, **keywords).stdout


def lines_of(*command):
    return [json.loads(line) for line in output_of(*command).splitlines()]


def javascript(questions):
    script = ROOT / "bindings/web/test/answers.js"
    return json.loads(output_of("node", script, input=json.dumps(questions, default=str).encode()))


def crowded_triangle():
    """A glTF with three UV sets, and eight joints for each vertex."""
    arrays = [
        ("VEC3", 5126, struct.pack("<9f", 0, 0, 0, 1, 0, 0, 0, 1, 0)),
        ("VEC2", 5126, struct.pack("<6f", 0, 0, 1, 0, 0, 1)),
        ("VEC4", 5121, bytes([0, 1, 2, 3] * 3)),
        ("VEC4", 5121, bytes([4, 5, 6, 7] * 3)),
        ("VEC4", 5126, struct.pack("<12f", *[0.125] * 12)),
    ]
    attributes = {"POSITION": 0, "JOINTS_0": 2, "JOINTS_1": 3, "WEIGHTS_0": 4, "WEIGHTS_1": 4}
    attributes |= {f"TEXCOORD_{number}": 1 for number in range(3)}
    document = {
        "asset": {"version": "2.0"},
        "nodes": [{"translation": [joint, 0, 0]} for joint in range(8)] + [{"mesh": 0, "skin": 0}],
        "skins": [{"joints": list(range(8))}],
        "meshes": [{"primitives": [{"attributes": attributes}]}],
        "accessors": [],
        "bufferViews": [],
        "buffers": [],
    }
    for index, (kind, component, data) in enumerate(arrays):
        accessor = {"type": kind, "componentType": component, "count": 3, "bufferView": index}
        document["accessors"].append(accessor)
        document["bufferViews"].append({"buffer": index, "byteLength": len(data)})
        uri = "data:application/octet-stream;base64," + base64.b64encode(data).decode()
        document["buffers"].append({"byteLength": len(data), "uri": uri})
    return json.dumps(document).encode()


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    gem = (CORPUS / "roblox/gem-2.00.mesh").read_bytes()
    odd = {
        "cut": gem[:99],
        "long": gem + b"junk",
        "nan": gem[:25] + struct.pack("<f", np.nan) + gem[29:],
        "later": b"version 9.00\n" + gem[13:],
        "text": b"hello",
        "crowded": crowded_triangle(),
        "square": b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n",
    }
    for name, content in odd.items():
        (folder / name).write_bytes(content)
    output_of(TOOL, "convert", HEAD, "-o", folder / "head.glb")
    paths = [path for path in CORPUS.glob("[rsf]*/*") if path.is_file()]
    paths += [*folder.iterdir(), *REAL.glob("import/*.glb")]
    paths += sorted(path for path in REAL.glob("corpus/*/*") if path.is_file())[::5]
    return sorted(paths)


def level_answers(level):
    indices = sum(primitive.indices.size for primitive in level.primitives)
    sets = max(len(level.all_influences), level.joints is not None)
    return [len(level.positions), indices, len(level.uv_sets), sets]


def python_answers(path):
    try:
        scene = zeromesh.open_scene(path)
    except zeromesh.Error as error:
        return [error.kind, error.offset]
    return {
        "codes": scene.codes,
        "missing": len(scene.missing),
        "materials": len(scene.materials),
        "meshes": [[level_answers(level) for level in mesh.levels] for mesh in scene.meshes],
        "nodes": [
            [node.parent, node.transform.translation, node.transform.rotation, place.tolist()]
            for node, place in zip(scene.nodes, scene.world_matrices()[:, :3, 3], strict=True)
        ],
        "controls": [pose.short_name for pose in scene.poses],
    }


def in_single_precision(answers):
    """Each language prints a float with other digits, which all stand for the same bits."""
    if isinstance(answers, dict):
        nodes = [
            [parent, *(np.float32(v).tolist() for v in rest)] for parent, *rest in answers["nodes"]
        ]
        return answers | {"nodes": nodes}
    return answers


def test_every_binding_reads_the_same_scene(files):
    expected = lines_of(RUST, *files)
    others = {
        "C": lines_of(C / "answers", *files),
        "Python": [python_answers(path) for path in files],
        "JavaScript": javascript([["read", path] for path in files]),
    }
    for language, found in others.items():
        for path, ours, theirs in zip(files, expected, found, strict=True):
            assert in_single_precision(theirs) == in_single_precision(ours), (language, path)
    by_name = {path.name: answers for path, answers in zip(files, expected, strict=True)}
    assert by_name["crowded"]["meshes"] == [[[3, 3, 3, 2]]]
    assert (by_name["cut"], by_name["nan"]["codes"]) == (["truncated", 25], ["repaired-positions"])


def test_every_binding_finds_the_same_details(files):
    asked = ["hash", "geometry", "quality", "references"]
    flags = ["--json", "--from", "gltf,obj", "--with", ",".join(asked)]
    scans = subprocess.run(
        [TOOL, "scan", *flags, *files], check=False, capture_output=True
    ).stdout.splitlines()
    rows = [json.loads(line) for line in scans]
    assert zeromesh.scan(files, from_=["gltf", "obj"], with_=asked) == rows
    rows = [row for row in rows if row["status"] == "ok" and "!" not in row["path"]]
    assert len(rows) > 25
    for row, found in zip(
        rows, javascript([["details", row["path"]] for row in rows]), strict=True
    ):
        quality = row["quality"] and list(row["quality"].values())
        assert found == [row["hash"], row["geometry"], quality, row["references"]], row["path"]


ACCEPTED = [
    {},
    {"to": "gltf", "lod": "last"},
    {"to": "OBJ", "lod": 1, "scale": 2.5, "turn": -90, "center": True},
    {"mesh_version": "2"},
    {"vertex_size": 40},
    {"to": "mesh", "mesh_version": "7.00", "allow": "all"},
    {"pose": {"c_jd": 0.5, "LeftEyeClosed": 1}},
    {"collision": True},
]
REFUSED = [
    {"to": "fbx"},
    {"to": "glb", "mesh_version": "2.00"},
    {"to": "obj", "vertex_size": 36},
    {"mesh_version": "3.00", "vertex_size": 36},
    {"mesh_version": "8.00"},
    {"vertex_size": 38},
    {"lod": -1},
    {"lod": "first"},
    {"lod": 9},
    {"scale": 0},
    {"scale": -1},
    {"deny": "no-such-code"},
    {"to": "obj", "deny": "dropped-skin"},
]


def outcome(row):
    if row["status"] != "ok":
        return "refused"
    return [hashlib.sha256(Path(row["output"]).read_bytes()).hexdigest(), row["codes"]]


def tool_converts(path, folder, options):
    flags = []
    for name, value in options.items():
        if isinstance(value, dict):
            value = ",".join(f"{control}={weight}" for control, weight in value.items())
        flags.append("--" + name.replace("_", "-") + ("" if value is True else f"={value}"))
    run = subprocess.run(
        [TOOL, "convert", path, "-o", folder, "--json", *flags], check=False, capture_output=True
    )
    return outcome(json.loads(run.stdout)) if run.returncode == 0 else "refused"


def python_converts(path, folder, options):
    try:
        return outcome(zeromesh.convert(path, folder, **options)[0])
    except ValueError:
        return "refused"


def camel_case(options):
    return {re.sub("_(.)", lambda match: match[1].upper(), k): v for k, v in options.items()}


def test_options_mean_the_same_everywhere(tmp_path):
    path = shutil.copy(HEAD, tmp_path / "Mesh")
    cases = ACCEPTED + REFUSED
    from_javascript = javascript([["convert", path, camel_case(options)] for options in cases])
    for options, found in zip(cases, from_javascript, strict=True):
        expected = tool_converts(path, tmp_path / "tool", options)
        assert (expected == "refused") == (options in REFUSED), options
        assert python_converts(path, tmp_path / "python", options) == expected, options
        assert found == expected, options


def drawn_by_c(path, *control):
    return [float(number) for number in output_of(C / "draw", path, *control).split()]


def test_the_c_example_draws_where_three_js_does(tmp_path):
    paths = []
    for name in ["stf/worm.stf", "second-life/horn.llmesh", "roblox-scene/lighthouse.rbxm"]:
        paths.append(tmp_path / f"{len(paths)}.glb")
        output_of(TOOL, "convert", CORPUS / name, "--scene", "--turn", "30", "-o", paths[-1])
    skinned = ["RobotExpressive", "Fox", "RiggedSimple", "InfiniteSkinnedTentacle", "quad_skin"]
    paths += [path for name in skinned if (path := REAL / f"import/{name}.glb").exists()]
    for path, bounds in zip(paths, javascript([["bounds", path] for path in paths]), strict=True):
        assert np.allclose(drawn_by_c(path), bounds, atol=1e-5 * np.ptp(bounds)), path


def test_a_head_is_posed_alike_in_c_from_a_mesh_and_from_gltf(tmp_path):
    output_of(TOOL, "convert", HEAD, "-o", tmp_path / "head.glb")
    corners = zeromesh.open_scene(HEAD, pose={"JawDrop": 1}).triangles().reshape(-1, 3)
    expected = [*corners.min(axis=0), *corners.max(axis=0)]
    assert not np.allclose(drawn_by_c(HEAD), expected, atol=1e-3)
    for path in [HEAD, tmp_path / "head.glb"]:
        assert np.allclose(drawn_by_c(path, "c_JD"), expected, atol=1e-5)
