// Where to split a part of a face: at a crease, or else where the work of fitting is halved without leaving a sliver.
import { subdivide } from '../../geometry/parameters.js';
import type { SplineSurface } from '../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import { AXES, type Axis } from '../../geometry/trim/pcurve.js';
import { findInterval } from '../../math/basis.js';
import { angleBetween, length } from '../../math/vec3.js';
import { faceOutline, insideFace } from '../../topology/face-region.js';
import { tailOfArc, type CutLine } from './cut-region.js';
import { TANGENT_ANGLE, type FaceTask, type Region } from './face-task.js';
import { innerBox, knotsWithin, lookUp, placeOn, sideOf, totalOf, type Effort } from './effort.js';

/** Places at which a line is looked at. */
const PROBES = 24;
/** The shares of the effort at which cuts are considered, beside those through a vertex. */
const SHARES = [0.5, 0.44, 0.56, 0.37, 0.63, 0.3, 0.7, 0.22, 0.78];
/** What a cut gains, as a share of the effort off its middle, by passing through a vertex or along a knot. */
const [VERTEX_BONUS, KNOT_BONUS] = [0.2, 0.25];
/** A cut that passes a corner or a tip of the border by less than this share of the effort leaves a sliver. */
const CLEARANCE = 0.06;
/** What a cut loses, in the same measure, each time that the price of its seam doubles. */
const SEAM_PRICE = 0.25;
/** A border within this share of the tolerance of a line lies on it. */
const SNAP_SHARE = 0.2;

export interface RatedLine extends CutLine {
  /** The largest jump of the normal across it. */
  readonly kink: number;
}

function lineAt({ surface, seamTolerance }: FaceTask, region: Region, axis: Axis, at: number): RatedLine {
  const box = innerBox(surface, region);
  const [from, to] = sideOf(box, axis);
  const step = 1e-8 * (to - from);
  let [kink, speed] = [0, 0];
  for (const across of subdivide(sideOf(box, axis ? 0 : 1), 2 * PROBES).filter((_, k) => k % 2)) {
    speed = Math.max(speed, length(surfaceAt(surface, ...placeOn(axis, at, across))[axis ? 'dv' : 'du']));
    if (!insideFace(region, ...placeOn(axis, at, across))) continue;
    const [before, after] = [-step, step].map((move) => normalAt(surface, ...placeOn(axis, at + move, across)));
    kink = Math.max(kink, angleBetween(before, after) || 0);
  }
  return { axis, at, kink, snap: Math.min((SNAP_SHARE * seamTolerance) / speed, 1e-3 * (to - from)) };
}

/** The knots within a region at which the derivative of this order may jump. */
function roughKnots(surface: SplineSurface, region: Region, axis: Axis, order: number): number[] {
  const [knots, degree] = axis ? [surface.knotsV, surface.degreeV] : [surface.knotsU, surface.degreeU];
  const within = knotsWithin(surface, axis, sideOf(innerBox(surface, region), axis));
  return within.filter((at) => knots.lastIndexOf(at) - knots.indexOf(at) + order >= degree);
}

/** The lines within a region across which the normal jumps, the sharpest first. */
export const creasesOf = (task: FaceTask, region: Region): RatedLine[] =>
  AXES.flatMap((axis) => roughKnots(task.surface, region, axis, 1).map((at) => lineAt(task, region, axis, at)))
    .filter(({ kink }) => kink > TANGENT_ANGLE / 2)
    .sort((a, b) => b.kink - a.kink);

/** Lines that about halve a region, the best first. */
export function* halvingLines(task: FaceTask, region: Region, efforts: readonly Effort[]): Generator<RatedLine> {
  const corners = region.loops.flat().map(tailOfArc);
  const worths = efforts.map(({ bare }) => bare[bare.length - 1]);
  // A seam costs the pieces poles by its length and by the curvature beside it.
  const priceOf = (axis: Axis, at: number): number => {
    const { values, bare, lengths } = efforts[axis];
    const k = findInterval(values, at);
    const [from, to] = [Math.max(0, k - 1), Math.min(values.length - 1, k + 2)];
    const { length } = efforts[1 - axis];
    const curvature = Math.max((bare[to] - bare[from]) / (lengths[to] - lengths[from]), worths[1 - axis] / length);
    return SEAM_PRICE * Math.log2(length * Math.sqrt(curvature)) || 0;
  };
  const candidates = AXES.flatMap((axis) => {
    const effort = { ...efforts[axis], sums: efforts[axis].bare };
    const shareOf = (at: number): number => lookUp(effort.values, effort.sums, at) / totalOf(effort);
    const tips = faceOutline(region).flatMap((polygon) =>
      polygon.filter(
        (p, k) => (p[axis] - polygon.at(k - 1)![axis]) * (polygon[(k + 1) % polygon.length][axis] - p[axis]) < 0,
      ),
    );
    const [cornerShares, tipShares] = [corners, tips].map((places) => places.map((place) => shareOf(place[axis])));
    const rate = (at: number, bonus: number): { axis: Axis; at: number; cost: number } => {
      const share = shareOf(at);
      const gaps = [
        ...cornerShares.map((other) => Math.abs(other - share)).filter((gap) => gap > 1e-6),
        ...tipShares.map((other) => Math.abs(other - share)),
      ];
      const crowding = 1 - gaps.reduce((a, b) => Math.min(a, b), CLEARANCE) / CLEARANCE;
      return {
        axis,
        at,
        cost:
          Math.abs(share - 0.5) - bonus + crowding / 2 + (1 - worths[axis] / Math.max(...worths)) + priceOf(axis, at),
      };
    };
    return [
      ...SHARES.map((share) => rate(lookUp(effort.sums, effort.values, share * totalOf(effort)), 0)),
      ...corners.map((corner) => rate(corner[axis], VERTEX_BONUS)),
      ...roughKnots(task.surface, region, axis, 2).map((at) => rate(at, KNOT_BONUS)),
    ].filter(({ at }) => Math.abs(shareOf(at) - 0.5) < 0.35);
  });
  for (const { axis, at } of candidates.sort((a, b) => a.cost - b.cost)) yield lineAt(task, region, axis, at);
}
