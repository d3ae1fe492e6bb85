"""File > Import and File > Export, by way of the converter and Blender's glTF add-on."""

import bpy

from .exporting import Export
from .importing import Drop, Import

CLASSES = (Import, Export, Drop)


def draw_import(menu: bpy.types.Menu, _: bpy.types.Context) -> None:
    menu.layout.operator(Import.bl_idname, text="Roblox and other game meshes (.mesh, .rbxm, ...)")


def draw_export(menu: bpy.types.Menu, _: bpy.types.Context) -> None:
    menu.layout.operator(Export.bl_idname, text="Roblox mesh (.mesh)")


def register() -> None:
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.TOPBAR_MT_file_import.append(draw_import)
    bpy.types.TOPBAR_MT_file_export.append(draw_export)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_export.remove(draw_export)
    bpy.types.TOPBAR_MT_file_import.remove(draw_import)
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
