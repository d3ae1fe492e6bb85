// What the page and its worker say to each other.
import type { Problem } from "../src/error.js";
import type { ConvertOptions, Report, Scene } from "../src/types.js";

export interface Dropped {
  path: string;
  file: Blob;
}

/** A line of `zeromesh scan --json`. */
export type Row = { path: string; warnings?: string[] } & (
  | ({ status: "ok"; bytes: number } & Report)
  | { status: "skipped"; reason: string }
  | { status: "error"; error: Problem }
);

/** All instances of a mesh that have the same materials, and are all mirrored or none. */
export interface Batch {
  mesh: number;
  materials: (number | null)[];
  isMirrored: boolean;
  matrices: Float32Array;
}

/** A large scene that does not move has batches in the place of its nodes. */
export interface Shown {
  data: Scene;
  batches: Batch[];
}

export interface Choice {
  entry: number;
  path: string;
  texture?: Uint8Array;
}

export interface Saved {
  name: string;
  file?: Blob;
  /** Warnings, and the errors of files that were left out. */
  notes: string[];
}

export interface Jobs {
  open(files: Dropped[]): Promise<Row[]>;
  show(choice: Choice, lod: number): Promise<Shown>;
  save(choices: Choice[], options: ConvertOptions): Promise<Saved>;
}

export interface Question {
  number: number;
  job: keyof Jobs;
  values: unknown[];
}

export type Reply = { progress: string } | { number: number; value?: unknown; error?: string };
