import * as v from 'valibot';
import { InputError } from '../../base/errors.js';
import { UNITS, type Unit } from '../../base/units.js';
import type { Body } from '../../topology/body.js';
import type { Brep } from '../../topology/brep.js';
import { integer, list, malformed, object, oneOf, parseField } from './fields.js';
import { PATCH_FORMAT, VERSIONS } from './patch-format.js';
import { readBrep } from './read-parts.js';
import { sheet, solid } from './read-sheets.js';

/** What a patch file holds. */
export interface PatchFile {
  readonly unit: Unit;
  /** Its surfaces, offsets and thickened sheets. */
  readonly bodies: Record<string, Body>;
  /** Its whole parts and assemblies, if it has any. */
  readonly parts?: Record<string, Brep>;
}

const contents = object({
  unit: oneOf(UNITS),
  bodies: list(v.looseObject({ name: v.string('be text'), kind: oneOf(['sheet', 'solid', 'brep']) }, 'be an object')),
});

function parse(text: string): unknown {
  let data: { format?: unknown } | null;
  try {
    data = JSON.parse(String(text).replace(/^\uFEFF/, ''));
  } catch (cause) {
    const message = `The patch file is not valid JSON, and may be cut short: ${(cause as Error).message}`;
    throw new InputError('malformed', message, [], { cause });
  }
  if (data?.format === PATCH_FORMAT) return data;
  throw new InputError(
    'unknown-format',
    `This is not a patch file: it lacks "format": "${PATCH_FORMAT}". For a grid of points, use interpolate or fit.`,
  );
}

/**
 * Reads what `writePatches` wrote, in this version or an earlier one. The bodies can be offset, thickened and
 * exported again. Their safe offset ranges are taken from the file, and not proved anew.
 *
 * @example
 * const { unit, bodies } = readPatches(await readFile('wave.patches.json', 'utf8'));
 */
export function readPatches(text: string): PatchFile {
  const file = parse(text);
  const { version } = parseField(object({ version: integer(1) }), file);
  if (version > VERSIONS.parts) {
    throw new InputError(
      'unknown-format',
      `The patch file has version ${version}, but this pnsurf reads up to version ${VERSIONS.parts}. Update pnsurf.`,
    );
  }
  const { unit, bodies: listed } = parseField(contents, file);
  const [bodies, parts] = [new Map<string, Body>(), new Map<string, Brep>()];
  listed.forEach((body, k) => {
    const [{ name, kind }, place] = [body, `bodies[${k}]`];
    if (bodies.has(name) || parts.has(name)) throw malformed(`${place}.name must be a name that no other body has`);
    if (kind === 'brep') parts.set(name, readBrep(body, place));
    else bodies.set(name, parseField<Body>(kind === 'sheet' ? sheet : solid, body, place));
  });
  return { unit, bodies: Object.fromEntries(bodies), ...(parts.size > 0 && { parts: Object.fromEntries(parts) }) };
}
