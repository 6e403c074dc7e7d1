// What every writer does first: it checks a body, scales it, and takes out what a file cannot hold as it is.
import { InputError } from '../../base/errors.js';
import { vectorAt, type Vec3 } from '../../math/vec3.js';
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { compose, WORLD, type Placement } from '../../geometry/placement.js';
import type { Circle, Torus } from '../../geometry/shapes.js';
import { placeCurve } from '../../geometry/transform.js';
import { partsOf, scaleBrep } from '../../topology/assembly.js';
import type { Brep, BrepFace } from '../../topology/brep.js';
import { faceBox } from '../../topology/face-region.js';
import { validBrep } from '../../topology/validate.js';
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

/** Loose curves pass no validator. The kernel accepts NaN, and writes it into a file with a status of success. */
function requireSound(geometry: NurbsCurve, place: string): void {
  if (!(geometry.poles.every(Number.isFinite) && geometry.knots.every(Number.isFinite))) {
    throw new InputError('not-finite', `${place} has a pole or a knot that is not a finite number.`);
  }
  if (!geometry.weights.every((weight) => weight > 0 && weight < Infinity)) {
    throw new InputError('malformed', `${place} has a weight that is not a positive number, which no CAD file allows.`);
  }
}

function requireDegrees({ faces, edges }: Brep, name: string): void {
  const degrees = {
    Face: faces.map(({ surface }) => (surface.kind ? 0 : Math.max(surface.degreeU, surface.degreeV))),
    Curve: edges.map(({ curve }) => (curve && !curve.kind ? curve.degree : 0)),
  };
  for (const [what, each] of Object.entries(degrees)) {
    const k = each.findIndex((degree) => degree > MAX_DEGREE);
    if (k < 0) continue;
    const message = `${what} ${k + 1} of "${name}" has degree ${each[k]}, and OpenCascade takes at most ${MAX_DEGREE}.`;
    throw new InputError('malformed', message);
  }
}

/**
 * A cone's radius at its origin may not be negative in a file, so the origin moves to the face's widest place. With an
 * apex it is turned to start at u = 0: OpenCascade's IGES reader leaves it open otherwise, in any unit but mm.
 */
function withPlainCone(face: BrepFace, { edges }: Brep): BrepFace {
  const { surface, loops } = face;
  if (surface.kind !== 'cone') return face;
  const hasApex = loops[0].some(({ edge }) => !edges[edge].curve);
  if (surface.radius >= 0 && !hasApex) return face;
  const { u0, v1 } = faceBox(face);
  const [u, v] = [hasApex ? u0 : 0, surface.radius < 0 ? v1 : 0];
  const local: Placement = {
    ...WORLD,
    origin: [0, 0, v * Math.cos(surface.angle)],
    reference: [Math.cos(u), Math.sin(u), 0],
  };
  const shift: Placement = { ...WORLD, origin: [-u, -v, 0] };
  return {
    ...face,
    surface: {
      ...surface,
      placement: compose(surface.placement, local),
      radius: surface.radius + v * Math.sin(surface.angle),
    },
    loops: loops.map((loop) => loop.map((coedge) => ({ ...coedge, pcurve: placeCurve(coedge.pcurve, shift) }))),
  };
}

/** Readers take an instance's colour only on a part, so that of an assembly is handed down to its parts. */
function tinted(brep: Brep, color?: Vec3): Brep {
  if (!color || !brep.instances) return brep;
  return { ...brep, instances: brep.instances.map((each) => ({ ...each, color, brep: tinted(each.brep, color) })) };
}

/** A product has either faces or components, so an assembly's own faces become one more component. */
function toProducts(brep: Brep, done = new Map<Brep, Brep>()): Brep {
  if (done.has(brep)) return done.get(brep)!;
  const { instances = [], ...own } = brep;
  const part = { ...own, faces: own.faces.map((face) => withPlainCone(face, brep)) };
  const placed = instances.map((instance) => ({
    ...instance,
    brep: tinted(toProducts(instance.brep, done), instance.color),
  }));
  const members = placed.filter(({ brep }) => brep.faces.length > 0 || brep.instances);
  if (members.length > 0 && part.faces.length > 0) members.unshift({ brep: part, placement: WORLD });
  const empty = { vertices: [], edges: [], faces: [], shells: [], solids: [] };
  return done.set(brep, members.length > 0 ? { ...own, ...empty, instances: members } : part).get(brep)!;
}

/** The body as a writer can take it, with its lengths multiplied by `factor`. */
export function prepareBrep(name: string, body: CadBody, factor = 1): Brep {
  if (body.kind === 'curves') body.curves.forEach((curve, k) => requireSound(curve, `Curve ${k + 1} of "${name}"`));
  const brep = body.kind === 'curves' ? curvesToBrep(body.curves) : validBrep(body);
  for (const part of body.kind === 'brep' ? partsOf(brep) : [brep]) requireDegrees(part, name);
  return body.kind === 'brep' ? toProducts(scaleBrep(brep, factor)) : scaleBrep(brep, factor);
}

/** The arc that turns into a face of a lemon, which no file holds as a torus. Its parameter is the torus's v. */
export function lemonProfile({ placement, major, minor }: Torus, face: BrepFace): Circle {
  const { v0, v1 } = faceBox(face);
  const about: Placement = { origin: [major, 0, 0], axis: [0, -1, 0], reference: [1, 0, 0] };
  return { kind: 'circle', placement: compose(placement, about), radius: minor, range: [v0, v1] };
}
