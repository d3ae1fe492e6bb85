import { readFile } from "node:fs/promises";
import { address, type Build } from "./fetch.js";

export function binary(build: Build): Promise<BufferSource> {
  return readFile(address(build));
}
