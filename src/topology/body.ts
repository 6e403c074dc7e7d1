import { InputError } from '../base/errors.js';
import type { Sheet } from '../pn/sheet.js';
import type { Brep } from './brep.js';

/** The material between two exact offsets of one sheet, closed by ruled side walls. */
export interface Solid {
  readonly kind: 'solid';
  /** The offset at the smaller signed distance. */
  readonly lower: Sheet;
  readonly upper: Sheet;
  /** The distance between the two; always positive. */
  readonly thickness: number;
}

export type Body = Sheet | Solid;

/** What the writers, the mesher and the measures accept. */
export type AnyBody = Body | Brep;

/** One body, or several under the names that they are to have in the file. */
export type Bodies = Body | Readonly<Record<string, Body>>;

export const sheetsOf = (body: Body): Sheet[] => (body.kind === 'solid' ? [body.lower, body.upper] : [body]);

export function isBody(value: unknown): value is Body {
  const kind = (value as Partial<Body> | null | undefined)?.kind;
  return kind === 'sheet' || kind === 'solid';
}

const isAnyBody = (value: unknown): value is AnyBody => isBody(value) || (value as Brep | undefined)?.kind === 'brep';

const LONE_NAMES = { sheet: 'surface', solid: 'solid', brep: 'part' };

/** The bodies with their names. A lone body that has none is called "surface", "solid" or "part". */
export function namedBodies<Each extends AnyBody = Body>(
  bodies: Each | Readonly<Record<string, Each>>,
): [string, Each][] {
  if (isAnyBody(bodies)) return [[(bodies as Brep).name ?? LONE_NAMES[bodies.kind], bodies as Each]];
  const entries = Object.entries<Each>(bodies ?? {});
  if (entries.length === 0) {
    throw new InputError('bad-option', 'There is nothing to write. Pass a surface, a solid, or an object of them.');
  }
  for (const [name, body] of entries) {
    if (!isAnyBody(body)) {
      throw new InputError(
        'bad-option',
        `"${name}" is neither a surface nor a solid. Pass what interpolate, fit, offset or thicken returns.`,
      );
    }
  }
  return entries;
}
