import { cross, dot, length, type Vec3 } from '../../../src/math/vec3.js';
import { evaluateCurve, evaluateNurbs } from '../../../src/geometry/nurbs/evaluate.js';
import { lineBetween } from '../../../src/geometry/trim/pcurve.js';
import type { CadFace } from '../../../src/io/occt/read/read-cad.js';

const GAUSS = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];
const SQUARE = [
  [lineBetween([1, 0], [1, 1])], // The only side of the unit square that adds to the integrals below.
];

function integrate(knots: readonly number[], parts: number, f: (t: number) => number) {
  const breaks = [...new Set(knots)];
  let sum = 0;
  for (let k = 1; k < breaks.length; k++) {
    const width = (breaks[k] - breaks[k - 1]) / parts;
    for (let i = 0; i < parts; i++) for (const [x, w] of GAUSS) sum += w * width * f(breaks[k - 1] + (i + x) * width);
  }
  return sum;
}

/** By Green's theorem along the trim, so a loop that is open, misplaced or turned round gives a wrong result. */
function integrateFaces(faces: readonly CadFace[], density: (point: Vec3, normal: Vec3) => number) {
  let sum = 0;
  for (const { surface, trim, reversed } of faces.flatMap((face) => face.pieces)) {
    const upTo = (end: number, v: number) =>
      integrate([...surface.knotsU.filter((u) => u < end), end], 4, (u) => {
        const { point, du, dv } = evaluateNurbs(surface, u, v);
        return density(point, reversed ? cross(dv, du) : cross(du, dv));
      });
    for (const curve of (trim ?? SQUARE).flat()) {
      sum += integrate(trim ? curve.knots : surface.knotsV, 8, (t) => {
        const { point, tangent } = evaluateCurve(curve, t);
        return upTo(point[0], point[1]) * tangent[1];
      });
    }
  }
  return sum;
}

export const areaOfFaces = (faces: readonly CadFace[]) => integrateFaces(faces, (_, normal) => length(normal));

/** Of the solid that the faces enclose; negative if they point inwards. */
export const volumeOfFaces = (faces: readonly CadFace[]) => integrateFaces(faces, (x, normal) => dot(x, normal) / 3);
