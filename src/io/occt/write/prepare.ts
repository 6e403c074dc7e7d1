import { InputError } from '../../../base/errors.js';
import { scale, vectorAt } from '../../../math/vec3.js';
import type { NurbsCurve, NurbsSurface } from '../../../geometry/nurbs/nurbs.js';
import type { NurbsBrep } from '../../../topology/brep.js';
import { toBrep } from '../../../topology/from-sheet/to-brep.js';
import type { CadBody } from './bodies.js';

/** OpenCascade's limit. */
const MAX_DEGREE = 25;

function curvesToBrep(curves: readonly NurbsCurve[]): NurbsBrep {
  const ends = curves.flatMap(({ poles, weights }) => [vectorAt(poles, 0), vectorAt(poles, weights.length - 1)]);
  return {
    kind: 'brep',
    vertices: ends.map((point) => ({ point, tolerance: 0 })),
    edges: curves.map((curve, k) => ({ curve, start: 2 * k, end: 2 * k + 1, tolerance: 0 })),
    faces: [],
    shells: [],
    solids: [],
  };
}

/** The kernel accepts NaN, and writes it into a file with a status of success. */
function requireSound(geometry: NurbsCurve | NurbsSurface, place: string): void {
  const isCurve = 'degree' in geometry;
  const knots = isCurve ? geometry.knots : [...geometry.knotsU, ...geometry.knotsV];
  if (!(geometry.poles.every(Number.isFinite) && knots.every(Number.isFinite))) {
    throw new InputError('not-finite', `${place} has a pole or a knot that is not a finite number.`);
  }
  if (!geometry.weights.every((weight) => weight > 0 && weight < Infinity)) {
    throw new InputError('malformed', `${place} has a weight that is not a positive number, which no CAD file allows.`);
  }
  const degree = isCurve ? geometry.degree : Math.max(geometry.degreeU, geometry.degreeV);
  if (degree > MAX_DEGREE) {
    throw new InputError('malformed', `${place} has degree ${degree}, and OpenCascade takes at most ${MAX_DEGREE}.`);
  }
}

function scaleBrep(brep: NurbsBrep, factor: number): NurbsBrep {
  const scaled = <T extends NurbsCurve | NurbsSurface>(geometry: T): T => ({
    ...geometry,
    poles: geometry.poles.map((x) => x * factor),
  });
  return {
    ...brep,
    vertices: brep.vertices.map((vertex) => ({
      point: scale(vertex.point, factor),
      tolerance: vertex.tolerance * factor,
    })),
    edges: brep.edges.map((edge) => ({
      ...edge,
      curve: edge.curve && scaled(edge.curve),
      tolerance: edge.tolerance * factor,
    })),
    faces: brep.faces.map((face) => ({ ...face, surface: scaled(face.surface) })),
  };
}

/** The body as the kernel can take it, with its lengths multiplied by `factor`. */
export function prepareBrep(name: string, body: CadBody, factor = 1): NurbsBrep {
  const brep = body.kind === 'curves' ? curvesToBrep(body.curves) : toBrep(body);
  brep.faces.forEach(({ surface }, k) => requireSound(surface, `Face ${k + 1} of "${name}"`));
  brep.edges.forEach(({ curve }, k) => curve && requireSound(curve, `Curve ${k + 1} of "${name}"`));
  return factor === 1 ? brep : scaleBrep(brep, factor);
}
