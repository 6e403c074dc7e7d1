import { GeometryError } from '../base/errors.js';
import { namedCadBodies, type CadBodies, type CadBody } from './bodies.js';

/** Faces in one body. Two sheets of 101 x 101 nodes, which make a solid, fit. */
const MAX_BODY_FACES = 21_000;
/** Poles in one body. Each takes up to 700 bytes of the kernel's 4 GB while STEP is written. */
const MAX_BODY_POLES = MAX_BODY_FACES * 14 * 14;
/** One file holds this many times as much as one body, which makes it about 700 MB. */
const FILE_TO_BODY = 1.5;

/** Measured on files of degree 11 and 13. */
const BYTES = { step: { pole: 114, face: 3100 }, iges: { pole: 120, face: 500 } };

function countFaces(body: CadBody): number {
  if (body.kind === 'curves') return 0;
  return body.kind === 'sheet' ? body.faceCount : 2 * body.lower.faceCount;
}

function countPoles(body: CadBody): number {
  if (body.kind === 'solid') return 2 * countPoles(body.lower);
  return (body.kind === 'curves' ? body.curves : body.faces()).reduce((sum, part) => sum + part.weights.length, 0);
}

/** The sum of the bodies' counts. Throws if a body or the file has more `what` than it may. */
function sumWithin(counts: readonly [string, number][], what: string, max: number): number {
  const refuse = (subject: string, found: number, limit: number, otherWay: string): never => {
    throw new GeometryError(
      'too-many-faces',
      `${subject} would have ${found.toLocaleString('en')} ${what}, and the limit is ${limit.toLocaleString('en')}. ` +
        `Fit the surface to a tolerance (--tolerance), which needs far fewer, or ${otherWay}.`,
    );
  };
  let total = 0;
  for (const [name, found] of counts) {
    if (found > max) refuse(`The body "${name}"`, found, max, 'use a coarser grid');
    total += found;
  }
  if (total > FILE_TO_BODY * max) refuse('The file', total, FILE_TO_BODY * max, 'write the bodies to separate files');
  return total;
}

/** The number of faces in all. It needs no surface, so a grid can be refused before it is interpolated. */
export const requireFaceCounts = (counts: readonly [name: string, faces: number][]): number =>
  sumWithin(counts, 'faces', MAX_BODY_FACES);

/** Faces come first, because they are counted without being built. */
export function requireWithinLimits(bodies: [string, CadBody][]): { faces: number; poles: number } {
  const faces = requireFaceCounts(bodies.map(([name, body]) => [name, countFaces(body)]));
  const poleCounts = bodies.map(([name, body]): [string, number] => [name, countPoles(body)]);
  return { faces, poles: sumWithin(poleCounts, 'poles', MAX_BODY_POLES) };
}

/**
 * About how many bytes `writeStep` or `writeIges` would return, found without the kernel. Trims and side walls are
 * not counted. Throws the writers' `too-many-faces` if the bodies are past the limits.
 *
 * @example
 * if (estimateFileSize(surface, 'step') > 50e6) console.warn('This will be a large file.');
 */
export function estimateFileSize(bodies: CadBodies, format: 'step' | 'iges'): number {
  const { faces, poles } = requireWithinLimits(namedCadBodies(bodies));
  return BYTES[format].face * faces + BYTES[format].pole * poles;
}
