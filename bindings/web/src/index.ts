// Every array that these return is the caller's own, and nothing has to be freed.
import * as copy from "./copy.js";
import { converter, reader, type Request } from "./engine.js";
import type { Bytes, Converted, ConvertOptions, Options, Report, Scene } from "./types.js";

export { type ErrorKind, ZeromeshError } from "./error.js";
export type * from "./types.js";

/** A spread that gains a key is many times slower, and so is every later look at its result. */
function request(verb: Request["verb"], options: ConvertOptions): Request {
  return Object.assign({}, options, { verb });
}

/** Parses and validates a file, and sums it up as `zeromesh scan --json` does. */
export async function report(bytes: Bytes, options: Pick<Options, "assets" | "maxDecodedBytes" | "deny" | "allow"> = {}): Promise<Report> {
  return reader(bytes).call(request("report", options), bytes, copy.asItIs<Report>);
}

/** Reads a file into arrays, with every level of detail unless `lod` chooses one. */
export async function read(bytes: Bytes, options: Options = {}): Promise<Scene> {
  return reader(bytes, options.texture).call(request("read", options), bytes, copy.scene);
}

/** Converts a file as `zeromesh convert` does. A Roblox model or place is drawn whole. */
export function convert(bytes: Bytes, options: ConvertOptions = {}): Promise<Converted> {
  return converter.call(request("convert", options), bytes, copy.converted);
}
