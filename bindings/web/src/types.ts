/** A file's content. */
export type Bytes = ArrayBufferView | ArrayBuffer;

/** A file that a model names. */
export interface AssetRequest {
  /** As a Roblox model has it, such as `rbxassetid://12`. It may be anything, so do not fetch it. */
  address: string;
  /** The digits of a Roblox asset's id, if the address has one. */
  id: string | null;
  /** Those digits, or a relative path that cannot lead out of a folder. */
  path: string;
}

/** Gives a file, or nothing if there is none. It is called once for each. */
export type Assets = (request: AssetRequest) => Bytes | null | undefined | Promise<Bytes | null | undefined>;

/** Codes of warnings, such as `repaired-positions`, or `all`. A code beats `all`. */
export type Codes = string | readonly string[];

export interface Options {
  /** The meshes and images of a Roblox model, or the files that a glTF or an OBJ names. */
  assets?: Assets;
  /** One level of detail. */
  lod?: number | "last";
  /** Weights of FACS controls or morph targets, by name. */
  pose?: Record<string, number>;
  /** Takes a Second Life asset's physics shape. */
  collision?: boolean;
  /** Multiplies all lengths. */
  scale?: number;
  /** Degrees about Y. */
  turn?: number;
  center?: boolean;
  /** A PNG, JPEG or TGA, as the base colour of a mesh that has no texture. */
  texture?: Bytes;
  /** The file's name without its extension. A mesh that has no name takes it, and so do an OBJ's companions. */
  name?: string;
  /** The most that one step may hold. The default is 256 MiB. */
  maxDecodedBytes?: number;
  /** How deeply the data in a file may nest. The default is 64. */
  maxDepth?: number;
  /** How many layers of compression may surround a mesh. The default is 4. */
  maxWrappers?: number;
  /** The warnings that fail the call, with an error of the kind `denied`. */
  deny?: Codes;
  /** The warnings that are not given. */
  allow?: Codes;
}

export interface ReadOptions extends Options {
  /** Gives each array an `ArrayBuffer` of its own, which can be transferred alone. It is a little slower. */
  ownBuffers?: boolean;
}

export type Detail = "hash" | "geometry" | "quality" | "references";

export interface ReportOptions extends Pick<Options, "assets" | "maxDecodedBytes" | "maxDepth" | "maxWrappers" | "deny" | "allow"> {
  /** The keys to add to the report. */
  with?: Detail | readonly Detail[];
}

export interface ConvertOptions extends Options {
  /** The default is `glb`, or `mesh` if there is a `meshVersion`. */
  to?: "glb" | "gltf" | "obj" | "mesh";
  /** From `1.00` to `7.00`. */
  meshVersion?: string;
  /** For version 2.00: 40 with a colour, or 36 without. */
  vertexSize?: 36 | 40;
}

export interface Converted {
  bytes: Uint8Array<ArrayBuffer>;
  /** The files that belong beside an OBJ, by name. */
  companions: Map<string, Uint8Array<ArrayBuffer>>;
  warnings: string[];
  /** The code of each warning. */
  codes: string[];
  /** Each id or address that a Roblox model names, and that was not found. */
  missing: string[];
}

export type Vector = [x: number, y: number, z: number];

/** What a report has only if `with` asks for it. */
export interface Details {
  /** The SHA-256 of the unwrapped bytes, in hex. */
  hash: string;
  /** A hash of the triangles of level 0, whatever their order and format. A Roblox model has none. */
  geometry: string | null;
  quality: { degenerateFaces: number; openEdges: number; unusedVertices: number | null; badNumbers: number } | null;
  /** Each id or address that a Roblox model names. */
  references: string[];
}

export interface Report extends Partial<Details> {
  format: string;
  version: string;
  warnings: string[];
  /** The code of each warning. */
  codes: string[];
  meshes: {
    name: string | null;
    vertices: number;
    /** For each level of detail, finest first. */
    triangles: number[];
    bones: number;
    hulls: number | null;
    bounds: { min: Vector; max: Vector } | null;
  }[];
}

/**
 * A file of any format, in glTF's conventions. Its parts refer to each other by position.
 *
 * All its arrays but the pixels share ONE `ArrayBuffer`, unless `ownBuffers` is set. Transferring that
 * to a worker empties them all, and an array does not start at the buffer's start.
 */
export interface Scene {
  format: string;
  warnings: string[];
  /** The code of each warning. */
  codes: string[];
  /** Each id or address that a Roblox model names, and that was not found. */
  missing: string[];
  copyright: string;
  /** The direction that models of this kind face. */
  front: Vector;
  meshes: { name: string; levels: Level[] }[];
  nodes: SceneNode[];
  /** Ten numbers for each node: a translation, a quaternion and a scale, within its parent. */
  transforms: Float32Array;
  /** Sixteen numbers for each node, by columns. */
  worldMatrices: Float32Array;
  skins: { joints: number[]; inverseBindMatrices: Float32Array }[];
  materials: Material[];
  /** RGBA, row by row from the top. */
  images: { name: string; width: number; height: number; pixels: Uint8Array }[];
  /** The FACS controls. Their moves are eight numbers each: a node, and its translation and quaternion at weight 1. */
  controls: { name: string; shortName: string; moves: Float32Array }[];
  /** What is added where several controls meet, by the product of their weights. */
  correctives: { controls: number[]; moves: Float32Array }[];
}

/** An array that the level lacks is empty. */
export interface Level {
  positions: Float32Array;
  normals: Float32Array;
  /** Four numbers each. */
  tangents: Float32Array;
  uvSets: Float32Array[];
  /** Linear RGBA. */
  colors: Float32Array;
  /** Four for each vertex, and so the weights. */
  joints: Uint16Array;
  weights: Float32Array;
  /** Empty unless a vertex has more than four joints. Then all, in sets of four whose weights sum to 1 together. */
  allInfluences: { joints: Uint16Array; weights: Float32Array }[];
  /** Offsets, for only the vertices that each moves. */
  morphTargets: { name: string; vertices: Uint32Array; positions: Float32Array; normals: Float32Array }[];
  primitives: Primitive[];
}

export interface Primitive {
  topology: "triangles" | "lines" | "points";
  indices: Uint32Array;
  /** A position in a node's materials. */
  slot: number;
}

export interface SceneNode {
  name: string;
  parent: number | null;
  mesh: number | null;
  skin: number | null;
  materials: (number | null)[];
  morphWeights: number[];
}

/** glTF's metallic-roughness model. All factors are linear. */
export interface Material {
  name: string;
  color: [...Vector, alpha: number];
  emission: Vector;
  metallic: number;
  roughness: number;
  normalScale: number;
  occlusionStrength: number;
  alphaMode: "opaque" | "mask" | "blend";
  alphaCutoff: number;
  doubleSided: boolean;
  /** Whether the base colour is shown as it is, whatever the light. */
  unlit: boolean;
  colorTexture: Texture | null;
  emissionTexture: Texture | null;
  metallicRoughnessTexture: Texture | null;
  normalTexture: Texture | null;
  occlusionTexture: Texture | null;
}

export type Wrap = "repeat" | "mirror" | "clamp";
export type Filter = "nearest" | "linear" | null;

export interface Texture {
  image: number;
  uvSet: number;
  wrap: [u: Wrap, v: Wrap];
  magFilter: Filter;
  minFilter: Filter;
  mipmapFilter: Filter;
}
