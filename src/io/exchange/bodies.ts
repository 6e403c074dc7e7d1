import { InputError } from '../../base/errors.js';
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { namedBodies, type AnyBody, type Body } from '../../topology/body.js';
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

export function namedCadBodies(bodies: CadBodies): [string, CadBody][] {
  const entries = Object.entries(isCurves(bodies) ? { curves: bodies } : (bodies ?? {}));
  if (!entries.some(([, body]) => isCurves(body))) return namedBodies(bodies as AnyBody);
  return entries.map(([name, body]) => {
    if (!isCurves(body)) return namedBodies<AnyBody>({ [name]: body })[0];
    if (!body.curves?.length) throw new InputError('bad-option', `"${name}" holds no curves. Leave it out.`);
    return [name, body];
  });
}
