// The one check of all that a Brep promises. It runs before anything is written, and in every operation's tests.
// It does not look for faces that cross each other, which takes a mesh: see analysis/crossings.ts.
import { GeometryError } from '../base/errors.js';
import { formatNumber, formatPoint } from '../base/format.js';
import { curveAt, curveRange } from '../geometry/curve.js';
import type { Curve } from '../geometry/shapes.js';
import { surfaceAt } from '../geometry/surface.js';
import { AXES, type UV } from '../geometry/trim/pcurve.js';
import { boxAround } from '../math/box-tree.js';
import { distance, length, vectorAt, type Vec3 } from '../math/vec3.js';
import { connectedFaces, edgeUses, faceNumber, headOf, tailOf } from './adjacency.js';
import { partsOf } from './assembly.js';
import type { AnyBody } from './body.js';
import type { Brep, Coedge } from './brep.js';
import { findUnsoundData, hasSoundPlacements } from './check-data.js';
import { shellVolume, SIGN_ONLY } from './face-integral.js';
import { faceBox, faceOutline, polygonArea, uvAt } from './face-region.js';
import { toBrep } from './from-sheet/to-brep.js';
import { isSoundFacet } from './polygons.js';
import { findSpur, findTangle } from './tangles.js';
import { CHECKED_SHARES, imageAt } from './tolerances.js';

/** One way in which a Brep is not valid. */
export interface Fault {
  /** A whole sentence, which names the face and the position. */
  readonly message: string;
  /** The face's `source`, or else its number from 1. */
  readonly face?: number;
  /** In the coordinates of the part. */
  readonly position?: Vec3;
}

/** A tolerance is a sampled maximum, so other samples may lie this many times as far off. */
const SAMPLING_SLACK = 1.1;
/** A gap below this share of the coordinates is rounding. */
const ROUNDING = 1e-12;
/** Loops may overlap by this share of the part's size beyond their tolerances, as those of CAD files do. */
const OVERLAP_SHARE = 1e-6;

type Report = (face: number, what: string, position: Vec3) => void;

const middleOf = (curve: Curve): Vec3 => curveAt(curve, (curveRange(curve)[0] + curveRange(curve)[1]) / 2).point;

const cornerOf = ({ pcurve, reversed }: Coedge, head: boolean): UV =>
  uvAt(pcurve, curveRange(pcurve)[head === reversed ? 0 : 1]);

/** Whether a loop jumps in (u, v) between two edges: further than `reach` in space, round a seam, or along an apex. */
function jumps(brep: Brep, index: number, a: UV, b: UV, reach: number): boolean {
  if (a[0] === b[0] && a[1] === b[1]) return false;
  const face = brep.faces[index];
  const at = surfaceAt(face.surface, (a[0] + b[0]) / 2, (a[1] + b[1]) / 2);
  if (distance(at.point, surfaceAt(face.surface, ...a).point) > reach) return true;
  const { u0, u1, v0, v1 } = faceBox(face);
  return AXES.some((axis) => {
    const gap = Math.abs(a[axis] - b[axis]);
    if (gap < 0.1 * (axis === 0 ? u1 - u0 : v1 - v0)) return false;
    return gap * length(surfaceAt(face.surface, (u0 + u1) / 2, (v0 + v1) / 2)[axis === 0 ? 'du' : 'dv']) > 100 * reach;
  });
}

/** Loops are closed, and edges and vertices lie on the face. */
function checkEdges(brep: Brep, face: number, rounding: number, report: Report): void {
  const { vertices, edges } = brep;
  const { surface, loops } = brep.faces[face];
  const within = (a: Vec3, b: Vec3, { tolerance }: { tolerance: number }, what: string): void => {
    const gap = distance(a, b);
    if (gap <= SAMPLING_SLACK * tolerance + rounding) return;
    report(face, `is ${formatNumber(gap, 2)} from ${what}, whose tolerance is ${formatNumber(tolerance, 2)},`, b);
  };
  for (const loop of loops) {
    loop.forEach((coedge, k) => {
      const edge = edges[coedge.edge];
      const { pcurve } = coedge;
      const [from, to] = curveRange(pcurve);
      const pointAt = (t: number): Vec3 => (edge.curve ? curveAt(edge.curve, t).point : vertices[edge.start].point);
      for (const t of CHECKED_SHARES.map((share) => from + share * (to - from))) {
        within(imageAt(surface, pcurve, t), pointAt(t), edge, 'an edge');
      }
      [vertices[edge.start], vertices[edge.end]].forEach((vertex, end) => {
        within(imageAt(surface, pcurve, end ? to : from), vertex.point, vertex, 'a vertex');
        within(pointAt(end ? to : from), vertex.point, vertex, 'a vertex');
      });
      const next = loop[(k + 1) % loop.length];
      const head = headOf(edges, coedge);
      const reach = 2 * vertices[head].tolerance + rounding;
      if (head !== tailOf(edges, next) || jumps(brep, face, cornerOf(coedge, true), cornerOf(next, false), reach)) {
        report(face, 'has a loop that is open', vertices[head].point);
      }
    });
  }
}

/** The loops bound one region, and the outer one comes first. */
function checkRegion({ faces, edges, vertices }: Brep, index: number, overlap: number, report: Report): void {
  const face = faces[index];
  const marginOf = ({ edge }: Coedge): number => {
    const { start, end, tolerance } = edges[edge];
    return overlap + 2 * Math.max(tolerance, vertices[start].tolerance, vertices[end].tolerance);
  };
  const tangle = findTangle(face, marginOf);
  if (tangle)
    return report(index, 'has loops that cross or run the wrong way', surfaceAt(face.surface, ...tangle).point);
  for (const coedge of face.loops.flat()) {
    const { curve } = edges[coedge.edge];
    const tip = curve && findSpur(curve, marginOf(coedge));
    if (tip) return report(index, 'has an edge that runs back along itself', tip);
  }
  if (face.loops.length === 1) return;
  const stray = faceOutline(face).find((polygon, k) => polygonArea(polygon) * (k === 0 ? 1 : -1) < 0);
  if (stray) report(index, 'has an outer loop that is not its first', surfaceAt(face.surface, ...stray[0]).point);
}

/** Edges are run once each way, each shell hangs together, and those of a solid are closed. */
function checkShells(brep: Brep, report: Report): void {
  const { edges, vertices, faces, shells, solids } = brep;
  const shellOf = new Int32Array(faces.length);
  shells.forEach((shell, k) => shell.forEach((face) => (shellOf[face] = k)));
  const closed = new Set(solids.flat());
  const uses = edgeUses(brep);
  uses.forEach(([first, second, third], edge) => {
    const { curve, start } = edges[edge];
    if (!first || !curve) return;
    const fault = (what: string): void => report(first.face, what, middleOf(curve));
    if (third) fault('shares an edge with two other faces');
    else if (!second) {
      if (closed.has(shellOf[first.face])) fault('has a free edge, so that its solid is open');
    } else if (first.forward === second.forward) fault(`points against face ${faceNumber(brep, second.face)}`);
    else if (shellOf[first.face] !== shellOf[second.face])
      report(first.face, 'joins two shells', vertices[start].point);
  });
  const seen = new Set<number>();
  for (const [face] of connectedFaces(uses, faces.length)) {
    if (seen.has(shellOf[face])) report(face, 'is cut off from the rest of its shell', firstCorner(brep, face));
    seen.add(shellOf[face]);
  }
}

const firstCorner = ({ faces, edges, vertices }: Brep, face: number): Vec3 =>
  vertices[edges[faces[face].loops[0][0].edge].start].point;

function checkSolids(brep: Brep, report: Report): void {
  for (const solid of brep.solids) {
    solid.forEach((shell, k) => {
      const [face] = brep.shells[shell];
      if (shellVolume(brep, brep.shells[shell], SIGN_ONLY) * (k === 0 ? 1 : -1) > 0) return;
      report(face, `belongs to a ${k === 0 ? 'solid' : 'void'} that is inside out`, firstCorner(brep, face));
    });
  }
}

function faultsOfPart(brep: Brep, withRegions: boolean): Fault[] {
  const isSound = brep.faces.map((face) => isSoundFacet(brep, face, (tolerance) => SAMPLING_SLACK * tolerance));
  const unsound = findUnsoundData(brep, isSound);
  if (unsound) return [unsound];
  const faults = new Map<number, Fault>();
  const report: Report = (index, what, position) => {
    const face = faceNumber(brep, index);
    if (!faults.has(index))
      faults.set(index, { message: `Face ${face} ${what} at ${formatPoint(position)}.`, face, position });
  };
  // A closed face may have a single vertex, so each edge adds a point.
  const inner = brep.edges.flatMap(({ curve }) => (curve ? [middleOf(curve)] : []));
  const box = boxAround([...brep.vertices.map(({ point }) => point), ...inner]);
  const [low, high] = [vectorAt(box, 0), vectorAt(box, 1)];
  const rounding = ROUNDING * Math.max(length(low), length(high));
  checkShells(brep, report);
  brep.faces.forEach((_, face) => {
    if (isSound[face]) return;
    checkEdges(brep, face, rounding, report);
    if (withRegions && !faults.has(face))
      checkRegion(brep, face, OVERLAP_SHARE * distance(low, high) + rounding, report);
  });
  if (withRegions && faults.size === 0) checkSolids(brep, report);
  return [...faults.values()];
}

/**
 * The faults of a part or an assembly, at most one a face. A valid Brep has finite numbers; closed loops that do not
 * cross and have the material on their left; edges that are run once each way; curves and vertices within their
 * tolerances of each face, at samples; and solids that are closed and point outwards.
 *
 * @example
 * for (const { message } of findFaults(part)) console.warn(message);
 */
export function findFaults(brep: Brep): Fault[] {
  const parts = partsOf(brep);
  if (parts.length === 0) return [{ message: 'It has no faces.' }];
  if (!hasSoundPlacements(brep))
    return [{ message: 'A part is placed by axes that are not unit vectors at right angles.' }];
  return parts.flatMap((part) =>
    faultsOfPart(part, true).map((fault) =>
      parts.length > 1 && part.name ? { ...fault, message: `In "${part.name}": ${fault.message}` } : fault,
    ),
  );
}

/** The error for some faults, of which it spells out the first three. */
export function invalidBrep(faults: readonly Fault[]): GeometryError {
  const more = faults.length > 3 ? [`${faults.length - 3} more faces have faults.`] : [];
  const sentences = ['The body is not valid.', ...faults.slice(0, 3).map(({ message }) => message), ...more];
  const places = faults.map(({ face, position }) => ({ face, position }));
  return new GeometryError('invalid-brep', sentences.join(' '), places);
}

/** Throws `invalid-brep` if `findFaults` finds any. */
export function requireValid(brep: Brep): void {
  const faults = findFaults(brep);
  if (faults.length > 0) throw invalidBrep(faults);
}

/**
 * The checked Brep of any body, for a writer. A sheet's trim has been checked as its faces were made, and with
 * `allowFolds` its solid may be inside out on purpose, so those two checks are left out for it.
 */
export function validBrep(body: AnyBody): Brep {
  const brep = toBrep(body);
  const faults = body.kind === 'brep' ? findFaults(brep) : faultsOfPart(brep, false);
  if (faults.length > 0) throw invalidBrep(faults);
  return brep;
}
