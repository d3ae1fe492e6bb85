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
      indices = new Uint32Array(primitives.reduce((sum, own) => sum + own.indices.length, 0));
      let start = 0;
      primitives.forEach((own, group) => {
        indices.set(own.indices, start);
        geometry.addGroup(start, own.indices.length, group);
        start += own.indices.length;
      });
    }
    geometry.setIndex(new THREE.BufferAttribute(indices, 1));
    shapes.push({ topology, geometry, slots: primitives.map((own) => own.slot) });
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

  #texture(own: Texture | null, colorSpace: THREE.ColorSpace = THREE.NoColorSpace): THREE.Texture | null {
    return own && cached(this.#textures, JSON.stringify([own, colorSpace]), () => {
      const { name, width, height, pixels } = this.data.images[own.image]!;
      const mipmaps = own.minFilter ? (own.mipmapFilter ?? "none") : "linear";
      return Object.assign(new THREE.DataTexture(pixels, width, height), {
        name,
        colorSpace,
        channel: Math.min(own.uvSet, UV_NAMES.length - 1),
        wrapS: WRAPS[own.wrap[0]],
        wrapT: WRAPS[own.wrap[1]],
        magFilter: FILTERS[own.magFilter ?? "linear"].none,
        minFilter: FILTERS[own.minFilter ?? "linear"][mipmaps],
        generateMipmaps: mipmaps !== "none",
        needsUpdate: true,
      });
    });
  }

  #material(own: Material | undefined, topology: Primitive["topology"], level: Level): THREE.Material {
    const material = topology === "triangles" ? new THREE.MeshStandardMaterial()
      : topology === "lines" ? new THREE.LineBasicMaterial() : new THREE.PointsMaterial({ sizeAttenuation: false });
    material.vertexColors = level.colors.length > 0;
    if (!own) return material;
    material.name = own.name;
    material.color.fromArray(own.color);
    material.opacity = own.color[3];
    material.transparent = own.alphaMode === "blend";
    material.depthWrite = !material.transparent;
    material.alphaTest = own.alphaMode === "mask" ? own.alphaCutoff : 0;
    material.side = own.doubleSided ? THREE.DoubleSide : THREE.FrontSide;
    material.map = this.#texture(own.colorTexture, THREE.SRGBColorSpace);
    if (material instanceof THREE.MeshStandardMaterial) {
      material.emissive.fromArray(own.emission);
      material.emissiveMap = this.#texture(own.emissionTexture, THREE.SRGBColorSpace);
      material.metalness = own.metallic;
      material.roughness = own.roughness;
      material.metalnessMap = material.roughnessMap = this.#texture(own.metallicRoughnessTexture);
      material.normalMap = this.#texture(own.normalTexture);
      // The tangents that three.js works out itself take V to run upwards.
      material.normalScale.set(own.normalScale, level.tangents.length > 0 ? own.normalScale : -own.normalScale);
      material.aoMap = this.#texture(own.occlusionTexture);
      material.aoMapIntensity = own.occlusionStrength;
    }
    return material;
  }
}
