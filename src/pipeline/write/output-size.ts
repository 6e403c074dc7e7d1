// Warns of a large file, and refuses one that is past the limits, before it is written.
import { sheetsOf, type Body } from '../../topology/body.js';
import { sizeWithinLimits } from '../../io/occt/write/limits.js';
import type { Format } from '../formats.js';
import type { Model } from '../build/model.js';
import type { EncodeOptions } from '../options.js';
import { formatBytes } from '../report/words.js';
import { stepWriterOf } from './encode.js';

/** Above this, CAD systems take minutes to open a file, and mail will not carry it. */
const LARGE_BYTES = 50e6;

/** Measured on patches of degree 11 and 13. A patch file also holds the normals' poles, but only once a solid. */
const BYTES_PER_POLE = { json: 135, ifc: 110 };

/** A tessellated IFC body follows the shape and not the patches, so only its exact form grows with them. */
export const holdsPatches = (format: Format, options: EncodeOptions): boolean =>
  format !== 'ifc' || options.ifcBody === 'brep';

const poleCountOf = (body: Body): number =>
  sheetsOf(body).length *
  sheetsOf(body)[0]
    .faces()
    .reduce((count, face) => count + face.weights.length, 0);

/** A notice if the file will be large. Throws if it would be past the limits. */
export function checkOutputSize(
  model: Model,
  path: string,
  format: Format,
  options: EncodeOptions,
): string | undefined {
  if (!holdsPatches(format, options)) return undefined;
  // Only the kernel limits the faces of a part.
  const direct = format === 'step' ? stepWriterOf(model, options) === 'direct' : format !== 'iges' && model.parts;
  const all = { ...model.bodies, ...model.parts };
  const asCad = sizeWithinLimits(all, format === 'iges' ? 'iges' : 'step', direct ? 'direct' : 'occt');
  const bytes =
    format === 'step' || format === 'iges'
      ? asCad
      : BYTES_PER_POLE[format] * Object.values(model.bodies).reduce((count, body) => count + poleCountOf(body), 0);
  if (bytes <= LARGE_BYTES) return undefined;
  const advice = {
    interpolate: 'Fitting with --tolerance makes a far smaller file.',
    fit: 'A larger --tolerance makes a smaller file.',
    read: 'Fitting the original points with --tolerance makes a smaller file.',
  };
  return `${path} will hold about ${formatBytes(Number(bytes.toPrecision(2)))}. ${advice[model.report.method]}`;
}
