// Reads and converts, so that the page only draws.
import { zipSync } from "fflate";
import * as copy from "../src/copy.js";
import { converter } from "../src/engine.js";
import type { Scene } from "../src/types.js";
import type { Batch, Jobs, Question, Reply, Row, Shown } from "./messages.js";
import { tar } from "./tar.js";

/** With more nodes than this, an object for each would make the view slow. */
const MOST_OBJECTS = 1000;
const LARGEST_DROP = 1 << 30;

const reply = (message: Reply): void => postMessage(message);
const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
let lastProgress = 0;

function progress(text: string): void {
  if (performance.now() - lastProgress < 100) return;
  lastProgress = performance.now();
  reply({ progress: text });
}

function batched(data: Scene): Shown {
  const isStill = data.skins.length === 0 && data.nodes.every((node) => node.morphWeights.length === 0);
  const hasOnlyFaces = data.meshes.every((mesh) => mesh.levels[0]?.primitives.every((primitive) => primitive.topology === "triangles"));
  if (data.nodes.length <= MOST_OBJECTS || !isStill || !hasOnlyFaces) return { data, batches: [] };
  const groups = new Map<string, Omit<Batch, "matrices"> & { all: Float32Array[] }>();
  data.nodes.forEach(({ mesh, materials }, node) => {
    if (mesh === null) return;
    const matrix = data.worldMatrices.subarray(16 * node, 16 * node + 16);
    const [a = 0, b = 0, c = 0, , d = 0, e = 0, f = 0, , g = 0, h = 0, i = 0] = matrix;
    const isMirrored = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g) < 0;
    const key = `${mesh} ${materials} ${isMirrored}`;
    const group = groups.get(key) ?? { mesh, materials, isMirrored, all: [] };
    groups.set(key, group);
    group.all.push(matrix);
  });
  const batches = [...groups.values()].map(({ all, ...group }) => {
    const matrices = new Float32Array(16 * all.length);
    all.forEach((matrix, instance) => matrices.set(matrix, 16 * instance));
    return { ...group, matrices };
  });
  return { data: { ...data, nodes: [] }, batches };
}

/** The folders and the stem of an output, none of which can lead out of a zip or is taken. */
function outputName(path: string, taken: Set<string>): string[] {
  const names = path.split(/[/\\!]/).filter((name) => !/^\.*$/.test(name)).map((name) => name.replace(/[<>:"|?*\p{Cc}]/gu, "_"));
  const stem = (names.pop() ?? "unnamed").replace(/(?<=.)\.(?=\d*[a-z])\w{1,6}$/i, "");
  for (let number = 1; ; number++) {
    const all = [...names, number === 1 ? stem : `${stem}~${number}`];
    // An OBJ's companions have its name as one word.
    if (taken.size < taken.add(all.join("/").toLowerCase().replace(/[\s#-]/g, "_")).size) return all;
  }
}

const jobs: Jobs = {
  async open(files) {
    const archive = tar(files);
    if (archive.size > LARGEST_DROP) throw new Error("This is more than the page takes, 1 GiB. The command-line tool has no such limit.");
    await converter.call({ verb: "open" }, await archive.arrayBuffer(), copy.asItIs);
    const rows: Row[] = [];
    for (let row; (row = await converter.call({ verb: "next" }, undefined, copy.asItIs<Row | null>)); ) {
      rows.push({ ...row, path: row.path.replace(/^-!/, "") });
      progress(`Read ${rows.length} files…`);
    }
    return rows;
  },

  async show({ entry, texture }, lod) {
    return batched(await converter.call({ verb: "read", entry, texture, lod }, undefined, copy.scene));
  },

  async save(choices, options) {
    const files = new Map<string, Uint8Array<ArrayBuffer>>();
    const taken = new Set<string>();
    const notes: string[] = [];
    let name = "meshes";
    for (const [done, { entry, path, texture }] of choices.entries()) {
      progress(`Converted ${done} of ${choices.length}…`);
      const names = outputName(path, taken);
      const stem = names.pop()!;
      const folder = choices.length > 1 ? names.map((part) => `${part}/`).join("") : "";
      if (choices.length === 1) name = stem;
      try {
        const made = await converter.call({ ...options, verb: "convert", entry, texture, name: stem }, undefined, copy.converted);
        files.set(`${folder}${stem}.${options.to}`, made.bytes);
        for (const [companion, bytes] of made.companions) files.set(folder + companion, bytes);
        notes.push(...made.warnings.map((warning) => `${path}: ${warning}`));
      } catch (error) {
        notes.push(`${path} was not saved: ${messageOf(error)}`);
      }
    }
    const [first] = files.values();
    if (choices.length === 1 && files.size <= 1) return { name: `${name}.${options.to}`, file: first && new Blob([first]), notes };
    return { name: `${name}.zip`, file: first && new Blob([zipSync(Object.fromEntries(files), { level: 0 }).slice()]), notes };
  },
};

// Entries are numbered within the last `open`, so jobs must not overtake each other.
let queue = Promise.resolve();
onmessage = ({ data: { number, job, values } }: MessageEvent<Question>) => {
  queue = queue
    .then(() => (jobs[job] as (...values: unknown[]) => Promise<unknown>)(...values))
    .then((value) => reply({ number, value }), (error: unknown) => reply({ number, error: messageOf(error) }));
};
