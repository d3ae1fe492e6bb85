import {
  AnimationClip, Euler, type KeyframeTrack, type Object3D, Quaternion, QuaternionKeyframeTrack, Vector3, VectorKeyframeTrack,
} from "three";
import type { Scene } from "../types.js";

/** The numbers in one of a scene's transforms, and in one move. */
const TRANSFORM = 10;
const MOVE = 8;

/** A track finds its node by name if that is plain and no other has it, so that clones play too. */
function trackNames(objects: Object3D[]): string[] {
  const uses = new Map<string, number>();
  for (const { name } of objects) uses.set(name, (uses.get(name) ?? 0) + 1);
  return objects.map(({ name, uuid }) => (uses.get(name) === 1 && /^[\w-]+$/.test(name) ? name : uuid));
}

/** `count` numbers at rest and as many in the pose, unless they are the same. */
function keys(rest: Float32Array, from: number, posed: Float32Array, to: number, count: number): Float32Array | undefined {
  let same = 0;
  while (same < count && rest[from + same] === posed[to + same]) same++;
  if (same === count) return undefined;
  const values = new Float32Array(2 * count);
  for (let part = 0; part < count; part++) {
    values[part] = rest[from + part]!;
    values[count + part] = posed[to + part]!;
  }
  return values;
}

export function clips({ controls, transforms }: Scene, objects: Object3D[]): AnimationClip[] {
  if (controls.length === 0) return [];
  const names = trackNames(objects).map((name) => ({ position: `${name}.position`, turn: `${name}.quaternion` }));
  const times = new Float32Array([0, 1]);
  return controls.map(({ name, moves }) => {
    const tracks: KeyframeTrack[] = [];
    for (let at = 0; at < moves.length; at += MOVE) {
      const node = moves[at]!;
      const positions = keys(transforms, TRANSFORM * node, moves, at + 1, 3);
      const turns = keys(transforms, TRANSFORM * node + 3, moves, at + 4, 4);
      if (positions) tracks.push(new VectorKeyframeTrack(names[node]!.position, times, positions));
      if (turns) tracks.push(new QuaternionKeyframeTrack(names[node]!.turn, times, turns));
    }
    return new AnimationClip(name, 1, tracks);
  });
}

/** A head's FACS controls. For anything else there are none. */
export class Face {
  readonly controls: string[];
  readonly #data: Pick<Scene, "controls" | "correctives" | "transforms">;
  readonly #objects: Object3D[];

  constructor({ controls, correctives, transforms }: Scene, objects: Object3D[]) {
    this.controls = controls.map((control) => control.name);
    this.#data = { controls, correctives, transforms };
    this.#objects = objects;
  }

  /** The position of a control among all, by its full or its short name and in any case. */
  #indexOf(name: string): number {
    const wanted = name.toLowerCase();
    const index = this.#data.controls.findIndex((control) => [control.name, control.shortName].some((own) => own.toLowerCase() === wanted));
    if (index < 0) throw new RangeError(`no control is named \`${name}\``);
    return index;
  }

  /** Poses the bones as Roblox does: steps are added up, and so are angles. Controls that are not named are at 0. */
  set(weights: Record<string, number>): void {
    const { controls, correctives, transforms } = this.#data;
    const inOrder = controls.map(() => 0);
    for (const [name, weight] of Object.entries(weights)) {
      if (!Number.isFinite(weight)) throw new RangeError(`the weight of \`${name}\` is ${weight}`);
      inOrder[this.#indexOf(name)] = weight;
    }
    const restPosition = (node: number): Vector3 => new Vector3().fromArray(transforms, TRANSFORM * node);
    const restTurn = (node: number): Quaternion => new Quaternion().fromArray(transforms, TRANSFORM * node + 3);
    const sums = new Map<number, { position: Vector3; angles: Vector3 }>();
    const add = (moves: Float32Array, weight: number): void => {
      for (let at = 0; at < moves.length; at += MOVE) {
        const node = moves[at]!;
        const sum = sums.get(node) ?? { position: restPosition(node), angles: new Vector3() };
        sums.set(node, sum);
        if (weight === 0) continue;
        const turn = restTurn(node).conjugate().multiply(new Quaternion().fromArray(moves, at + 4));
        sum.position.addScaledVector(new Vector3().fromArray(moves, at + 1).sub(restPosition(node)), weight);
        sum.angles.addScaledVector(new Vector3().setFromEuler(new Euler().setFromQuaternion(turn)), weight);
      }
    };
    controls.forEach(({ moves }, control) => add(moves, inOrder[control]!));
    for (const { controls, moves } of correctives) add(moves, controls.reduce((product, control) => product * inOrder[control]!, 1));
    for (const [node, { position, angles }] of sums) {
      const object = this.#objects[node]!;
      object.position.copy(position);
      object.quaternion.setFromEuler(new Euler().setFromVector3(angles)).premultiply(restTurn(node));
    }
  }
}
