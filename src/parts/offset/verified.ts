// The gate that every offset and every wall passes. Each function here throws a `Flaw` rather than give a doubtful solid.
import { findCrossings } from '../../analysis/crossings.js';
import { GeometryError, type Place } from '../../base/errors.js';
import { edgeUses, faceNumber } from '../../topology/adjacency.js';
import type { Brep } from '../../topology/brep.js';
import { buildBrep, type BrepDraft } from '../../topology/build-brep.js';
import { areaOfFaces, originOn, shellVolume } from '../../topology/face-integral.js';
import { largestGap } from '../../topology/tolerances.js';
import { findFaults } from '../../topology/validate.js';
import { clearanceOf } from './clearance.js';
import { requireNone, type Finding } from './flaw.js';
import { requireClearance } from './keeps-distance.js';
import { FIT_SHARE } from './move-faces.js';

/** A gap of the input may come out this many times as wide, since a vertex gathers those of several edges. */
const GAP_GROWTH = 2;
/** The pairs of crossing faces that are found for one mending. More save drafts, and delay a refusal. */
const MOST_CROSSINGS = 40;

/** A shell whose mean thickness is below this share of the tolerance is two layers of faces that lie on one another. */
const LEAST_THICKNESS = 0.1;
/** The relative accuracy of the integrals that tell it. */
const AGREEMENT = 1e-4;

/** Such a shell is left of a wall of just twice the distance. The one with most faces is taken on trust, to save time. */
function flatShells(brep: Brep, tolerance: number): Finding[] {
  const [, ...others] = brep.solids
    .flat()
    .map((shell) => brep.shells[shell])
    .sort((a, b) => b.length - a.length);
  return others.flatMap((shell) => {
    const faces = shell.map((face) => brep.faces[face]);
    const thickness = (2 * Math.abs(shellVolume(brep, shell, AGREEMENT))) / areaOfFaces(faces, AGREEMENT);
    if (thickness > LEAST_THICKNESS * tolerance) return [];
    return { faces: shell.map((face) => faceNumber(brep, face)), position: originOn(brep, faces[0]) };
  });
}

/** The valid body of a draft, whose gaps are within `tolerance` of those that `part` had. */
function buildValid(draft: BrepDraft, part: Brep, tolerance: number): Brep {
  const invalid = 'the faces no longer bound a solid';
  const finding = ({ face, position }: Place = {}): Finding => ({
    faces: [face ?? faceNumber(part, 0)],
    position: position ?? part.vertices[0].point,
  });
  let brep: Brep;
  try {
    brep = buildBrep(draft, { tolerance: FIT_SHARE * tolerance });
  } catch (error) {
    if (error instanceof GeometryError) requireNone(invalid, [finding(error.places[0])]);
    throw error;
  }
  const allowed = tolerance + GAP_GROWTH * largestGap(part);
  const gaps = edgeUses(brep).flatMap((uses, edge) => {
    const { start, end } = brep.edges[edge];
    const loose = [brep.vertices[start], brep.vertices[end]].find((vertex) => !(vertex.tolerance <= allowed));
    return loose ? { faces: uses.map(({ face }) => faceNumber(brep, face)), position: loose.point } : [];
  });
  requireNone('faces no longer meet', gaps);
  requireNone(invalid, findFaults(brep).map(finding));
  if (part.solids.length > 0 && brep.solids.flat().length !== brep.shells.length) requireNone(invalid, [finding()]);
  requireNone('a wall is left without thickness', flatShells(brep, tolerance));
  return brep;
}

/** A valid body whose faces do not cross. `distance` sets how finely that is searched. */
export function buildVerified(draft: BrepDraft, part: Brep, tolerance: number, distance = 100 * tolerance): Brep {
  const brep = buildValid(draft, part, tolerance);
  const { mesh, triangles } = clearanceOf(brep, distance);
  const crossings = findCrossings(brep, { mesh, triangles, limit: MOST_CROSSINGS });
  requireNone(
    'faces run into each other',
    crossings.map(({ faces, position }) => ({ faces: faces.map((face) => faceNumber(brep, face)), position })),
  );
  return brep;
}

/** `buildVerified` for the offset of `part` by a distance for each face, which it must also keep. */
export function verifyOffset(draft: BrepDraft, part: Brep, offsets: readonly number[], tolerance: number): Brep {
  const distance = offsets.reduce((most, offset) => Math.max(most, Math.abs(offset)), 0);
  const brep = buildVerified(draft, part, tolerance, distance);
  requireClearance(clearanceOf(part, distance), clearanceOf(brep, distance), offsets, tolerance);
  return brep;
}
