import math
import struct
from pathlib import Path

import pytest

import zeromesh

CORPUS = Path(__file__).parents[3] / "corpus"
GEM = (CORPUS / "roblox/gem-2.00.mesh").read_bytes()
# The first number of the first vertex is not a number, and three bytes follow the mesh.
ODD = GEM[:25] + struct.pack("<f", math.nan) + GEM[29:] + b"abc"


def test_each_warning_has_a_code():
    mesh = zeromesh.parse(ODD)
    assert mesh.codes == ["trailing-bytes"] and "3 bytes" in mesh.warnings[0]
    scene = mesh.to_scene()
    assert "repaired-positions" in scene.codes and len(scene.codes) == len(scene.warnings)


def test_the_rules_of_a_mesh_hold_for_its_scene():
    mesh = zeromesh.parse(ODD, deny="repaired-positions", allow=["trailing-bytes"])
    assert mesh.warnings == []
    with pytest.raises(zeromesh.Error) as raised:
        mesh.to_scene()
    assert (raised.value.kind, raised.value.codes) == ("denied", ["repaired-positions"])
    with pytest.raises(ValueError, match="no-such-code"):
        zeromesh.parse(ODD, allow="no-such-code")


def test_a_denied_file_fails_and_has_no_output(tmp_path):
    odd = tmp_path / "odd.mesh"
    odd.write_bytes(ODD)
    for call in [zeromesh.open, zeromesh.open_scene]:
        with pytest.raises(zeromesh.Error, match="trailing-bytes"):
            call(odd, deny="all")
        assert call(odd, allow="all").codes == []
    rows = [
        *zeromesh.scan(odd, deny="all"),
        *zeromesh.convert(odd, tmp_path / "converted", deny="repaired-positions"),
    ]
    assert [row["error"]["kind"] for row in rows] == ["denied"] * 2
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [odd]
    [row] = zeromesh.convert(odd, tmp_path / "odd.glb", allow="trailing-bytes")
    assert "repaired-positions" in row["codes"] and "trailing-bytes" not in row["codes"]


def test_a_refusal_advises_a_limit_that_works():
    head = CORPUS / "roblox/head-7.00.mesh"
    with pytest.raises(zeromesh.Error) as raised:
        zeromesh.open(head, limits=zeromesh.Limits(max_decoded_bytes=100))
    assert raised.value.needed_bytes > 100
    advised = int(str(raised.value).split("max_decoded_bytes=")[1].rstrip(")"))
    assert zeromesh.open(head, limits=zeromesh.Limits(max_decoded_bytes=advised)).codes == []
