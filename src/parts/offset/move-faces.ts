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
import { Outlines, type Leg } from './outlines.js';
import { missOf, onSurface, settle, type Constraint } from './settle.js';
import { jointsAlong, splitVertex, type Joint } from './split-vertex.js';

/** The sine below which two faces count as tangent. Lower, the gaps of a file would throw their intersection far off. */
const TANGENT_SINE = 0.02;
/** The share of the tolerance within which edges are fitted. A smaller one costs poles. */
export const FIT_SHARE = 0.02;

/** Rounds of collapsing edges and solving their neighbours again. At the bound the offset is refused. */
const MAX_ROUNDS = 8;

/** Where the faces of a ring meet: in `point`, or else in `joints`. A flaw counts only if the ring stays. */
interface SolvedRing {
  readonly ring: readonly Leg[];
  /** The input's own tolerance here. */
  readonly gap: number;
  readonly point: Vec3;
  readonly joints?: readonly Joint[];
  readonly flaw?: Flaw;
}

/** Whether an edge runs across a rounded face, and so shrinks to nothing with its radius. */
function runsAcross({ kind }: FaceSurface, pcurve: Curve): boolean {
  const [[u0, v0], [u1, v1]] = curveRange(pcurve).map((t) => uvAt(pcurve, t));
  if (kind === 'torus') return Math.abs(v1 - v0) > Math.abs(u1 - u0) / 10;
  return kind === 'sphere' || Math.abs(u1 - u0) > TANGENT_SINE;
}

const apexOf = (surface: FaceSurface): Vec3 | undefined =>
  surface.kind === 'cone' ? surfaceAt(surface, 0, -surface.radius / Math.sin(surface.angle)).point : undefined;

/**
 * The draft of the offset, with the same faces in the same order. Those that vanish have no loops.
 * Throws a `Flaw` where there is none.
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
  let vanishing = new Set<number>();
  const surfaces = part.faces.map((face, index) => {
    const along = face.reversed ? -offsets[index] : offsets[index];
    const { min, max } = safeRangeOf(face.surface, faceBox(face));
    const folds = along < 0 ? along < (min ?? -Infinity) + tolerance : along > (max ?? Infinity) - tolerance;
    // A cone's apex moves along its axis instead.
    if (along !== 0 && folds && face.surface.kind !== 'cone') {
      const { surface, loops } = face;
      const radius = surface.kind === 'torus' ? surface.minor : 'radius' in surface ? surface.radius : Infinity;
      if (radius + along > tolerance)
        throw flaw('a face folds', [index], part.vertices[part.edges[loops[0][0].edge].start].point);
      for (const { edge, pcurve } of loops.flat()) if (runsAcross(surface, pcurve)) vanishing.add(edge);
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
  const outlines = new Outlines(draft);
  const inPlane = (faces: number[], origin: Vec3, normal: Vec3): Vec3 =>
    settle([...faces.map((face) => held[face]), () => ({ origin, normal })], origin, precision / 100);

  const solveRing = (ring: readonly Leg[]): SolvedRing => {
    const olds = ring.map(
      ({ coedge: { edge, reversed } }) => part.vertices[reversed ? part.edges[edge].end : part.edges[edge].start],
    );
    const old = scale(olds.map(({ point }) => point).reduce(add), 1 / ring.length);
    const gap = Math.max(...olds.map((vertex) => vertex.tolerance));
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
        normal: scale(held[face](old).normal, part.faces[face].reversed ? -1 : 1),
        direction: scale(curveAt(curve, t).tangent, reversed ? -1 : 1),
        guides: areTangent(normals) && !outlines.merged.has(edge) ? [alongNormals] : [],
      };
    });
    const constraints = corners.flatMap(({ surface, guides }) => [surface, ...guides]);
    const cone = faces.find(
      (face) => distance(apexOf(part.faces[face].surface) ?? [NaN, 0, 0], old) <= gap + precision,
    );
    const point = cone === undefined ? settle(constraints, old, precision / 100) : apexOf(surfaces[cone])!;
    const fits =
      missOf(
        faces.map((face) => held[face]),
        point,
      ) <=
      tolerance + gap;
    const joints = fits || ring.length <= 3 ? undefined : splitVertex(corners, old, tolerance + gap);
    return {
      ring,
      gap,
      point,
      joints,
      flaw: fits || joints ? undefined : flaw('the faces of a vertex no longer meet', faces, old),
    };
  };

  let solved: SolvedRing[] = [];
  const ranges = part.edges.map((): [number, number] => [0, 0]);
  for (let round = 0; round === 0 || vanishing.size > 0; round++) {
    outlines.collapse(vanishing);
    solved = outlines.rings().map(solveRing);
    for (const { ring, point, joints } of solved) {
      ring.forEach(({ coedge: { edge, reversed } }, corner) => {
        const [curve, end] = [part.edges[edge].curve!, Number(reversed)];
        const place = joints ? jointsAlong(joints, corner, ring.length).at(-1)!.point : point;
        ranges[edge][end] = footOn(curve, place, curveRange(curve)[end]);
      });
    }
    const lengthOf = (edge: number): number => {
      const [curve, [from, to]] = [part.edges[edge].curve!, ranges[edge]];
      return (to - from) * length(curveAt(curve, curveRange(curve)[0]).tangent);
    };
    vanishing = new Set([...outlines.facesOfEdges().keys()].filter((edge) => !(lengthOf(edge) > tolerance)));
    const [edge] = vanishing;
    if (round === MAX_ROUNDS && edge !== undefined) {
      throw flaw(
        'edges keep vanishing',
        uses[edge].map(({ face }) => face),
        part.vertices[part.edges[edge].start].point,
      );
    }
  }
  const lost = outlines.loops.findIndex(
    (loops, face) => loops.length === 0 && (offsets[face] === 0 || solved.length === 0),
  );
  if (lost >= 0)
    throw flaw(solved.length > 0 ? 'an open face vanishes' : 'nothing is left', [lost], part.vertices[0].point);

  const vertices: Vec3[] = [];
  const edges: DraftEdge[] = part.edges.map(() => ({ start: 0, end: 0 }));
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
  for (const { ring, gap, point, joints, flaw: unsolved } of solved) {
    if (unsolved) throw unsolved;
    if (!joints) {
      for (const { coedge } of ring) ends[coedge.edge][Number(coedge.reversed)] = vertices.length;
      vertices.push(point);
      continue;
    }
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
        const [pair, chord] = [[face, ring[other].face], subtract(vertices[end], vertices[start])];
        const path: Path = (t) => inPlane(pair, addScaled(vertices[start], chord, t), normalize(chord));
        made.set(`${corner} ${other}`, edges.length);
        return [{ edge: edges.push(edgeAlong(path, [0, 1], [start, end], pair, gap)) - 1, reversed: false }];
      });
      inserted.set(coedge, coedges);
    });
  }

  outlines.facesOfEdges().forEach((faces, edge) => {
    const [curve, gap] = [part.edges[edge].curve!, part.edges[edge].tolerance];
    const path: Path = (t) => {
      const [{ point, tangent }, [a, b]] = [curveAt(curve, t), normalsAt(edge, t)];
      if (areTangent([a, b]) && !outlines.merged.has(edge))
        return addScaled(point, add(a, b), offsets[faces[0]] / (1 + dot(a, b)));
      return inPlane(faces, point, normalize(tangent));
    };
    edges[edge] = edgeAlong(path, ranges[edge], ends[edge], faces, gap, curve);
  });
  const faces = draft.faces.map((face, index) => ({
    ...face,
    surface: surfaces[index],
    source: faceNumber(part, index),
    loops: outlines.loops[index].map((loop) => loop.flatMap((coedge) => [...(inserted.get(coedge) ?? []), coedge])),
  }));
  return { ...draft, vertices, edges, faces };
}
