import { Bone, Group, LineSegments, Matrix4, Mesh, Object3D, Points, Skeleton, SkinnedMesh } from "three";
import type { Scene } from "../types.js";
import { type Part, Parts } from "./parts.js";

function drawn({ topology, geometry, material }: Part, isSkinned: boolean): Mesh | LineSegments | Points {
  if (topology === "triangles") return isSkinned ? new SkinnedMesh(geometry, material) : new Mesh(geometry, material);
  return topology === "lines" ? new LineSegments(geometry, material) : new Points(geometry, material);
}

/** The whole, and the object of each node. */
export function hierarchy(data: Scene): { scene: Group; objects: Object3D[] } {
  const parts = new Parts(data);
  const joints = new Set(data.skins.flatMap((skin) => skin.joints));
  const skinned: [SkinnedMesh, number][] = [];
  const objects = data.nodes.map(({ name, mesh, skin, materials, morphWeights }, node) => {
    const drawables = (mesh === null ? [] : parts.of(mesh, materials)).map((part) => drawn(part, skin !== null));
    for (const object of drawables) {
      if (morphWeights.length > 0) object.morphTargetInfluences = [...morphWeights];
      if (object instanceof SkinnedMesh && skin !== null) skinned.push([object, skin]);
    }
    const object = joints.has(node) ? new Bone() : drawables.length === 1 ? drawables.pop()! : new Object3D();
    if (drawables.length > 0) object.add(...drawables);
    object.name = name;
    object.position.fromArray(data.transforms, 10 * node);
    object.quaternion.fromArray(data.transforms, 10 * node + 3);
    object.scale.fromArray(data.transforms, 10 * node + 7);
    return object;
  });
  const scene = new Group();
  data.nodes.forEach(({ parent }, node) => (objects[parent ?? -1] ?? scene).add(objects[node]!));
  const skeletons = data.skins.map(({ joints, inverseBindMatrices }) => new Skeleton(
    joints.map((joint) => objects[joint] as Bone),
    joints.map((_, joint) => new Matrix4().fromArray(inverseBindMatrices, 16 * joint)),
  ));
  for (const [mesh, skin] of skinned) mesh.bind(skeletons[skin]!, new Matrix4());
  // Until then the bounds of a skinned mesh would be wrong.
  if (skinned.length > 0) scene.updateMatrixWorld();
  return { scene, objects };
}
