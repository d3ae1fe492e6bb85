"""File > Export."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy_extras.io_utils import ExportHelper

from .tools import Failure, Selection, convert, gltf

VERSIONS = {
    "1.00": "Text, at twice the size",
    "1.01": "Text",
    "2.00": "Binary",
    "3.00": "With levels of detail",
    "3.01": "With levels of detail",
    "4.00": "With bones",
    "4.01": "With bones",
    "5.00": "With bones and FACS controls",
    "6.00": "In chunks, with bones and FACS controls",
    "7.00": "Compressed, with bones and FACS controls",
}
ADVICE = {
    "rounded-positions": "Turn on Center",
    "too-many-triangles": "A Decimate modifier lowers the count",
}


def gather(context: bpy.types.Context) -> set[bpy.types.Object]:
    """The selection, with all that is below it and the armatures that move it."""
    chosen = set(context.selected_objects)
    chosen |= {child for each in chosen if each.type != "MESH" for child in each.children_recursive}
    if all(each.type in {"ARMATURE", "EMPTY", "LIGHT", "CAMERA"} for each in chosen):
        raise Failure("Select the meshes to export")
    return chosen | {each.find_armature() for each in chosen} - {None}


class Export(bpy.types.Operator, ExportHelper):
    """Export the selection as one Roblox mesh"""

    bl_idname = "export_scene.zeromesh"
    bl_label = "Export Roblox Mesh"
    bl_options: ClassVar[set[str]] = {"PRESET"}
    filename_ext = ".mesh"

    # Blender takes calls for annotations, which a type checker does not.
    if not TYPE_CHECKING:
        filter_glob: StringProperty(default="*.mesh", options={"HIDDEN"})
        version: EnumProperty(
            name="Version",
            items=[
                ("AUTO", "Automatic", "4.01, or 5.00 for a head"),
                *((version, version, text) for version, text in VERSIONS.items()),
            ],
        )
        scale: FloatProperty(name="Scale", default=1, min=1e-6)
        turn: FloatProperty(name="Turn", description="Degrees about the vertical, anticlockwise")
        center: BoolProperty(name="Center", description="Move the middle to the origin")

    def save(self, context: bpy.types.Context, between: Path) -> list[str]:
        """Returns the warnings."""
        chosen = gather(context)
        # The add-on takes a collection whole, whatever is hidden or cannot be selected.
        collection = bpy.data.collections.new("zeromesh")
        try:
            context.scene.collection.children.link(collection)
            for each in chosen:
                collection.objects.link(each)
            gltf(
                "export_scene",
                filepath=str(between),
                export_format="GLB",
                collection=collection.name,
                export_apply=True,
                export_extras=True,
                export_image_format="NONE",
                export_vertex_color="ACTIVE",
                export_anim_single_armature=False,
            )
        finally:
            bpy.data.collections.remove(collection)
        converted = convert(
            str(between),
            f"--output={Path(bpy.path.abspath(self.filepath)).absolute()}",
            f"--scale={self.scale:.7g}",
            f"--turn={self.turn:.7g}",
            "--to=mesh",
            *["--center"] * self.center,
            *[f"--mesh-version={self.version}"] * (self.version != "AUTO"),
            advice=ADVICE,
            shown_as="Selection",
        )
        return converted.warnings

    def execute(self, context: bpy.types.Context) -> set[str]:
        selection = Selection(context)
        try:
            with tempfile.TemporaryDirectory() as folder:
                warnings = self.save(context, Path(folder, "selection.glb"))
        except Failure as failure:
            self.report({"ERROR"}, str(failure))
            return {"CANCELLED"}
        finally:
            selection.restore()
        for warning in warnings:
            self.report({"WARNING"}, warning)
        return {"FINISHED"}
