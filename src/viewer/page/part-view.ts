// A whole part on the stage: its faces and edges, its offsets or its wall, and the faces that are picked.
import * as THREE from 'three';
import type { BodyDrawing, SurfaceDrawing } from '../drawing/drawing.js';
import { clear, rimGeometry, rimLines, surfaceGeometry, surfaceMesh, type Finish, type Shaded } from './objects.js';
import { COLOURS, SHADINGS, type Shading } from './shaders.js';

/** Face numbers, by what they are picked for. */
export interface Picks {
  readonly open?: readonly number[];
  readonly cut?: readonly number[];
}

const faceAt = ({ regions, indices }: SurfaceDrawing, triangle: number): number =>
  regions[3 * indices[3 * triangle] + 2];

function onlyFaces(part: SurfaceDrawing, faces: readonly number[]): SurfaceDrawing {
  const chosen = new Set(faces);
  return { ...part, indices: part.indices.filter((_, corner) => chosen.has(faceAt(part, Math.floor(corner / 3)))) };
}

export class PartView extends THREE.Group {
  private part?: SurfaceDrawing;
  private opaque: Shaded<THREE.Object3D>[] = [];

  show(part: SurfaceDrawing | undefined, bodies: readonly BodyDrawing[], { open = [], cut = [] }: Picks): void {
    clear(this);
    this.opaque = [];
    this.part = part;
    if (!part) return;
    const walls = bodies.filter(({ role }) => role === 'wall');
    const offsets = bodies.filter(({ role }) => role !== 'wall');
    // What lies inside shows only through glass.
    const hidesInside = offsets.some(({ role }) => role === 'shrunk') || (walls.length > 0 && open.length === 0);
    for (const mesh of walls.length > 0 ? walls.map((wall) => wall.mesh) : [part]) {
      this.addBody(mesh, COLOURS.surface, hidesInside ? 'glass' : 'opaque');
    }
    offsets.forEach(({ role, mesh }, k) =>
      this.addBody(mesh, COLOURS.offsets[k % COLOURS.offsets.length], role === 'shrunk' ? 'opaque' : 'glass'),
    );
    if (walls.length === 0) this.addMark(onlyFaces(part, open), COLOURS.open);
    this.addMark(onlyFaces(part, cut), COLOURS.cut);
  }

  setShading(shading: Shading, stripes: number): void {
    for (const { material } of this.opaque) {
      material.uniforms.shading.value = shading === 'curvature' ? 0 : SHADINGS.indexOf(shading);
      material.uniforms.stripes.value = stripes;
    }
  }

  /** The number of the part's first face along a ray, even where that face is left open and so not drawn. */
  faceAlong(ray: THREE.Raycaster): number | undefined {
    if (!this.part) return undefined;
    const target = new THREE.Mesh(surfaceGeometry(this.part), new THREE.MeshBasicMaterial({ side: THREE.DoubleSide }));
    const [hit] = ray.intersectObject(target);
    return hit && faceAt(this.part, hit.faceIndex!);
  }

  private addBody(drawing: SurfaceDrawing, colour: string, finish: Finish): void {
    const geometry = surfaceGeometry(drawing);
    const faces = surfaceMesh(geometry, colour, finish);
    if (finish === 'opaque') this.opaque.push(faces);
    this.add(faces, rimLines(rimGeometry(geometry, drawing), colour));
  }

  private addMark(drawing: SurfaceDrawing, colour: string): void {
    const mark = surfaceMesh(surfaceGeometry(drawing), colour, 'opaque');
    // In front of the face itself, and still behind its edges.
    mark.material.polygonOffsetUnits /= 2;
    this.add(Object.assign(mark, { renderOrder: 1 }));
  }
}
