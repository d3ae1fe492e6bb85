"""File > Import, and dropped files."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import bpy
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, IntProperty, StringProperty
from bpy_extras.io_utils import ImportHelper, poll_file_object_drop

from .tools import Failure, Selection, convert, gltf

PATTERNS = (
    "*.mesh;*.rbxm;*.rbxmx;*.rbxl;*.rbxlx;*.llmesh;*.slm;*.stf;*.dfm;*.csgmdl;*.solidmesh;*.csgphs"
)
ADVICE = {"missing-asset": "Set Assets to the folder or archive that holds them"}
# What the glTF add-on makes.
KINDS = [
    "objects",
    "meshes",
    "armatures",
    "actions",
    "materials",
    "images",
    "node_groups",
    "collections",
]


def everything() -> set[bpy.types.ID]:
    return {block for kind in KINDS for block in getattr(bpy.data, kind)}


def rest(armature: bpy.types.Object) -> None:
    """The add-on leaves a head playing its first control. All of them stay in its NLA tracks."""
    armature.animation_data.action = None
    for bone in armature.pose.bones:
        bone.matrix_basis.identity()


class Import(bpy.types.Operator, ImportHelper):
    """Import Roblox meshes, unions, models and places, and Second Life, STF and Freelancer meshes"""

    bl_idname = "import_scene.zeromesh"
    bl_label = "Import Meshes"
    bl_options: ClassVar[set[str]] = {"REGISTER", "UNDO"}

    # Blender takes calls for annotations, which a type checker does not.
    if not TYPE_CHECKING:
        filter_glob: StringProperty(default=PATTERNS, options={"HIDDEN"})
        directory: StringProperty(subtype="DIR_PATH", options={"HIDDEN", "SKIP_SAVE"})
        files: CollectionProperty(
            type=bpy.types.OperatorFileListElement, options={"HIDDEN", "SKIP_SAVE"}
        )
        assets: StringProperty(
            name="Assets",
            description="The folder or archive with the meshes and images that Roblox models "
            "name. If empty, the folder 'assets' beside the model",
        )
        scale: FloatProperty(name="Scale", default=1, min=1e-6)
        lod: IntProperty(name="Level of Detail", description="0 is the finest", min=0)
        collision: BoolProperty(name="Physics Shape", description="Of a Second Life asset")

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        return set(self.invoke_popup(context))

    def flags(self, source: Path) -> list[str]:
        flags = ["--scene", "--from=gltf,obj", f"--scale={self.scale:.7g}", f"--lod={self.lod}"]
        beside = source.with_name("assets")
        if self.assets:
            flags.append(f"--assets={bpy.path.abspath(self.assets)}")
        elif beside.is_dir() and source.suffix.lower().startswith(".rbx"):
            flags.append(f"--assets={beside}")
        return flags + ["--collision"] * self.collision

    def load(self, context: bpy.types.Context, folder: str) -> list[str]:
        """Converts all files before the scene is touched. Returns the warnings."""
        chosen = Path(bpy.path.abspath(self.filepath))
        directory = Path(bpy.path.abspath(self.directory)) if self.directory else chosen.parent
        sources = [directory / each.name for each in self.files if each.name] or [chosen]
        results = [
            convert(
                str(source.absolute()),
                f"--output={folder}/{number}/",
                *self.flags(source),
                advice=ADVICE,
            )
            for number, source in enumerate(sources)
        ]
        before = set(bpy.data.objects)
        for output in (output for result in results for output in result.outputs):
            gltf("import_scene", filepath=output, disable_bone_shape=True, import_pack_images=True)
        for new in set(context.view_layer.objects) - before:
            new.select_set(True)
            if new.type == "ARMATURE" and new.animation_data:
                rest(new)
        return [warning for result in results for warning in result.warnings]

    def execute(self, context: bpy.types.Context) -> set[str]:
        before, selection = everything(), Selection(context)
        try:
            with tempfile.TemporaryDirectory() as folder:
                warnings = self.load(context, folder)
        except Failure as failure:
            bpy.data.batch_remove(everything() - before)
            selection.restore()
            self.report({"ERROR"}, str(failure))
            return {"CANCELLED"}
        for warning in warnings:
            self.report({"WARNING"}, warning)
        return {"FINISHED"}


class Drop(bpy.types.FileHandler):
    bl_idname = "IO_FH_zeromesh"
    bl_label = "Roblox and other game meshes"
    bl_import_operator = Import.bl_idname
    bl_file_extensions = PATTERNS.replace("*", "")

    @classmethod
    def poll_drop(cls, context: bpy.types.Context) -> bool:
        return bool(poll_file_object_drop(context))
