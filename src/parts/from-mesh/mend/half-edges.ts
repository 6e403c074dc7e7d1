// A mesh as a surface. Half-edge `3·t + c` runs from corner `c` of triangle `t` to the next.
import { vectorAt, type Vec3 } from '../../../math/vec3.js';

export interface Triangles {
  readonly points: Float64Array;
  /** The vertex at which each half-edge starts. */
  readonly corners: Int32Array;
}

export interface PairedTriangles extends Triangles {
  /** The other half-edge along the same edge, or -1 on a border. */
  readonly twins: Int32Array;
}

/** Wound alike, with one fan of triangles at each vertex. */
export interface HalfEdges extends PairedTriangles {
  /** 1 for each half-edge across which the input's normals agree. */
  readonly shadedSmooth: Uint8Array;
  readonly colors?: readonly (Vec3 | undefined)[];
  /** The diagonal of the box around it. */
  readonly size: number;
  /** How far the storing of its numbers may have moved a point from a plane through others. */
  readonly rounding: number;
}

export const nextOf = (half: number): number => (half % 3 === 2 ? half - 2 : half + 1);
export const previousOf = (half: number): number => (half % 3 === 0 ? half + 2 : half - 1);
export const triangleOf = (half: number): number => Math.floor(half / 3);
export const halvesOf = (triangle: number): number[] => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2];
export const startOf = ({ points, corners }: Triangles, half: number): Vec3 => vectorAt(points, corners[half]);
export const cornersOf = (mesh: Triangles, triangle: number): [Vec3, Vec3, Vec3] => [
  startOf(mesh, 3 * triangle),
  startOf(mesh, 3 * triangle + 1),
  startOf(mesh, 3 * triangle + 2),
];

/** Pairs the half-edges of each edge that has two. `crowded` lists those of each edge that has more. */
export function pairHalves({ points, corners }: Triangles): { twins: Int32Array; crowded: number[][] } {
  const lowOf = (half: number): number => Math.min(corners[half], corners[nextOf(half)]);
  const heads = new Int32Array(points.length / 3).fill(-1);
  const links = new Int32Array(corners.length);
  for (let half = 0; half < corners.length; half++) {
    links[half] = heads[lowOf(half)];
    heads[lowOf(half)] = half;
  }
  const twins = new Int32Array(corners.length).fill(-1);
  const crowded = new Map<number, number[]>();
  const seen = new Int32Array(heads.length).fill(-1);
  heads.forEach((head, low) => {
    for (let half = head; half >= 0; half = links[half]) {
      const high = corners[half] + corners[nextOf(half)] - low;
      const other = seen[high];
      if (other < 0 || lowOf(other) !== low) seen[high] = half;
      else if (twins[other] < 0) twins[(twins[other] = half)] = other;
      else if (!crowded.get(other)?.push(half)) crowded.set(other, [other, twins[other], half]);
    }
  });
  for (const [a, b] of crowded.values()) twins[a] = twins[b] = -1;
  return { twins, crowded: [...crowded.values()] };
}
