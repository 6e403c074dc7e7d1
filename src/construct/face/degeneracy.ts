import { angleBetween, cross, length } from '../../math/vec3.js';
import { SIDES } from '../grid/grid-layout.js';
import type { TrimmedNurbs } from '../inputs.js';
import type { Contact } from '../../pn/model/model.js';
import { evenly } from '../../geometry/parameters.js';
import type { Side } from '../../pn/sheet.js';
import { nurbsSource } from '../source/continuous-source.js';
import { onSide, UNIT_SQUARE } from '../source/source.js';

/** In radians. Normals that differ by more than this from a smooth surface's mean a tip that the face really has. */
export const MAX_TILT = 0.05;
/** Below this share of the mean area element, a fit's curvature suffers. A larger share fits more faces twice. */
const SMALL_AREA = 0.2;
const PROBES = evenly(0, 1, 16);

/**
 * Whether the parameters of a smooth face degenerate on its border: `'full'` if `fit` would leave off a sliver, and
 * `'near'` if the area element is merely small. Nothing for a regular face, a smooth apex or a sharp tip.
 */
export function degeneracyOf(face: TrimmedNurbs, tolerance: number): 'full' | 'near' | undefined {
  const { source, cutAway } = nurbsSource(face, false, tolerance);
  const along = (side: Side): Contact[] => PROBES.map((t) => source.contact(...onSide(UNIT_SQUARE, side, t)));
  const isSharp = (side: Side): boolean =>
    along(side).some(({ normal }, _, all) => angleBetween(normal, all[all.length >> 1].normal) > 2 * MAX_TILT);
  if (source.tips?.some(({ side }) => isSharp(side))) return undefined;
  if (cutAway > 0) return 'full';
  if (source.layout.pinched.length > 0) return undefined;
  const areaAt = ({ du, dv }: Contact): number => length(cross(du, dv));
  const areas = PROBES.flatMap((u) => PROBES.map((v) => areaAt(source.contact(u, v))));
  const small = (SMALL_AREA * areas.reduce((a, b) => a + b)) / areas.length;
  return SIDES.flatMap(along).some((contact) => areaAt(contact) < small) ? 'near' : undefined;
}
