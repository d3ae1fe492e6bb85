// Calls into the WebAssembly. `wasm/src/lib.rs` is the other side.
import { binary } from "#binary";
import type { Build } from "./binary/fetch.js";
import type { Copy } from "./copy.js";
import { type Problem, ZeromeshError } from "./error.js";
import type { AssetRequest, Bytes, ConvertOptions, ReadOptions, ReportOptions } from "./types.js";

interface Exports {
  memory: WebAssembly.Memory;
  slot(size: number): number;
  run(): number;
  release(): void;
}

interface Answer {
  misuse?: string;
  value: never;
  error?: Problem & { needsConverter: boolean };
  wanted: AssetRequest[];
}

export interface Request extends ConvertOptions, ReadOptions, ReportOptions {
  /** The last two are for an archive, whose files are then named by `entry`. */
  verb: "report" | "details" | "read" | "convert" | "open" | "next";
  entry?: number;
}

/** Its memory never shrinks, so an instance that has grown past this is let go. */
const MOST_KEPT = 256 << 20;
const NOTHING = new Uint8Array();
const encoder = new TextEncoder();
const decoder = new TextDecoder();

function view(bytes: Bytes): Uint8Array {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (typeof bytes?.byteLength !== "number") throw new TypeError("expected an ArrayBuffer or a typed array");
  return new Uint8Array(bytes);
}

export function listed<Word extends string>(words: Word | readonly Word[] = []): readonly Word[] {
  return typeof words === "string" ? [words] : words;
}

function encoded(request: Request, files: string[]): Uint8Array {
  const { verb, entry, name, pose, collision, scale, turn, center, to, meshVersion, vertexSize } = request;
  // JSON has no way to say NaN, which would arrive as "not given".
  if ([scale, turn].some((number) => number !== undefined && !Number.isFinite(number))) {
    throw new TypeError("expected finite numbers for `scale` and `turn`");
  }
  const { maxDecodedBytes, maxDepth, maxWrappers } = request;
  const known = {
    verb, entry, name, pose, collision, scale, turn, center, to, meshVersion, vertexSize, maxDecodedBytes, maxDepth, maxWrappers, files,
    lod: request.lod?.toString(), deny: listed(request.deny), allow: listed(request.allow), with: listed(request.with),
  };
  return encoder.encode(JSON.stringify(known));
}

class Engine {
  #compiling?: Promise<WebAssembly.Module>;
  #exports?: Exports;
  /** Whether it holds an archive, and so must stay. */
  #isOpen = false;

  constructor(private readonly build: Build) {}

  async #start(): Promise<Exports> {
    this.#compiling ??= binary(this.build).then((bytes) => WebAssembly.compile(bytes));
    const module = await this.#compiling.catch((error: unknown) => {
      this.#compiling = undefined;
      throw error;
    });
    const instance = await WebAssembly.instantiate(module);
    return (this.#exports ??= instance.exports as unknown as Exports);
  }

  #run<T>(exports: Exports, slots: Uint8Array[], take: (answer: Answer, memory: ArrayBuffer) => T): T {
    let answer: Answer;
    try {
      for (const bytes of slots) {
        const address = exports.slot(bytes.length) >>> 0;
        new Uint8Array(exports.memory.buffer).set(bytes, address);
      }
      const table = exports.run() >>> 0;
      const [address, length] = new Uint32Array(exports.memory.buffer, table, 2);
      answer = JSON.parse(decoder.decode(new Uint8Array(exports.memory.buffer, address, length)));
    } catch (cause) {
      this.#exports = undefined;
      const message = "the WebAssembly stopped, most likely for want of memory";
      throw new ZeromeshError({ kind: "limit", section: null, offset: null, message }, { cause });
    }
    try {
      return take(answer, exports.memory.buffer);
    } finally {
      exports.release();
      if (!this.#isOpen && exports.memory.buffer.byteLength > MOST_KEPT) this.#exports = undefined;
    }
  }

  /** Runs again for as long as the file asks for assets that have not been looked for. */
  async call<T>(request: Request, input: Bytes | undefined, copy: Copy<T>): Promise<T> {
    const { assets, texture } = request;
    const files = new Map<string, Uint8Array>();
    const asked = new Set<string>();
    const isNew = ({ path }: AssetRequest): boolean => asked.size < asked.add(path).size;
    this.#isOpen ||= request.verb === "open";
    for (;;) {
      const slots = [encoded(request, [...files.keys()]), view(input ?? NOTHING), view(texture ?? NOTHING), ...files.values()];
      const outcome = this.#run(this.#exports ?? (await this.#start()), slots, (answer, memory) => {
        if (answer.misuse) throw new TypeError(`wrong options: ${answer.misuse}`);
        const wanted = assets ? answer.wanted.filter(isNew) : [];
        return { wanted, error: answer.error, value: answer.error ? undefined : copy(answer.value, memory) };
      });
      const known = files.size;
      if (outcome.wanted.length > 0) {
        await Promise.all(outcome.wanted.map(async (wanted) => {
          const file = await assets?.(wanted);
          if (file) files.set(wanted.path, view(file));
        }));
      }
      // An OBJ whose image is not where it says has tried all other places in the same run.
      if (files.size > known) continue;
      if (outcome.error?.needsConverter) return converter.call(request, input, copy);
      if (outcome.error) throw new ZeromeshError(outcome.error);
      return outcome.value as T;
    }
  }
}

/** No build is loaded until it is used. */
export const converter = new Engine("converter");
const [roblox, others, models] = [new Engine("roblox"), new Engine("others"), new Engine("models")];

/** The smallest build that is likely to do. Each hands what it cannot read to the converter. */
export function reader(bytes: Bytes, texture?: Bytes): Engine {
  const start = String.fromCharCode(...view(bytes).subarray(0, 12));
  if (/^(STF0|UTF |\{\0|<\? ?llsd)/i.test(start)) return others;
  return texture || start.includes("<roblox") ? models : roblox;
}
