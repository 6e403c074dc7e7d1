// Each edge is sampled once, for all the faces that use it. That is what makes the mesh watertight.
import { curveAt, curveBreaks, curveRange } from '../../geometry/curve.js';
import { evenly } from '../../geometry/parameters.js';
import { angleBetween, type Vec3 } from '../../math/vec3.js';
import type { EdgeUse } from '../../topology/adjacency.js';
import type { BrepEdge } from '../../topology/brep.js';
import { isStraight, uvAt } from '../../topology/face-region.js';
import { chordExcess, requireTriangleCount } from '../tolerance.js';
import { SIDE_SHARE, type SurfaceProbe } from './probe.js';

/** Rounds of cutting. Each cuts a chord as finely as its error asks, so three are usual. At the bound it is kept. */
const MAX_DEPTH = 8;
const MAX_PARTS = 64;
/** The turn of the normal, in radians, over a step of a collapsed edge; and the least number of steps. */
const APEX_STEP = 0.25;
const APEX_STEPS = 8;

/** The rising parameters at which an edge is sampled, with both ends. */
export function sampleEdge(
  { curve, start, end }: BrepEdge,
  uses: readonly EdgeUse[],
  probes: readonly SurfaceProbe[],
): number[] {
  if (uses.length === 0) return [];
  const { tolerance } = probes[uses[0].face];
  const curved = uses.filter(({ face }) => probes[face].surface.kind !== 'plane');
  const [first, last] = curveRange(curve ?? uses[0].coedge.pcurve);
  const excessOf = (from: number, to: number): number => {
    const ends = curved.map(({ face, coedge }) => [from, to].map((t) => probes[face].sample(uvAt(coedge.pcurve, t))));
    if (!curve) return ends.length > 0 ? (angleBetween(ends[0][0].normal, ends[0][1].normal) / APEX_STEP) ** 2 : 0;
    const points = evenly(from, to, curve.kind ? 2 : 6).map((t): Vec3 => curveAt(curve, t).point);
    const own = chordExcess(points, SIDE_SHARE * tolerance);
    return Math.max(own, ...curved.map(({ face }, k) => probes[face].excess(ends[k][0], ends[k][1])));
  };
  const ts = [first];
  const cut = (from: number, to: number, depth: number): void => {
    const excess = depth < MAX_DEPTH ? excessOf(from, to) : 0;
    if (!(excess > 1)) return requireTriangleCount(ts.push(to), tolerance);
    const steps = evenly(from, to, Math.min(MAX_PARTS, Math.ceil(Math.sqrt(excess))));
    for (let k = 1; k < steps.length; k++) cut(steps[k - 1], steps[k], depth + 1);
  };
  const breaks = curve ? curveBreaks(curve) : evenly(first, last, APEX_STEPS);
  // A spline starts from every fourth span, and a polyline from each.
  const stride = curve && !curve.kind && !isStraight(curve) ? 4 : 1;
  let starts = breaks.filter((_, k) => k % stride === 0 || k === breaks.length - 1);
  if (curve && !isStraight(curve) && starts.length < 4) starts = evenly(first, last, start === end ? 4 : 2);
  for (let k = 1; k < starts.length; k++) cut(starts[k - 1], starts[k], 0);
  return ts;
}
