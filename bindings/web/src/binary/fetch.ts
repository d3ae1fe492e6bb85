export type Build = "roblox" | "others" | "models" | "converter";

/** Bundlers know this form of address, and copy the files. */
export function address(build: Build): URL {
  return {
    roblox: new URL("./roblox.wasm", import.meta.url),
    others: new URL("./others.wasm", import.meta.url),
    models: new URL("./models.wasm", import.meta.url),
    converter: new URL("./converter.wasm", import.meta.url),
  }[build];
}

export async function binary(build: Build): Promise<BufferSource> {
  const response = await fetch(address(build));
  if (!response.ok) throw new Error(`zeromesh cannot load ${response.url}: status ${response.status}`);
  return response.arrayBuffer();
}
