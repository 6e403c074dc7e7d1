// The gate that every offset and every wall passes. Each function here throws a `Flaw` rather than give a doubtful solid.
import { GeometryError, type Place } from '../../base/errors.js';
import { edgeUses, faceNumber } from '../../topology/adjacency.js';
import type { Brep } from '../../topology/brep.js';
import { buildBrep, type BrepDraft } from '../../topology/build-brep.js';
import { largestGap } from '../../topology/tolerances.js';
import { findFaults } from '../../topology/validate.js';
import { Flaw } from './flaw.js';
import { FIT_SHARE, moveFaces } from './move-faces.js';
import { isPolyhedral, toPolyhedron } from './polyhedron.js';
import { findCurvedFlaw, findSurvivor } from './verify-curved.js';
import { findIntrusion, findTangle } from './verify-planar.js';

/** The valid solid of a draft, whose gaps are within `tolerance` of the largest that `part` had. */
function buildValid(draft: BrepDraft, part: Brep, tolerance: number): Brep {
  const invalid = ({ face, position }: Place = {}): Flaw =>
    new Flaw('the faces no longer bound a solid', [face ?? faceNumber(part, 0)], position ?? draft.vertices[0]);
  let brep: Brep;
  try {
    brep = buildBrep(
      { ...draft, faces: draft.faces.filter(({ loops }) => loops.length > 0) },
      { tolerance: FIT_SHARE * tolerance },
    );
  } catch (error) {
    throw error instanceof GeometryError ? invalid(error.places[0]) : error;
  }
  const allowed = tolerance + largestGap(part);
  for (const [edge, uses] of edgeUses(brep).entries()) {
    const { start, end } = brep.edges[edge];
    const loose = [brep.vertices[start], brep.vertices[end]].find((vertex) => !(vertex.tolerance <= allowed));
    if (loose)
      throw new Flaw(
        'faces no longer meet',
        uses.map(({ face }) => faceNumber(brep, face)),
        loose.point,
      );
  }
  const [fault] = findFaults(brep);
  if (fault || brep.solids.flat().length !== brep.shells.length) throw invalid(fault);
  return brep;
}

/** A valid solid whose faces do not cross. */
export function buildVerified(draft: BrepDraft, part: Brep, tolerance: number): Brep {
  const brep = buildValid(draft, part, tolerance);
  const flaw = isPolyhedral(brep)
    ? findTangle(toPolyhedron(brep), tolerance)
    : findCurvedFlaw({ ...part, faces: [] }, brep, 0, tolerance);
  if (flaw) throw flaw;
  return brep;
}

/** The offset in which the `open` faces stay where they are. It also keeps its distance from all the others. */
export function verifiedOffset(
  part: Brep,
  offset: number,
  open: ReadonlySet<number>,
  tolerance: number,
): { draft: BrepDraft; brep: Brep } {
  const numbered = part.faces.map((face, k) => ({ ...face, source: faceNumber(part, k) }));
  const draft = moveFaces(
    part,
    numbered.map(({ source }) => (open.has(source) ? 0 : offset)),
    tolerance,
  );
  const brep = buildValid(draft, part, tolerance);
  let flaw: Flaw | undefined;
  if (isPolyhedral(part) && isPolyhedral(brep)) {
    const moved = toPolyhedron(brep);
    flaw = findTangle(moved, tolerance) ?? findIntrusion(toPolyhedron(part), moved, offset, open, tolerance);
  } else {
    flaw = findCurvedFlaw(
      { ...part, faces: numbered.filter(({ source }) => !open.has(source)) },
      brep,
      offset,
      tolerance,
    );
  }
  flaw ??= findSurvivor(
    part,
    draft.faces.map(({ loops }) => loops.length === 0),
    offset,
    tolerance,
  );
  if (flaw) throw flaw;
  return { draft, brep };
}
