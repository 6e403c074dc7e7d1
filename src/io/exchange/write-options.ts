// The options that every writer of STEP and IGES takes, and their checks.
import { InputError } from '../../base/errors.js';
import { isUnit, unitFactor, UNITS, type Unit } from '../../base/units.js';
import type { Vec3 } from '../../math/vec3.js';
import { namedCadBodies, type CadBodies, type CadBody } from './bodies.js';
import type { ExportTask } from './export-task.js';
import { prepareBrep } from './prepare.js';

export interface WriteOptions {
  /** The unit that the bodies are in; `mm` by default. */
  readonly unit?: Unit;
  /** The unit of the file; `unit` by default, which leaves every number as it is. */
  readonly outputUnit?: Unit;
  /** For STEP; `AP214` by default. */
  readonly schema?: 'AP214' | 'AP242';
  /** The date in the file's header; now by default. With a fixed one, equal input gives equal bytes. */
  readonly timestamp?: Date;
  /** `#rrggbb` by the name of the body. Other bodies keep their own, or take the colours of a palette in turn. */
  readonly colors?: Readonly<Record<string, string>>;
  /** Called before each body and at the end. */
  readonly onProgress?: (done: number, total: number) => void;
}

const PALETTE = ['#b8c2cc', '#e8913a', '#3d8fd1', '#58a868', '#c85c6e', '#9474c4', '#d6c04a', '#45b0b0'];

function parseColor(name: string, color: string): Vec3 {
  if (!/^#[\da-f]{6}$/i.test(color)) {
    throw new InputError('bad-option', `The colour of "${name}" must have the form #rrggbb, but is ${color}.`);
  }
  const share = (start: number): number => parseInt(color.slice(start, start + 2), 16) / 255;
  return [share(1), share(3), share(5)];
}

/** @param requireWithinLimits Sees the bodies before any is built. */
export function toTask(
  bodies: CadBodies,
  options: WriteOptions,
  requireWithinLimits?: (named: [string, CadBody][]) => unknown,
): ExportTask {
  const { unit = 'mm', outputUnit = unit, schema = 'AP214', timestamp = new Date() } = options;
  for (const given of [unit, outputUnit]) {
    if (!isUnit(given)) throw new InputError('bad-option', `"${given}" is not one of the units ${UNITS.join(', ')}.`);
  }
  if (schema !== 'AP214' && schema !== 'AP242') {
    throw new InputError('bad-option', `The schema must be AP214 or AP242, but is ${schema}.`);
  }
  if (!(timestamp instanceof Date && timestamp.getUTCFullYear() >= 0 && timestamp.getUTCFullYear() <= 9999)) {
    throw new InputError('bad-option', `The timestamp must be a valid Date, but is ${timestamp}.`);
  }
  const named = namedCadBodies(bodies);
  const colors = new Map(named.map(([name], k) => [name, PALETTE[k % PALETTE.length]]));
  for (const [name, color] of Object.entries(options.colors ?? {})) {
    if (!colors.has(name))
      throw new InputError('bad-option', `A colour is given for "${name}", but no body has that name.`);
    colors.set(name, color);
  }
  requireWithinLimits?.(named);
  const prepared = named.map(([name, body]) => ({
    name,
    color:
      (body.kind === 'brep' && !Object.hasOwn(options.colors ?? {}, name) && body.color) ||
      parseColor(name, colors.get(name)!),
    isPart: body.kind === 'brep',
    brep: prepareBrep(name, body, unitFactor(unit, outputUnit)),
  }));
  return { bodies: prepared, unit: outputUnit, schema, timestamp };
}
