// Tells faces whose parameters degenerate from those whose shape does, by samples along the border and across the face.
import { angleBetween, cross, length } from '../../math/vec3.js';
import { SIDES } from '../grid/grid-layout.js';
import type { Contact } from '../../pn/model/model.js';
import { evenly } from '../../geometry/parameters.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import { foldsAt } from '../fit/measure.js';
import type { Side } from '../../pn/sheet.js';
import type { PreparedSource } from '../source/continuous-source.js';
import { onSide, UNIT_SQUARE } from '../source/source.js';

/** In radians. Normals that differ by more than this from a smooth surface's mean a tip that the face really has. */
export const MAX_TILT = 0.05;
/** Below this share of the mean area element, a fit's curvature suffers. A larger share fits more faces twice. */
const SMALL_AREA = 0.2;
const PROBES = evenly(0, 1, 16);

/** Below this share of the mean area element, a face's own curvature may be rounding. More overlooks true folds. */
const TRUSTED_AREA = 0.05;

export interface Degeneracy {
  /**
   * `'full'` if `fit` would leave off a sliver, and `'near'` if the area element is merely small. `'tip'` if the normals
   * differ at a collapsed side: at a sharp tip, or where a face runs out so thin that rounding tilts them.
   */
  readonly kind: 'full' | 'near' | 'tip';
  /** An offset that was asked for folds on the face itself, in any parameters. */
  readonly folds: boolean;
  /** The parameter along which the normals turn most. */
  readonly turnsAlong: 'u' | 'v';
}

/** How the parameters of a face degenerate on its border. Nothing for a regular face or a smooth apex. */
export function degeneracyOf(
  { source, cutAway }: PreparedSource,
  offsets: readonly number[] = [],
): Degeneracy | undefined {
  if (cutAway === 0 && source.layout.pinched.length > 0) return undefined;
  const along = (side: Side): Contact[] => PROBES.map((t) => source.contact(...onSide(UNIT_SQUARE, side, t)));
  const isSharp = (side: Side): boolean =>
    along(side).some(({ normal }, _, all) => angleBetween(normal, all[all.length >> 1].normal) > 2 * MAX_TILT);
  const areaAt = ({ du, dv }: Contact): number => length(cross(du, dv));
  const all = PROBES.flatMap((u) => PROBES.map((v) => ({ u, v, ...source.contact(u, v) })));
  const mean = all.reduce((sum, contact) => sum + areaAt(contact), 0) / all.length;
  if (cutAway === 0 && !SIDES.flatMap(along).some((contact) => areaAt(contact) < SMALL_AREA * mean)) return undefined;
  const trusted = all.filter((at) => areaAt(at) > TRUSTED_AREA * mean && insideTrim(source.layout.trim, at.u, at.v));
  return {
    kind: source.tips?.some(({ side }) => isSharp(side)) ? 'tip' : cutAway > 0 ? 'full' : 'near',
    folds: trusted.some((contact) => foldsAt(contact, offsets)),
    turnsAlong: trusted.reduce((sum, at) => sum + length(at.normalDu) - length(at.normalDv), 0) > 0 ? 'u' : 'v',
  };
}
