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

export function isBody(value: unknown): value is Body {
  const kind = (value as Partial<Body> | null | undefined)?.kind;
  return kind === 'sheet' || kind === 'solid';
}

/** The bodies with their names. A lone body is called "surface" or "solid". */
export function namedBodies(bodies: Bodies): [string, Body][] {
  if (isBody(bodies)) return [[bodies.kind === 'solid' ? 'solid' : 'surface', bodies]];
  const entries = Object.entries(bodies ?? {});
  if (entries.length === 0) {
    throw new InputError('bad-option', 'There is nothing to write. Pass a surface, a solid, or an object of them.');
  }
  for (const [name, body] of entries) {
    if (!isBody(body)) {
      throw new InputError(
        'bad-option',
        `"${name}" is neither a surface nor a solid. Pass what interpolate, fit, offset or thicken returns.`,
      );
    }
  }
  return entries;
}
