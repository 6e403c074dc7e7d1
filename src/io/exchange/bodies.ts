import { InputError } from '../../base/errors.js';
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { isBody, namedBodies, type Bodies, type Body } from '../../topology/body.js';
import type { Brep } from '../../topology/brep.js';

/** Curves in space, such as the passes of a tool path. */
export interface Curves {
  readonly kind: 'curves';
  readonly curves: readonly NurbsCurve[];
}

export type CadBody = Body | Brep | Curves;

/** One body, or several under the names that they are to have in the file. */
export type CadBodies = CadBody | Readonly<Record<string, CadBody>>;

const isCurves = (value: unknown): value is Curves => (value as Curves | null | undefined)?.kind === 'curves';

const isBrep = (value: unknown): value is Brep => (value as Brep | null | undefined)?.kind === 'brep';

export function namedCadBodies(bodies: CadBodies): [string, CadBody][] {
  if (isBrep(bodies)) return [[bodies.name ?? 'part', bodies]];
  const entries = isCurves(bodies) ? Object.entries({ curves: bodies }) : Object.entries(bodies ?? {});
  if (isBody(bodies) || entries.length === 0) return namedBodies(bodies as Bodies);
  return entries.map(([name, body]) => {
    if (isBrep(body)) return [name, body];
    if (!isCurves(body)) return namedBodies({ [name]: body })[0];
    if (!body.curves?.length) throw new InputError('bad-option', `"${name}" holds no curves. Leave it out.`);
    return [name, body];
  });
}
