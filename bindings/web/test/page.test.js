import { unzipSync, zipSync } from "fflate";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { browser, corpus, tool } from "./setup.js";

const chromium = await browser();
const address = pathToFileURL(resolve("build/zeromesh.html")).href;
const HEAD = corpus("roblox/head-7.00.mesh");
const head = readFileSync(HEAD);

/** Each visit ends with no error thrown and no request made. */
function visit(name, steps) {
  test(name, async () => {
    const page = await chromium.newPage({ offline: true, viewport: { width: 900, height: 700 } });
    page.setDefaultTimeout(120_000);
    const strays = [];
    page.on("pageerror", (error) => strays.push(error));
    page.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url() === address || strays.push(request.url()));
    const idle = () => page.waitForSelector("body[aria-busy=false]");
    await page.goto(address);
    await idle();
    await steps({
      page,
      picture: async () => (await idle(), page.locator("#view").screenshot()),
      async drop(files) {
        await page.evaluate((files) => {
          const dataTransfer = new DataTransfer();
          for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }, Object.entries(files).map(([name, bytes]) => [name, [...bytes]]));
        await idle();
      },
      async save(format, button = "#save") {
        await page.selectOption("#format", format);
        const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
        return readFileSync(await download.path());
      },
    });
    assert.deepEqual(strays, []);
    await page.close();
  });
}

visit("a dropped head is posed and turned by keyboard, and saved as the tool saves it", async ({ page, drop, save, picture }) => {
  const seen = [await picture()];
  const changes = async () => {
    const now = await picture();
    assert(seen.every((earlier) => !earlier.equals(now)));
    seen.push(now);
  };
  await drop({ "head-7.00.mesh": head });
  await changes();
  await page.getByLabel("JawDrop").press("End");
  await changes();
  await page.locator("#view").press("ArrowLeft");
  await changes();
  await page.selectOption("#lod", { index: 1 });
  await changes();
  await page.check("#wireframe");
  await changes();
  assert(tool("convert", HEAD, "-o", "-", "--to", "glb").equals(await save("glb")));
  assert(tool("convert", HEAD, "-o", "-", "--to", "mesh", "--mesh-version", "5").equals(await save("mesh 5.00")));

  const image = corpus("roblox-scene/assets/2002.png");
  await drop({ "2002.png": readFileSync(image) });
  await changes();
  assert(tool("convert", HEAD, "-o", "-", "--to", "glb", "--texture", image).equals(await save("glb")));
});

visit("a bad file has its error, and the rest of a zip is saved", async ({ page, drop, save }) => {
  await drop({ "cut.mesh": head.subarray(0, 999) });
  assert.match(await page.textContent("#problem"), /cut\.mesh\n.*byte/);
  assert(await page.isDisabled("#save"));
  await drop({ "all.zip": zipSync({ "a/head-7.00.mesh": head, "b/head-7.00.mesh": head }) });
  assert.equal(await page.textContent("#status"), "2 read, 1 failed, 0 skipped");
  const saved = Object.values(unzipSync(await save("glb", "#save-all")));
  assert.deepEqual(saved.map((own) => tool("convert", HEAD, "-o", "-", "--to", "glb").equals(own)), [true, true]);
});

visit("a model finds the assets that are dropped after it", async ({ page, drop }) => {
  await drop({ "mine.rbxm": readFileSync(corpus("roblox-scene/lighthouse.rbxm")) });
  assert.match(await page.textContent("#warnings"), /2001, 2002/);
  await drop({ "2001.mesh": readFileSync(corpus("roblox-scene/assets/2001.mesh")) });
  assert.match(await page.textContent("#warnings"), /: 2002, 2003/);
});

visit("a name that holds markup stays text, in a narrow window too", async ({ page, drop }) => {
  const name = `<img src=x onerror=alert(1)>${"<b>long".repeat(20)}.mesh`;
  await page.setViewportSize({ width: 340, height: 640 });
  await drop({ [name]: head, [`${name}2`]: head.subarray(0, 99) });
  assert((await page.textContent("#list")).includes(name) && (await page.textContent("#facts")).includes(name));
  assert.equal(await page.locator("img, b").count(), 0);
  assert(await page.evaluate(() => [...document.querySelectorAll("html, aside")].every((own) => own.scrollWidth <= 340)));
});
