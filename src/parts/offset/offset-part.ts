// Offsetting and hollowing whole solids. A result that fails verification is refused, never returned.
import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { edgeUses, faceNumber } from '../../topology/adjacency.js';
import { mapParts, partsOf } from '../../topology/assembly.js';
import type { Brep } from '../../topology/brep.js';
import { draftOf } from '../../topology/build-brep.js';
import { Flaw } from './flaw.js';
import { buildVerified, verifiedOffset } from './verified.js';
import { wallBetween } from './wall.js';

export interface OffsetPartOptions {
  /** How far a vertex or an edge may lie from its faces. A thousandth of the distance by default, a tenth at most. */
  readonly tolerance?: number;
}

export interface ThickenPartOptions extends OffsetPartOptions {
  /** The faces to leave open, by their `source`, or else counted from 1. */
  readonly open?: readonly number[];
}

/** The shares of a refused distance that are tried in search of one to suggest. Each costs a whole offset. */
const SMALLER_SHARES = [0.5, 0.25, 0.1, 0.02];

/** A try at `share` of what was asked. It throws a `Flaw`. */
type Attempt = (part: Brep, share: number) => Brep;

const toleranceFor = (distance: number, { tolerance = Math.abs(distance) / 1000 }: OffsetPartOptions): number =>
  Math.min(tolerance, Math.abs(distance) / 10);

/** Changes each distinct part of an assembly once. A suggested distance has been tried on all of them. */
function changeParts(root: Brep, attempt: Attempt, describe: (share: number) => string): Brep {
  const outcome = (part: Brep, share: number): Brep | Flaw => {
    try {
      return attempt(part, share);
    } catch (error) {
      if (error instanceof Flaw) return error;
      throw error;
    }
  };
  const parts = partsOf(root);
  parts.forEach(requireAnalyticSolid);
  return mapParts(root, (part) => {
    const result = outcome(part, 1);
    if (!(result instanceof Flaw)) return result;
    const works = SMALLER_SHARES.find((share) => parts.every((each) => !(outcome(each, share) instanceof Flaw)));
    const { message, position } = result;
    const faces = [...new Set(result.faces)];
    throw new GeometryError(
      'offset-failed',
      `The offset by ${describe(1)} fails, as ${message} at ${formatPoint(position)} ` +
        `(face${faces.length > 1 ? 's' : ''} ${faces.join(', ')}). ` +
        (works ? `One by ${describe(works)} was tried, and works.` : 'No smaller one that was tried works.'),
      faces.map((face) => ({ face, position })),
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
    (part, share) => verifiedOffset(part, share * distance, new Set(), toleranceFor(share * distance, options)).brep,
    (share) => formatNumber(share * distance, 12),
  );
}

/**
 * The wall between a solid of analytic faces and its offset by `thickness`, or between two offsets.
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
  const numbers = new Set(partsOf(brep).flatMap((part) => part.faces.map((_, k) => faceNumber(part, k))));
  const missing = [...open].find((face) => !numbers.has(face));
  if (missing !== undefined) throw new InputError('bad-option', `The part has no face ${missing} to leave open.`);
  for (const part of partsOf(brep)) {
    const pairs = edgeUses(part).map((uses) => [...new Set(uses.map(({ face }) => faceNumber(part, face)))]);
    const pair = pairs.find((faces) => faces.length > 1 && faces.every((face) => open.has(face)));
    if (pair) {
      throw new GeometryError(
        'offset-failed',
        `Faces ${pair.join(' and ')} share an edge, so only one of them can be left open.`,
        pair.map((face) => ({ face })),
      );
    }
  }
  const attempt: Attempt = (part, share) => {
    const tolerance = toleranceFor(share * (to - from), options);
    const [inner, outer] = [from, to].map((offset) =>
      offset === 0 ? draftOf(part) : verifiedOffset(part, share * offset, open, tolerance).draft,
    );
    return buildVerified(
      wallBetween(inner, outer, (k) => faceNumber(part, k), open),
      part,
      tolerance,
    );
  };
  const describe = (share: number): string =>
    [thickness]
      .flat()
      .map((end) => formatNumber(share * end, 12))
      .join(' to ');
  return changeParts(brep, attempt, describe);
}
