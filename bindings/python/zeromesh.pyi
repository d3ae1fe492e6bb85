"""Reads Roblox, Second Life, STF and Freelancer meshes without copying them.

Coordinates are right-handed with Y up, and the UV origin is top left. Matrices are indexed by row
and then column, and act on column vectors.

`deny` and `allow` take codes of warnings, or "all". A denied warning fails its file, and an allowed
one is not given. A code beats "all", and an unknown one is a ValueError.
"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias, final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Buffer

__all__ = [
    "Error",
    "Facs",
    "Image",
    "Level",
    "Limits",
    "Material",
    "Mesh",
    "MorphTarget",
    "Node",
    "Primitive",
    "RobloxMesh",
    "RobloxSkin",
    "Sampler",
    "Scene",
    "Skin",
    "convert",
    "extract",
    "open",
    "open_scene",
    "parse",
    "roblox_cache",
    "scan",
]

_Path: TypeAlias = str | PathLike[str]
_Codes: TypeAlias = str | Sequence[str] | None
_Floats: TypeAlias = NDArray[np.float32]

class Error(Exception):
    """A file could not be read, or an output could not be written."""

    kind: Literal["unrecognised", "unsupported", "truncated", "invalid", "limit", "io", "denied"]
    section: str | None
    offset: int | None
    needed_bytes: int | None
    """If `max_decoded_bytes` was too low: a value to try again with."""
    codes: list[str]
    """The codes of the warnings that were denied."""

@final
class Limits:
    """Ceilings on what one asset may cost. The defaults are 256 MiB, 64 and 4."""

    def __new__(
        cls,
        *,
        max_decoded_bytes: int | None = None,
        max_depth: int | None = None,
        max_wrappers: int | None = None,
    ) -> Limits: ...

def open(
    path: _Path,
    *,
    mmap: bool = False,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> RobloxMesh | Scene:
    """Reads and validates a file. With `mmap`, it must not change while any result lives."""

def parse(
    buffer: Buffer, *, limits: Limits | None = None, deny: _Codes = None, allow: _Codes = None
) -> RobloxMesh | Scene:
    """Like `open`, without copying the buffer. It must not be changed while any result lives."""

def open_scene(
    path: _Path,
    *,
    assets: _Path | Sequence[_Path] | None = None,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> Scene:
    """Reads any format: also glTF, OBJ, and a Roblox model or place, which is drawn whole.

    What a Roblox model names is looked for in the folders and archives of `assets`.
    """

def scan(
    paths: _Path | Sequence[_Path],
    *,
    only: str | Sequence[str] | None = None,
    unique: bool = False,
    jobs: int | None = None,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> list[dict[str, Any]]:
    """Parses and validates files, folders and archives, as `zeromesh scan --json` does."""

def convert(
    paths: _Path | Sequence[_Path],
    output: _Path,
    *,
    to: Literal["glb", "gltf", "obj", "mesh"] | None = None,
    lod: int | Literal["last"] | None = None,
    mesh_version: str | None = None,
    vertex_size: Literal[36, 40] | None = None,
    pose: dict[str, float] | None = None,
    collision: bool = False,
    scale: float = 1.0,
    turn: float = 0.0,
    center: bool = False,
    scene: bool = False,
    assets: _Path | Sequence[_Path] | None = None,
    texture: _Path | None = None,
    from_: Literal["gltf", "obj"] | Sequence[Literal["gltf", "obj"]] | None = None,
    only: str | Sequence[str] | None = None,
    unique: bool = False,
    base: _Path | None = None,
    resume: bool = False,
    jobs: int | None = None,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> list[dict[str, Any]]:
    """Converts one file to the format of `output`'s extension, and raises if it fails.

    With `to`, or if `output` has no extension, converts files, folders and archives into the
    folder `output` instead, and reports failures in the result. The rows are those of
    `zeromesh convert --json`, and each keyword means what the flag of its name does.
    """

def roblox_cache() -> list[Path]:
    """The stores of the Roblox clients that are installed; if none is, raises and says where."""

def extract(
    paths: _Path | Sequence[_Path],
    output: _Path,
    *,
    only: str | Sequence[str] | None = None,
    unique: bool = False,
    base: _Path | None = None,
    resume: bool = False,
    jobs: int | None = None,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> list[dict[str, Any]]:
    """Writes each mesh's own bytes, unwrapped, into a folder. The rows are those of `convert`."""

@final
class RobloxMesh:
    """A validated Roblox mesh. Its views are read-only, unaligned, and keep its bytes alive."""

    @property
    def format(self) -> Literal["roblox"]: ...
    @property
    def version(self) -> str: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def codes(self) -> list[str]:
        """The code of each warning, such as `repaired-positions`."""
    @property
    def bounds(self) -> tuple[list[float], list[float]] | None:
        """The lowest and the highest corner of level 0."""
    @property
    def positions(self) -> _Floats:
        """A view of n x 3."""
    @property
    def normals(self) -> _Floats:
        """A view of n x 3."""
    @property
    def uvs(self) -> _Floats:
        """A view of n x 2."""
    @property
    def colors(self) -> NDArray[np.uint8] | None:
        """A view of n x 4, if the file has colours."""
    @property
    def tangents(self) -> _Floats | None:
        """A decoded copy of n x 4, with zeros where a vertex has none."""
    @property
    def faces(self) -> NDArray[np.uint32]:
        """A view of m x 3, with the faces of ALL levels. To draw, take `levels[0]`."""
    @property
    def levels(self) -> list[NDArray[np.uint32]]:
        """A view of each level's faces, finest first."""
    @property
    def skin(self) -> RobloxSkin | None: ...
    @property
    def facs(self) -> Facs | None: ...
    def to_scene(self) -> Scene:
        """Copies and repairs the mesh, under the `deny` and `allow` that it was opened with."""

@final
class RobloxSkin:
    """A skeleton and each vertex's influences."""

    @property
    def names(self) -> list[str]: ...
    @property
    def parents(self) -> list[int | None]: ...
    @property
    def bind_matrices(self) -> _Floats:
        """b x 4 x 4: each bone's rest frame in mesh space."""
    @property
    def joints(self) -> NDArray[np.uint16]:
        """n x 4 bones."""
    @property
    def weights(self) -> _Floats:
        """n x 4."""

@final
class Facs:
    """Facial poses. Weights are keyed by short or full name; an unknown one is a KeyError."""

    @property
    def controls(self) -> list[str]: ...
    @property
    def bones(self) -> list[str]: ...
    def evaluate(self, weights: dict[str, float]) -> tuple[_Floats, _Floats]:
        """The translation, and the rotation in degrees, of each face bone."""
    def pose(self, weights: dict[str, float]) -> tuple[_Floats, _Floats]:
        """The posed position and normal of each vertex."""

@final
class Scene:
    """A file of any format. Its parts refer to each other by position in these lists."""

    @property
    def format(self) -> str: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def codes(self) -> list[str]:
        """The code of each warning, such as `repaired-positions`."""
    @property
    def copyright(self) -> str: ...
    @property
    def missing(self) -> list[str]:
        """Each id or address that a Roblox model names, and that was not found."""
    @property
    def meshes(self) -> list[Mesh]: ...
    @property
    def nodes(self) -> list[Node]: ...
    @property
    def skins(self) -> list[Skin]: ...
    @property
    def materials(self) -> list[Material]: ...
    @property
    def images(self) -> list[Image]: ...

@final
class Mesh:
    """A mesh in one or more levels of detail, finest first."""

    @property
    def name(self) -> str: ...
    @property
    def levels(self) -> list[Level]: ...

@final
class Level:
    """One level of detail. Each array has a row for each vertex."""

    @property
    def positions(self) -> _Floats: ...
    @property
    def normals(self) -> _Floats: ...
    @property
    def tangents(self) -> _Floats | None: ...
    @property
    def uv_sets(self) -> list[_Floats]: ...
    @property
    def colors(self) -> _Floats | None: ...
    @property
    def joints(self) -> NDArray[np.uint16] | None: ...
    @property
    def weights(self) -> _Floats | None: ...
    @property
    def all_influences(self) -> list[tuple[NDArray[np.uint16], _Floats]]:
        """Empty unless a vertex has more than four joints. Then all, in sets of four."""
    @property
    def morph_targets(self) -> list[MorphTarget]: ...
    @property
    def primitives(self) -> list[Primitive]: ...

@final
class Primitive:
    """One draw call."""

    @property
    def topology(self) -> Literal["triangles", "lines", "points"]: ...
    @property
    def indices(self) -> NDArray[np.uint32]:
        """A row for each triangle, line or point."""
    @property
    def slot(self) -> int:
        """A position in `Node.materials`, or past its end for no material."""

@final
class MorphTarget:
    """Offsets for the vertices that a shape moves."""

    @property
    def name(self) -> str: ...
    @property
    def vertices(self) -> NDArray[np.uint32]: ...
    @property
    def positions(self) -> _Floats: ...
    @property
    def normals(self) -> _Floats: ...

@final
class Node:
    """An object or a bone."""

    @property
    def name(self) -> str: ...
    @property
    def parent(self) -> int | None: ...
    @property
    def world_matrix(self) -> _Floats: ...
    @property
    def mesh(self) -> int | None: ...
    @property
    def skin(self) -> int | None: ...
    @property
    def materials(self) -> list[int | None]: ...
    @property
    def morph_weights(self) -> list[float]: ...

@final
class Skin:
    """A skeleton."""

    @property
    def joints(self) -> list[int]:
        """The node of each joint."""
    @property
    def inverse_bind_matrices(self) -> _Floats: ...

@final
class Material:
    """A surface in glTF's metallic-roughness model. Its factors are linear."""

    @property
    def name(self) -> str: ...
    @property
    def color(self) -> list[float]: ...
    @property
    def image(self) -> int | None: ...
    @property
    def metallic(self) -> float: ...
    @property
    def roughness(self) -> float: ...
    @property
    def metallic_roughness_image(self) -> int | None:
        """Roughness in green and metalness in blue."""
    @property
    def normal_image(self) -> int | None: ...
    @property
    def emission(self) -> list[float]: ...
    @property
    def emission_image(self) -> int | None: ...
    @property
    def double_sided(self) -> bool: ...
    @property
    def alpha_mode(self) -> Literal["opaque", "mask", "blend"]: ...
    @property
    def alpha_cutoff(self) -> float: ...
    @property
    def normal_scale(self) -> float: ...
    @property
    def occlusion_image(self) -> int | None: ...
    @property
    def occlusion_strength(self) -> float: ...
    @property
    def samplers(self) -> dict[str, Sampler]:
        """For each image that it has, by the name of that property."""

@final
class Sampler:
    """How a material reads one of its images. A filter that is None is left to the renderer."""

    @property
    def uv_set(self) -> int: ...
    @property
    def wrap(self) -> list[Literal["repeat", "mirror", "clamp"]]: ...
    @property
    def mag_filter(self) -> Literal["nearest", "linear"] | None: ...
    @property
    def min_filter(self) -> Literal["nearest", "linear"] | None: ...
    @property
    def mipmap_filter(self) -> Literal["nearest", "linear"] | None: ...

@final
class Image:
    """A decoded texture."""

    @property
    def name(self) -> str: ...
    @property
    def pixels(self) -> NDArray[np.uint8]:
        """height x width x 4, from the top."""
