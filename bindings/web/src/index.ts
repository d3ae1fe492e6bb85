// Every array that these return is the caller's own, and nothing has to be freed.
import * as copy from "./copy.js";
import { converter, listed, reader, type Request } from "./engine.js";
import type { Bytes, Converted, ConvertOptions, Details, ReadOptions, Report, ReportOptions, Scene } from "./types.js";

export { type ErrorKind, ZeromeshError } from "./error.js";
export type * from "./types.js";

type AnyOptions = Omit<Request, "verb" | "entry">;

/** One object of options may serve every function, and each takes from it what it has a use for. */
const OPTIONS: Record<keyof AnyOptions, true> = {
  assets: true, lod: true, pose: true, collision: true, scale: true, turn: true, center: true, texture: true, name: true,
  maxDecodedBytes: true, maxDepth: true, maxWrappers: true, deny: true, allow: true,
  ownBuffers: true, with: true, to: true, meshVersion: true, vertexSize: true,
};

function request(verb: Request["verb"], options: AnyOptions): Request {
  for (const name of Object.keys(options)) {
    if (!Object.hasOwn(OPTIONS, name)) throw new TypeError(`there is no option \`${name}\`; there are ${Object.keys(OPTIONS).join(", ")}`);
  }
  // A spread that gains a key is many times slower, and so is every later look at its result.
  return Object.assign({}, options, { verb });
}

/** Parses and validates a file, and sums it up as `zeromesh scan --json` does. */
export async function report(bytes: Bytes, options: ReportOptions = {}): Promise<Report> {
  const summary = await reader(bytes).call(request("report", options), bytes, copy.asItIs<Report>);
  const wanted = listed(options.with);
  if (wanted.length === 0) return summary;
  const details = await converter.call(request("details", options), bytes, copy.asItIs<Details>);
  return Object.assign(summary, Object.fromEntries(wanted.map((key) => [key, details[key]])));
}

/** Reads a file into arrays, with every level of detail unless `lod` chooses one. */
export async function read(bytes: Bytes, options: ReadOptions = {}): Promise<Scene> {
  const copyScene = options.ownBuffers ? copy.sceneWithOwnBuffers : copy.scene;
  return reader(bytes, options.texture).call(request("read", options), bytes, copyScene);
}

/** Converts a file as `zeromesh convert` does. A Roblox model or place is drawn whole. */
export async function convert(bytes: Bytes, options: ConvertOptions = {}): Promise<Converted> {
  return converter.call(request("convert", options), bytes, copy.converted);
}
