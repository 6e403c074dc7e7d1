// Where two faces part, their mitre lies beyond both. A spline that ends too near its edge is continued for it.
import { curveRange } from '../../../geometry/curve.js';
import { evenly } from '../../../geometry/parameters.js';
import type { SplineSurface } from '../../../geometry/shapes.js';
import { surfaceAt } from '../../../geometry/surface.js';
import { AXES } from '../../../geometry/trim/pcurve.js';
import { length, reject, scale } from '../../../math/vec3.js';
import { parameterStep } from '../../../pn/contact.js';
import type { Brep } from '../../../topology/brep.js';
import { Chart } from '../../../topology/build/chart.js';
import { extendSurface, unproved } from '../extend-surface.js';
import { courseAt, type MovingEdge } from './edges.js';

/** Steps along an edge at which its mitre is taken, and the factor on its way that allows for what lies between. */
const [STEPS, SPARE] = [8, 1.5];

/** Whether the mitre of an edge lies more than `precision` past the end of the spline on one of its sides. */
function overhangs(edge: MovingEdge, side: number, surface: SplineSurface, precision: number): boolean {
  const { offset, placeAt, normalAt } = edge.sides[side];
  const { ranges, periods } = new Chart(surface);
  return evenly(...curveRange(edge.curve), STEPS).some((t) => {
    const aside = scale(reject(courseAt(edge, side, t), normalAt(t)), SPARE * offset);
    if (!(length(aside) > precision)) return false;
    const place = placeAt(t);
    const step = parameterStep(surfaceAt(surface, ...place), aside);
    return AXES.some((axis) => {
      const at = place[axis] + step[axis];
      return periods[axis] === 0 && (at < ranges[axis][0] || at > ranges[axis][1]);
    });
  });
}

/** The part with room for the mitres on every spline that moves. Parameters keep their meaning. */
export function withRoom(part: Brep, edges: ReadonlyMap<number, MovingEdge>, precision: number): Brep {
  const faces = [...part.faces];
  for (const edge of edges.values()) {
    if (edge.kind !== 'sharp' && edge.kind !== 'tangent') continue;
    edge.sides.forEach(({ face, offset }, side) => {
      const { surface } = faces[face];
      if (surface.kind || faces[face] !== part.faces[face] || !overhangs(edge, side, surface, precision)) return;
      faces[face] = { ...faces[face], surface: unproved(extendSurface(surface, offset)) };
    });
  }
  return { ...part, faces };
}
