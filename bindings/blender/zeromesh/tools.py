"""The two sides that do the work: the converter beside this file, and the glTF add-on."""

import json
import os
import subprocess
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy

PROGRAM = Path(__file__).with_name("zeromesh.exe" if os.name == "nt" else "zeromesh")
# A report in Blender is one line, so a long list of ids is cut short.
LONGEST_REPORT = 300


class Failure(Exception):
    """Its text is for the user."""


@dataclass
class Converted:
    outputs: list[str]
    warnings: list[str]


def warnings_of(record: dict[str, Any], advice: dict[str, str]) -> list[str]:
    """The warnings of one row of the converter's report, each with the advice for its code."""
    texts = []
    for text, code in zip(record.get("warnings", []), record.get("codes", []), strict=True):
        short = textwrap.shorten(text, LONGEST_REPORT, placeholder=" and more")
        texts.append(f"{short}. {advice[code]}" if code in advice else short)
    return texts


def error_of(record: dict[str, Any]) -> str:
    message: str = record["error"]["message"]
    if "needed_bytes" in record["error"]:
        return f"{message}. The command-line tool can convert it, with --max-decoded-bytes"
    return message


def convert(source: str, *flags: str, advice: dict[str, str], shown_as: str = "") -> Converted:
    """Runs `zeromesh convert`. Unless all of the source converts, it raises a `Failure`.

    Messages name each file, or say `shown_as` where the user does not know the file.
    """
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
        name = shown_as or Path(record["path"]).name
        converted.warnings += [f"{name}: {text}" for text in warnings_of(record, advice)]
        if record["status"] == "error":
            errors.append(f"{name}: {error_of(record)}")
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
