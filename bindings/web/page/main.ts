import type { ConvertOptions } from "../src/types.js";
import { decoded } from "./binary.js";
import { startWorker } from "./client.js";
import { dropped, picked } from "./files.js";
import type { Choice, Dropped, Row } from "./messages.js";
import * as panel from "./panel.js";
import { ui } from "./panel.js";
import { Viewer } from "./viewer.js";

/** Set by the build: paths, and files in base64. */
declare const SAMPLES: [string, string][];

const jobs = startWorker((text) => (ui.status.textContent = text));
/** Without WebGL, all but the picture still works. */
let viewer: Viewer | undefined;
/** What the user has given, by path. A model finds its assets among all of it. */
let files = new Map<string, Dropped>();
let rows: Row[] = [];
let weights: Record<string, number> = {};
const textures = new Map<string, Uint8Array>();
let queue = Promise.resolve();
let pending = 0;

/** Does one thing at a time, and shows what goes wrong. */
function attempt(doing: string, work: () => Promise<string | void>): void {
  pending++;
  document.body.ariaBusy = "true";
  queue = queue.then(async () => {
    ui.status.textContent = doing;
    ui.status.textContent = (await work().catch((error: Error) => error.message)) ?? "";
    document.body.ariaBusy = String(--pending > 0);
  });
}

function choice(entry: number): Choice {
  const { path } = rows[entry]!;
  return { entry, path, texture: textures.get(path) };
}

function restyle(): void {
  viewer?.setStyle(ui.wireframe.checked, ui.skeleton.checked);
}

async function show(isNew: boolean): Promise<void> {
  const entry = Number(ui.list.value);
  const row = rows[entry];
  if (!row) return;
  if (isNew) {
    weights = {};
    panel.showLevels(row);
  }
  const shown = row.status === "ok" ? await jobs.show(choice(entry), ui.lod.selectedIndex).catch((error: Error) => error) : new Error(panel.result(row));
  const data = shown instanceof Error ? undefined : shown.data;
  const face = shown instanceof Error ? viewer?.clear() : viewer?.show(shown, !isNew);
  const pose = (): void => {
    face?.set(weights);
    viewer?.redraw();
  };
  ui.problem.textContent = shown instanceof Error ? `${row.path}\n${shown.message}` : viewer ? "" : "This browser has no WebGL, so there is no picture.";
  ui.save.disabled = row.status !== "ok";
  ui.skeleton.disabled = !data?.skins.length;
  panel.showFacts(row, data);
  panel.showWarnings(data && row.status === "ok" && row.format === "roblox-model" ? data.warnings : [...(data?.warnings ?? []), ...(row.warnings ?? [])]);
  panel.showSliders(face?.controls ?? [], weights, pose);
  restyle();
  pose();
}

/** Shows the best of the files whose paths start as one of `wanted` does. */
async function open(all: Dropped[], wanted: string[]): Promise<string> {
  const before = rows[Number(ui.list.value)];
  rows = await jobs.open(all);
  const paths = new Set(wanted);
  const rank = (row: Row): number => {
    const isWanted = paths.has(row.path) || paths.has(row.path.split("!")[0]!);
    const isModel = row.status === "ok" && row.format === "roblox-model";
    const wasServed = isModel && row.path === before?.path && row.warnings.join() !== before.warnings?.join();
    return wasServed ? 5 : isWanted ? (isModel ? 4 : { ok: 3, error: 2, skipped: 1 }[row.status]) : Number(isModel && row.path === before?.path) * 1.5;
  };
  const ranks = rows.map(rank);
  panel.showList(rows);
  ui.list.value = String(ranks.indexOf(ranks.reduce((best, rank) => Math.max(best, rank), 0)));
  await show(true);
  const total = (status: string): number => rows.filter((row) => row.status === status).length;
  return `${total("ok")} read, ${total("error")} failed, ${total("skipped")} skipped`;
}

async function take(added: Dropped[]): Promise<string | void> {
  const row = rows[Number(ui.list.value)];
  const image = added.length === 1 && /\.(png|jpe?g|tga)$/i.test(added[0]!.path) ? added[0] : undefined;
  // A model that lacks an image may be given that image now. Only other meshes take it as their texture.
  const lacksImage = row?.status === "ok" && row.codes.some((code) => ["missing-texture", "unreadable-texture"].includes(code));
  if (image && row?.status === "ok" && row.format !== "roblox-model" && !lacksImage) {
    const texture = new Uint8Array(await image.file.arrayBuffer());
    // An image that cannot be read leaves the mesh as it was.
    await jobs.show({ ...choice(Number(ui.list.value)), texture }, 0);
    textures.set(row.path, texture);
    return show(false);
  }
  if (added.length === 0) return "There were no files in that.";
  added.sort((a, b) => (a.path < b.path ? -1 : 1));
  const all = new Map([...files, ...added.map((file) => [file.path, file] as const)]);
  added.forEach(({ path }) => textures.delete(path));
  const totals = await open([...all.values()], added.map((file) => file.path));
  files = all;
  return totals;
}

async function save(entries: number[]): Promise<string> {
  const [to, meshVersion] = ui.format.value.split(" ") as [ConvertOptions["to"], string?];
  const { name, file, notes } = await jobs.save(entries.map(choice), { to, meshVersion });
  panel.showWarnings(notes);
  if (!file) return "Nothing was saved.";
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return notes.length > 0 ? `Saved ${name}; see the warnings.` : `Saved ${name}`;
}

for (const input of [ui.files, ui.folder]) {
  input.onchange = () => {
    const added = picked(input.files ?? []);
    input.value = "";
    attempt("Reading…", () => take(added));
  };
}
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  const added = dropped(event.dataTransfer!);
  attempt("Reading…", async () => take(await added));
};
ui.list.onchange = () => {
  const entry = ui.list.value;
  // Whoever holds an arrow key down has passed on by the time that most are reached.
  attempt("Drawing…", async () => (entry === ui.list.value ? show(true) : undefined));
};
ui.lod.onchange = () => attempt("Drawing…", () => show(false));
ui.wireframe.onchange = ui.skeleton.onchange = restyle;
ui.save.onclick = () => attempt("Converting…", () => save([Number(ui.list.value)]));
ui.saveAll.onclick = () => attempt("Converting…", () => save(rows.flatMap((row, entry) => (row.status === "ok" ? [entry] : []))));

attempt("Starting…", async () => {
  try {
    viewer = new Viewer(ui.view);
  } catch {
    ui.view.hidden = true;
  }
  await open(SAMPLES.map(([path, file]) => ({ path, file: new Blob([decoded(file)]) })), SAMPLES.map(([path]) => path));
  return "These are samples. Drop your own files anywhere.";
});
