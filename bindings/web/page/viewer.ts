// The picture. It is drawn only when something has changed.
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { RoomEnvironment } from "three/addons/environments/RoomEnvironment.js";
import { Face } from "../src/three/face.js";
import { hierarchy } from "../src/three/nodes.js";
import { Parts } from "../src/three/parts.js";
import type { Shown } from "./messages.js";

const TURNS: Record<string, [number, number]> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOMS: Record<string, number> = { "+": 0.8, "=": 0.8, "-": 1.25 };

function instanced({ data, batches }: Shown): THREE.Object3D[] {
  const parts = new Parts(data);
  return batches.flatMap(({ mesh, materials, isMirrored, matrices }) => {
    // three.js takes the winding from the object, so the mirroring moves there.
    for (let at = 0; isMirrored && at < matrices.length; at += 4) matrices[at]! *= -1;
    return parts.of(mesh, materials).map(({ geometry, material }) => {
      const object = new THREE.InstancedMesh(geometry, material, 0);
      object.count = matrices.length / 16;
      object.instanceMatrix = new THREE.InstancedBufferAttribute(matrices, 16);
      object.scale.x = isMirrored ? -1 : 1;
      return object;
    });
  });
}

export class Viewer {
  readonly #renderer: THREE.WebGLRenderer;
  readonly #world = new THREE.Scene();
  readonly #camera = new THREE.PerspectiveCamera(35);
  readonly #controls: OrbitControls;
  #model = new THREE.Group();
  #skeleton = new THREE.SkeletonHelper(this.#model);
  #radius = 1;
  #isDue = false;

  constructor(canvas: HTMLCanvasElement) {
    // A decal lies a hundredth of a stud above a part that may be thousands of studs away.
    this.#renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true, logarithmicDepthBuffer: true });
    this.#world.environment = new THREE.PMREMGenerator(this.#renderer).fromScene(new RoomEnvironment(), 0.04, 0.1, 100, { size: 64 }).texture;
    this.#world.environmentIntensity = 0.45;
    const light = new THREE.DirectionalLight(0xffffff, 1.5);
    light.position.set(-0.5, 0.7, 0.8);
    this.#world.add(this.#camera.add(light, light.target));
    this.#controls = new OrbitControls(this.#camera, canvas);
    this.#controls.zoomToCursor = true;
    this.#controls.addEventListener("change", () => this.redraw());
    canvas.addEventListener("keydown", (event) => this.#steer(event));
    new ResizeObserver(() => {
      this.#renderer.setPixelRatio(devicePixelRatio);
      this.#renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
      this.redraw();
    }).observe(canvas);
  }

  #steer(event: KeyboardEvent): void {
    const [right, down] = TURNS[event.key] ?? [0, 0];
    const zoom = ZOOMS[event.key] ?? 1;
    if (event.ctrlKey || event.metaKey || (right === 0 && down === 0 && zoom === 1)) return;
    event.preventDefault();
    const { target } = this.#controls;
    const { radius, phi, theta } = new THREE.Spherical().setFromVector3(this.#camera.position.clone().sub(target));
    this.#camera.position.setFromSpherical(new THREE.Spherical(radius * zoom, phi + down / 6, theta + right / 6).makeSafe()).add(target);
    this.#controls.update();
  }

  #aspect(): number {
    const canvas = this.#renderer.domElement;
    return canvas.clientWidth / Math.max(canvas.clientHeight, 1);
  }

  redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      const distance = this.#camera.position.distanceTo(this.#controls.target);
      Object.assign(this.#camera, { aspect: this.#aspect(), near: distance / 100, far: 2 * distance + 4 * this.#radius });
      this.#camera.updateProjectionMatrix();
      this.#renderer.render(this.#world, this.#camera);
    });
  }

  #eachMaterial(visit: (material: THREE.Material) => void): void {
    this.#model.traverse((object) => [(object as THREE.Mesh).material ?? []].flat().forEach(visit));
  }

  clear(): void {
    this.#world.remove(this.#model, this.#skeleton);
    this.#skeleton.dispose();
    this.#eachMaterial((material) => {
      for (const own of [...Object.values(material).filter((value) => value instanceof THREE.Texture), material]) own.dispose();
    });
    this.#model.traverse((object) => {
      (object as THREE.Mesh).geometry?.dispose();
      if (object instanceof THREE.InstancedMesh) object.dispose();
      if (object instanceof THREE.SkinnedMesh) object.skeleton.dispose();
    });
    this.#model = new THREE.Group();
    this.redraw();
  }

  /** Looks at its front, unless the camera is to stay. */
  show(shown: Shown, keepsCamera: boolean): Face {
    this.clear();
    const { scene, objects } = hierarchy(shown.data);
    for (const object of instanced(shown)) scene.add(object);
    // A pose can take a mesh out of the bounds that it has at rest.
    scene.traverse((object) => (object.frustumCulled = !(object instanceof THREE.SkinnedMesh)));
    this.#model = scene;
    this.#skeleton = new THREE.SkeletonHelper(scene);
    this.#world.add(scene, this.#skeleton);
    if (!keepsCamera) this.#frame(new THREE.Vector3(...shown.data.front));
    return new Face(shown.data, objects);
  }

  #frame(front: THREE.Vector3): void {
    const { center, radius } = new THREE.Box3().setFromObject(this.#model).getBoundingSphere(new THREE.Sphere());
    this.#radius = radius > 0 ? radius : 1;
    const aside = new THREE.Vector3(0, 1, 0).cross(front);
    const distance = this.#radius / Math.sin(THREE.MathUtils.degToRad(this.#camera.fov / 2)) / Math.min(this.#aspect(), 1);
    this.#camera.position.copy(front.addScaledVector(aside, 0.42).setY(0.38).setLength(distance).add(center));
    this.#controls.target.copy(center);
    this.#controls.update();
  }

  setStyle(isWireframe: boolean, hasSkeleton: boolean): void {
    this.#eachMaterial((material) => Object.assign(material, { wireframe: isWireframe }));
    this.#skeleton.visible = hasSkeleton;
    this.redraw();
  }
}
