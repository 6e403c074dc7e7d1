// The triangles of one face: its border is filled in (u, v), and inner edges are split until they follow the surface.
// The parameters are scaled by the root of the curvature, in which a Delaunay triangle is about the best there is.
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import type { Vec3 } from '../../math/vec3.js';
import { fillPolygons } from '../fill-polygons.js';
import { requireTriangleCount } from '../tolerance.js';
import { clipEars } from './clip-ears.js';
import type { Sample, SurfaceProbe } from './probe.js';
import { Triangulation, UNRATED } from './triangulation.js';

/** Rounds of splitting. Each about doubles the triangles; only a crease or a fold reaches the bound, and keeps its error. */
const MAX_ROUNDS = 32;

/** A point of a face's border, with the position that it has on every face. */
export interface BorderPoint {
  readonly uv: UV;
  readonly position: Vec3;
}

export interface FilledBorder {
  readonly points: readonly BorderPoint[];
  readonly triangles: number[];
}

function boxOf(points: readonly BorderPoint[]): Rect {
  const box = { u0: Infinity, u1: -Infinity, v0: Infinity, v1: -Infinity };
  for (const { uv } of points) {
    box.u0 = Math.min(box.u0, uv[0]);
    box.u1 = Math.max(box.u1, uv[0]);
    box.v0 = Math.min(box.v0, uv[1]);
    box.v1 = Math.max(box.v1, uv[1]);
  }
  return box;
}

function scalesOf(probe: SurfaceProbe, { u0, u1, v0, v1 }: Rect): number[] {
  if (probe.surface.kind === 'plane') return [1, 1];
  const samples = [0.2, 0.5, 0.8].map((share) => probe.sample([u0 + share * (u1 - u0), v0 + share * (v1 - v0)]));
  return (['bendU', 'bendV'] as const).map((key) => Math.sqrt(samples.reduce((sum, at) => sum + at[key], 0)) || 1);
}

/** Triangles between the points of the border alone. Unless `forced`, nothing if its polygons touch or cross. */
export function fillBorder(
  probe: SurfaceProbe,
  loops: readonly (readonly BorderPoint[])[],
  forced: boolean,
): FilledBorder | undefined {
  const points = loops.flat();
  const box = boxOf(points);
  const { u0, u1, v0, v1 } = box;
  const [byU, byV] = scalesOf(probe, box);
  const extent = Math.max((u1 - u0) * byU, (v1 - v0) * byV);
  const xy = points.flatMap(({ uv }) => [((uv[0] - u0) * byU) / extent, ((uv[1] - v0) * byV) / extent]);
  let count = 0;
  const rings = loops.map((loop) => loop.map(() => count++));
  const sides = rings.flatMap((ring) => ring.map((from, k): [number, number] => [from, ring[(k + 1) % ring.length]]));
  const triangles = fillPolygons(xy, sides, 1);
  if (triangles?.length === 3 * (count + 2 * loops.length - 4)) return { points, triangles };
  return forced ? { points, triangles: clipEars(xy, rings) } : undefined;
}

/** The samples of a face, which start with those of its border, and counter-clockwise triangles between them. */
export function refineFace(
  probe: SurfaceProbe,
  { points, triangles }: FilledBorder,
): { samples: Sample[]; triangles: number[] } {
  const samples = points.map(({ uv }) => probe.sample(uv));
  if (probe.surface.kind === 'plane') return { samples, triangles };
  const mesh = new Triangulation(
    points.flatMap(({ uv }) => uv),
    samples.flatMap(({ bendU, bendV }) => [bendU, bendV]),
    triangles,
  );
  const { corners, twins, ratings } = mesh;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const long: { edge: number; excess: number }[] = [];
    for (let edge = 0; edge < corners.length; edge++) {
      const twin = twins[edge];
      if (twin < edge) continue;
      if (ratings[edge] === UNRATED) {
        ratings[edge] = ratings[twin] = probe.roughExcess(samples[corners[edge]], samples[corners[twin]]);
      }
      if (ratings[edge] > 1) long.push({ edge, excess: ratings[edge] });
    }
    if (long.length === 0) break;
    // The worst go first, and their flips take many of the others away.
    for (const { edge, excess } of long.sort((p, q) => q.excess - p.excess)) {
      if (ratings[edge] !== excess || twins[edge] < 0) continue;
      const a = samples[corners[edge]].uv;
      const b = samples[corners[twins[edge]]].uv;
      // An edge that needs three parts is cut at a third, or it would end in four.
      const parts = Math.ceil(Math.sqrt(excess));
      const share = parts > 2 && parts < 8 ? (parts >> 1) / parts : 0.5;
      const sample = probe.sample([a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]);
      samples.push(sample);
      mesh.split(edge, share, sample.bendU, sample.bendV);
    }
    requireTriangleCount(corners.length / 3, probe.tolerance);
  }
  return { samples, triangles: corners };
}
