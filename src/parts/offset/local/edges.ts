// What becomes of each edge as its faces move. It stays one edge, or it opens into a strip: a pipe round it, or a riser
// along the normals where an open face stays and its tangent neighbour moves away.
import { curveAt, curveRange, trimCurve, type CurvePoint } from '../../../geometry/curve.js';
import { offsetSurface } from '../../../geometry/offset-surface.js';
import { clamp, evenly } from '../../../geometry/parameters.js';
import { footOnCurve, projectToSurface } from '../../../geometry/project.js';
import type { Curve, FaceSurface } from '../../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../../geometry/surface.js';
import type { UV } from '../../../geometry/trim/pcurve.js';
import {
  add,
  addScaled,
  cross,
  dot,
  length,
  normalize,
  reject,
  scale,
  subtract,
  type Vec3,
} from '../../../math/vec3.js';
import { edgeUses } from '../../../topology/adjacency.js';
import type { Brep, BrepFace, Coedge } from '../../../topology/brep.js';
import { unproved } from '../extend-surface.js';
import { settle, shiftedBy, type Constraint } from './settle.js';

export type Join = 'sharp' | 'round';

/** In radians. Faces within twice this count as tangent, which misplaces their offsets by 1e-4 of the distance. */
export const FLAT = 0.015;
/** In radians. A neighbour that leaves an open face at less than this would make a rim over four times the wall's width. */
const LEAST_RIM_ANGLE = 0.25;
/** Steps along an edge at which its angle is taken. More find a shorter stretch that opens, and cost time. */
const ANGLE_STEPS = 16;
/** An end of an edge that is flat for less than this share of it stays with its pipe, which tapers there. */
const TAPER_SHARE = 0.1;

/** One face's side of an edge. */
export interface Side {
  readonly face: number;
  /** The face lies to the left of the curve, as seen from where its normal points. */
  readonly forward: boolean;
  readonly offset: number;
  readonly pcurve: Curve;
  readonly placeAt: (t: number) => UV;
  /** Out of the material. */
  readonly normalAt: (t: number) => Vec3;
  /** The moved face near `t`. It is shifted by the input's gap to `anchor`, so that gaps do not slide an intersection. */
  readonly heldAt: (t: number, anchor: Vec3) => Constraint;
}

export interface MovingEdge {
  readonly curve: Curve;
  readonly gap: number;
  /** The left one first. A free edge has one. */
  readonly sides: readonly Side[];
  readonly kind: 'tangent' | 'sharp' | 'pipe' | 'riser';
}

/** Past its ends a spline goes straight on. Its end spans may be so short that their own continuation is wild. */
export function continuedAt(curve: Curve, t: number): CurvePoint {
  const within = curve.kind ? t : clamp(t, ...curveRange(curve));
  const { point, tangent } = curveAt(curve, within);
  return { point: addScaled(point, tangent, t - within), tangent };
}

export const isStrip = ({ kind }: MovingEdge): boolean => kind === 'pipe' || kind === 'riser';

/** Past its proved range a spline has none left. */
export function movedSurface({ surface, reversed }: BrepFace, offset: number): FaceSurface {
  const moved = offset === 0 ? surface : offsetSurface(surface, reversed ? -offset : offset);
  if (moved.kind || !moved.exact) return moved;
  const { min, max } = moved.exact.safeOffset;
  return (min ?? -1) < 0 && (max ?? 1) > 0 ? moved : unproved(moved);
}

/** The angle by which two faces part as they move: negative where they run into each other. */
function openingAt({ curve, sides: [left, right] }: Omit<MovingEdge, 'kind'>, t: number): number {
  const [a, b] = [left.normalAt(t), right.normalAt(t)];
  const angle = Math.atan2(dot(cross(a, b), normalize(curveAt(curve, t).tangent)), dot(a, b));
  return left.offset + right.offset < 0 ? -angle : angle;
}

/** They spare the ends, where an apex has no normal. */
function stepsAlong(curve: Curve): number[] {
  const [from, to] = curveRange(curve);
  return evenly(from + 1e-3 * (to - from), to - 1e-3 * (to - from), ANGLE_STEPS);
}

function kindOf(edge: Omit<MovingEdge, 'kind'>, join: Join): MovingEdge['kind'] {
  const [left, right] = edge.sides;
  if (!right) return 'tangent';
  const angles = stepsAlong(edge.curve).map((t) => openingAt(edge, t));
  if (left.offset !== right.offset)
    return angles.some((angle) => Math.abs(angle) < LEAST_RIM_ANGLE) ? 'riser' : 'sharp';
  if (angles.every((angle) => Math.abs(angle) < 2 * FLAT)) return 'tangent';
  return join === 'round' && left.offset !== 0 && angles.some((angle) => angle >= 2 * FLAT) ? 'pipe' : 'sharp';
}

/** One for each edge that has a curve. */
export function movingEdges(part: Brep, offsets: readonly number[], join: Join): Map<number, MovingEdge> {
  const moved = new Map<number, FaceSurface>();
  const edges = new Map<number, MovingEdge>();
  edgeUses(part).forEach((uses, index) => {
    const { curve, tolerance: gap } = part.edges[index];
    if (!curve || uses.length === 0) return;
    const sides = uses.map(({ face, forward, coedge }): Side => {
      const { surface, reversed } = part.faces[face];
      const placeAt = (t: number): UV => {
        const { point } = continuedAt(coedge.pcurve, t);
        return [point[0], point[1]];
      };
      const heldAt = (t: number, anchor: Vec3): Constraint => {
        const target = moved.get(face) ?? moved.set(face, movedSurface(part.faces[face], offsets[face])).get(face)!;
        const place = placeAt(t);
        const shift = subtract(anchor, surfaceAt(surface, place[0], place[1]).point);
        return shiftedBy((point) => {
          const { u, v, at } = projectToSurface(target, point, place);
          return { origin: at.point, normal: normalAt(target, u, v) };
        }, shift);
      };
      const outward = (t: number): Vec3 => scale(normalAt(surface, ...placeAt(t)), reversed ? -1 : 1);
      return { face, forward, offset: offsets[face], pcurve: coedge.pcurve, placeAt, normalAt: outward, heldAt };
    });
    const edge = { curve, gap, sides: sides.sort((a, b) => Number(b.forward) - Number(a.forward)) };
    edges.set(index, { ...edge, kind: kindOf(edge, join) });
  });
  return edges;
}

/** Where an edge starts or stops opening. A closed spline is halved, so that no surface along it need be closed. */
function cutsOf(edge: MovingEdge, isClosed: boolean): number[] {
  const ts = stepsAlong(edge.curve);
  const cuts: number[] = [];
  if (edge.kind === 'pipe') {
    const angles = ts.map((t) => openingAt(edge, t));
    const taper = TAPER_SHARE * ANGLE_STEPS;
    for (let k = 0; k < ANGLE_STEPS; k++) {
      if (angles[k] > FLAT === angles[k + 1] > FLAT) continue;
      const share = (FLAT - angles[k]) / (angles[k + 1] - angles[k]);
      const [end, way] = angles[k] > FLAT ? [ANGLE_STEPS, ANGLE_STEPS - k - share] : [0, k + share];
      if (way < taper && angles[end] > -FLAT) continue;
      let [low, high] = [ts[k], ts[k + 1]];
      while (high - low > 1e-4 * (ts[1] - ts[0])) {
        if (openingAt(edge, (low + high) / 2) > FLAT === angles[k] > FLAT) low = (low + high) / 2;
        else high = (low + high) / 2;
      }
      cuts.push(low);
    }
  }
  const isSwept = isStrip(edge) || edge.sides.length === 1;
  return cuts.length === 0 && isClosed && isSwept && edge.curve.kind !== 'circle' ? [ts[ANGLE_STEPS / 2]] : cuts;
}

/** The part with its edges split so that each is of one kind all along. They keep their order. */
export function splitEdges(part: Brep, moving: ReadonlyMap<number, MovingEdge>): Brep {
  const vertices = [...part.vertices];
  const edges: Brep['edges'][number][] = [];
  const pieces = part.edges.map((edge, index) => {
    const { curve, start, end, tolerance } = edge;
    const cuts = moving.has(index) ? cutsOf(moving.get(index)!, start === end) : [];
    if (!curve || cuts.length === 0) return [edges.push(edge) - 1];
    const ts = [curveRange(curve)[0], ...cuts, curveRange(curve)[1]];
    const ends = [start, ...cuts.map((t) => vertices.push({ point: curveAt(curve, t).point, tolerance }) - 1), end];
    return ts
      .slice(1)
      .map(
        (to, k) => edges.push({ curve: trimCurve(curve, ts[k], to), start: ends[k], end: ends[k + 1], tolerance }) - 1,
      );
  });
  const piecesOf = ({ edge: whole, reversed, pcurve }: Coedge): Coedge[] =>
    (reversed ? pieces[whole].toReversed() : pieces[whole]).map((edge, _, all) => ({
      edge,
      reversed,
      pcurve: all.length > 1 ? trimCurve(pcurve, ...curveRange(edges[edge].curve!)) : pcurve,
    }));
  const faces = part.faces.map((face) => ({ ...face, loops: face.loops.map((loop) => loop.flatMap(piecesOf)) }));
  return { ...part, vertices, edges, faces };
}

/** The parameter of the foot of a point on an edge, which may lie past its ends. */
export const footOn = ({ curve }: MovingEdge, point: Vec3, near: number): number =>
  footOnCurve((t) => continuedAt(curve, t), point, near).t;

/** The direction, scaled for a unit of distance, in which a side of an edge moves if it follows the normals. */
export function courseAt({ kind, sides }: MovingEdge, side: number, t: number): Vec3 {
  if (kind === 'riser') return sides.find(({ offset }) => offset === 0)!.normalAt(t);
  if (kind === 'pipe' || sides.length === 1) return sides[side].normalAt(t);
  const [a, b] = sides.map((each) => each.normalAt(t));
  return scale(add(a, b), 1 / (1 + dot(a, b)));
}

/** The outward normal of a pipe midway between its sides. It holds for a knife's edge too, whose normals cancel. */
export function middleAt({ curve, sides: [left, right] }: MovingEdge, t: number): Vec3 {
  const [a, b, tangent] = [left.normalAt(t), right.normalAt(t), normalize(curveAt(curve, t).tangent)];
  return normalize(reject(addScaled(add(a, b), cross(tangent, subtract(a, b)), Math.sign(left.offset)), tangent));
}

/** The ruled surface in which a side of an edge moves if it follows the normals. */
export const alongNormals =
  (edge: MovingEdge, side: number, near: number): Constraint =>
  (point) => {
    const t = footOn(edge, point, near);
    const { point: origin, tangent } = continuedAt(edge.curve, t);
    return { origin, normal: normalize(cross(tangent, courseAt(edge, side, t))) };
  };

/** Where a side of an edge comes to lie, in the plane across the edge at `t`. */
export function movedPoint(edge: MovingEdge, side: number, t: number, resolution: number): Vec3 {
  const { kind, sides, curve } = edge;
  const { point, tangent } = continuedAt(curve, t);
  const { offset } = sides[side];
  const isEven = sides.every((each) => each.offset === offset);
  if (offset === 0 && (isEven || kind === 'riser')) return point;
  const start = isEven || kind === 'riser' ? addScaled(point, courseAt(edge, side, t), offset) : point;
  if (kind === 'tangent' || kind === 'pipe') return start;
  const held = sides.map((each, k) =>
    kind === 'riser' && k !== side
      ? alongNormals(edge, k, t)
      : each.heldAt(clamp(t, ...curveRange(curve)), clampedPoint(curve, t)),
  );
  const normal = scale(tangent, 1 / length(tangent));
  return settle([...held, () => ({ origin: point, normal })], start, resolution);
}

const clampedPoint = (curve: Curve, t: number): Vec3 => curveAt(curve, clamp(t, ...curveRange(curve))).point;
