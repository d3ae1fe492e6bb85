// Every array that these return is the caller's own, and nothing has to be freed.
import * as copy from "./copy.js";
import { converter, listed, reader, type Request } from "./engine.js";
import type { Bytes, Converted, ConvertOptions, Details, ReadOptions, Report, ReportOptions, Scene } from "./types.js";

export { type ErrorKind, ZeromeshError } from "./error.js";
export type * from "./types.js";

type AnyOptions = Omit<Request, "verb" | "entry">;

/**
 * Each option, with its type if it has just one. One object of options may serve every function, and
 * each takes from it what it has a use for.
 */
const OPTIONS: Record<keyof AnyOptions, string | null> = {
  assets: "function", lod: null, pose: "object", collision: "boolean", scale: "number", turn: "number", center: "boolean",
  texture: "object", name: "string", maxDecodedBytes: "number", maxDepth: "number", maxWrappers: "number", deny: null, allow: null,
  ownBuffers: "boolean", with: null, to: "string", meshVersion: "string", vertexSize: "number",
};

function request(verb: Request["verb"], options: AnyOptions): Request {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(OPTIONS, name)) throw new TypeError(`there is no option \`${name}\``);
    const type = OPTIONS[name as keyof AnyOptions];
    if (type && value != null && typeof value !== type) throw new TypeError(`\`${name}\` must be of the type ${type}`);
  }
  // A spread that gains a key is many times slower, and so is every later look at its result.
  return Object.assign({}, options, { verb });
}

/** Parses and validates a file, and sums it up as `zeromesh scan --json` does. A Roblox model is drawn for its `meshes`. */
export async function report(bytes: Bytes, options: ReportOptions = {}): Promise<Report> {
  const summary = await reader(bytes).call(request("report", options), bytes, copy.asItIs<Report>);
  const wanted = listed(options.with);
  if (wanted.length === 0) return summary;
  const details = await converter.call(request("details", options), bytes, copy.asItIs<Details>);
  return Object.assign(summary, Object.fromEntries(Object.entries(details).filter(([key]) => wanted.some((name) => name.trim().toLowerCase() === key))));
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
