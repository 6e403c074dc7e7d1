// Curves and surfaces as IFC4 entities.
import { InputError } from '../../base/errors.js';
import { analyticToNurbs, quadraticArc } from '../../geometry/analytic-nurbs.js';
import { curveToNurbs } from '../../geometry/curve.js';
import { poleCountV, type NurbsCurve, type NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { directionToWorld, type Placement } from '../../geometry/placement.js';
import type { Curve } from '../../geometry/shapes.js';
import { TURN } from '../../geometry/surface.js';
import { distinctKnots } from '../../math/knots.js';
import { scale, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { BrepFace } from '../../topology/brep.js';
import { faceBox } from '../../topology/face-region.js';
import { list } from '../exchange/part21.js';
import { real, type IfcFile } from './ifc-file.js';

const UNSPECIFIED = '.UNSPECIFIED.';
/** For whether a curve or surface is closed or meets itself, which are for information only. */
const UNKNOWN = '.U.';
/** Arcs of 1/16 turn have weights so near 1 that a reader which ignores them is off by 2e-4 of the radius. */
const LONGEST_ARC = TURN / 16;

function weightOf(weight: number): string {
  if (weight > 0) return real(weight);
  throw new InputError('malformed', `A face has the weight ${weight}, and IFC allows only positive ones.`);
}

const addPoles = (file: IfcFile, { poles, weights }: NurbsCurve | NurbsSurface): string[] =>
  Array.from(weights, (_, k) => file.point(vectorAt(poles, k)));

const directionAt = (placement: Placement, angle: number): Vec3 =>
  directionToWorld(placement, [Math.cos(angle), Math.sin(angle), 0]);

/** Readers start a closed edge where its curve starts, whatever its vertex says. */
export function addCurve(file: IfcFile, curve: Curve): string {
  switch (curve.kind) {
    case 'line':
      return file.add(
        'IfcLine',
        file.point(curve.origin),
        file.add('IfcVector', file.direction(curve.direction), '1.'),
      );
    case 'circle': {
      const { placement, radius, range } = curve;
      return file.add(
        'IfcCircle',
        file.axes({ ...placement, reference: directionAt(placement, range[0]) }),
        real(radius),
      );
    }
    case 'ellipse':
      if (curve.range[0] !== 0 && curve.range[1] - curve.range[0] > 0.999 * TURN)
        return addCurve(file, curveToNurbs(curve));
      return file.add('IfcEllipse', file.axes(curve.placement), real(curve.major), real(curve.minor));
  }
  const { values, multiplicities } = distinctKnots(curve.knots);
  return file.add(
    'IfcRationalBSplineCurveWithKnots',
    ...[curve.degree, list(addPoles(file, curve)), UNSPECIFIED, UNKNOWN, UNKNOWN],
    ...[list(multiplicities), list(values.map(real)), UNSPECIFIED, list(Array.from(curve.weights, weightOf))],
  );
}

/** With `turned`, u runs backwards over the same range, and so the normal points the other way. */
function addSpline(file: IfcFile, surface: NurbsSurface, turned: boolean): string {
  const { knotsU, knotsV } = surface;
  const sum = knotsU[0] + knotsU[knotsU.length - 1];
  const knots = [turned ? knotsU.map((u) => sum - u).reverse() : knotsU, knotsV].map(distinctKnots);
  const columns = poleCountV(surface);
  const inRows = (items: readonly string[]): string => {
    const rows = Array.from({ length: items.length / columns }, (_, i) =>
      list(items.slice(i * columns, (i + 1) * columns)),
    );
    return list(turned ? rows.reverse() : rows);
  };
  return file.add(
    'IfcRationalBSplineSurfaceWithKnots',
    ...[surface.degreeU, surface.degreeV, inRows(addPoles(file, surface)), UNSPECIFIED, UNKNOWN, UNKNOWN, UNKNOWN],
    ...knots.map(({ multiplicities }) => list(multiplicities)),
    ...knots.map(({ values }) => list(values.map(real))),
    ...[UNSPECIFIED, inRows(Array.from(surface.weights, weightOf))],
  );
}

/**
 * Adds a face's surface, turned to point as the face does: IfcOpenShell takes no notice of a face's `SameSense`. A
 * bore cannot be turned as a cylinder, IFC4 has no cone, and most readers know no sphere or torus, so those are NURBS.
 */
export function addSurface(file: IfcFile, face: BrepFace): string {
  const { surface, reversed } = face;
  if (!surface.kind) return addSpline(file, surface, reversed);
  const { placement } = surface;
  if (surface.kind === 'plane') {
    const axes = file.axes({ ...placement, axis: scale(placement.axis, reversed ? -1 : 1) });
    return file.add('IfcPlane', axes);
  }
  const box = faceBox(face);
  if (surface.kind !== 'cylinder' || reversed)
    return addSpline(
      file,
      analyticToNurbs(surface, box, (range) => quadraticArc(range, LONGEST_ARC)),
      reversed,
    );
  const axes = file.axes({ ...placement, reference: directionAt(placement, box.u0) });
  return file.add('IfcCylindricalSurface', axes, real(surface.radius));
}
