// The tolerances of edges and vertices are measured, not chosen: each is the largest sampled gap that it has to cover.
import { curveAt, curveBreaks, curveRange } from '../geometry/curve.js';
import { pointOnNurbs } from '../geometry/nurbs/evaluate.js';
import { subdivide } from '../geometry/parameters.js';
import type { Curve, FaceSurface } from '../geometry/shapes.js';
import { surfaceAt } from '../geometry/surface.js';
import { distance, type Vec3 } from '../math/vec3.js';
import { partsOf } from './assembly.js';
import type { Brep } from './brep.js';
import { isStraight, uvAt } from './face-region.js';
import { gapsAt } from './polygons.js';

/** Where the validator samples an edge, as shares of its range. They fall in step with no knots. */
export const CHECKED_SHARES = [0.07, 0.31, 0.55, 0.83];
/** Samples along an edge, and the least in each span. A gap has a few humps a span, whose peaks fewer would miss. */
const EDGE_SAMPLES = 24;
const SPAN_SAMPLES = 6;

/** The point of a face at a parameter of one of its edges. */
export const imageAt = (surface: FaceSurface, pcurve: Curve, t: number): Vec3 =>
  surface.kind ? surfaceAt(surface, ...uvAt(pcurve, t)).point : pointOnNurbs(surface, ...uvAt(pcurve, t));

function samplesAlong(surface: FaceSurface, pcurve: Curve, curve: Curve = pcurve): number[] {
  const [from, to] = curveRange(pcurve);
  const breaks = [curveBreaks(curve), curveBreaks(pcurve)].reduce((a, b) => (a.length > b.length ? a : b));
  if (surface.kind === 'plane' && isStraight(curve) && isStraight(pcurve)) return breaks;
  const parts = Math.max(SPAN_SAMPLES, Math.ceil(EDGE_SAMPLES / (breaks.length - 1)));
  return [...subdivide(breaks, parts), ...CHECKED_SHARES.map((share) => from + share * (to - from))];
}

/** A part with the tolerances of its own edges and vertices measured anew. A vertex has at least that of its edges. */
export function measureTolerances<Part extends Pick<Brep, 'vertices' | 'edges' | 'faces'>>(part: Part): Part {
  const ofEdges = new Float64Array(part.edges.length);
  const ofVertices = new Float64Array(part.vertices.length);
  for (const { surface, loops } of part.faces) {
    for (const { edge, pcurve } of loops.length === 1 ? loops[0] : loops.flat()) {
      const { curve, start, end } = part.edges[edge];
      if (surface.kind === 'plane' && curve?.kind === 'line' && pcurve.kind === 'line') {
        const atStart = gapsAt(surface, curve, pcurve, 0, part.vertices[start].point);
        const atEnd = gapsAt(surface, curve, pcurve, 1, part.vertices[end].point);
        ofEdges[edge] = Math.max(ofEdges[edge], atStart[0], atEnd[0]);
        ofVertices[start] = Math.max(ofVertices[start], ofEdges[edge], atStart[1]);
        ofVertices[end] = Math.max(ofVertices[end], ofEdges[edge], atEnd[1]);
        continue;
      }
      const pointAt = (t: number): Vec3 => (curve ? curveAt(curve, t).point : part.vertices[start].point);
      for (const t of samplesAlong(surface, pcurve, curve)) {
        ofEdges[edge] = Math.max(ofEdges[edge], distance(pointAt(t), imageAt(surface, pcurve, t)));
      }
      curveRange(pcurve).forEach((t, k) => {
        const vertex = k === 0 ? start : end;
        const gaps = [pointAt(t), imageAt(surface, pcurve, t)].map((at) => distance(at, part.vertices[vertex].point));
        ofVertices[vertex] = Math.max(ofVertices[vertex], ofEdges[edge], ...gaps);
      });
    }
  }
  return {
    ...part,
    vertices: part.vertices.map((vertex, k) => ({ ...vertex, tolerance: ofVertices[k] })),
    edges: part.edges.map((edge, k) => ({ ...edge, tolerance: ofEdges[k] })),
  };
}

/** The largest tolerance of an edge or a vertex in a part or an assembly. */
export const largestGap = (brep: Brep): number =>
  partsOf(brep)
    .flatMap(({ vertices, edges }) => [...vertices, ...edges])
    .reduce((most, { tolerance }) => Math.max(most, tolerance), 0);
