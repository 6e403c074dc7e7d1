// Moves each face of a solid along its normal, and finds the edges and vertices anew. A sharp edge follows the
// intersection of its two offset faces, and a tangent one moves along their normal. Nothing here is verified yet.
import type { Path } from '../../geometry/approximate.js';
import { curveAt, curveRange } from '../../geometry/curve.js';
import { offsetSurface, safeRangeOf } from '../../geometry/offset-surface.js';
import { footOnCurve } from '../../geometry/project.js';
import type { Curve, FaceSurface, Range } from '../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  length,
  normalize,
  scale,
  subtract,
  type Vec3,
} from '../../math/vec3.js';
import { edgeUses, faceNumber } from '../../topology/adjacency.js';
import type { Brep } from '../../topology/brep.js';
import { draftOf, type BrepDraft, type DraftCoedge, type DraftEdge } from '../../topology/build-brep.js';
import { faceBox, uvAt } from '../../topology/face-region.js';
import { curveAlong, INNER_SHARES } from './edge-curve.js';
import { Flaw } from './flaw.js';
import { missOf, onSurface, settle, type Constraint } from './settle.js';
import { jointsAlong, splitVertex, type Joint } from './split-vertex.js';

/** The sine below which two faces count as tangent. Lower, the gaps of a file would throw their intersection far off. */
const TANGENT_SINE = 0.02;
/** The share of the tolerance within which edges are fitted. A smaller one costs poles. */
export const FIT_SHARE = 0.02;

/** A loop leaving a vertex. */
interface Leg {
  readonly face: number;
  readonly coedge: DraftCoedge;
}

/** The legs round each vertex, counter-clockwise from outside. */
function ringsOf({ faces }: BrepDraft): Leg[][] {
  const keyOf = ({ edge }: DraftCoedge, reversed: boolean): number => 2 * edge + Number(reversed);
  const left = new Map<number, { leg: Leg; next: number }>();
  faces.forEach(({ loops }, face) => {
    for (const loop of loops) {
      loop.forEach((coedge, k) => {
        const before = loop.at(k - 1)!;
        left.set(keyOf(coedge, coedge.reversed), { leg: { face, coedge }, next: keyOf(before, !before.reversed) });
      });
    }
  });
  const rings: Leg[][] = [];
  for (let key of left.keys()) {
    const ring: Leg[] = [];
    for (let at = left.get(key); at; at = left.get((key = at.next))) {
      left.delete(key);
      ring.push(at.leg);
    }
    rings.push(ring);
  }
  return rings;
}

const apexOf = (surface: FaceSurface): Vec3 | undefined =>
  surface.kind === 'cone' ? surfaceAt(surface, 0, -surface.radius / Math.sin(surface.angle)).point : undefined;

/**
 * The draft of the offset, with the same faces in the same order. Throws a `Flaw` where there is none.
 *
 * @param offsets The distance of each face, along its outward normal.
 */
export function moveFaces(part: Brep, offsets: readonly number[], tolerance: number): BrepDraft {
  const precision = FIT_SHARE * tolerance;
  const flaw = (cause: string, faces: readonly number[], position: Vec3): Flaw =>
    new Flaw(
      cause,
      faces.map((face) => faceNumber(part, face)),
      position,
    );
  const surfaces = part.faces.map((face, index) => {
    const along = face.reversed ? -offsets[index] : offsets[index];
    const { min, max } = safeRangeOf(face.surface, faceBox(face));
    const folds = along < 0 ? along < (min ?? -Infinity) + tolerance : along > (max ?? Infinity) - tolerance;
    // A cone's apex moves along its axis instead.
    if (along !== 0 && folds && face.surface.kind !== 'cone') {
      throw flaw('a radius vanishes', [index], part.vertices[part.edges[face.loops[0][0].edge].start].point);
    }
    return offsetSurface(face.surface, along);
  });
  const held = surfaces.map(onSurface);
  const uses = edgeUses(part);
  const normalsAt = (edge: number, t: number): Vec3[] =>
    uses[edge].map(({ face, coedge }) =>
      scale(normalAt(part.faces[face].surface, ...uvAt(coedge.pcurve, t)), part.faces[face].reversed ? -1 : 1),
    );
  const areTangent = ([a, b]: Vec3[]): boolean => dot(a, b) > 0 && length(cross(a, b)) < TANGENT_SINE;
  const footOn = (curve: Curve, point: Vec3, near: number): number =>
    footOnCurve((t) => curveAt(curve, t), point, near).t;

  const draft = draftOf(part);
  const vertices: Vec3[] = [];
  const edges: DraftEdge[] = [...part.edges];
  const ends = part.edges.map(() => [0, 0]);
  const inserted = new Map<DraftCoedge, DraftCoedge[]>();
  const edgeAlong = (
    path: Path,
    range: Range,
    [start, end]: number[],
    faces: number[],
    gap: number,
    original?: Curve,
  ): DraftEdge => {
    const both = faces.map((face) => held[face]);
    for (const share of INNER_SHARES) {
      const point = path(range[0] + share * (range[1] - range[0]));
      if (!(missOf(both, point) <= tolerance + gap)) throw flaw('faces no longer meet', faces, vertices[start]);
    }
    return { curve: curveAlong(path, range, [vertices[start], vertices[end]], precision, original), start, end };
  };
  const inPlane = (faces: number[], origin: Vec3, normal: Vec3): Vec3 =>
    settle([...faces.map((face) => held[face]), () => ({ origin, normal })], origin, precision / 100);

  for (const ring of ringsOf(draft)) {
    const first = part.edges[ring[0].coedge.edge];
    const { point: old, tolerance: gap } = part.vertices[ring[0].coedge.reversed ? first.end : first.start];
    const faces = ring.map(({ face }) => face);
    const corners = ring.map(({ face, coedge: { edge, reversed } }) => {
      const curve = part.edges[edge].curve!;
      const t = curveRange(curve)[Number(reversed)];
      const normals = normalsAt(edge, t);
      const alongNormals: Constraint = (point) => {
        const foot = footOn(curve, point, t);
        const [{ point: origin, tangent }, [a, b]] = [curveAt(curve, foot), normalsAt(edge, foot)];
        return { origin, normal: normalize(cross(tangent, add(a, b))) };
      };
      return {
        surface: held[face],
        normal: normals[uses[edge].findIndex((use) => use.face === face)],
        direction: scale(curveAt(curve, t).tangent, reversed ? -1 : 1),
        guides: areTangent(normals) ? [alongNormals] : [],
      };
    });
    const constraints = corners.flatMap(({ surface, guides }) => [surface, ...guides]);
    const cone = faces.find(
      (face) => distance(apexOf(part.faces[face].surface) ?? [NaN, 0, 0], old) <= gap + precision,
    );
    const point = cone === undefined ? settle(constraints, old, precision / 100) : apexOf(surfaces[cone])!;
    if (
      missOf(
        faces.map((face) => held[face]),
        point,
      ) <=
      tolerance + gap
    ) {
      for (const { coedge } of ring) ends[coedge.edge][Number(coedge.reversed)] = vertices.length;
      vertices.push(point);
      continue;
    }
    const joints = ring.length > 3 ? splitVertex(corners, old, tolerance + gap) : undefined;
    if (!joints) throw flaw('the faces of a vertex no longer meet', faces, old);
    // Joints that coincide are one vertex.
    const base = vertices.length;
    const indices = new Map<Joint, number>();
    for (const joint of joints) {
      const same = vertices.slice(base).findIndex((other) => distance(other, joint.point) <= tolerance);
      indices.set(joint, same < 0 ? vertices.push(joint.point) - 1 : base + same);
    }
    const made = new Map<string, number>();
    ring.forEach(({ face, coedge }, corner) => {
      const along = jointsAlong(joints, corner, ring.length);
      ends[coedge.edge][Number(coedge.reversed)] = indices.get(along.at(-1)!)!;
      const coedges = along.slice(1).flatMap((joint, k): DraftCoedge[] => {
        const [start, end] = [indices.get(along[k])!, indices.get(joint)!];
        if (start === end) return [];
        const other = joint.corners.find((each) => each !== corner && along[k].corners.includes(each))!;
        const twin = made.get(`${other} ${corner}`);
        if (twin !== undefined) return [{ edge: twin, reversed: true }];
        const [pair, chord] = [[face, faces[other]], subtract(vertices[end], vertices[start])];
        const path: Path = (t) => inPlane(pair, addScaled(vertices[start], chord, t), normalize(chord));
        made.set(`${corner} ${other}`, edges.length);
        return [{ edge: edges.push(edgeAlong(path, [0, 1], [start, end], pair, gap)) - 1, reversed: false }];
      });
      inserted.set(coedge, coedges);
    });
  }

  part.edges.forEach(({ curve, tolerance: gap }, edge) => {
    if (!curve) return;
    const faces = uses[edge].map(({ face }) => face);
    const [from, to] = curveRange(curve).map((t, k) => footOn(curve, vertices[ends[edge][k]], t));
    if (!((to - from) * length(curveAt(curve, (from + to) / 2).tangent) > tolerance)) {
      throw flaw('an edge vanishes', faces, vertices[ends[edge][0]]);
    }
    const path: Path = (t) => {
      const [{ point, tangent }, [a, b]] = [curveAt(curve, t), normalsAt(edge, t)];
      if (areTangent([a, b])) return addScaled(point, add(a, b), offsets[faces[0]] / (1 + dot(a, b)));
      return inPlane(faces, point, normalize(tangent));
    };
    edges[edge] = edgeAlong(path, [from, to], ends[edge], faces, gap, curve);
  });
  const faces = draft.faces.map((face, index) => ({
    ...face,
    surface: surfaces[index],
    source: faceNumber(part, index),
    loops: face.loops.map((loop) => loop.flatMap((coedge) => [...(inserted.get(coedge) ?? []), coedge])),
  }));
  return { ...draft, vertices, edges, faces };
}
