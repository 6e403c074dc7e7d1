// What every writer does first: it checks a body, scales it, and takes out what a file cannot hold as it is.
import { InputError } from '../../base/errors.js';
import { vectorAt } from '../../math/vec3.js';
import type { NurbsCurve, NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { compose, pointToWorld, WORLD, type Placement } from '../../geometry/placement.js';
import type { Circle, Torus } from '../../geometry/shapes.js';
import { placeCurve } from '../../geometry/transform.js';
import { partsOf, scaleBrep } from '../../topology/assembly.js';
import type { Brep, BrepFace } from '../../topology/brep.js';
import { faceBox } from '../../topology/face-region.js';
import { requireValid, validBrep } from '../../topology/validate.js';
import type { CadBody } from './bodies.js';

/** OpenCascade's limit. */
const MAX_DEGREE = 25;

function curvesToBrep(curves: readonly NurbsCurve[]): Brep {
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

/** A cone's radius at its origin may not be negative in a file, so the origin moves to the face's widest place. */
function withRealCone(face: BrepFace): BrepFace {
  const { surface } = face;
  if (surface.kind !== 'cone' || surface.radius >= 0) return face;
  const { v1 } = faceBox(face);
  const origin = pointToWorld(surface.placement, [0, 0, v1 * Math.cos(surface.angle)]);
  const shift: Placement = { ...WORLD, origin: [0, -v1, 0] };
  return {
    ...face,
    surface: {
      ...surface,
      placement: { ...surface.placement, origin },
      radius: surface.radius + v1 * Math.sin(surface.angle),
    },
    loops: face.loops.map((loop) => loop.map((coedge) => ({ ...coedge, pcurve: placeCurve(coedge.pcurve, shift) }))),
  };
}

/** A product has either faces or components, so an assembly's own faces become one more component. */
function toProducts(brep: Brep, done = new Map<Brep, Brep>()): Brep {
  if (done.has(brep)) return done.get(brep)!;
  const { instances = [], ...own } = brep;
  const part = { ...own, faces: own.faces.map(withRealCone) };
  const placed = instances.map((instance) => ({ ...instance, brep: toProducts(instance.brep, done) }));
  const members = placed.filter(({ brep }) => brep.faces.length > 0 || brep.instances);
  if (members.length > 0 && part.faces.length > 0) members.unshift({ brep: part, placement: WORLD });
  const empty = { vertices: [], edges: [], faces: [], shells: [], solids: [] };
  return done.set(brep, members.length > 0 ? { ...own, ...empty, instances: members } : part).get(brep)!;
}

function requireSoundSplines({ faces, edges }: Brep, name: string): void {
  faces.forEach(({ surface }, k) => surface.kind ?? requireSound(surface, `Face ${k + 1} of "${name}"`));
  edges.forEach(({ curve }, k) => curve && !curve.kind && requireSound(curve, `Curve ${k + 1} of "${name}"`));
}

/** The body as a writer can take it, with its lengths multiplied by `factor`. */
export function prepareBrep(name: string, body: CadBody, factor = 1): Brep {
  if (body.kind !== 'brep') {
    const brep = body.kind === 'curves' ? curvesToBrep(body.curves) : validBrep(body);
    requireSoundSplines(brep, name);
    return scaleBrep(brep, factor);
  }
  requireValid(body);
  const parts = partsOf(body);
  if (parts.length === 0) throw new InputError('bad-option', `"${name}" holds no faces. Leave it out.`);
  for (const part of parts) requireSoundSplines(part, name);
  return toProducts(scaleBrep(body, factor));
}

/** The arc that turns into a face of a lemon, which no file holds as a torus. Its parameter is the torus's v. */
export function lemonProfile({ placement, major, minor }: Torus, face: BrepFace): Circle {
  const { v0, v1 } = faceBox(face);
  const about: Placement = { origin: [major, 0, 0], axis: [0, -1, 0], reference: [1, 0, 0] };
  return { kind: 'circle', placement: compose(placement, about), radius: minor, range: [v0, v1] };
}
