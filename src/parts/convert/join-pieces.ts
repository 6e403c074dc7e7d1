// Joins the pieces of converted faces and the faces that stay into one draft. An edge is split wherever a seam of
// either of its faces ends on it, and vertices follow from which edges succeed each other in the loops.
import { approximateCurve } from '../../geometry/approximate.js';
import { curveAt, curveBreaks, curveRange, trimCurve } from '../../geometry/curve.js';
import { projectToSurface } from '../../geometry/project.js';
import { formOf, type Curve, type FaceSurface } from '../../geometry/shapes.js';
import { surfaceAt } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { faceNumber, headOf, tailOf } from '../../topology/adjacency.js';
import type { BrepDraft, DraftCoedge, DraftFace } from '../../topology/build-brep.js';
import { placeAlong } from './border-targets.js';
import type { FaceResult, TracedArc } from './face-task.js';
import type { PartPlan } from './plan.js';

/** Cuts of an edge that are nearer to each other than this share of the allowed gap become one. */
const MERGE_SHARE = 0.25;

/** An edge of the input, or a seam. */
interface Carrier {
  readonly curve?: Curve;
  readonly tangent: boolean;
  readonly vertices?: readonly [number, number];
  /** The parameters at which it is cut, and later those at which its edges end. */
  cuts: number[];
  /** The first of its edges in the draft. */
  first: number;
}

export interface JoinedDraft extends BrepDraft {
  /** For each edge whether its faces were tangent. */
  readonly tangent: readonly boolean[];
}

function mergedCuts(curve: Curve, cuts: readonly number[], reach: number): number[] {
  const [from, to] = curveRange(curve);
  const apart = (a: number, b: number): boolean =>
    [b, (a + b) / 2].some((t) => distance(curveAt(curve, a).point, curveAt(curve, t).point) > reach);
  const kept = [from];
  for (const t of cuts.filter((at) => at > from && at < to).sort((a, b) => a - b)) {
    if (apart(kept[kept.length - 1], t) && apart(t, to)) kept.push(t);
  }
  return [...kept, to];
}

/** The loops that are left when the edges that a loop runs both ways are taken out. */
function withoutSlits(loop: readonly DraftCoedge[]): DraftCoedge[][] {
  const loops: DraftCoedge[][] = [];
  const open: DraftCoedge[] = [];
  for (const coedge of loop) {
    const twin = open.findIndex(({ edge }) => edge === coedge.edge);
    if (twin < 0) open.push(coedge);
    else loops.push(open.splice(twin).slice(1));
  }
  return [open, ...loops].filter(({ length }) => length > 0);
}

/** The pcurve through feet that are each sought from where the fit had them, and so on the right side of any fold. */
function pcurveNear(surface: FaceSurface, curve: Curve, near: (t: number) => UV, tolerance: number): Curve {
  const path = (t: number): Vec3 => {
    const { u, v } = projectToSurface(surface, curveAt(curve, t).point, near(t));
    return [u, v, 0];
  };
  const errorAt = (a: Vec3, b: Vec3): number =>
    distance(surfaceAt(surface, a[0], a[1]).point, surfaceAt(surface, b[0], b[1]).point);
  return approximateCurve(path, curveBreaks(curve), tolerance, { errorAt, maxSpans: 200 }).curve;
}

/**
 * @param results The result of each face's task, if it had one.
 * @param pcurveTolerance If it is given, height forms get their pcurves here.
 */
export function joinPieces(
  { part, gap, tangent }: PartPlan,
  results: readonly (FaceResult | undefined)[],
  pcurveTolerance?: number,
): JoinedDraft {
  const carriers = part.edges.map(({ curve, start, end }, edge): Carrier => ({
    curve,
    tangent: tangent[edge],
    vertices: [start, end],
    cuts: [],
    first: 0,
  }));
  const firstSeams = results.map((result) => {
    const seams = result?.seams ?? [];
    return carriers.push(...seams.map((seam) => ({ ...seam, cuts: [], first: 0 }))) - seams.length;
  });
  const carrierOf = (face: number, { edge }: { edge: number }): Carrier =>
    carriers[edge < 0 ? firstSeams[face] + ~edge : edge];
  results.forEach((result, face) => {
    for (const arc of result?.pieces.flatMap(({ loops }) => loops.flat()) ?? []) {
      carrierOf(face, arc).cuts.push(arc.ts[0], arc.ts[arc.ts.length - 1]);
    }
  });

  const vertices: Vec3[] = part.vertices.map(({ point }) => point);
  const edges: { curve: Curve; start: number; end: number; tangent: boolean }[] = [];
  for (const carrier of carriers) {
    const { curve } = carrier;
    if (!curve) continue;
    const cuts = (carrier.cuts = mergedCuts(curve, carrier.cuts, MERGE_SHARE * gap));
    const ends = cuts.map((t, k) => {
      const known = k === 0 ? carrier.vertices?.[0] : k === cuts.length - 1 ? carrier.vertices?.[1] : undefined;
      return known ?? vertices.push(curveAt(curve, t).point) - 1;
    });
    carrier.first = edges.length;
    cuts.slice(1).forEach((to, k) => {
      const own = cuts.length === 2 ? curve : trimCurve(curve, cuts[k], to);
      edges.push({ curve: own, start: ends[k], end: ends[k + 1], tangent: carrier.tangent });
    });
  }

  const traced = (face: number, arc: TracedArc): DraftCoedge[] => {
    const { ts } = arc;
    const { cuts, first } = carrierOf(face, arc);
    const near = (t: number): UV => placeAlong(arc, t);
    const own = cuts.slice(1).flatMap((to, k) => {
      const middle = (cuts[k] + to) / 2;
      return middle > ts[0] && middle < ts[ts.length - 1] ? [{ edge: first + k, reversed: arc.reversed, near }] : [];
    });
    return arc.reversed ? own.reverse() : own;
  };
  const faces = part.faces.flatMap((face, index): DraftFace[] => {
    const source = faceNumber(part, index);
    const oriented = (loop: DraftCoedge[]): DraftCoedge[] =>
      face.reversed ? loop.map((coedge) => ({ ...coedge, reversed: !coedge.reversed })).reverse() : loop;
    const result = results[index];
    if (result) {
      return result.pieces.map(({ surface, reversed, loops }) => {
        const placed = (coedge: DraftCoedge): DraftCoedge =>
          pcurveTolerance && formOf(surface) === 'height'
            ? { ...coedge, pcurve: pcurveNear(surface, edges[coedge.edge].curve, coedge.near!, pcurveTolerance) }
            : coedge;
        const own = loops.map((loop) => oriented(loop.flatMap((arc) => traced(index, arc).map(placed))));
        const open = formOf(surface) === 'height' || surface.kind === 'plane';
        return {
          ...face,
          source,
          surface,
          reversed: face.reversed !== reversed,
          loops: open ? own.flatMap(withoutSlits) : own,
        };
      });
    }
    const loops = face.loops.map((loop) =>
      loop.flatMap(({ edge, reversed, pcurve }) => {
        const { cuts, first } = carriers[edge];
        const own = cuts.slice(1).map((to, k) => {
          return { edge: first + k, reversed, pcurve: cuts.length === 2 ? pcurve : trimCurve(pcurve, cuts[k], to) };
        });
        return reversed ? own.reverse() : own;
      }),
    );
    return [{ ...face, source, loops: loops.map(oriented) }];
  });

  const same = new DisjointSets(vertices.length);
  for (const loop of faces.flatMap(({ loops }) => loops)) {
    loop.forEach((coedge, k) => same.join(headOf(edges, coedge), tailOf(edges, loop[(k + 1) % loop.length])));
  }
  // The input's vertices come first, and then those on its edges, so the lowest of a group is the one to keep.
  const kept = new Int32Array(vertices.length);
  for (const group of same.groups()) for (const vertex of group) kept[vertex] = Math.min(...group);
  return {
    vertices,
    edges: edges.map(({ curve, start, end }) => ({ curve, start: kept[start], end: kept[end] })),
    faces,
    tangent: edges.map((edge) => edge.tangent),
  };
}
