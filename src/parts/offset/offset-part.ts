// Offsetting, hollowing and thickening whole parts. A result that fails verification is refused, never returned.
import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { formOf, type Range } from '../../geometry/shapes.js';
import { faceNumber } from '../../topology/adjacency.js';
import { mapParts, mergeBreps, partsOf } from '../../topology/assembly.js';
import type { Brep } from '../../topology/brep.js';
import { splitBodies } from '../../topology/build/pick-faces.js';
import { convertPart } from '../convert/convert-part.js';
import { Effort, workingShare } from './effort.js';
import { Flaw } from './flaw.js';
import { precisionFor } from './local/assembler.js';
import { withoutNearOffsets } from './local/strips.js';
import { withoutZigzags } from './local/zigzags.js';
import { offsetBody, thickenBody, type BodyOptions } from './offset-body.js';

export interface OffsetPartOptions {
  /**
   * How the gap is closed where two faces part. `sharp`, the default, extends them until they meet. `round` puts a
   * pipe round the edge and a sphere about each vertex, as a rolling ball would.
   */
  readonly join?: 'sharp' | 'round';
  /** How far a vertex or an edge may lie from its faces. A hundredth of the distance by default, a tenth at most. */
  readonly tolerance?: number;
}

export interface ThickenPartOptions extends OffsetPartOptions {
  /** The faces to leave open, by their `source`, or else counted from 1. */
  readonly open?: readonly number[];
}

/** What is asked of every solid and sheet of a part. */
interface Change {
  /** The offsets between which it works. */
  readonly ends: Range;
  /** A try at `share` of what was asked. It throws a `Flaw`. */
  readonly make: (body: Brep, share: number, options: BodyOptions) => Brep;
  readonly describe: (share: number) => string;
}

function checkArguments(brep: Brep, { join = 'sharp', tolerance = 1 }: OffsetPartOptions): void {
  if (brep?.kind !== 'brep' || partsOf(brep).length === 0) {
    throw new InputError('bad-option', 'Pass a Brep that has faces, such as the "brep" of what readCad returns.');
  }
  requirePositive('tolerance', tolerance);
  if (join !== 'sharp' && join !== 'round') {
    throw new InputError('bad-option', `The join must be "sharp" or "round", but is ${String(join)}.`);
  }
}

/** Throws `bad-option` unless the part has all these faces, and each of its solids and sheets has another. */
function checkOpenFaces(brep: Brep, open: readonly number[]): void {
  if (!Array.isArray(open)) throw new InputError('bad-option', 'The open faces must be a list of their numbers.');
  const bodies = partsOf(brep).flatMap((part) =>
    [
      ...part.solids.map(([outer]) => outer),
      ...[...part.shells.keys()].filter((k) => !part.solids.flat().includes(k)),
    ].map((shell) => part.shells[shell].map((face) => faceNumber(part, face))),
  );
  const numbers = new Set(partsOf(brep).flatMap((part) => part.faces.map((_, k) => faceNumber(part, k))));
  const missing = open.filter((face) => !numbers.has(face));
  if (missing.length > 0) {
    const last = [...numbers].reduce((a, b) => Math.max(a, b));
    throw new InputError('bad-option', `The part has no face ${missing[0]} to leave open. Its last is face ${last}.`);
  }
  if (bodies.some((faces) => faces.every((face) => open.includes(face)))) {
    throw new InputError('bad-option', 'Every face of a body is left open, so it has no wall. Leave fewer open.');
  }
}

function withExactOffsets(brep: Brep, [from, to]: Range): Brep {
  const isReady = partsOf(brep).every(({ faces }) => faces.every(({ surface }) => formOf(surface) !== 'nurbs'));
  return isReady ? brep : convertPart(brep, { offsets: [Math.min(0, from), Math.max(0, to)] }).brep;
}

/** Changes each solid and sheet of each distinct part once. A suggested distance has been tried on all of them. */
function changeParts(input: Brep, { ends, make, describe }: Change, options: ThickenPartOptions): Brep {
  const root = withExactOffsets(input, ends);
  const known = new Map<Brep['faces'], Brep[]>();
  const bodiesOf = (part: Brep): Brep[] =>
    known.get(part.faces) ?? known.set(part.faces, splitBodies(part)).get(part.faces)!;
  const outcome = (body: Brep, share: number, effort: Effort): Brep | Flaw => {
    const { join = 'sharp', open } = options;
    const size = share * (ends[1] - ends[0]);
    const tolerance = Math.min(options.tolerance ?? size / 100, size / 10);
    try {
      return make(withoutZigzags(body, precisionFor(tolerance, 0)), share, {
        join,
        tolerance,
        open: new Set(open),
        effort,
      });
    } catch (error) {
      if (error instanceof Flaw) return error;
      throw error;
    }
  };
  const refusal = (flaw: Flaw, part: Brep, body: Brep, spent: Effort): GeometryError => {
    const parts = partsOf(root);
    const bodies = [body, ...parts.flatMap(bodiesOf).filter((each) => each !== body)];
    const works = workingShare(spent, (share) => {
      for (const each of bodies) {
        const effort = new Effort(true);
        if (outcome(each, share, effort) instanceof Flaw) return effort;
      }
      return undefined;
    });
    const { message, position } = flaw;
    const faces = [...new Set(flaw.faces)];
    const within = parts.length > 1 && part.name ? ` of "${part.name}"` : '';
    return new GeometryError(
      'offset-failed',
      `The offset by ${describe(1)} fails, as ${message} at ${formatPoint(position)} ` +
        `(face${faces.length > 1 ? 's' : ''} ${faces.join(', ')}${within}). ` +
        (works ? `One by ${describe(works)} was tried, and works.` : 'No smaller one that was tried works.'),
      faces.map((face) => ({ face, position })),
    );
  };
  return mapParts(root, (part) => {
    const merged = mergeBreps(
      bodiesOf(part).map((body) => {
        const effort = new Effort();
        const result = outcome(body, 1, effort);
        if (result instanceof Flaw) throw refusal(result, part, body, effort);
        return result;
      }),
    );
    return { ...merged, faces: merged.faces.map((face) => ({ ...face, surface: withoutNearOffsets(face.surface) })) };
  });
}

/**
 * A solid grown by `distance`, or shrunk if it is negative; or a sheet moved along its normals. Faces without exact
 * offsets go through `convertPart` first. An assembly keeps its structure, names and colours.
 *
 * @throws `offset-failed`, with the faces, the position and a smaller distance that works.
 * @example
 * const clearance = offsetPart(bracket, 0.2, { join: 'round' });
 */
export function offsetPart(brep: Brep, distance: number, options: OffsetPartOptions = {}): Brep {
  checkArguments(brep, options);
  requirePositive('size of the offset', Math.abs(distance));
  const change: Change = {
    ends: [Math.min(0, distance), Math.max(0, distance)],
    make: (body, share, own) => offsetBody(body, share * distance, own),
    describe: (share) => formatNumber(share * distance, 12),
  };
  return changeParts(brep, change, { join: options.join, tolerance: options.tolerance });
}

/**
 * The wall between a part and its offset by `thickness`, or between two offsets. A solid becomes hollow, and a sheet
 * of any number of faces becomes one solid. Otherwise it is as `offsetPart`.
 *
 * @example
 * const tray = thickenPart(block, -2, { open: [6] });
 */
export function thickenPart(
  brep: Brep,
  thickness: number | readonly [number, number],
  options: ThickenPartOptions = {},
): Brep {
  checkArguments(brep, options);
  const given = Array.isArray(thickness) ? thickness : [0, thickness];
  const [from, to] = [Math.min(...given), Math.max(...given)];
  requirePositive('size of the thickness', to - from);
  checkOpenFaces(brep, options.open ?? []);
  const change: Change = {
    ends: [from, to],
    make: (body, share, own) => thickenBody(body, [share * from, share * to], own),
    describe: (share) =>
      (given.includes(0) ? [from + to] : [from, to]).map((end) => formatNumber(share * end, 12)).join(' to '),
  };
  return changeParts(brep, change, options);
}
