"""Reads Roblox, Second Life, STF and Freelancer meshes without copying them.

Coordinates are right-handed with Y up, and the UV origin is top left. Matrices are indexed by row
and then column, and act on column vectors.

`deny` and `allow` take codes of warnings, or "all". A denied warning fails its file, and an allowed
one is not given. A code beats "all", and an unknown one is a ValueError.

Every mesh, scene, part of a scene and error can be pickled.
"""

from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias, final

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import Buffer

__all__ = [
    "Corrective",
    "Error",
    "Facs",
    "Image",
    "Level",
    "Limits",
    "Material",
    "Mesh",
    "MorphTarget",
    "Node",
    "NotFoundError",
    "Pose",
    "Primitive",
    "RobloxMesh",
    "RobloxSkin",
    "Sampler",
    "Scene",
    "Skin",
    "Transform",
    "__version__",
    "convert",
    "extract",
    "open",
    "open_scene",
    "parse",
    "roblox_cache",
    "scan",
    "walk",
    "write",
]

__version__: str

_Path: TypeAlias = str | PathLike[str]
_Paths: TypeAlias = _Path | Iterable[_Path]
_Codes: TypeAlias = str | Iterable[str] | None
_Lod: TypeAlias = int | Literal["last"] | None
_Import: TypeAlias = Literal["gltf", "glb", "obj"]
_Detail: TypeAlias = Literal["hash", "geometry", "quality", "references"]
_Unique: TypeAlias = bool | Literal["bytes", "geometry"] | None
_Floats: TypeAlias = NDArray[np.float32]

class Error(Exception):
    """A file could not be read, or an output could not be written."""

    path: str | None
    """The file concerned, unless it came from a buffer."""
    kind: Literal["unrecognised", "unsupported", "truncated", "invalid", "limit", "io", "denied"]
    section: str | None
    offset: int | None
    needed_bytes: int | None
    """If `max_decoded_bytes` was too low: a value to try again with."""
    codes: list[str]
    """The codes of the warnings that were denied."""

class NotFoundError(Error, FileNotFoundError):
    """A file, or a member of an archive, does not exist."""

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
    def __getnewargs_ex__(self) -> tuple[tuple[()], dict[str, int]]: ...

def open(
    path: _Path,
    *,
    mmap: bool = False,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> RobloxMesh | Scene:
    """Reads and validates a file, or a member as `archive!member`.

    With `mmap`, the file must not change while any result lives.
    """

def parse(
    buffer: Buffer, *, limits: Limits | None = None, deny: _Codes = None, allow: _Codes = None
) -> RobloxMesh | Scene:
    """Like `open`, without copying the buffer. It must not be changed while any result lives."""

def open_scene(
    path: _Path,
    *,
    assets: _Paths | None = None,
    lod: _Lod = None,
    pose: dict[str, float] | None = None,
    collision: bool = False,
    scale: float = 1.0,
    turn: float = 0.0,
    center: bool = False,
    texture: _Path | None = None,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> Scene:
    """Reads any format: also glTF, OBJ, and a Roblox model or place, which is drawn whole.

    What a Roblox model names is looked for in the folders and archives of `assets`.
    """

def walk(
    paths: _Paths,
    *,
    scene: bool = False,
    assets: _Paths | None = None,
    from_: _Import | Iterable[_Import] | None = None,
    only: str | Iterable[str] | None = None,
    unique: _Unique = None,
    skipped: bool = False,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> Iterator[tuple[str, RobloxMesh | Scene | Error]]:
    """Yields each mesh in files, folders and archives with its path, in the order of `scan`.

    It reads one file at a time. One that fails gives its error, which is not raised. Files that
    hold no mesh or are filtered out are passed over, unless `skipped` is set, they were named, or
    they have a warning, as an archive does that cannot be opened.
    """

def write(
    path: _Path,
    positions: ArrayLike,
    faces: ArrayLike,
    *,
    normals: ArrayLike | None = None,
    uvs: ArrayLike | None = None,
    colors: ArrayLike | None = None,
    mesh_version: str | float | None = None,
    vertex_size: Literal[36, 40] | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> dict[str, Any]:
    """Writes m x 3 counter-clockwise `faces` over n x 3 `positions`, in the extension's format.

    `normals` are n x 3, and are worked out if not given. `uvs` are n x 2. `colors` are n x 3 or
    n x 4: integers are sRGB from 0 to 255, and floats are linear from 0 to 1. The result has the
    keys `output`, `warnings` and `codes`, which say what was repaired or dropped.
    """

def scan(
    paths: _Paths,
    *,
    deep: bool = False,
    with_: _Detail | Iterable[_Detail] | None = None,
    from_: _Import | Iterable[_Import] | None = None,
    only: str | Iterable[str] | None = None,
    unique: _Unique = None,
    base: _Path | None = None,
    jobs: int | None = None,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> list[dict[str, Any]]:
    """Parses and validates files, folders and archives, as `zeromesh scan --json` does."""

def convert(
    paths: _Paths,
    output: _Path,
    *,
    to: Literal["glb", "gltf", "obj", "mesh"] | None = None,
    lod: _Lod = None,
    mesh_version: str | float | None = None,
    vertex_size: Literal[36, 40] | None = None,
    pose: dict[str, float] | None = None,
    collision: bool = False,
    scale: float = 1.0,
    turn: float = 0.0,
    center: bool = False,
    scene: bool = False,
    assets: _Paths | None = None,
    texture: _Path | None = None,
    from_: _Import | Iterable[_Import] | None = None,
    only: str | Iterable[str] | None = None,
    unique: _Unique = None,
    base: _Path | None = None,
    resume: bool = False,
    jobs: int | None = None,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> list[dict[str, Any]]:
    """Converts one file to the format of `output`'s extension, and raises if it fails.

    Any other `output` is a folder for files, folders and archives, whose failures are in the
    result. The rows are those of `zeromesh convert --json`. `output` and each keyword mean what
    they do to the tool, and what it calls wrong usage is a ValueError.
    """

def roblox_cache() -> list[Path]:
    """The stores of the Roblox clients that are installed; if none is, raises and says where."""

def extract(
    paths: _Paths,
    output: _Path,
    *,
    from_: _Import | Iterable[_Import] | None = None,
    only: str | Iterable[str] | None = None,
    unique: _Unique = None,
    base: _Path | None = None,
    resume: bool = False,
    jobs: int | None = None,
    limits: Limits | None = None,
    deny: _Codes = None,
    allow: _Codes = None,
) -> list[dict[str, Any]]:
    """Writes each mesh's own bytes, unwrapped, to a folder or a file, as `convert` does."""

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
    def to_scene(
        self,
        *,
        lod: _Lod = None,
        pose: dict[str, float] | None = None,
        scale: float = 1.0,
        turn: float = 0.0,
        center: bool = False,
        texture: _Path | None = None,
    ) -> Scene:
        """Copies and repairs the mesh, under the `deny` and `allow` that it was opened with."""
    def geometry_hash(self) -> str | None:
        """The `geometry` of a scan: equal for equal shapes, and None without triangles."""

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
    @property
    def poses(self) -> list[Pose]: ...
    @property
    def correctives(self) -> list[Corrective]: ...
    @property
    def front(self) -> list[float]:
        """The direction that models of this kind face."""
    def triangles(self) -> _Floats:
        """t x 3 corners x 3 axes: the first level of everything, placed, skinned and morphed."""
    def geometry_hash(self) -> str | None:
        """The `geometry` of a scan: equal for equal shapes, and None without triangles."""
    def world_matrices(self, pose: dict[str, float] | None = None) -> _Floats:
        """nodes x 4 x 4, with these weights of FACS controls. An unknown one is a KeyError."""

@final
class Transform:
    """A scale, then a rotation, then a translation."""

    @property
    def translation(self) -> list[float]: ...
    @property
    def rotation(self) -> list[float]:
        """A unit quaternion: x, y, z, w."""
    @property
    def scale(self) -> list[float]: ...

@final
class Pose:
    """A FACS control at full weight."""

    @property
    def name(self) -> str: ...
    @property
    def short_name(self) -> str: ...
    @property
    def transforms(self) -> dict[int, Transform]:
        """The transform that each node which moves takes."""

@final
class Corrective:
    """What is added to a face while two or three controls are set at once."""

    @property
    def controls(self) -> list[int]:
        """Positions in `Scene.poses`. Its weight is the product of theirs."""
    @property
    def transforms(self) -> dict[int, Transform]: ...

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
    def transform(self) -> Transform:
        """Within its parent."""
    @property
    def world_matrix(self) -> _Floats:
        """A skinned mesh follows its joints instead."""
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
    def root(self) -> int:
        """The node above all joints."""
    @property
    def joints(self) -> list[int]:
        """The node of each joint."""
    @property
    def parents(self) -> list[int | None]:
        """For each joint, the one above it, as a position in `joints`."""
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
    def unlit(self) -> bool: ...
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
