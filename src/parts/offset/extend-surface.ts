// Lets a spline run on past its border, as its outer spans do. Those are rational identities, so its offsets stay exact.
import { domainOf, type Rect } from '../../geometry/nurbs/nurbs.js';
import { subSurface } from '../../geometry/nurbs/sub-surface.js';
import { evenly } from '../../geometry/parameters.js';
import type { FaceSurface, SplineSurface } from '../../geometry/shapes.js';
import { AXES } from '../../geometry/trim/pcurve.js';
import { distinctKnots } from '../../math/knots.js';
import { Chart, placeOn } from '../../topology/build/chart.js';

/** How far a spline is extended, in distances. More lets longer mitres close, on ever less likely surface. */
const MARGIN = 8;
/** An outer span grows by at most this many times its length. A polynomial strays ever faster beyond its data. */
const MOST_GROWTH = 1.5;
/** The shares of the wanted growth that are tried, until no weight falls below a share of the least there was. */
const [SHARES, LEAST_WEIGHT] = [[1, 0.5, 0.25, 0.1], 0.2];
const SIDES = [
  ['u0', 'u1'],
  ['v0', 'v1'],
] as const;

/** The surface without a safe range: nothing is proved of an extension, or past a fold. */
export const unproved = (surface: FaceSurface): FaceSurface =>
  surface.kind || !surface.exact
    ? surface
    : { ...surface, exact: { ...surface.exact, safeOffset: { min: 0, max: 0 } } };

const leastWeight = ({ weights }: SplineSurface): number => weights.reduce((a, b) => Math.min(a, b));

/** The surface with each side that is neither a seam nor an apex moved out for an offset, as far as is sound. */
export function extendSurface(surface: SplineSurface, distance: number): SplineSurface {
  const margin = MARGIN * Math.abs(distance);
  const chart = new Chart(surface);
  const floor = LEAST_WEIGHT * leastWeight(surface);
  let extended = surface;
  for (const axis of AXES.filter((each) => !chart.periods[each])) {
    const breaks = distinctKnots(axis === 0 ? surface.knotsU : surface.knotsV).values;
    const degree = axis === 0 ? surface.degreeU : surface.degreeV;
    for (const end of [0, 1]) {
      const [level, inner] = end === 0 ? breaks : breaks.toReversed();
      if (chart.apexes.some((apex) => apex.axis === axis && apex.level === level)) continue;
      const speeds = evenly(...chart.ranges[1 - axis], 4).map((at) => chart.speed(placeOn(axis, level, at), axis));
      const most = degree === 1 ? Infinity : MOST_GROWTH * Math.abs(level - inner);
      const growth = (2 * end - 1) * Math.min(margin / speeds.sort((a, b) => a - b)[2], most);
      for (const share of SHARES) {
        const rect: Rect = { ...domainOf(extended), [SIDES[axis][end]]: level + share * growth };
        const grown = subSurface(extended, rect);
        if (!(leastWeight(grown) > floor)) continue;
        const { exact } = extended;
        const normals = exact && subSurface({ ...extended, poles: exact.normals }, rect).poles;
        extended = { ...grown, ...(normals && { exact: { ...exact, normals } }) };
        break;
      }
    }
  }
  return extended;
}
