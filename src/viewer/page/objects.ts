import * as THREE from 'three';
import { addScaled, vectorAt } from '../../math/vec3.js';
import type { Nodes, SurfaceDrawing } from '../drawing/drawing.js';
import {
  DOT_FRAGMENT,
  DOT_VERTEX,
  RIM_FRAGMENT,
  SURFACE_FRAGMENT,
  SURFACE_VERTEX,
  WALL_FRAGMENT,
  WALL_VERTEX,
} from './shaders.js';

export type Shaded<Kind> = Kind & { material: THREE.ShaderMaterial };

/** Shared by all materials, so that lines and dots keep their width on any screen. */
export const pixelRatio = { value: 1 };

/** Normals are drawn this share of the points' spacing long, and no longer than this share of the model. */
const NORMAL_SHARE = 0.7;
const LONGEST_NORMAL = 0.06;

/** The shaders work in sRGB, so the colour is not converted. */
const rawColour = (hex: string): THREE.Color => new THREE.Color().setStyle(hex, THREE.LinearSRGBColorSpace);

function geometryOf(attributes: Record<string, [values: Float32Array, width: number]>): THREE.BufferGeometry {
  const geometry = new THREE.BufferGeometry();
  for (const [name, [values, width]] of Object.entries(attributes)) {
    geometry.setAttribute(name, new THREE.BufferAttribute(values, width));
  }
  return geometry;
}

function material(
  vertexShader: string,
  fragmentShader: string,
  values: Record<string, unknown>,
  parameters: THREE.ShaderMaterialParameters = {},
): THREE.ShaderMaterial {
  const uniforms = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));
  return new THREE.ShaderMaterial({
    vertexShader,
    fragmentShader,
    uniforms: { ...uniforms, pixelRatio },
    side: THREE.DoubleSide,
    forceSinglePass: true,
    ...parameters,
  });
}

/** The shader moves the vertices, so their bounds say nothing of what is in view. */
const movable = (object: Shaded<THREE.Object3D>): Shaded<THREE.Object3D> =>
  Object.assign(object, { frustumCulled: false });

export function surfaceGeometry({
  positions,
  normals,
  areas,
  cells,
  regions,
  indices,
}: SurfaceDrawing): THREE.BufferGeometry {
  return geometryOf({
    position: [positions, 3],
    normal: [normals, 3],
    area: [areas, 3],
    cell: [cells, 2],
    region: [regions, 3],
    shade: [new Float32Array(positions.length / 3), 1],
  }).setIndex(new THREE.BufferAttribute(indices, 1));
}

/** The same vertices as the surface, joined along its border. */
export function rimGeometry(surface: THREE.BufferGeometry, { rim }: SurfaceDrawing): THREE.BufferGeometry {
  const geometry = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(rim, 1));
  for (const name of ['position', 'normal']) geometry.setAttribute(name, surface.getAttribute(name));
  return geometry;
}

export const rimLines = (geometry: THREE.BufferGeometry, colour: string): Shaded<THREE.Object3D> =>
  movable(
    new THREE.LineSegments(geometry, material(SURFACE_VERTEX, RIM_FRAGMENT, { colour: rawColour(colour), offset: 0 })),
  );

/** The ways to draw the surface. */
const FINISHES = {
  opaque: { opacity: 1, renderOrder: 0, parameters: {} },
  glass: { opacity: 0.3, renderOrder: 0, parameters: { transparent: true, depthWrite: false } },
  // A tint would falsify a map under it. So glass is then drawn in two parts: a tint that the surface paints over,
  backdrop: {
    opacity: 0.3,
    renderOrder: -2,
    parameters: { blending: THREE.CustomBlending, blendSrcAlpha: THREE.OneFactor, depthWrite: false },
  },
  // and its lines and folds.
  clear: { opacity: 0, renderOrder: 0, parameters: { transparent: true, depthWrite: false } },
  // The folds alone, through whatever lies in front of them.
  folds: { opacity: 0.5, renderOrder: 2, parameters: { transparent: true, depthWrite: false, depthTest: false } },
};

export type Finish = keyof typeof FINISHES;

export function surfaceMesh(geometry: THREE.BufferGeometry, colour: string, finish: Finish): Shaded<THREE.Object3D> {
  const { opacity, renderOrder, parameters } = FINISHES[finish];
  const values = { colour: rawColour(colour), offset: 0, opacity, shading: 0, stripes: 0, patches: false };
  const folds = { foldsOnly: finish === 'folds', extremeOffsets: new THREE.Vector2() };
  const shader = material(SURFACE_VERTEX, SURFACE_FRAGMENT, { ...values, ...folds }, parameters);
  // Lines on the surface then win against it.
  shader.setValues({ polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 2 });
  return Object.assign(movable(new THREE.Mesh(geometry, shader)), { renderOrder });
}

/** Two triangles on each edge of the rim. */
export function wallMesh({ positions, normals, rim }: SurfaceDrawing, colour: string): Shaded<THREE.Object3D> {
  const [ends, sides] = [
    [0, 1, 1, 0, 1, 0],
    [0, 0, 1, 0, 1, 1],
  ];
  const corners = Array.from({ length: 3 * rim.length }, (_, k) => rim[2 * Math.floor(k / 6) + ends[k % 6]]);
  const geometry = geometryOf({
    position: [Float32Array.from(corners.flatMap((k) => vectorAt(positions, k))), 3],
    normal: [Float32Array.from(corners.flatMap((k) => vectorAt(normals, k))), 3],
    side: [Float32Array.from(corners, (_, k) => sides[k % 6]), 1],
  });
  const values = { colour: rawColour(colour), offsets: new THREE.Vector2() };
  return movable(new THREE.Mesh(geometry, material(WALL_VERTEX, WALL_FRAGMENT, values)));
}

export function segments(positions: Float32Array, color: string, opacity = 1): THREE.LineSegments {
  const look = new THREE.LineBasicMaterial({ color, opacity, transparent: opacity < 1 });
  return new THREE.LineSegments(geometryOf({ position: [positions, 3] }), look);
}

export function dots(positions: Float32Array, colour: string, diameter: number): THREE.Points {
  const values = { colour: rawColour(colour), diameter, hole: -1 };
  const shader = material(DOT_VERTEX, DOT_FRAGMENT, values, { transparent: true, depthWrite: false });
  return Object.assign(new THREE.Points(geometryOf({ position: [positions, 3] }), shader), { renderOrder: -1 });
}

/** Rings that nothing hides, round places too small to find otherwise. */
export function rings(positions: Float32Array, colour: string): THREE.Points {
  const values = { colour: rawColour(colour), diameter: 22, hole: 0.7 };
  const shader = material(DOT_VERTEX, DOT_FRAGMENT, values, { transparent: true, depthTest: false });
  return Object.assign(new THREE.Points(geometryOf({ position: [positions, 3] }), shader), { renderOrder: 3 });
}

export function normalLines(
  { positions, normals = new Float32Array(), spacing }: Nodes,
  colour: string,
): THREE.LineSegments {
  const length = Math.min(LONGEST_NORMAL, NORMAL_SHARE * spacing);
  const ends = Array.from({ length: normals.length / 3 }, (_, k) => {
    const foot = vectorAt(positions, k);
    return [...foot, ...addScaled(foot, vectorAt(normals, k), length)];
  });
  return segments(Float32Array.from(ends.flat()), colour);
}

/** Empties a group and frees what it held on the GPU. */
export function clear(group: THREE.Group): void {
  for (const { geometry, material } of group.children as Shaded<THREE.Mesh>[]) {
    geometry.dispose();
    material.dispose();
  }
  group.clear();
}
