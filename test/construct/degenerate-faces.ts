import { normalize, type Vec3 } from '../../src/math/vec3.js';
import { fitGrid, SplineFitter, splineSpace } from '../../src/math/least-squares.js';
import type { NurbsSurface } from '../../src/geometry/nurbs/nurbs.js';
import { toSurface } from '../../src/io/occt/write/to-geometry.js';
import { evenly } from '../../src/geometry/parameters.js';
import { cut, drill, kernelMade } from '../io/occt/kernel-made.js';

/** The spline with the given homogeneous coordinates: exact where they are polynomials of its degree. */
export function nurbsOf(homogeneous: (u: number, v: number) => number[], degree: number, spans = 1): NurbsSurface {
  const steps = evenly(0, 1, 2 * (degree + spans));
  const fitter = new SplineFitter(splineSpace(evenly(0, 1, spans), degree, false), steps);
  const values = steps.flatMap((u) => steps.map((v) => homogeneous(u, v)));
  const solve = (pick) => fitGrid(fitter, fitter, Float64Array.from(values.flatMap(pick)));
  const weights = solve(([, , , w = 1]) => [w, 0, 0]).filter((_, k) => k % 3 === 0);
  const poles = solve((value) => value.slice(0, 3)).map((x, k) => x / weights[Math.floor(k / 3)]);
  const { knots } = fitter.space;
  return { degreeU: degree, degreeV: degree, knotsU: knots, knotsV: knots, poles, weights };
}

/** A disc of radius 40 made from a square, whose four corners are flat angles: `x·w`, `y·w` and `w`. */
function disc(u: number, v: number) {
  const basis = (t: number) => [(1 - t) ** 2, Math.SQRT2 * t * (1 - t), t * t];
  const sum = [0, 0, 0];
  basis(u).forEach((a, i) =>
    basis(v).forEach((b, j) => {
      const reach = i === 1 || j === 1 ? 40 * Math.SQRT2 : 40 / Math.SQRT2;
      [reach * (i - 1), reach * (j - 1), 1].forEach((value, c) => (sum[c] += a * b * value));
    }),
  );
  return sum;
}

/** A quadric whose tightest radius is 50, at the origin. */
export const bowlHeight = (x: number, y: number) => (x * x) / 200 + (y * y) / 100;

export const bowl = nurbsOf((u, v) => {
  const [x, y, w] = disc(u, v);
  return [x * w, y * w, bowlHeight(x, y), w * w];
}, 4);

/** Part of the same quadric, with `du = 0` at the corner that lies at the origin. */
export const restingCorner = nurbsOf((u, v) => {
  const [x, y] = [50 * u * (u + v - u * v), 40 * v];
  return [x, y, bowlHeight(x, y)];
}, 4);

export function bowlNormal(x: number, y: number): Vec3 {
  return normalize([-x / 100, -y / 50, 1]);
}

/** A STEP file of one face with the whole of `surface`, and a vertical hole of radius 8 if its centre is given. */
export async function stepOf(surface: NurbsSurface, hole?: [number, number]) {
  const { bytes } = await kernelMade('step', (oc) => {
    const handle = toSurface({ oc, own: (object) => object } as never, surface);
    const face = new oc.BRepBuilderAPI_MakeFace_8(handle, 1e-7).Face();
    return hole ? cut(oc, face, drill(oc, [...hole, -10], [0, 0, 1], 8)) : face;
  });
  return bytes;
}
