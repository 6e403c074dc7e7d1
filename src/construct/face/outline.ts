// The outline of a face as seen along the axis of its ground plane, as a trim of the height field that replaces it.
import { findInterval } from '../../math/basis.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { approximateCurve, type Path } from '../../geometry/approximate.js';
import { chainLoops } from '../../geometry/chain.js';
import type { NurbsCurve, NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { evenly } from '../../geometry/parameters.js';
import { endOf, gapBetween, poleOf, startOf, withEnds, type Trim, type UV } from '../../geometry/trim/pcurve.js';
import { tangledTrim } from '../../geometry/trim/trim.js';
import type { TrimmedNurbs } from '../inputs.js';
import { project, type GroundPlane } from './ground-plane.js';
import { loopsOf, pointOnLoop, stepsOver } from './samples.js';

/** Chords that measure an edge's length. Fewer leave ripples in its speed, which the new curve spends spans on. */
const CHORDS = 1024;
/** Two edges are the sides of a seam if they agree at these places. */
const PROBES = evenly(0, 1, 16);

/** An edge in the plane, measured in lengths. */
interface Trace {
  readonly length: number;
  /** Runs over [0, 1] by arc length, so that it has a tangent even where the face's own edge comes to rest. */
  readonly path: Path;
}

function traceOf(surface: NurbsSurface, curve: NurbsCurve, plane: GroundPlane): Trace {
  const at = (t: number): Vec3 => {
    const [u, v] = project(plane, pointOnLoop(surface, curve, t));
    return [u * plane.width, v * plane.depth, 0];
  };
  const steps = stepsOver(curve.knots, curve.knots[0], curve.knots.at(-1)!, CHORDS);
  let length = 0;
  const runs = steps.map(at).map((point, k, all) => (length += distance(point, all[Math.max(0, k - 1)])));
  const path = (share: number): Vec3 => {
    const k = findInterval(runs, share * length);
    return at(steps[k] + (steps[k + 1] - steps[k]) * ((share * length - runs[k]) / (runs[k + 1] - runs[k]) || 0));
  };
  return { length, path };
}

/** Puts curves head to tail, each end on the nearest start. Nothing if that leaves one open. */
function loopsFrom(curves: readonly NurbsCurve[]): NurbsCurve[][] | undefined {
  const nameOf = (place: UV): string => {
    const gaps = curves.map((curve) => gapBetween(place, startOf(curve)));
    return String(gaps.indexOf(Math.min(...gaps)));
  };
  const links = curves.map((curve) => ({
    curve,
    tail: nameOf(startOf(curve)),
    head: nameOf(endOf(curve)),
    path: Array.from(curve.weights, (_, k) => poleOf(curve, k)),
  }));
  if (String(links.map(({ tail }) => tail).sort()) !== String(links.map(({ head }) => head).sort())) return undefined;
  return chainLoops(links, ({ curve }) => tangledTrim(endOf(curve))).map((loop) => loop.map(({ curve }) => curve));
}

const toParameters = (curve: NurbsCurve, { width, depth }: GroundPlane): NurbsCurve => ({
  ...curve,
  poles: curve.poles.map((x, k) => x / (k % 3 === 0 ? width : depth)),
});

/**
 * The outline and holes of a face in the parameters of the plane, without its collapsed sides and seams, and how far
 * in the plane they were seen to stray. Nothing if an edge cannot be followed within the tolerance.
 */
export function projectOutline(
  face: TrimmedNurbs,
  plane: GroundPlane,
  tolerance: number,
): { trim: Trim; error: number } | undefined {
  const retraces = (a: Trace, b: Trace): boolean =>
    a !== b && PROBES.every((t) => distance(a.path(t), b.path(1 - t)) <= tolerance);
  const trim: NurbsCurve[][] = [];
  let error = 0;
  let welded = 0;
  for (const loop of loopsOf(face)) {
    const followed = loop
      .map((curve) => traceOf(face.surface, curve, plane))
      .filter((trace, _, all) => trace.length > tolerance && !all.some((other) => retraces(trace, other)))
      .map(({ path }) => approximateCurve(path, [0, 1], tolerance, { degree: 3 }));
    error = Math.max(error, ...followed.map((own) => own.error));
    // Without its seam, one loop round a ring falls into two.
    const loops = loopsFrom(followed.map(({ curve }) => curve));
    if (!loops || !(error <= tolerance)) return undefined;
    for (const closed of loops) {
      const starts = closed.map((_, k) => endOf(closed.at(k - 1)!));
      welded = Math.max(welded, ...closed.map((curve, k) => gapBetween(starts[k], startOf(curve))));
      trim.push(closed.map((curve, k) => toParameters(withEnds(curve, starts[k], endOf(curve)), plane)));
    }
  }
  return trim.length > 0 && welded <= 2 * tolerance ? { trim, error: error + welded } : undefined;
}
