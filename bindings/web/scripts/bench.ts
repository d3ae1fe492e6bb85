// The built package beside draco3d and GLTFLoader: npm run bench -- FOLDER
import { buildSync } from "esbuild";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

type Work = () => Promise<unknown>;

const built = (path: string): Promise<unknown> => import(`../dist/${path}.js`);
const { convert, read, report } = (await built("index")) as typeof import("../src/index.js");
const { ZeromeshLoader } = (await built("three/index")) as typeof import("../src/three/index.js");
const draco = await createRequire(import.meta.url)("draco3d").createDecoderModule();
const folder = process.argv[2] ?? "../../corpus/roblox";
const files = readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`));

/** They take turns, and the first half of the turns only warms the compiler up. */
async function race(work: string, peer: string, ours: Work, theirs: Work, rounds = 200): Promise<void> {
  const sides = [ours, theirs].map((run) => ({ run, times: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { run, times } of sides) {
      const start = performance.now();
      await run();
      if (round >= rounds / 2) times.push(performance.now() - start);
    }
  }
  const [ourTime = 0, other = 0] = sides.map(({ times }) => times.sort((a, b) => a - b)[times.length >> 1]);
  console.log(`| ${work} | ${ourTime.toFixed(2)} ms | ${peer} | ${other.toFixed(2)} ms | ${(other / ourTime).toFixed(2)} x as fast |`);
}

function each<T>(inputs: T[], work: (input: T) => unknown): Work {
  return async () => {
    for (const input of inputs) await work(input);
  };
}

function decode(file: Buffer): void {
  const stream = file.subarray(file.indexOf("DRACO"));
  const [decoder, mesh] = [new draco.Decoder(), new draco.Mesh()];
  const status = decoder.DecodeArrayToMesh(stream.subarray(0, file.readUInt32LE(file.indexOf("DRACO") - 4)), file.readUInt32LE(file.indexOf("DRACO") - 4), mesh);
  if (!status.ok()) throw new Error(status.error_msg());
  [mesh, decoder].forEach((object) => draco.destroy(object));
}

const loader = new ZeromeshLoader();
const peer = new GLTFLoader();
for (const version of "1234567") {
  const ofVersion = files.filter((file) => file.subarray(0, 9).toString() === `version ${version}`);
  if (ofVersion.length === 0) continue;
  const load = each(ofVersion, (file) => loader.parseAsync(file));
  const glbs = await Promise.all(ofVersion.map(async (file) => (await convert(file)).bytes.buffer));
  await race(`v${version} load, ${ofVersion.length} files`, "GLTFLoader", load, each(glbs, (glb) => peer.parseAsync(glb, "")), 60);
  if (version === "1") await race("v1 report", "TextDecoder", each(ofVersion, (file) => report(file)), each(ofVersion, (file) => new TextDecoder("latin1").decode(file)), 60);
  const packed = ofVersion.filter((file) => version === "7" && file.includes("DRACO"));
  if (packed.length === 0) continue;
  await race(`v7 load, ${packed.length} files`, "draco3d", each(packed, (file) => loader.parseAsync(file)), each(packed, decode));
  await race("v7 read", "draco3d", each(packed, (file) => read(file, { lod: 0 })), each(packed, decode));
}

const script = buildSync({ entryPoints: ["dist/three/index.js"], external: ["three"], bundle: true, minify: true, format: "esm", write: false });
const builds = ["roblox", "others", "models", "converter"].map((name) => [name, readFileSync(`dist/binary/${name}.wasm`)] as const);
for (const [name, bytes] of [["script", script.outputFiles[0]!.contents] as const, ...builds]) console.log(`| ${name} | ${Math.round(gzipSync(bytes, { level: 9 }).length / 1000)} KB gzipped |`);
