import * as THREE from 'three';
import { addScaled, vectorAt, type Vec3 } from '../../math/vec3.js';
import { toDrawing, type Drawing, type PathDrawing } from '../drawing/drawing.js';
import {
  clear,
  dots,
  normalLines,
  rimGeometry,
  rimLines,
  rings,
  segments,
  surfaceGeometry,
  surfaceMesh,
  wallMesh,
  type Finish,
  type Shaded,
} from './objects.js';
import { PartView } from './part-view.js';
import { COLOURS, SHADINGS, type Shading } from './shaders.js';

/** About this many vertices stand for the model when the camera is fitted. */
const OUTLINE_POINTS = 4000;

/** In pixels. */
const REST_DOT = 4;

/** What the controls ask to see. Lengths are in the user's unit. */
export interface Look {
  readonly shading: Shading;
  readonly stripes: number;
  readonly points: boolean;
  readonly normals: boolean;
  readonly patches: boolean;
  readonly offsets: readonly number[];
  /** The offsets of a solid's two sides, which is then drawn in place of the surface. */
  readonly solid?: readonly [number, number];
  /** Whether the offset at this distance may have a fold. */
  mayFold(distance: number): boolean;
}

type Layer = Shaded<THREE.Object3D>;
type Uniforms = Layer['material']['uniforms'];

/** The model as three.js objects. All its offsets share one geometry. */
export class ModelScene extends THREE.Scene {
  readonly part = new PartView();
  private readonly parts = new THREE.Group();
  private readonly marks = new THREE.Group();
  private readonly path = new THREE.Group();
  private drawing?: Drawing;
  private geometry?: THREE.BufferGeometry;
  private rim?: THREE.BufferGeometry;
  private walls?: Layer;
  private points?: THREE.Object3D;
  private normals?: THREE.Object3D;
  private readonly layerByName = new Map<string, Layer>();

  constructor() {
    super();
    this.add(this.parts, this.part, this.marks, this.path);
  }

  setDrawing(drawing: Drawing | undefined): void {
    clear(this.parts);
    this.layerByName.clear();
    this.drawing = drawing;
    const { surface, nodes } = drawing ?? {};
    this.geometry = surface && surfaceGeometry(surface);
    this.rim = surface && rimGeometry(this.geometry!, surface);
    this.walls = surface && wallMesh(surface, COLOURS.wall);
    this.points = nodes && dots(nodes.positions, COLOURS.point, THREE.MathUtils.clamp(130 * nodes.spacing, 3, 8));
    this.normals = nodes && normalLines(nodes, COLOURS.normal);
    for (const part of [this.walls, this.points, this.normals]) if (part) this.parts.add(part);
  }

  setFaults(faults: readonly Vec3[]): void {
    clear(this.marks);
    const { drawing } = this;
    if (drawing)
      this.marks.add(rings(Float32Array.from(faults.flatMap((at) => toDrawing(drawing, at))), COLOURS.fault));
  }

  setShades(shades: Float32Array): void {
    const attribute = this.geometry!.getAttribute('shade') as THREE.BufferAttribute;
    attribute.set(shades).needsUpdate = true;
  }

  setPath(path?: PathDrawing): void {
    clear(this.path);
    if (path) this.path.add(segments(path.feeds, COLOURS.feed), segments(path.rapids, COLOURS.rapid));
    if (path?.rest) this.path.add(Object.assign(dots(path.rest, COLOURS.rest, REST_DOT), { renderOrder: 2 }));
  }

  setLook(look: Look): void {
    if (this.points) this.points.visible = look.points || !this.geometry;
    if (this.normals) this.normals.visible = look.normals;
    this.part.setShading(look.shading, look.stripes);
    if (!this.drawing || !this.walls) return;
    const { size } = this.drawing;
    const sides = look.solid ?? [0];
    const unsafe = [...new Set([...sides, ...look.offsets])].filter(look.mayFold);
    for (const layer of this.layerByName.values()) layer.visible = false;

    sides.forEach((distance, k) => {
      const uniforms = this.showLayer(`surface ${k}`, 'opaque', COLOURS.surface, distance);
      uniforms.patches.value = look.patches;
      uniforms.stripes.value = look.stripes;
      uniforms.shading.value = SHADINGS.indexOf(look.shading);
      uniforms.extremeOffsets.value.set(Math.min(0, ...unsafe) / size, Math.max(0, ...unsafe) / size);
      this.showLayer(`surface ${k}`, 'rim', COLOURS.surface, distance);
    });
    look.offsets.forEach((distance, k) => {
      const [key, colour] = [`offset ${k}`, COLOURS.offsets[k % COLOURS.offsets.length]];
      const overMap = look.shading !== 'plain';
      if (overMap) this.showLayer(key, 'backdrop', colour, distance);
      this.showLayer(key, overMap ? 'clear' : 'glass', colour, distance).patches.value = look.patches;
      this.showLayer(key, 'rim', colour, distance);
    });
    unsafe.forEach((distance, k) => this.showLayer(`unsafe ${k}`, 'folds', COLOURS.fault, distance));

    this.walls.visible = !!look.solid;
    if (look.solid) this.walls.material.uniforms.offsets.value.fromArray(look.solid).divideScalar(size);
  }

  /** Points that the camera should hold in view: some of the model's, and of each offset that is shown. */
  outline(): Vec3[] {
    const { surface, part, nodes } = this.drawing ?? {};
    const positions = (surface ?? part ?? nodes)?.positions ?? [];
    const shown = [...this.layerByName.values()].filter((layer) => layer.visible);
    const offsets = [...new Set<number>(shown.map((layer) => layer.material.uniforms.offset.value))];
    const points: Vec3[] = [];
    const stride = 1 + 2 * Math.floor(positions.length / 3 / OUTLINE_POINTS / 2);
    for (let k = 0; k < positions.length / 3; k += stride) {
      const point = vectorAt(positions, k);
      points.push(point, ...offsets.map((offset) => addScaled(point, vectorAt(surface!.normals, k), offset)));
    }
    return points;
  }

  /** Layers are made on first use and kept, so that a drag changes uniforms alone. */
  private showLayer(key: string, finish: Finish | 'rim', colour: string, distance: number): Uniforms {
    const layer =
      this.layerByName.get(`${key} ${finish}`) ??
      (finish === 'rim' ? rimLines(this.rim!, colour) : surfaceMesh(this.geometry!, colour, finish));
    this.layerByName.set(`${key} ${finish}`, layer);
    this.parts.add(Object.assign(layer, { visible: true }));
    layer.material.uniforms.offset.value = distance / this.drawing!.size;
    return layer.material.uniforms;
  }
}
