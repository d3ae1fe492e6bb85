// Stands in for src/binary in the page, which fetches nothing.
import { gunzipSync } from "fflate";

/** Set by the build, gzipped and in base64. */
declare const CONVERTER: string;

export function decoded(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export async function binary(): Promise<BufferSource> {
  return gunzipSync(decoded(CONVERTER)).slice();
}
