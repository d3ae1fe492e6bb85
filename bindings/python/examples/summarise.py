"""Prints the size of each mesh in the given files: python summarise.py FILE..."""

import sys

import zeromesh


def summarise(path: str) -> str:
    asset = zeromesh.open(path)
    if isinstance(asset, zeromesh.RobloxMesh):
        corners = asset.positions[asset.levels[0]]  # triangles x 3 corners x 3 axes
        return f"{len(corners)} triangles, {len(asset.levels)} levels"
    finest = [mesh.levels[0] for mesh in asset.meshes]
    return f"{sum(len(level.positions) for level in finest)} vertices in {len(finest)} meshes"


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        try:
            print(f"{argument}: {summarise(argument)}")
        except zeromesh.Error as error:
            sys.exit(f"{argument}: {error.kind}: {error}")
