// Answers the questions of tests/agreement/test_agreement.py, which come as JSON on standard input.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { Box3 } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { convert, read, report, ZeromeshError } from "../dist/index.js";

function level({ positions, primitives, uvSets, joints, allInfluences }) {
  const indices = primitives.reduce((sum, primitive) => sum + primitive.indices.length, 0);
  return [positions.length / 3, indices, uvSets.length, Math.max(allInfluences.length, Number(joints.length > 0))];
}

const verbs = {
  async read(bytes) {
    const scene = await read(bytes);
    const part = (all, start, count) => [...all.subarray(start, start + count)];
    return {
      codes: scene.codes,
      missing: scene.missing.length,
      materials: scene.materials.length,
      meshes: scene.meshes.map((mesh) => mesh.levels.map(level)),
      nodes: scene.nodes.map(({ parent }, node) => [
        parent, part(scene.transforms, 10 * node, 3), part(scene.transforms, 10 * node + 3, 4), part(scene.worldMatrices, 16 * node + 12, 3),
      ]),
      controls: scene.controls.map((control) => control.shortName),
    };
  },

  async convert(bytes, options) {
    const converted = await convert(bytes, { ...options, name: "Mesh" }).catch(() => null);
    return converted ? [createHash("sha256").update(converted.bytes).digest("hex"), converted.codes] : "refused";
  },

  async details(bytes) {
    const { hash, geometry, quality, references } = await report(bytes, { with: ["hash", "geometry", "quality", "references"] });
    return [hash, geometry, quality && Object.values(quality), references];
  },

  /** Where three.js draws a GLB, with its own loader. Node has no decoder for the images. */
  async bounds(bytes) {
    const loader = new GLTFLoader().register(() => ({ name: "untextured", loadTexture: async () => null }));
    const { scene } = await loader.parseAsync(new Uint8Array(bytes).buffer, "");
    scene.updateMatrixWorld(true);
    const { min, max } = new Box3().setFromObject(scene, true);
    return [...min, ...max];
  },
};

const answers = [];
for (const [verb, path, options] of JSON.parse(readFileSync(0, "utf8"))) {
  answers.push(await verbs[verb](readFileSync(path), options).catch((error) => {
    if (error instanceof ZeromeshError) return [error.kind, error.offset];
    throw error;
  }));
}
console.log(JSON.stringify(answers));
