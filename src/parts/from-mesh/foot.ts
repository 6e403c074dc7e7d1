// Feet of points on the faces of a mesh. Beyond its piece a fitted spline may swing back and pass close by, so a search
// on one starts from the nearest of the samples that it was fitted to.
import { footOnSurface, type SurfaceFoot } from '../../geometry/project.js';
import type { FaceSurface } from '../../geometry/shapes.js';
import { boundsOf, surfaceAt } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import type { Vec3 } from '../../math/vec3.js';
import { Chart } from '../../topology/build/chart.js';

/** Newton's steps from a place nearby. They settle a distance to a few digits, in half the time that all digits take. */
const NEAR_STEPS = 3;

const charts = new WeakMap<FaceSurface, Chart>();
const knownFeet = new WeakMap<FaceSurface, { points: Float64Array; uv: Float64Array }>();

export const chartOf = (surface: FaceSurface): Chart =>
  charts.get(surface) ?? charts.set(surface, new Chart(surface)).get(surface)!;

/** @param uv The foot of each of the `points`. */
export function rememberFeet(surface: FaceSurface, points: Float64Array, uv: Float64Array): void {
  if (!chartOf(surface).periods.some(Boolean)) knownFeet.set(surface, { points, uv });
}

/** What gives a place near the foot of a point, for a surface whose samples are remembered. */
export function placeFinder(surface: FaceSurface): ((point: Vec3) => UV) | undefined {
  const known = knownFeet.get(surface);
  if (!known) return undefined;
  const { points, uv } = known;
  return ([x, y, z]) => {
    let best = 0;
    let least = Infinity;
    for (let k = 0; 3 * k < points.length; k++) {
      const squared = (points[3 * k] - x) ** 2 + (points[3 * k + 1] - y) ** 2 + (points[3 * k + 2] - z) ** 2;
      if (squared < least) [best, least] = [k, squared];
    }
    return [uv[2 * best], uv[2 * best + 1]];
  };
}

/** The foot of a point, whose search runs on across the seam of a closed spline. Its (u, v) may lie past that seam. */
export function footOn(surface: FaceSurface, point: Vec3, near?: UV): SurfaceFoot {
  const chart = chartOf(surface);
  if (surface.kind || chart.periods.some(Boolean)) return chart.foot(point, near);
  if (!near) return chart.foot(point, placeFinder(surface)?.(point));
  return footOnSurface((u, v) => surfaceAt(surface, u, v), point, near, boundsOf(surface), NEAR_STEPS);
}
