import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Worker } from "node:worker_threads";
import { gzipSync } from "node:zlib";
import { corpus, hasReal, install, real, tool } from "./setup.js";

const { project, convert, read, report, ZeromeshError, ZeromeshLoader, three } = await install();
const sample = (path) => readFileSync(corpus(path));
const head = sample("roblox/head-7.00.mesh");
const loader = new ZeromeshLoader();

function assets({ id }) {
  const name = readdirSync(corpus("roblox-scene/assets")).find((own) => parse(own).name === id);
  return name && sample(`roblox-scene/assets/${name}`);
}

function meshes(scene) {
  const all = [];
  scene.traverse((object) => object.isMesh && all.push(object));
  return all;
}

const triangles = (scene) => meshes(scene).reduce((sum, mesh) => sum + mesh.geometry.index.count / 3, 0);

/** Every vertex, where three.js draws it. */
function drawn(scene) {
  scene.updateMatrixWorld(true);
  return meshes(scene).flatMap((mesh) =>
    Array.from({ length: mesh.geometry.attributes.position.count }, (_, vertex) =>
      mesh.localToWorld(mesh.getVertexPosition(vertex, new three.Vector3()))));
}

const apart = (a, b) => Math.max(...a.map((point, vertex) => point.distanceTo(b[vertex])));

async function agreeWithTheTool(folder) {
  const records = tool("scan", "--json", folder).toString().trim().split("\n").map((line) => JSON.parse(line));
  const loose = records.filter((record) => record.status === "ok" && !record.path.includes("!"));
  assert(loose.length > 10);
  for (const { path, format, meshes } of loose) {
    const bytes = readFileSync(path);
    const reported = await report(bytes);
    assert.equal(reported.format, format, path);
    assert.deepEqual(reported.meshes.map((mesh) => mesh.triangles), meshes.map((mesh) => mesh.triangles), path);
    const { scene } = await loader.parseAsync(bytes);
    if (format === "roblox") assert.equal(triangles(scene), meshes[0].triangles[0], path);
    assert(drawn(scene).every((point) => Number.isFinite(point.lengthSq())), path);
    const { bytes: glb } = await convert(bytes, { name: parse(path).base.replace(/\.\w{1,6}$/, "") });
    assert(tool("convert", path, "-o", "-", "--to", "glb").equals(glb), path);
  }
}

test("the samples load, and convert to the tool's bytes", () => agreeWithTheTool(corpus("")));
test("so do the real files", { skip: !hasReal }, () => agreeWithTheTool(real));

test("a bad file rejects with its place, and arrays outlive later calls", async () => {
  const { positions } = (await read(head)).meshes[0].levels[0];
  const before = positions.slice();
  const cut = sample("roblox/gem-2.00.mesh").subarray(0, 100);
  for (const call of [report, read, convert, (bytes) => loader.parseAsync(bytes)]) {
    await assert.rejects(call(cut), (error) => {
      assert(error instanceof ZeromeshError);
      assert.deepEqual([error.kind, error.section, error.offset], ["truncated", "vertices", 25]);
      return true;
    });
  }
  await assert.rejects(read(new Uint8Array()), ZeromeshError);
  await assert.rejects(read("head.mesh"), TypeError);
  assert.equal(triangles((await loader.parseAsync(sample("roblox/torus-3.00.mesh"))).scene), 576);
  assert.deepEqual(positions, before);
});

test("a head has a skin, a clip for each control, and a face that blends as the library does", async () => {
  const { scene, animations, face } = await loader.parseAsync(head);
  assert(meshes(scene)[0].isSkinnedMesh);
  assert.deepEqual(animations.map((clip) => clip.name), face.controls);
  const posed = async (pose) => drawn((await loader.parseAsync(head, { pose })).scene);
  const rest = drawn(scene);
  const mixer = new three.AnimationMixer(scene);
  mixer.clipAction(three.AnimationClip.findByName(animations, "JawDrop")).play();
  mixer.setTime(0.99999);
  assert(apart(drawn(scene), rest) > 0.05);
  assert(apart(drawn(scene), await posed({ JawDrop: 1 })) < 1e-4);
  mixer.stopAllAction();
  const pose = Object.fromEntries(face.controls.map((name) => [name, 0.8]));
  face.set(pose);
  assert(apart(drawn(scene), await posed(pose)) < 1e-4);
});

test("levels, morph targets and other programs' formats", async () => {
  assert.equal(triangles((await loader.parseAsync(head, { lod: 1 })).scene), 136);
  const worm = meshes((await loader.parseAsync(sample("stf/worm.stf"))).scene)[0];
  assert(worm.morphTargetInfluences.length > 0);
  const square = new TextEncoder().encode("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");
  assert.equal(triangles((await loader.parseAsync(square)).scene), 2);
  assert.equal(triangles((await loader.parseAsync((await convert(head)).bytes)).scene), 442);
});

test("a model asks once for each asset, and names those that it lacks", async () => {
  const model = sample("roblox-scene/lighthouse.rbxm");
  assert.deepEqual((await loader.parseAsync(model)).missing, ["2001", "2002", "2003", "2004"]);
  const asked = [];
  const { scene, missing } = await loader.parseAsync(model, { assets: async (request) => asked.push(request.id) && assets(request) });
  assert.deepEqual([missing, asked.sort()], [[], ["2001", "2002", "2003", "2004"]]);
  assert(meshes(scene).some((mesh) => mesh.material.map?.image.width > 1));
  const written = tool("convert", corpus("roblox-scene/lighthouse.rbxm"), "--assets", corpus("roblox-scene"), "-o", "-", "--to", "glb");
  assert(written.equals((await convert(model, { assets, name: "lighthouse" })).bytes));
});

test("10,000 loads do not grow the memory", async () => {
  setFlagsFromString("--expose-gc");
  const files = [head, sample("roblox/pawn-1.00.mesh"), sample("stf/worm.stf"), head.subarray(0, 999)];
  const held = async (loads) => {
    for (let load = 0; load < loads; load++) await loader.parseAsync(files[load % 4]).catch(() => {});
    for (let round = 0; round < 3; round++) await new Promise((done) => setTimeout(done, 20, runInNewContext("gc")()));
    const { external, heapUsed } = process.memoryUsage();
    return external + heapUsed;
  };
  const before = await held(1000);
  assert((await held(10_000)) - before < 2 << 20);
});

test("it works in a worker", async () => {
  const code = `const { parentPort, workerData } = require("node:worker_threads");
    import(${JSON.stringify(join(project, "all.js"))}).then((all) => all.report(workerData)).then((own) => parentPort.postMessage(own.version));`;
  assert.deepEqual(await once(new Worker(code, { eval: true, workerData: head }), "message"), ["7.00"]);
});

test("no format makes the loader download more than 400 KB", () => {
  const size = (name) => gzipSync(readFileSync(join(project, `node_modules/zeromesh/dist/binary/${name}.wasm`)), { level: 9 }).length;
  for (const name of ["roblox", "others", "models"]) assert(size(name) < 395_000, `${name}: ${size(name)}`);
});

test("warnings have codes, and can be denied or allowed", async () => {
  const odd = Buffer.concat([sample("roblox/gem-2.00.mesh"), Buffer.from("abc")]);
  for (const call of [report, read, convert, (bytes, options) => loader.parseAsync(bytes, options)]) {
    assert.deepEqual((await call(odd)).codes, ["trailing-bytes"]);
    assert.deepEqual((await call(odd, { deny: "all", allow: ["trailing-bytes"] })).warnings, []);
    await assert.rejects(call(odd, { deny: "trailing-bytes" }), { kind: "denied", codes: ["trailing-bytes"] });
    await assert.rejects(call(odd, { allow: "no-such-code" }), TypeError);
  }
  // The assets are asked for before their absence is held against the model.
  const model = sample("roblox-scene/lighthouse.rbxm");
  await assert.rejects(read(model, { deny: "missing-asset" }), { kind: "denied" });
  assert.deepEqual((await read(model, { deny: "missing-asset", assets })).missing, []);
});

test("a refusal advises a limit that works", async () => {
  const error = await read(head, { maxDecodedBytes: 100 }).catch((error) => error);
  assert.ok(error.neededBytes > 100);
  const maxDecodedBytes = Number(error.message.match(/`maxDecodedBytes` to (\d+)/)[1]);
  assert.equal((await read(head, { maxDecodedBytes })).format, "roblox");
});

test("a control is known by its short name too", async () => {
  const { scene, face } = await loader.parseAsync(head);
  face.set({ JawDrop: 1 });
  const open = drawn(scene);
  face.set({});
  assert(apart(drawn(scene), open) > 0.05);
  face.set({ c_jd: 1 });
  assert.equal(apart(drawn(scene), open), 0);
  assert.throws(() => face.set({ c_XX: 1 }), RangeError);
});

test("an unknown option is an error in every function", async () => {
  for (const call of [report, read, convert, (bytes, options) => loader.parseAsync(bytes, options)]) {
    await assert.rejects(call(head, { mesh_version: "2.00" }), { name: "TypeError", message: /no option `mesh_version`/ });
    await assert.rejects(call(head, { center: "false" }), { name: "TypeError", message: /`center`/ });
    await assert.rejects(call(head, { lod: 1.5 }), TypeError);
  }
  await assert.rejects(report(head, { with: "colour" }), TypeError);
});

test("an array with a buffer of its own can be transferred alone", async () => {
  const survivors = async (options) => {
    const { positions, normals } = (await read(head, options)).meshes[0].levels[0];
    const moved = structuredClone(positions, { transfer: [positions.buffer] });
    return [moved.buffer.byteLength === moved.byteLength, normals.length > 0];
  };
  assert.deepEqual(await survivors({}), [false, false]);
  assert.deepEqual(await survivors({ ownBuffers: true }), [true, true]);
  assert.deepEqual(await read(head, { ownBuffers: true }), await read(head));
});

test("a report with details asks for the files that a glTF names", async () => {
  const document = JSON.parse(new TextDecoder().decode((await convert(head, { to: "gltf" })).bytes));
  const buffer = Buffer.from(document.buffers[0].uri.split(",")[1], "base64");
  document.buffers[0].uri = "head.bin";
  const found = await report(Buffer.from(JSON.stringify(document)), { with: "geometry", assets: () => buffer });
  assert.deepEqual([found.version, found.geometry], ["2.0", (await report(head, { with: "geometry" })).geometry]);
});
