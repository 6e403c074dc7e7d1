// Offsetting and hollowing whole solids. A result that fails verification is refused, never returned.
import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { scale } from '../../math/vec3.js';
import { faceNumber } from '../../topology/adjacency.js';
import { mapParts, partsOf } from '../../topology/assembly.js';
import type { Brep } from '../../topology/brep.js';
import { moveAnalytic } from './move-analytic.js';
import { moveFaces } from './move-faces.js';
import { fromPolyhedron, isPolyhedral, loopArea, toPolyhedron, type Polygon, type Polyhedron } from './polyhedron.js';
import { findTangle, type Flaw } from './verify.js';

export interface OffsetPartOptions {
  /** How far a vertex or an edge may lie from its faces. A thousandth of the distance by default, a tenth at most. */
  readonly tolerance?: number;
}

export interface ThickenPartOptions extends OffsetPartOptions {
  /** The faces to leave open, by their `source`, or else counted from 1. */
  readonly open?: readonly number[];
}

/** Halvings of the distance in search of one to suggest. Each costs a whole try. */
const MAX_HALVINGS = 8;

/** A try at `share` of what was asked. */
type Attempt = (part: Brep, share: number) => Brep | Flaw;

const toleranceFor = (distance: number, { tolerance = Math.abs(distance) / 1000 }: OffsetPartOptions): number =>
  Math.min(tolerance, Math.abs(distance) / 10);

/** Changes each distinct part of an assembly once. A suggested distance has been tried on all of them. */
function changeParts(root: Brep, attempt: Attempt, describe: (share: number) => string): Brep {
  return mapParts(root, (part) => {
    const result = attempt(part, 1);
    if (!('cause' in result)) return { ...part, ...result };
    const shares = Array.from({ length: MAX_HALVINGS }, (_, k) => 0.5 ** (k + 1));
    const works = shares.find((share) => partsOf(root).every((each) => !('cause' in attempt(each, share))));
    const faces = [...new Set(result.faces)];
    throw new GeometryError(
      'offset-failed',
      `The offset by ${describe(1)} fails, as ${result.cause} at ${formatPoint(result.position)} ` +
        `(face${faces.length > 1 ? 's' : ''} ${faces.join(', ')}). ` +
        (works ? `One by ${describe(works)} was tried, and works.` : 'No smaller one that was tried works.'),
      faces.map((face) => ({ face, position: result.position })),
    );
  });
}

function requireAnalyticSolid(part: Brep): void {
  const inSolids = new Set(part.solids.flat().flatMap((shell) => part.shells[shell]));
  const index = part.faces.findIndex(({ surface }, k) => !surface.kind || !inSolids.has(k));
  if (index < 0) return;
  const face = faceNumber(part, index);
  const cause = inSolids.has(index) ? 'is a NURBS surface' : 'belongs to no solid';
  throw new GeometryError(
    'offset-failed',
    `Face ${face} ${cause}. Only solids of planes, cylinders, cones, spheres and tori can be offset whole.`,
    [{ face }],
  );
}

/** The wall between two offsets of one shell. Each open face leaves a rim between its two outlines. */
function wallBetween(inner: Polyhedron, outer: Polyhedron, open: ReadonlySet<number>): Polyhedron {
  const points = [...outer.points, ...inner.points];
  const turned = inner.faces.map((face) => ({
    ...face,
    normal: scale(face.normal, -1),
    loops: face.loops.map((loop) => loop.map((k) => k + outer.points.length).reverse()),
  }));
  const rims = outer.faces.flatMap((face, index) =>
    (open.has(face.source) ? face.loops : []).map((loop, k): Polygon => {
      const areaOf = (each: readonly number[]): number => loopArea(points, each, face.normal);
      const loops = [loop, turned[index].loops[k]].sort((a, b) => Math.abs(areaOf(b)) - Math.abs(areaOf(a)));
      return { ...face, normal: scale(face.normal, Math.sign(areaOf(loops[0]))), loops };
    }),
  );
  const faces = [...[...outer.faces, ...turned].filter(({ source }) => !open.has(source)), ...rims];
  const shells = connectedFaces(faces);
  return { points, faces, shells, solids: rims.length > 0 ? shells.map((_, k) => [k]) : [[0, 1]] };
}

function connectedFaces(faces: readonly Polygon[]): number[][] {
  const around: number[][] = [];
  faces.forEach(({ loops }, index) => loops.flat().forEach((k) => (around[k] ??= []).push(index)));
  const left = new Set(faces.keys());
  const shells: number[][] = [];
  for (const first of left) {
    const shell = new Set([first]);
    for (const index of shell) {
      left.delete(index);
      for (const k of faces[index].loops.flat()) for (const other of around[k]) shell.add(other);
    }
    shells.push([...shell]);
  }
  return shells;
}

/**
 * A solid of analytic faces, grown by `distance` with sharp joins, or shrunk if it is negative.
 *
 * @example
 * const clearance = offsetPart(bracket, 0.2);
 */
export function offsetPart(brep: Brep, distance: number, options: OffsetPartOptions = {}): Brep {
  requirePositive('size of the offset', Math.abs(distance));
  requirePositive('tolerance', options.tolerance ?? 1);
  return changeParts(
    brep,
    (part, share) => {
      requireAnalyticSolid(part);
      const tolerance = toleranceFor(share * distance, options);
      if (!isPolyhedral(part)) return moveAnalytic(part, share * distance, tolerance);
      const moved = moveFaces(toPolyhedron(part), share * distance, new Set(), tolerance);
      return 'cause' in moved ? moved : fromPolyhedron(moved);
    },
    (share) => formatNumber(share * distance, 12),
  );
}

/**
 * The wall between a solid of planar faces and its offset by `thickness`, or between two offsets.
 *
 * @example
 * const tray = thickenPart(block, -2, { open: [6] });
 */
export function thickenPart(
  brep: Brep,
  thickness: number | readonly [number, number],
  options: ThickenPartOptions = {},
): Brep {
  const ends = typeof thickness === 'number' ? [0, thickness] : thickness;
  const [from, to] = [Math.min(...ends), Math.max(...ends)];
  requirePositive('size of the thickness', to - from);
  requirePositive('tolerance', options.tolerance ?? 1);
  const open = new Set(options.open);
  const unseen = new Set(open);
  const attempt: Attempt = (solid, share) => {
    const part = toPolyhedron(solid);
    for (const { source } of part.faces) unseen.delete(source);
    if (part.shells.length !== 1) {
      throw new GeometryError(
        'offset-failed',
        `Only a part of one shell can be hollowed, not of ${part.shells.length}.`,
      );
    }
    if (part.faces.every(({ source }) => open.has(source))) {
      throw new InputError('bad-option', 'Every face is to be left open, so no wall remains.');
    }
    const tolerance = toleranceFor(share * (to - from), options);
    const [inner, outer] = [from, to].map((offset) => moveFaces(part, share * offset, open, tolerance));
    if ('cause' in inner) return inner;
    if ('cause' in outer) return outer;
    const wall = wallBetween(inner, outer, open);
    return findTangle(wall, tolerance) ?? fromPolyhedron(wall);
  };
  const describe = (share: number): string =>
    [thickness]
      .flat()
      .map((end) => formatNumber(share * end, 12))
      .join(' to ');
  const hollow = changeParts(brep, attempt, describe);
  if (unseen.size > 0) throw new InputError('bad-option', `The part has no face ${[...unseen][0]} to leave open.`);
  return hollow;
}
