export type ErrorKind = "unrecognised" | "unsupported" | "truncated" | "invalid" | "limit" | "io" | "denied";

export interface Problem {
  kind: ErrorKind;
  section: string | null;
  offset: number | null;
  message: string;
  neededBytes?: number | null;
  codes?: string[];
}

/** A file could not be read or converted. */
export class ZeromeshError extends Error implements Problem {
  override readonly name = "ZeromeshError";
  readonly kind: ErrorKind;
  /** The part of the file that was being read. */
  readonly section: string | null;
  /** The byte at fault, in the unwrapped file. */
  readonly offset: number | null;
  /** If `maxDecodedBytes` was too low: a value to try again with. */
  readonly neededBytes: number | null;
  /** The codes of the warnings that were denied. */
  readonly codes: string[];

  constructor(problem: Problem, options?: ErrorOptions) {
    super(problem.message, options);
    this.kind = problem.kind;
    this.section = problem.section;
    this.offset = problem.offset;
    this.neededBytes = problem.neededBytes ?? null;
    this.codes = problem.codes ?? [];
  }
}
