// The page's elements. Whatever comes from a file goes in as text.
import type { Scene } from "../src/types.js";
import type { Row } from "./messages.js";

function byId<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, id: string): HTMLElementTagNameMap[Tag] {
  return document.querySelector(`${tag}#${id}`)!;
}

export const ui = {
  view: byId("canvas", "view"),
  problem: byId("p", "problem"),
  status: byId("p", "status"),
  files: byId("input", "files"),
  folder: byId("input", "folder"),
  list: byId("select", "list"),
  lod: byId("select", "lod"),
  wireframe: byId("input", "wireframe"),
  skeleton: byId("input", "skeleton"),
  format: byId("select", "format"),
  save: byId("button", "save"),
  saveAll: byId("button", "save-all"),
  facts: byId("dl", "facts"),
  warnings: byId("ul", "warnings"),
  face: byId("section", "face"),
  sliders: byId("div", "sliders"),
};

function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, ...content: (string | Node)[]): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

function fill(parent: HTMLElement, children: HTMLElement[]): void {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

const count = (number: number): string => number.toLocaleString("en");

export function result(row: Row): string {
  if (row.status === "ok") return `${row.format} ${row.version}`;
  return row.status === "error" ? `error: ${row.error.message}` : `skipped: ${row.reason}`;
}

/** Files that hold no mesh, such as a model's images, come last. */
export function showList(rows: Row[]): void {
  const options = rows.map((row, entry) => {
    const text = `${row.path} — ${result(row)}`;
    return Object.assign(element("option", text), { value: String(entry), className: row.status, title: text });
  });
  fill(ui.list, options.sort((a, b) => Number(a.className === "skipped") - Number(b.className === "skipped")));
  ui.list.size = Math.max(2, Math.min(rows.length, 8));
  ui.saveAll.disabled = !rows.some((row) => row.status === "ok");
}

export function showLevels(row: Row | undefined): void {
  const meshes = row?.status === "ok" ? row.meshes : [];
  const levels = meshes[0]?.triangles.filter((_, level) => meshes.every((mesh) => level < mesh.triangles.length)) ?? [];
  fill(ui.lod, levels.map((_, level) => {
    const triangles = meshes.reduce((sum, mesh) => sum + mesh.triangles[level]!, 0);
    return element("option", `${level}: ${count(triangles)} triangles`);
  }));
  ui.lod.disabled = levels.length < 2;
  ui.lod.hidden = levels.length === 0;
}

export function showFacts(row: Row, data?: Scene): void {
  const facts: [string, string | number | undefined][] = [["File", row.path]];
  if (row.status === "ok") {
    const sum = (key: "vertices" | "bones" | "hulls"): number => row.meshes.reduce((sum, mesh) => sum + (mesh[key] ?? 0), 0);
    const bounds = row.meshes.length === 1 ? row.meshes[0]?.bounds : undefined;
    const corner = (point: number[]): string => `[${point.map((number) => Number(number.toPrecision(4))).join(", ")}]`;
    facts.push(
      ["Format", result(row)],
      ["Size", `${count(row.bytes)} bytes`],
      ["Vertices", sum("vertices")],
      ["Triangles", row.meshes.map((mesh) => mesh.triangles.map(count).join(" / ")).join("; ")],
      ["Bounds", bounds ? `${corner(bounds.min)} to ${corner(bounds.max)}` : undefined],
      ["Bones", sum("bones")],
      ["Hulls", sum("hulls")],
      ["Controls", data?.controls.length],
      ["Correctives", data?.correctives.length],
      ["Materials", data?.materials.length],
      ["Images", data?.images.length],
      ["Copyright", data?.copyright],
    );
  }
  const shown = (value: string | number = ""): string => (typeof value === "number" ? count(value) : value);
  fill(ui.facts, facts.filter((fact) => fact[1]).flatMap(([name, value]) => [element("dt", name), element("dd", shown(value))]));
}

export function showWarnings(warnings: string[]): void {
  fill(ui.warnings, [...new Set(warnings)].map((warning) => element("li", warning)));
}

export function showSliders(names: string[], weights: Record<string, number>, onChange: () => void): void {
  ui.face.hidden = names.length === 0;
  fill(ui.sliders, names.map((name) => {
    const slider = Object.assign(element("input"), { type: "range", min: "0", max: "1", step: "0.05" });
    slider.valueAsNumber = Object.hasOwn(weights, name) ? weights[name]! : 0;
    slider.oninput = () => {
      weights[name] = slider.valueAsNumber;
      onChange();
    };
    return element("label", element("span", name), slider);
  }));
}
