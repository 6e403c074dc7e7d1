// Reads a grid as a smooth surface that follows it node by node, for a fit or a refinement to work against.
import { reject, setVector, vectorAt, type Vec3 } from '../../math/vec3.js';
import { findInterval } from '../../math/basis.js';
import { evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import { combineGrid, type Combination } from '../../math/least-squares.js';
import type { NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { clampedKnots } from '../../math/knots.js';
import { estimateTangents, differentiateGrid } from '../grid/differences.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { createSource, type Source } from './source.js';

/** The six Bézier poles of a quintic over a span `h`, from value, slope and second derivative at each end. */
const quinticPoles = (h: number): Combination[] =>
  [0, 1, 2, 2, 1, 0].map((order, k) => {
    const [first, step] = k < 3 ? [0, h] : [3, -h];
    return { indices: [first, first + 1, first + 2], factors: [1, (order * step) / 5, order === 2 ? (h * h) / 20 : 0] };
  });

/**
 * The ordinary C2 biquintic Hermite surface through a grid's points and normals, over the grid's axes. A bicubic one
 * would not do: its normals have kinks, and so would its image in a model space.
 */
export function hermiteSource(grid: OrientedGrid): Source {
  const { points, normals, axes, columns, layout, size } = grid;
  const derive = (values: Float64Array, along: 'u' | 'v'): Float64Array => differentiateGrid(values, axes, along, 5);
  const [du, dv] = (['u', 'v'] as const).map((along) => {
    const tangents = estimateTangents(points, axes, along);
    for (let k = 0; 3 * k < points.length; k++)
      setVector(tangents, k, reject(vectorAt(tangents, k), vectorAt(normals, k)));
    return tangents;
  });
  // Differencing along a pinched side keeps the tangents that leave the apex in one plane.
  const pinchedInV = layout.pinched[0]?.[0] === 'v';
  const [duu, dvv] = [derive(du, 'u'), derive(dv, 'v')];
  const duv = pinchedInV ? derive(dv, 'u') : derive(du, 'v');
  const duuv = pinchedInV ? derive(duv, 'u') : derive(duu, 'v');
  const duvv = pinchedInV ? derive(dvv, 'u') : derive(duv, 'v');
  const duuvv = pinchedInV ? derive(duvv, 'u') : derive(duuv, 'v');
  const fields = [
    [points, dv, dvv],
    [du, duv, duvv],
    [duu, duuv, duuvv],
  ];
  const breaksU = axes.u.knots;
  const breaksV = axes.v.knots;
  const weights = new Float64Array(36).fill(1);
  const patches = new Map<number, NurbsSurface>();

  const patchOf = (i: number, j: number): NurbsSurface => {
    const data = new Float64Array(3 * 36);
    for (let p = 0; p < 6; p++) {
      for (let q = 0; q < 6; q++) {
        const value: Vec3 = vectorAt(fields[p % 3][q % 3], (p < 3 ? i : i + 1) * columns + (q < 3 ? j : j + 1));
        setVector(data, 6 * p + q, value);
      }
    }
    const patch = {
      degreeU: 5,
      degreeV: 5,
      knotsU: clampedKnots(breaksU.slice(i, i + 2), 5),
      knotsV: clampedKnots(breaksV.slice(j, j + 2), 5),
      poles: combineGrid(quinticPoles(breaksU[i + 1] - breaksU[i]), quinticPoles(breaksV[j + 1] - breaksV[j]), data, 6),
      weights,
    };
    patches.set(i * columns + j, patch);
    return patch;
  };

  return createSource(
    (u, v) => {
      const i = findInterval(breaksU, u);
      const j = findInterval(breaksV, v);
      return evaluateNurbs(patches.get(i * columns + j) ?? patchOf(i, j), u, v);
    },
    { layout, size, breaksU, breaksV },
  );
}
