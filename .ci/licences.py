"""Prints the licences of the crates that this folder's needs: licences.py TARGET [FLAG...]."""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

NAMES = ("licen", "copying", "notice", "unlicense")


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked", *sys.argv[2:]], text=True)


def main(target: str) -> None:
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", f"--target={target}")
    used = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    metadata = cargo("metadata", "--format-version=1", f"--filter-platform={target}")
    users: defaultdict[str, list[str]] = defaultdict(list)
    for package in json.loads(metadata)["packages"]:
        name = f"{package['name']} v{package['version']}"
        if name not in used or package["source"] is None:
            continue
        print(f"{name}: {package['license']}")
        folder = Path(package["manifest_path"]).parent
        for path in sorted([*folder.glob("*"), *folder.glob("*/*")]):
            if path.is_file() and path.name.lower().startswith(NAMES):
                users[path.read_text("utf-8", "replace").strip()].append(name)
    print("Rust's standard library: MIT OR Apache-2.0")
    for text, names in users.items():
        print(f"\n{'=' * 79}\n{', '.join(dict.fromkeys(names))}\n\n{text}")


if __name__ == "__main__":
    main(sys.argv[1])
