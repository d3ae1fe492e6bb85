// The library reads archives, and finds a model's files in its own. So all that is dropped becomes one.
import type { Dropped } from "./messages.js";

const BLOCK = 512;
const encoder = new TextEncoder();

function record(kind: "0" | "L", content: Blob): BlobPart[] {
  const header = new Uint8Array(BLOCK);
  const put = (at: number, text: string): void => header.set(encoder.encode(text), at);
  put(0, "file");
  put(124, content.size.toString(8).padStart(11, "0"));
  put(148, " ".repeat(8) + kind);
  put(257, "ustar  ");
  put(148, header.reduce((sum, byte) => sum + byte).toString(8).padStart(6, "0") + "\0");
  return [header, content, new Uint8Array((BLOCK - (content.size % BLOCK)) % BLOCK)];
}

/** Each name goes into a record of its own, as GNU tar has long ones. */
export function tar(files: Dropped[]): Blob {
  const records = files.flatMap(({ path, file }) => [...record("L", new Blob([path, "\0"])), ...record("0", file)]);
  return new Blob([...records, new Uint8Array(2 * BLOCK)]);
}
