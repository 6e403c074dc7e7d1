import type { SplineSurface } from '../../../src/geometry/shapes.js';
import { surfaceAt } from '../../../src/geometry/surface.js';
import { lineBetween, type UV } from '../../../src/geometry/trim/pcurve.js';
import { approximateCurve } from '../../../src/geometry/approximate.js';
import { clampedKnots } from '../../../src/math/knots.js';
import type { Vec3 } from '../../../src/math/vec3.js';
import type { Brep } from '../../../src/topology/brep.js';
import { measureTolerances } from '../../../src/topology/tolerances.js';

/** A spline over the unit square, with evenly spaced knots. */
export function splineOf([rows, columns], [degreeU, degreeV], at: (i: number, j: number) => Vec3): SplineSurface {
  const knots = (count: number, degree: number) =>
    clampedKnots(
      Array.from({ length: count - degree + 1 }, (_, k) => k / (count - degree)),
      degree,
    );
  const net = Array.from({ length: rows * columns }, (_, k) => at(Math.floor(k / columns), k % columns));
  const [poles, weights] = [Float64Array.from(net.flat()), new Float64Array(net.length).fill(1)];
  return { degreeU, degreeV, knotsU: knots(rows, degreeU), knotsV: knots(columns, degreeV), poles, weights };
}

const SQUARE: UV[] = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** One face within a polygon of its parameters. */
export function sheetOf(surface: SplineSurface, corners = SQUARE): Brep {
  const sides = corners.map((from, k) => [from, corners[(k + 1) % corners.length]]);
  const along =
    ([a, b]: UV[]) =>
    (t: number) =>
      surfaceAt(surface, a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])).point;
  return measureTolerances({
    kind: 'brep',
    vertices: corners.map((uv) => ({ point: surfaceAt(surface, ...uv).point, tolerance: 0 })),
    edges: sides.map((side, k) => ({
      curve: approximateCurve(along(side), [0, 0.5, 1], 1e-5, { continuity: 0 }).curve,
      start: k,
      end: (k + 1) % corners.length,
      tolerance: 0,
    })),
    faces: [
      {
        surface,
        reversed: false,
        loops: [sides.map(([a, b], edge) => ({ edge, reversed: false, pcurve: lineBetween(a, b) }))],
      },
    ],
    shells: [[0]],
    solids: [],
  } satisfies Brep);
}
