// Builds the package into dist/, and the page into build/zeromesh.html.
import { type BuildOptions, buildSync } from "esbuild";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import type { Build } from "../src/binary/fetch.js";

const TARGET = "wasm32-unknown-unknown";
const VERSIONS = ["1.00", "1.01", "2.00", "3.00", "3.01", "4.00", "4.01", "5.00", "6.00", "7.00"];
/** The code for Roblox meshes is made fast, and the rest small. The converter's own crates lie between. */
const OPTIMISATION: Record<Build, string[]> = {
  roblox: ["opt-level=3"],
  others: [],
  models: [],
  converter: ["zeromesh", "zeromesh-web", "zlib-rs", "ruzstd"].map((crate) => `package.${crate}.opt-level="s"`),
};
/** Those that are small throughout, which wasm-opt shrinks further. */
const SHRUNK: Build[] = ["others", "models"];
const root = resolve("../..");

function run(program: string, ...words: string[]): void {
  const env = { ...process.env, CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS: `-Ctarget-feature=+simd128 ${hiddenPaths}` };
  execFileSync(program, words, { stdio: "inherit", env });
}

/** Messages of panics would otherwise name the builder's folders. */
const hiddenPaths = /\s/.test(root + process.env.HOME) ? "" : [root, `${process.env.HOME}/.cargo/registry/src`].map((path) => `--remap-path-prefix=${path}=`).join(" ");

/** Not every linker drops the names of functions. */
function stripped(module: Buffer): Buffer {
  const kept = [module.subarray(0, 8)];
  for (let start = 8, end; start < module.length; start = end) {
    let [at, size] = [start + 1, 0];
    do size += (module[at]! & 127) * 128 ** (at - start - 1);
    while (module[at++]! > 127);
    end = at + size;
    if (module[start] !== 0) kept.push(module.subarray(start, end));
  }
  return Buffer.concat(kept);
}

function compile(build: Build): void {
  const hasTarget = existsSync(execFileSync("rustc", ["--print", "target-libdir", "--target", TARGET], { encoding: "utf8" }).trim());
  const words = ["build", "--locked", "--target", TARGET, "--profile", "web", "--manifest-path", "wasm/Cargo.toml", "--target-dir", `${root}/target`];
  words.push("--features", build, ...OPTIMISATION[build].flatMap((setting) => ["--config", `profile.web.${setting}`]));
  if (hasTarget) run("cargo", ...words);
  else run("bash", "-c", `. "$0/.ci/targets.sh" && install_target ${TARGET} && "$0/.ci/cross-cargo" "$@"`, root, ...words);
  const path = `dist/binary/${build}.wasm`;
  writeFileSync(path, stripped(readFileSync(`${root}/target/${TARGET}/web/zeromesh_web.wasm`)));
  const features = ["simd", "bulk-memory", "bulk-memory-opt", "sign-ext", "nontrapping-float-to-int", "multivalue", "reference-types"];
  if (SHRUNK.includes(build)) run(process.execPath, "node_modules/binaryen/bin/wasm-opt", "-O1", ...features.map((feature) => `--enable-${feature}`), path, "-o", path);
}

function bundle(entry: string, constants: Record<string, unknown>): string {
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  const options: BuildOptions = { entryPoints: [entry], define, bundle: true, minify: true, target: "es2022", conditions: ["zeromesh-page"] };
  return buildSync({ ...options, write: false }).outputFiles[0]!.text;
}

function page(notices: string): string {
  const assets = readdirSync(`${root}/corpus/roblox-scene/assets`).map((name) => `roblox-scene/assets/${name}`);
  const SAMPLES = ["roblox-scene/lighthouse.rbxm", "roblox/head-7.00.mesh", ...assets]
    .map((path) => [path.replace(/^.*?\//, ""), readFileSync(`${root}/corpus/${path}`, "base64")]);
  const CONVERTER = gzipSync(readFileSync("dist/binary/converter.wasm"), { level: 9 }).toString("base64");
  const script = bundle("page/main.ts", { SAMPLES, WORKER: bundle("page/worker.ts", { CONVERTER }) });
  const bundled = ["three", "fflate"].map((name) => readFileSync(`node_modules/${name}/LICENSE`, "utf8"));
  return readFileSync("page/index.html", "utf8")
    .replace("<!--VERSIONS-->", VERSIONS.map((version) => `<option value="mesh ${version}">.mesh ${version}</option>`).join(""))
    .replace("/*SCRIPT*/", () => script)
    .concat(`<!--\n${[notices, ...bundled].join("\n\n").replace(/--!?>/g, "")}\n-->\n`);
}

rmSync("dist", { recursive: true, force: true });
for (const folder of ["dist/binary", "build"]) mkdirSync(folder, { recursive: true });
for (const build of ["roblox", "others", "models", "converter"] as const) compile(build);
run(process.execPath, "node_modules/typescript/bin/tsc", "--project", "tsconfig.build.json");
const crates = execFileSync("python3", [`${root}/.ci/licences.py`, TARGET, "--features=converter"], { cwd: "wasm", encoding: "utf8" });
const notices = [readFileSync(`${root}/LICENSE-MIT`, "utf8"), readFileSync(`${root}/LICENSE-APACHE`, "utf8"), crates].join("\n\n");
writeFileSync("dist/LICENSES.txt", notices);
writeFileSync("README.md", readFileSync(`${root}/docs/embedding/javascript.md`));
writeFileSync("build/zeromesh.html", page(notices));
