import { InputError } from '../../base/errors.js';
import { vectorAt, type Vec3 } from '../../math/vec3.js';
import { poleCountV, type NurbsCurve, type NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../math/knots.js';
import type { NurbsBrep, NurbsFace, NurbsCoedge } from '../../topology/brep.js';
import { DERIVED, flag, list, real, type IfcFile } from './ifc-file.js';

const UNSPECIFIED = '.UNSPECIFIED.';
/** For whether a curve or surface is closed or meets itself, which are for information only. */
const UNKNOWN = '.U.';

function weightOf(weight: number): string {
  if (weight > 0) return real(weight);
  throw new InputError('malformed', `A face has the weight ${weight}, and IFC allows only positive ones.`);
}

const inRows = (items: readonly string[], columns: number): string =>
  list(
    Array.from({ length: items.length / columns }, (_, i) => `\n${list(items.slice(i * columns, (i + 1) * columns))}`),
  );

/**
 * Adds the representation items of a B-rep: an IfcAdvancedBrep for each solid, or for a sheet one surface model of
 * advanced faces.
 */
export function addAdvancedBrep(file: IfcFile, brep: NurbsBrep, place: (point: Vec3) => Vec3): string[] {
  const addPoles = ({ poles, weights }: NurbsCurve | NurbsSurface): string[] =>
    Array.from(weights, (_, k) => file.point(place(vectorAt(poles, k))));

  function addCurve(curve: NurbsCurve): string {
    const { values, multiplicities } = distinctKnots(curve.knots);
    return file.add(
      'IfcRationalBSplineCurveWithKnots',
      ...[curve.degree, list(addPoles(curve)), UNSPECIFIED, UNKNOWN, UNKNOWN],
      ...[list(multiplicities), list(values.map(real)), UNSPECIFIED, list(Array.from(curve.weights, weightOf))],
    );
  }

  function addSurface(surface: NurbsSurface): string {
    const knots = [surface.knotsU, surface.knotsV].map(distinctKnots);
    const columns = poleCountV(surface);
    return file.add(
      'IfcRationalBSplineSurfaceWithKnots',
      ...[surface.degreeU, surface.degreeV, inRows(addPoles(surface), columns), UNSPECIFIED, UNKNOWN, UNKNOWN, UNKNOWN],
      ...knots.map(({ multiplicities }) => list(multiplicities)),
      ...knots.map(({ values }) => list(values.map(real))),
      ...[UNSPECIFIED, inRows(Array.from(surface.weights, weightOf), columns)],
    );
  }

  const vertices = brep.vertices.map(({ point }) => file.add('IfcVertexPoint', file.point(place(point))));
  const edges = brep.edges.map(
    ({ curve, start, end }) =>
      curve && file.add('IfcEdgeCurve', vertices[start], vertices[end], addCurve(curve), '.T.'),
  );

  /** IFC has no edge that is a point: the loop passes straight through a pole. */
  function addLoop(loop: readonly NurbsCoedge[]): string {
    const uses = loop.flatMap(({ edge, reversed }) =>
      edges[edge] ? [file.add('IfcOrientedEdge', DERIVED, DERIVED, edges[edge], flag(!reversed))] : [],
    );
    if (uses.length > 0) return file.add('IfcEdgeLoop', list(uses));
    return file.add('IfcVertexLoop', vertices[brep.edges[loop[0].edge].start]);
  }

  /** A bound runs about the face's normal, so it turns round with the face. */
  function addFace({ surface, reversed, loops }: NurbsFace): string {
    const bounds = loops.map((loop, k) =>
      file.add(k === 0 ? 'IfcFaceOuterBound' : 'IfcFaceBound', addLoop(loop), flag(!reversed)),
    );
    return file.add('IfcAdvancedFace', list(bounds), addSurface(surface), flag(!reversed));
  }

  function isClosed(shell: readonly number[]): boolean {
    const unpaired = new Set<number>();
    for (const { edge } of shell.flatMap((face) => brep.faces[face].loops.flat())) {
      if (edges[edge] && !unpaired.delete(edge)) unpaired.add(edge);
    }
    return unpaired.size === 0;
  }

  const shells = brep.shells.map((shell) =>
    file.add(isClosed(shell) ? 'IfcClosedShell' : 'IfcOpenShell', list(shell.map((face) => addFace(brep.faces[face])))),
  );
  if (brep.solids.length === 0) return [file.add('IfcShellBasedSurfaceModel', list(shells))];
  return brep.solids.map(([outer, ...voids]) =>
    voids.length === 0
      ? file.add('IfcAdvancedBrep', shells[outer])
      : file.add('IfcAdvancedBrepWithVoids', shells[outer], list(voids.map((shell) => shells[shell]))),
  );
}
