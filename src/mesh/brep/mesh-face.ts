// The triangles of one face: its border is filled in (u, v), and inner edges are halved until they follow the surface.
// The parameters are scaled by the root of the curvature, in which a Delaunay triangle is about the best there is.
import { evenly } from '../../geometry/parameters.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { dot, length, type Vec3 } from '../../math/vec3.js';
import type { BrepFace } from '../../topology/brep.js';
import { faceBox } from '../../topology/face-region.js';
import { fillPolygons } from '../fill-polygons.js';
import { requireTriangleCount } from '../tolerance.js';
import { clipEars } from './clip-ears.js';
import type { Sample, SurfaceProbe } from './probe.js';
import { nextEdge, Triangulation } from './triangulation.js';

/** A flat direction counts as having this share of the other's curvature. Less gives fewer and thinner triangles. */
const FLAT_SHARE = 1e-3;
/** Rounds of halving. Each about doubles the triangles; only a crease or a fold reaches the bound, and keeps its error. */
const MAX_ROUNDS = 24;

/** A point of a face's border, with the position that it has on every face. */
export interface BorderPoint {
  readonly uv: UV;
  readonly position: Vec3;
}

export interface FilledBorder {
  readonly points: readonly BorderPoint[];
  readonly xy: number[];
  readonly triangles: number[];
}

function scalesOf(face: BrepFace): number[] {
  const { surface } = face;
  if (surface.kind === 'plane') return [1, 1];
  const { u0, u1, v0, v1 } = faceBox(face);
  const [speeds, bends] = [
    [0, 0],
    [0, 0],
  ];
  for (const u of evenly(u0, u1, 5).slice(1, -1)) {
    for (const v of evenly(v0, v1, 5).slice(1, -1)) {
      const { du, dv, duu, duv, dvv } = surfaceAt(surface, u, v);
      const normal = normalAt(surface, u, v);
      const [ratio, twist] = [length(du) / length(dv), Math.abs(dot(duv, normal))];
      speeds[0] += dot(du, du);
      speeds[1] += dot(dv, dv);
      bends[0] += Math.abs(dot(duu, normal)) + twist * ratio || 0;
      bends[1] += Math.abs(dot(dvv, normal)) + twist / ratio || 0;
    }
  }
  const curvatures = bends.map((bend, k) => bend / speeds[k]);
  const most = Math.max(...curvatures);
  return speeds.map((speed, k) => Math.sqrt(speed * (FLAT_SHARE + (curvatures[k] / most || 0))) || 1);
}

/** Triangles between the points of the border alone. Unless `forced`, nothing if its polygons touch or cross. */
export function fillBorder(
  face: BrepFace,
  loops: readonly (readonly BorderPoint[])[],
  forced: boolean,
): FilledBorder | undefined {
  const { u0, u1, v0, v1 } = faceBox(face);
  const [byU, byV] = scalesOf(face);
  const extent = Math.max((u1 - u0) * byU, (v1 - v0) * byV);
  const points = loops.flat();
  const xy = points.flatMap(({ uv }) => [((uv[0] - u0) * byU) / extent, ((uv[1] - v0) * byV) / extent]);
  let count = 0;
  const rings = loops.map((loop) => loop.map(() => count++));
  const sides = rings.flatMap((ring) => ring.map((from, k): [number, number] => [from, ring[(k + 1) % ring.length]]));
  const triangles = fillPolygons(xy, sides, 1);
  if (triangles?.length === 3 * (count + 2 * loops.length - 4)) return { points, xy, triangles };
  return forced ? { points, xy, triangles: clipEars(xy, rings) } : undefined;
}

/** The samples of a face, which start with those of its border, and counter-clockwise triangles between them. */
export function refineFace(
  probe: SurfaceProbe,
  { points, xy, triangles }: FilledBorder,
): { samples: Sample[]; triangles: number[] } {
  const samples = points.map(({ uv }) => probe.sample(uv));
  if (probe.surface.kind === 'plane') return { samples, triangles };
  const mesh = new Triangulation(xy, triangles);
  const { corners, twins } = mesh;
  const known = new Map<number, number>();
  const keyOf = (edge: number): number => corners[edge] * 2 ** 26 + corners[nextEdge(edge)];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const long: { edge: number; key: number; excess: number }[] = [];
    for (let edge = 0; edge < corners.length; edge++) {
      if (twins[edge] < 0 || corners[edge] > corners[twins[edge]]) continue;
      const key = keyOf(edge);
      const excess = known.get(key) ?? probe.excess(samples[corners[edge]], samples[corners[twins[edge]]]);
      known.set(key, excess);
      if (excess > 1) long.push({ edge, key, excess });
    }
    if (long.length === 0) break;
    // The worst go first, and their flips take many of the others away.
    for (const { edge, key } of long.sort((p, q) => q.excess - p.excess)) {
      if (keyOf(edge) !== key || twins[edge] < 0) continue;
      const [a, b] = [samples[corners[edge]].uv, samples[corners[twins[edge]]].uv];
      samples.push(probe.sample([(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]));
      mesh.split(edge);
    }
    requireTriangleCount(corners.length / 3, probe.tolerance);
  }
  return { samples, triangles: corners };
}
