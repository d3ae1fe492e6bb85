// Answers become objects of their own, with each array copied out of the WebAssembly's memory.
import type { Converted, Level, Scene } from "./types.js";

/** An array's address, and its length in bytes. */
type Span = [number, number];

/** As JSON has it. */
type Raw<T> = T extends ArrayBufferView ? Span : T extends object ? { [Key in keyof T]: Raw<T[Key]> } : T;

export type Copy<T> = (raw: never, memory: ArrayBuffer) => T;

/** Copies arrays of each type. */
interface Copier {
  floats(span: Span): Float32Array;
  indices(span: Span): Uint32Array;
  joints(span: Span): Uint16Array;
}

function separate(memory: ArrayBuffer): Copier {
  const buffer = ([address, length]: Span): ArrayBuffer => memory.slice(address, address + length);
  return {
    floats: (span) => new Float32Array(buffer(span)),
    indices: (span) => new Uint32Array(buffer(span)),
    joints: (span) => new Uint16Array(buffer(span)),
  };
}

/** Making a buffer takes longer than filling a small one, so the arrays of a scene share one. */
function gathered(memory: ArrayBuffer, spans: Span[]): Copier {
  const padded = (length: number): number => (length + 3) & ~3;
  const bytes = new Uint8Array(spans.reduce((sum, span) => sum + padded(span[1]), 0));
  let end = 0;
  const place = ([address, length]: Span): number => {
    bytes.set(new Uint8Array(memory, address, length), end);
    end += padded(length);
    return end - padded(length);
  };
  return {
    floats: (span: Span): Float32Array => new Float32Array(bytes.buffer, place(span), span[1] / 4),
    indices: (span: Span): Uint32Array => new Uint32Array(bytes.buffer, place(span), span[1] / 4),
    joints: (span: Span): Uint16Array => new Uint16Array(bytes.buffer, place(span), span[1] / 2),
  };
}

function file(memory: ArrayBuffer, [address, length]: Span): Uint8Array<ArrayBuffer> {
  return new Uint8Array(memory, address, length).slice();
}

/** These are loops because `flatMap` takes as long as the copying. */
function spansOf(raw: Raw<Scene>): Span[] {
  const spans = [raw.transforms, raw.worldMatrices];
  for (const { levels } of raw.meshes) {
    for (const level of levels) {
      spans.push(level.positions, level.normals, level.tangents, level.colors, level.joints, level.weights);
      for (const uvs of level.uvSets) spans.push(uvs);
      for (const set of level.allInfluences) spans.push(set.joints, set.weights);
      for (const target of level.morphTargets) spans.push(target.vertices, target.positions, target.normals);
      for (const { indices } of level.primitives) spans.push(indices);
    }
  }
  for (const skin of raw.skins) spans.push(skin.inverseBindMatrices);
  for (const { moves } of [...raw.controls, ...raw.correctives]) spans.push(moves);
  return spans;
}

export function scene(raw: Raw<Scene>, memory: ArrayBuffer): Scene {
  return copied(raw, memory, gathered(memory, spansOf(raw)));
}

export function sceneWithOwnBuffers(raw: Raw<Scene>, memory: ArrayBuffer): Scene {
  return copied(raw, memory, separate(memory));
}

function copied(raw: Raw<Scene>, memory: ArrayBuffer, { floats, indices, joints }: Copier): Scene {
  const level = (source: Raw<Level>): Level => ({
    positions: floats(source.positions),
    normals: floats(source.normals),
    tangents: floats(source.tangents),
    uvSets: source.uvSets.map(floats),
    colors: floats(source.colors),
    joints: joints(source.joints),
    weights: floats(source.weights),
    allInfluences: source.allInfluences.map((set) => ({ joints: joints(set.joints), weights: floats(set.weights) })),
    morphTargets: source.morphTargets.map(({ name, vertices, positions, normals }) => (
      { name, vertices: indices(vertices), positions: floats(positions), normals: floats(normals) }
    )),
    primitives: source.primitives.map((part) => ({ topology: part.topology, indices: indices(part.indices), slot: part.slot })),
  });
  return {
    ...raw,
    meshes: raw.meshes.map(({ name, levels }) => ({ name, levels: levels.map(level) })),
    transforms: floats(raw.transforms),
    worldMatrices: floats(raw.worldMatrices),
    skins: raw.skins.map((skin) => ({ joints: skin.joints, inverseBindMatrices: floats(skin.inverseBindMatrices) })),
    images: raw.images.map((image) => ({ ...image, pixels: file(memory, image.pixels) })),
    controls: raw.controls.map(({ name, shortName, moves }) => ({ name, shortName, moves: floats(moves) })),
    correctives: raw.correctives.map(({ controls, moves }) => ({ controls, moves: floats(moves) })),
  };
}

type RawConverted = Raw<Omit<Converted, "companions">> & { companions: [string, Span][] };

export function converted(raw: RawConverted, memory: ArrayBuffer): Converted {
  const companions = new Map(raw.companions.map(([name, span]) => [name, file(memory, span)]));
  return { ...raw, bytes: file(memory, raw.bytes), companions };
}

export function asItIs<T>(raw: T): T {
  return raw;
}
