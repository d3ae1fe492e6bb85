"""The two sides that do the work: the converter beside this file, and the glTF add-on."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import bpy

PROGRAM = Path(__file__).with_name("zeromesh.exe" if os.name == "nt" else "zeromesh")


class Failure(Exception):
    """Its text is for the user."""


@dataclass
class Converted:
    outputs: list[str]
    warnings: list[str]


def convert(source: str, *flags: str) -> Converted:
    """Runs `zeromesh convert`. Unless all of the source converts, it raises a `Failure`."""
    try:
        # Blender unpacks an extension without its permissions.
        if not os.access(PROGRAM, os.X_OK):
            PROGRAM.chmod(0o755)
        run = subprocess.run(
            [str(PROGRAM), "convert", "--json", "--quiet", *flags, "--", source],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=False,
        )
    except OSError as error:
        raise Failure(f"The converter did not start: {error}") from error
    converted = Converted([], [])
    errors, skips = [], []
    for record in map(json.loads, run.stdout.splitlines()):
        name = Path(record["path"]).name
        converted.warnings += [f"{name}: {text}" for text in record.get("warnings", [])]
        if record["status"] == "error":
            errors.append(f"{name}: {record['error']['message']}")
        elif record["status"] == "skipped":
            skips.append(f"{name}: nothing to convert: {record['reason']}")
        else:
            converted.outputs.append(record["output"])
    if run.returncode != 0 or not converted.outputs:
        said = run.stderr.decode(errors="replace").strip()
        raise Failure("\n".join(errors or skips[:10]) or said or "The converter was stopped")
    return converted


def gltf(kind: str, **settings: object) -> None:
    """Runs `import_scene.gltf` or `export_scene.gltf` with the settings that this Blender has."""
    operator = getattr(bpy.ops, kind).gltf
    try:
        known = operator.get_rna_type().properties
    except KeyError as error:
        raise Failure('Enable the add-on "glTF 2.0 format" in the preferences') from error
    try:
        result = operator(**{name: value for name, value in settings.items() if name in known})
    except RuntimeError as error:
        raise Failure(f"The glTF add-on failed: {error}") from error
    if result != {"FINISHED"}:
        raise Failure("The glTF add-on gave up")


class Selection:
    """What is selected and active now, to go back to."""

    def __init__(self, context: bpy.types.Context) -> None:
        self.layer = context.view_layer
        self.selected = set(context.selected_objects)
        self.active = self.layer.objects.active
        self.mode = self.active.mode if self.active else "OBJECT"

    def restore(self) -> None:
        self.layer.update()
        for each in self.layer.objects:
            each.select_set(each in self.selected)
        self.layer.objects.active = self.active
        if self.active and self.active.mode != self.mode:
            bpy.ops.object.mode_set(mode=self.mode)
