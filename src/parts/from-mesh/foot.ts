import type { SurfaceFoot } from '../../geometry/project.js';
import type { FaceSurface } from '../../geometry/shapes.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import type { Vec3 } from '../../math/vec3.js';
import { Chart } from '../../topology/build/chart.js';

const charts = new WeakMap<FaceSurface, Chart>();

/** The foot of a point, whose search runs on across the seam of a closed spline. Its (u, v) may lie past that seam. */
export const footOn = (surface: FaceSurface, point: Vec3, near?: UV): SurfaceFoot =>
  (charts.get(surface) ?? charts.set(surface, new Chart(surface)).get(surface)!).foot(point, near);
