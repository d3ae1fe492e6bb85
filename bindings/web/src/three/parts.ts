// The geometries, materials and textures of one scene, each made once.
import * as THREE from "three";
import type { Level, Material, Primitive, Scene, Texture } from "../types.js";

/** What one object draws. */
export interface Part {
  topology: Primitive["topology"];
  geometry: THREE.BufferGeometry;
  material: THREE.Material | THREE.Material[];
}

interface Shape extends Omit<Part, "material"> {
  slots: number[];
}

const TOPOLOGIES = ["triangles", "lines", "points"] as const;
const UV_NAMES = ["uv", "uv1", "uv2", "uv3"];
const WRAPS = { repeat: THREE.RepeatWrapping, mirror: THREE.MirroredRepeatWrapping, clamp: THREE.ClampToEdgeWrapping };
const FILTERS = {
  nearest: { none: THREE.NearestFilter, nearest: THREE.NearestMipmapNearestFilter, linear: THREE.NearestMipmapLinearFilter },
  linear: { none: THREE.LinearFilter, nearest: THREE.LinearMipmapNearestFilter, linear: THREE.LinearMipmapLinearFilter },
};

function cached<Key, Value>(all: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = all.get(key) ?? make();
  all.set(key, value);
  return value;
}

function geometryOf(level: Level): THREE.BufferGeometry {
  const geometry = new THREE.BufferGeometry();
  const add = (name: string, array: THREE.TypedArray | undefined, size: number): void => {
    if (array?.length) geometry.setAttribute(name, new THREE.BufferAttribute(array, size));
  };
  add("position", level.positions, 3);
  add("normal", level.normals, 3);
  add("tangent", level.tangents, 4);
  add("color", level.colors, 4);
  add("skinIndex", level.joints, 4);
  add("skinWeight", level.weights, 4);
  UV_NAMES.forEach((name, set) => add(name, level.uvSets[set], 2));
  const morphs = (kind: "positions" | "normals"): THREE.BufferAttribute[] => level.morphTargets.map((target) => {
    const all = new Float32Array(level.positions.length);
    target.vertices.forEach((vertex, at) => all.set(target[kind].subarray(3 * at, 3 * at + 3), 3 * vertex));
    return Object.assign(new THREE.BufferAttribute(all, 3), { name: target.name });
  });
  if (level.morphTargets.length > 0) {
    geometry.morphAttributes = { position: morphs("positions"), normal: morphs("normals") };
    geometry.morphTargetsRelative = true;
  }
  return geometry;
}

/** One for each topology, with a group for each primitive if there are several. */
function shapesOf(level: Level): Shape[] {
  const shapes: Shape[] = [];
  for (const topology of TOPOLOGIES) {
    const primitives = level.primitives.filter((primitive) => primitive.topology === topology);
    if (primitives.length === 0) continue;
    const geometry = geometryOf(level);
    let { indices } = primitives[0]!;
    if (primitives.length > 1) {
      indices = new Uint32Array(primitives.reduce((sum, primitive) => sum + primitive.indices.length, 0));
      let start = 0;
      primitives.forEach((primitive, group) => {
        indices.set(primitive.indices, start);
        geometry.addGroup(start, primitive.indices.length, group);
        start += primitive.indices.length;
      });
    }
    geometry.setIndex(new THREE.BufferAttribute(indices, 1));
    shapes.push({ topology, geometry, slots: primitives.map((primitive) => primitive.slot) });
  }
  return shapes;
}

export class Parts {
  readonly #shapes = new Map<number, Shape[]>();
  readonly #materials = new Map<string, THREE.Material>();
  readonly #textures = new Map<string, THREE.Texture>();

  constructor(private readonly data: Pick<Scene, "meshes" | "materials" | "images">) {}

  of(mesh: number, materials: (number | null)[]): Part[] {
    const level = this.data.meshes[mesh]!.levels[0]!;
    return cached(this.#shapes, mesh, () => shapesOf(level)).map(({ topology, geometry, slots }) => {
      const all = slots.map((slot) => {
        const number = materials[slot] ?? -1;
        const key = `${number} ${topology} ${level.colors.length > 0} ${level.tangents.length > 0}`;
        return cached(this.#materials, key, () => this.#material(this.data.materials[number], topology, level));
      });
      return { topology, geometry, material: all.length > 1 ? all : all[0]! };
    });
  }

  #texture(source: Texture | null, colorSpace: THREE.ColorSpace = THREE.NoColorSpace): THREE.Texture | null {
    return source && cached(this.#textures, JSON.stringify([source, colorSpace]), () => {
      const { name, width, height, pixels } = this.data.images[source.image]!;
      const mipmaps = source.minFilter ? (source.mipmapFilter ?? "none") : "linear";
      return Object.assign(new THREE.DataTexture(pixels, width, height), {
        name,
        colorSpace,
        channel: Math.min(source.uvSet, UV_NAMES.length - 1),
        wrapS: WRAPS[source.wrap[0]],
        wrapT: WRAPS[source.wrap[1]],
        magFilter: FILTERS[source.magFilter ?? "linear"].none,
        minFilter: FILTERS[source.minFilter ?? "linear"][mipmaps],
        generateMipmaps: mipmaps !== "none",
        needsUpdate: true,
      });
    });
  }

  #material(source: Material | undefined, topology: Primitive["topology"], level: Level): THREE.Material {
    const Surface = source?.unlit ? THREE.MeshBasicMaterial : THREE.MeshStandardMaterial;
    const material = topology === "triangles" ? new Surface()
      : topology === "lines" ? new THREE.LineBasicMaterial() : new THREE.PointsMaterial({ sizeAttenuation: false });
    material.vertexColors = level.colors.length > 0;
    if (!source) return material;
    material.name = source.name;
    material.color.fromArray(source.color);
    material.opacity = source.color[3];
    material.transparent = source.alphaMode === "blend";
    material.depthWrite = !material.transparent;
    material.alphaTest = source.alphaMode === "mask" ? source.alphaCutoff : 0;
    material.side = source.doubleSided ? THREE.DoubleSide : THREE.FrontSide;
    material.map = this.#texture(source.colorTexture, THREE.SRGBColorSpace);
    if (material instanceof THREE.MeshStandardMaterial) {
      material.emissive.fromArray(source.emission);
      material.emissiveMap = this.#texture(source.emissionTexture, THREE.SRGBColorSpace);
      material.metalness = source.metallic;
      material.roughness = source.roughness;
      material.metalnessMap = material.roughnessMap = this.#texture(source.metallicRoughnessTexture);
      material.normalMap = this.#texture(source.normalTexture);
      // The tangents that three.js works out itself take V to run upwards.
      material.normalScale.set(source.normalScale, level.tangents.length > 0 ? source.normalScale : -source.normalScale);
      material.aoMap = this.#texture(source.occlusionTexture);
      material.aoMapIntensity = source.occlusionStrength;
    }
    return material;
  }
}
