// The package as a user gets it: packed, and installed in a project outside the checkout.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const root = resolve("../..");
export const corpus = (path) => join(root, "corpus", path);
export const real = join(root, "../shared/corpus");
export const hasReal = existsSync(real);

export function folder() {
  const made = mkdtempSync(join(tmpdir(), "zeromesh-"));
  process.on("exit", () => rmSync(made, { recursive: true }));
  return made;
}

export function tool(...words) {
  const program = process.env.ZEROMESH_TOOL ?? join(root, "target/debug/zeromesh");
  return execFileSync(program, words, { maxBuffer: 1 << 28, stdio: ["ignore", "pipe", "ignore"] });
}

export async function install() {
  const project = folder();
  execFileSync("npm", ["pack", "--silent", "--pack-destination", project]);
  const [packed] = readdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  execFileSync("npm", ["install", "--silent", "--offline", "--no-audit", `./${packed}`], { cwd: project });
  symlinkSync(resolve("node_modules/three"), join(project, "node_modules/three"));
  const all = 'export * from "zeromesh"; export * from "zeromesh/three"; export * as three from "three";';
  writeFileSync(join(project, "all.js"), all);
  return { project, ...(await import(pathToFileURL(join(project, "all.js")))) };
}

export async function browser() {
  const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
  const started = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
  after(() => started.close());
  return started;
}
