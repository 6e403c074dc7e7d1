import { curveAt, curveBreaks } from '../../../../geometry/curve.js';
import { subdivide } from '../../../../geometry/parameters.js';
import { surfaceAt } from '../../../../geometry/surface.js';
import { distance } from '../../../../math/vec3.js';
import type { Brep } from '../../../../topology/brep.js';

export function withMeasuredTolerances(brep: Brep): Brep {
  const vertices = brep.vertices.map(({ point }) => ({ point, tolerance: 0 }));
  const edges = brep.edges.map((edge) => ({ ...edge, tolerance: 0 }));
  for (const { surface, loops } of brep.faces) {
    for (const { edge: index, pcurve } of loops.flat()) {
      const edge = edges[index];
      const breaks = [...new Set([...curveBreaks(pcurve), ...curveBreaks(edge.curve ?? pcurve)])].sort((a, b) => a - b);
      const ts = subdivide(breaks, Math.max(8, Math.ceil(48 / breaks.length)));
      ts.forEach((t, k) => {
        const [u, v] = curveAt(pcurve, t).point;
        const image = surfaceAt(surface, u, v).point;
        const point = edge.curve ? curveAt(edge.curve, t).point : vertices[edge.start].point;
        edge.tolerance = Math.max(edge.tolerance, distance(image, point));
        if (k > 0 && k < ts.length - 1 && edge.curve) return;
        const vertex = vertices[k === 0 ? edge.start : edge.end];
        vertex.tolerance = Math.max(vertex.tolerance, distance(image, vertex.point), distance(point, vertex.point));
      });
    }
  }
  return { ...brep, vertices, edges };
}
