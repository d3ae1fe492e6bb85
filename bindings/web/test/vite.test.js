import assert from "node:assert/strict";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { build, createServer, preview } from "vite";
import { browser, corpus, install } from "./setup.js";

const { project } = await install();
const chromium = await browser();
const config = { root: project, logLevel: "error", server: { host: "127.0.0.1" }, preview: { host: "127.0.0.1" } };
cpSync(corpus("roblox/head-7.00.mesh"), join(project, "public/head.mesh"));
writeFileSync(join(project, "index.html"), '<script type="module" src="main.js"></script>');
writeFileSync(join(project, "worker.js"), `import { report } from "zeromesh";
  fetch("/head.mesh").then((own) => own.arrayBuffer()).then(report).then((own) => postMessage(own.version));`);
writeFileSync(join(project, "main.js"), `import { ZeromeshLoader } from "zeromesh/three";
  const { animations } = await new ZeromeshLoader().loadAsync("/head.mesh");
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }) => (document.title = animations.length + " clips in " + data);`);

async function visit(server) {
  try {
    const page = await chromium.newPage();
    const fetched = [];
    page.on("request", (request) => request.resourceType() === "fetch" && fetched.push(request.url()));
    await page.goto(server.resolvedUrls.local[0]);
    await page.waitForFunction(() => document.title, null, { timeout: 120_000 });
    assert.equal(await page.title(), "4 clips in 7.00");
    assert(fetched.some((url) => url.includes("roblox")) && !fetched.some((url) => url.includes("converter")));
    await page.close();
  } finally {
    await server.close();
  }
}

test("Vite's development server, without the converter", async () => visit(await (await createServer(config)).listen()));

test("a Vite build, without the converter", async () => {
  await build(config);
  await visit(await preview(config));
});
