import { type AnimationClip, FileLoader, type Group, Loader, LoaderUtils } from "three";
import { read } from "../index.js";
import type { Assets, Bytes, ReadOptions as Options } from "../types.js";
import { clips, Face } from "./face.js";
import { hierarchy } from "./nodes.js";

export type { Face };

export interface Loaded {
  scene: Group;
  /** One for each FACS control, from rest at 0 s to full weight at 1 s. */
  animations: AnimationClip[];
  warnings: string[];
  /** The code of each warning. */
  codes: string[];
  /** Each id or address that a Roblox model names, and that was not found. */
  missing: string[];
  /** Blends the controls with their correctives, which clips cannot. */
  face: Face;
}

/** Loads every format that zeromesh reads. It draws level 0, unless `lod` asks for another. */
export class ZeromeshLoader extends Loader<Loaded> {
  options: Options = {};

  /** Sets the options of all later loads. */
  setOptions(options: Options): this {
    this.options = { ...this.options, ...options };
    return this;
  }

  /** Sets where a Roblox model gets its meshes and images. Without it they have stand-ins. */
  setAssets(assets: Assets): this {
    return this.setOptions({ assets });
  }

  #fetch(url: string, onProgress?: (event: ProgressEvent) => void): Promise<ArrayBuffer> {
    const loader = new FileLoader(this.manager).setResponseType("arraybuffer");
    loader.setRequestHeader(this.requestHeader).setWithCredentials(this.withCredentials);
    return loader.loadAsync(url, onProgress) as Promise<ArrayBuffer>;
  }

  /** The files of a `.gltf` or an `.obj` are fetched from beside it. Those of a Roblox model never are. */
  override load(
    url: string,
    onLoad?: (loaded: Loaded) => void,
    onProgress?: (event: ProgressEvent) => void,
    onError: (error: unknown) => void = console.error,
  ): void {
    const whole = this.path + url;
    const folder = this.resourcePath || LoaderUtils.extractUrlBase(whole);
    const beside: Assets = ({ path }) => this.#fetch(folder + path.split("/").map(encodeURIComponent).join("/")).catch(() => null);
    const assets = this.options.assets ?? (/\.(gltf|glb|obj)([?#]|$)/i.test(url) ? beside : undefined);
    this.manager.itemStart(whole);
    this.#fetch(whole, onProgress)
      .then((bytes) => this.parseAsync(bytes, { assets }))
      .then(onLoad, (error: unknown) => {
        onError(error);
        this.manager.itemError(whole);
      })
      .finally(() => this.manager.itemEnd(whole));
  }

  async parseAsync(bytes: Bytes, options: Options = {}): Promise<Loaded> {
    const all = Object.assign({}, this.options, options);
    all.lod ??= 0;
    const data = await read(bytes, all);
    const { scene, objects } = hierarchy(data);
    scene.animations = clips(data, objects);
    const { warnings, codes, missing } = data;
    return { scene, animations: scene.animations, warnings, codes, missing, face: new Face(data, objects) };
  }
}
