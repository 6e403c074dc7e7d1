// Closes the gaps that seams leave at vertices, so that a reader's loops stay whole.
import { addScaled, distance, length, setVector, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { evaluateCurve, evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import { domainOf, type NurbsCurve, type NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { breaksOf, rangeOf } from '../../geometry/nurbs/sub-curve.js';
import { subdivide } from '../../geometry/parameters.js';
import { projectToSurface, type SurfaceFoot } from '../../geometry/project.js';
import type { NurbsBrep, NurbsEdge, NurbsFace, BrepVertex, NurbsCoedge } from '../brep.js';
import { AXES, endOf, extentOf, sizeOf, startOf, withEnds, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { sortedDistinct } from './tiling.js';

/** A gap below this share of the size, or of the coordinates if they are larger, is rounding. */
const ROUNDING = 1e-13;
/** A corner moves by at most this share of the curves that meet there, so that a short one is not turned round. */
const MAX_MOVE_SHARE = 0.25;
/** Samples a span of an edge. A gap is a smooth curve with a few humps a span, so these miss its peak by about 1%. */
export const GAP_SAMPLES = 24;

/** Bends a curve evenly, so that it runs between two given points. */
function bentTo(curve: NurbsCurve, start: Vec3, end: Vec3): NurbsCurve {
  const { knots, degree, weights } = curve;
  const [from, to] = rangeOf(curve);
  const first = subtract(start, vectorAt(curve.poles, 0));
  const last = subtract(end, vectorAt(curve.poles, weights.length - 1));
  const poles = curve.poles.slice();
  weights.forEach((_, i) => {
    const share = (knots.slice(i + 1, i + 1 + degree).reduce((sum, t) => sum + t) / degree - from) / (to - from);
    setVector(poles, i, addScaled(addScaled(vectorAt(poles, i), first, 1 - share), last, share));
  });
  return { ...curve, poles };
}

/** The point of a surface nearest to `target`, among the places within reach of `from`. */
function nearestWithin(surface: NurbsSurface, target: Vec3, from: UV, [reachU, reachV]: number[]): SurfaceFoot {
  const { u0, u1, v0, v1 } = domainOf(surface);
  return projectToSurface(surface, target, from, {
    u0: Math.max(u0, from[0] - reachU),
    u1: Math.min(u1, from[0] + reachU),
    v0: Math.max(v0, from[1] - reachV),
    v1: Math.min(v1, from[1] + reachV),
  });
}

/** The largest sampled distance between an edge's curve and a face's image of it. */
function gapAlong(curve: NurbsCurve, pcurve: NurbsCurve, surface: NurbsSurface): number {
  const [from, to] = rangeOf(curve);
  // Along an iso-curve, the surface's knots are parameters of the edge too.
  const knots = [...surface.knotsU, ...surface.knotsV].filter((t) => t > from && t < to);
  return subdivide(sortedDistinct([...breaksOf(curve), ...knots]), GAP_SAMPLES).reduce((gap, t) => {
    const [u, v] = evaluateCurve(pcurve, t).point;
    return Math.max(gap, distance(evaluateNurbs(surface, u, v).point, evaluateCurve(curve, t).point));
  }, 0);
}

/** The coedges along which a face closes on itself. */
function closuresOf(loop: readonly NurbsCoedge[]): NurbsCoedge[] {
  const backwards = new Set(loop.filter(({ reversed }) => reversed).map(({ edge }) => edge));
  const twice = new Set(loop.filter(({ edge, reversed }) => !reversed && backwards.has(edge)).map(({ edge }) => edge));
  return loop.filter(({ edge }) => twice.has(edge));
}

/**
 * Readers take the two sides of a closure for shifted copies of each other, so a corner cannot move across it.
 * Its vertex moves onto the face instead.
 */
function pointsOnClosures({ faces, edges }: NurbsBrep): Map<number, Vec3> {
  const points = new Map<number, Vec3>();
  for (const { surface, loops } of faces) {
    for (const { edge, pcurve } of loops.flatMap(closuresOf)) {
      points.set(edges[edge].start, evaluateNurbs(surface, ...startOf(pcurve)).point);
      points.set(edges[edge].end, evaluateNurbs(surface, ...endOf(pcurve)).point);
    }
  }
  return points;
}

/**
 * Makes the edges meet where a seam leaves a gap at a vertex: in space on the vertex, and on each face at the place
 * nearest to it. STEP keeps no parameter ranges, so readers find them by projecting the vertices. Without this their
 * loops come apart in (u, v), and are patched with extra edges or left invalid. The surfaces do not change.
 */
export function closeGaps(brep: NurbsBrep, size: number): NurbsBrep {
  const isLoose = brep.vertices.map(({ point, tolerance }) => tolerance > ROUNDING * (size + length(point)));
  // At an apex the faces have no nearest place.
  for (const { curve, start } of brep.edges) if (!curve) isLoose[start] = false;
  if (!isLoose.includes(true)) return brep;

  const onClosures = pointsOnClosures(brep);
  const vertices = brep.vertices.map((vertex, i): BrepVertex =>
    isLoose[i] ? { point: onClosures.get(i) ?? vertex.point, tolerance: 0 } : vertex,
  );
  const edges = brep.edges.map((edge): NurbsEdge => {
    const { curve, start, end } = edge;
    if (!curve || !(isLoose[start] || isLoose[end])) return edge;
    return { start, end, curve: bentTo(curve, vertices[start].point, vertices[end].point), tolerance: 0 };
  });

  const closeLoop = (loop: readonly NurbsCoedge[], surface: NurbsSurface): NurbsCoedge[] => {
    const closures = closuresOf(loop);
    const tails = loop.map(({ edge, reversed, pcurve }, i): UV => {
      const index = reversed ? edges[edge].end : edges[edge].start;
      const corner = reversed ? endOf(pcurve) : startOf(pcurve);
      if (!isLoose[index]) return corner;
      const { point, tolerance } = vertices[index];
      const pair = [loop[(i || loop.length) - 1], loop[i]];
      const reach = MAX_MOVE_SHARE * Math.min(...pair.map((use) => sizeOf(use.pcurve)));
      const isHeld = (axis: Axis): boolean =>
        pair.some((use) => closures.includes(use) && extentOf(use.pcurve, axis) === 0);
      const reaches = AXES.map((axis) => (isHeld(axis) ? 0 : reach));
      const foot = nearestWithin(surface, point, corner, reaches);
      vertices[index] = { point, tolerance: Math.max(tolerance, foot.distance) };
      return [foot.u, foot.v];
    });
    return loop.map((coedge, i) => {
      const edge = edges[coedge.edge];
      if (!edge.curve || !(isLoose[edge.start] || isLoose[edge.end])) return coedge;
      const ends = [tails[i], tails[(i + 1) % loop.length]];
      const [start, end] = coedge.reversed ? ends.reverse() : ends;
      const pcurve = withEnds(bentTo(coedge.pcurve, [...start, 0], [...end, 0]), start, end);
      edges[coedge.edge] = { ...edge, tolerance: Math.max(edge.tolerance, gapAlong(edge.curve, pcurve, surface)) };
      return { ...coedge, pcurve };
    });
  };
  const faces = brep.faces.map((face): NurbsFace => ({
    ...face,
    loops: face.loops.map((loop) => closeLoop(loop, face.surface)),
  }));
  return { ...brep, vertices, edges, faces };
}
