// Prints the triangles and the top of each mesh: node read.mjs zeromesh_wasm.wasm FILE...
import { readFileSync } from "node:fs";

const [module, ...paths] = process.argv.slice(2);
const { instance } = await WebAssembly.instantiate(readFileSync(module));
const { memory, prepare, read_mesh } = instance.exports;

// The views last until the next call. The memory can grow in a call, so its buffer is taken after.
function read(file) {
  const address = prepare(file.length);
  new Uint8Array(memory.buffer, address, file.length).set(file);
  const table = read_mesh();
  const views = new Uint32Array(memory.buffer, table, 6);
  const view = (Type, at) => new Type(memory.buffer, views[at], views[at + 1]);
  if (views[5] > 0) throw new Error(new TextDecoder().decode(view(Uint8Array, 4)));
  return { positions: view(Float32Array, 0), indices: view(Uint32Array, 2) };
}

for (const path of paths) {
  const { positions, indices } = read(readFileSync(path));
  const top = indices.reduce((top, index) => Math.max(top, positions[3 * index + 1]), -Infinity);
  console.log(`${path}: ${indices.length / 3} triangles, top at ${top.toFixed(2)}`);
}
