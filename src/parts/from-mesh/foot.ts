import { footOnSurface, type SurfaceFoot } from '../../geometry/project.js';
import type { FaceSurface } from '../../geometry/shapes.js';
import { boundsOf, surfaceAt } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import type { Vec3 } from '../../math/vec3.js';
import { Chart } from '../../topology/build/chart.js';

/** Newton's steps from a place nearby. They settle a distance to a few digits, in half the time that all digits take. */
const NEAR_STEPS = 3;

const charts = new WeakMap<FaceSurface, Chart>();

/** The foot of a point, whose search runs on across the seam of a closed spline. Its (u, v) may lie past that seam. */
export function footOn(surface: FaceSurface, point: Vec3, near?: UV): SurfaceFoot {
  const chart = charts.get(surface) ?? charts.set(surface, new Chart(surface)).get(surface)!;
  if (surface.kind || !near || chart.periods.some(Boolean)) return chart.foot(point, near);
  return footOnSurface((u, v) => surfaceAt(surface, u, v), point, near, boundsOf(surface), NEAR_STEPS);
}
