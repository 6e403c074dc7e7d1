// How large a file will be, and how large it may be. Nothing here loads the kernel.
import { GeometryError } from '../../../base/errors.js';
import { partsOf } from '../../../topology/assembly.js';
import { namedCadBodies, type CadBodies, type CadBody } from '../../exchange/bodies.js';

/** Faces in one file. A grid of 101 x 101 nodes fits with one offset, or as a solid. */
const MAX_FACES = 21_000;
/** Poles in one file, which then has about 500 MB. Each takes up to 750 bytes of the kernel's 4 GB. */
const MAX_POLES = MAX_FACES * 14 * 14;

/** The direct writer holds the geometry but no file, which is a fifth of the memory. */
const DIRECT_FACTOR = 5;

type Writer = 'occt' | 'direct';

/** Measured on sheets of degree 11 and 13. A part's faces go with its edges, as measured on facets. */
const BYTES = { step: { pole: 114, face: 3100, edge: 600 }, iges: { pole: 120, face: 500, edge: 1300 } };

function countFaces(body: CadBody): number {
  if (body.kind === 'curves') return 0;
  if (body.kind === 'brep') return partsOf(body).reduce((sum, { faces }) => sum + faces.length, 0);
  return body.kind === 'sheet' ? body.faceCount : 2 * body.lower.faceCount;
}

function countPoles(body: CadBody): number {
  if (body.kind === 'solid') return 2 * countPoles(body.lower);
  if (body.kind === 'brep') {
    return partsOf(body)
      .flatMap(({ faces, edges }) => [...faces.map(({ surface }) => surface), ...edges.map(({ curve }) => curve)])
      .reduce((sum, shape) => sum + (shape && !shape.kind ? shape.weights.length : 0), 0);
  }
  return (body.kind === 'curves' ? body.curves : body.faces()).reduce((sum, part) => sum + part.weights.length, 0);
}

/** The sum of the bodies' counts. Throws if they have more `what` than a file may. */
function sumWithin(counts: readonly [string, number][], what: string, max: number): number {
  const total = counts.reduce((sum, [, count]) => sum + count, 0);
  if (total <= max) return total;
  const alone = counts.find(([, count]) => count > max);
  const [subject, found] = alone ? [`The body "${alone[0]}"`, alone[1]] : ['The file', total];
  throw new GeometryError(
    'too-many-faces',
    `${subject} would have ${found.toLocaleString('en')} ${what}, and the limit is ${max.toLocaleString('en')}. ` +
      'Fit the surface to a tolerance (--tolerance), which needs far fewer, or ' +
      `${alone ? 'use a coarser grid' : 'write the bodies to separate files'}.`,
  );
}

/** The number of faces in all. It needs no surface, so a grid can be refused before it is interpolated. */
export const requireFaceCounts = (counts: readonly [name: string, faces: number][], writer: Writer = 'occt'): number =>
  sumWithin(counts, 'faces', MAX_FACES * (writer === 'direct' ? DIRECT_FACTOR : 1));

/** The number of poles in all. Faces come first, because they are counted without being built. */
export function requireWithinLimits(bodies: [string, CadBody][], writer: Writer = 'occt'): number {
  const faceCounts = bodies.map(([name, body]): [string, number] => [name, countFaces(body)]);
  // The faces of a Brep are in memory already, and the direct writer adds little to them.
  requireFaceCounts(
    faceCounts.filter((_, k) => writer === 'occt' || bodies[k][1].kind !== 'brep'),
    writer,
  );
  const poleCounts = bodies.map(([name, body]): [string, number] => [name, countPoles(body)]);
  return sumWithin(poleCounts, 'poles', MAX_POLES * (writer === 'direct' ? DIRECT_FACTOR : 1));
}

/**
 * About how many bytes `writeStep` or `writeIges` would return, found without the kernel. Trims and side walls are
 * not counted. Throws the writers' `too-many-faces` if the bodies are past the limits.
 *
 * @example
 * if (estimateFileSize(surface, 'step') > 50e6) console.warn('This will be a large file.');
 */
export function estimateFileSize(bodies: CadBodies, format: 'step' | 'iges'): number {
  return sizeWithinLimits(bodies, format, 'occt');
}

export function sizeWithinLimits(bodies: CadBodies, format: 'step' | 'iges', writer: Writer): number {
  const [named, { pole, face, edge }] = [namedCadBodies(bodies), BYTES[format]];
  const topologyOf = (body: CadBody): number =>
    body.kind === 'brep'
      ? partsOf(body).reduce((sum, { edges }) => sum + edge * edges.length, 0)
      : face * countFaces(body);
  return named.reduce((sum, [, body]) => sum + topologyOf(body), pole * requireWithinLimits(named, writer));
}
