// Bevels close what extended faces cannot: a knife edge whose moved faces never meet, or a mitre that finds nothing to
// end on. Each is a flat or ruled surface just clear of its edge or vertex, and is used only where nothing else closes.
import { approximateCurves } from '../../geometry/approximate.js';
import { curveAt, curveRange } from '../../geometry/curve.js';
import { evenly } from '../../geometry/parameters.js';
import { placementAbout } from '../../geometry/placement.js';
import type { FaceSurface } from '../../geometry/shapes.js';
import { normalAt } from '../../geometry/surface.js';
import { add, addScaled, cross, distance, dot, normalize, scale, subtract, type Vec3 } from '../../math/vec3.js';
import type { EdgeUse } from '../../topology/adjacency.js';
import type { Brep } from '../../topology/brep.js';
import { uvAt } from '../../topology/face-region.js';
import type { Clearance } from './clearance.js';
import type { CarriedOver } from './curves/carry-over.js';

/** How far a bevel stands from its edge or vertex, in distances. At 1 it would often lie on a moved face. */
const STANDOFF = 1.05;
/** A ruled bevel is fitted within this share of the distance, well within what it has to spare. */
const FIT_SHARE = 0.005;
/** Faces part if their sine is above the first, or if their cosine is below the second, as at a knife edge. */
const [PARTING, KNIFE] = [0.05, -0.999];
/** At most this many points of an edge are searched for faces that its bevel may meet. */
const MOST_ANCHORS = 24;

export interface Bevel {
  readonly surface: FaceSurface;
  readonly reversed: boolean;
  /** The index of the face whose number and colour it takes. */
  readonly host: number;
  /** Points on it, by its edge or vertex. */
  readonly anchors: readonly Vec3[];
}

/** The point of an edge, its direction, the way out from between its faces, and the sine at which those part. */
function frameAt(
  part: Brep,
  edge: number,
  uses: readonly EdgeUse[],
  t: number,
  offset: number,
): [Vec3, Vec3, Vec3, number] {
  const { point, tangent } = curveAt(part.edges[edge].curve!, t);
  const along = normalize(tangent);
  const [a, b] = uses.map(({ face, coedge, forward }) => {
    const { surface, reversed } = part.faces[face];
    const normal = scale(normalAt(surface, ...uvAt(coedge.pcurve, t)), reversed ? -1 : 1);
    return { away: scale(normal, Math.sign(offset)), beyond: scale(cross(along, normal), forward ? 1 : -1) };
  });
  const way = normalize(add(add(a.away, b.away), add(a.beyond, b.beyond)));
  return [point, along, way, dot(a.away, b.away) < KNIFE ? 1 : dot(a.beyond, b.away)];
}

function flat(point: Vec3, way: Vec3, offset: number): Pick<Bevel, 'surface' | 'reversed'> {
  const placement = placementAbout(addScaled(point, way, STANDOFF * Math.abs(offset)), way);
  return { surface: { kind: 'plane', placement }, reversed: offset < 0 };
}

/** The bevel that runs along an edge. */
function bevelAlong(part: Brep, edge: number, uses: readonly EdgeUse[], offset: number): Bevel {
  const size = Math.abs(offset);
  const range = curveRange(part.edges[edge].curve!);
  const railAt = (t: number, side: number): Vec3 => {
    const [point, along, way] = frameAt(part, edge, uses, t, offset);
    return addScaled(addScaled(point, way, STANDOFF * size), cross(way, along), side * size);
  };
  const ts = evenly(...range, MOST_ANCHORS);
  const [point, , way] = frameAt(part, edge, uses, ts[MOST_ANCHORS / 2], offset);
  const common = { host: uses[0].face, anchors: ts.map((t) => railAt(t, 0)) };
  const isLevel = (t: number, side: number): boolean =>
    Math.abs(dot(subtract(railAt(t, side), point), way) - STANDOFF * size) < FIT_SHARE * size;
  if (ts.every((t) => isLevel(t, -1) && isLevel(t, 1))) return { ...common, ...flat(point, way, offset) };
  const paths = [-1, 1].map((side) => (t: number) => railAt(t, side));
  const [first, second] = approximateCurves(paths, range, FIT_SHARE * size, { maxSpans: 64 }).map(({ curve }) => curve);
  const poles = new Float64Array(2 * first.poles.length);
  poles.set(second.poles);
  poles.set(first.poles, first.poles.length);
  const weights = new Float64Array(poles.length / 3).fill(1);
  const surface = { degreeU: 1, degreeV: first.degree, knotsU: [0, 0, 1, 1], knotsV: first.knots, poles, weights };
  return { ...common, surface, reversed: offset < 0 };
}

/** The bevel across one end of an edge, 0 or 1, on which its mitre can stop. */
function bevelAcross(part: Brep, edge: number, uses: readonly EdgeUse[], end: number, offset: number): Bevel {
  const [point, along] = frameAt(part, edge, uses, curveRange(part.edges[edge].curve!)[end], offset);
  const way = scale(along, 2 * end - 1);
  return {
    ...flat(point, way, offset),
    host: uses[0].face,
    anchors: [addScaled(point, way, STANDOFF * Math.abs(offset))],
  };
}

/**
 * The bevels that some edges call for: one along each that is broken, and at each of their vertices that is broken, one
 * across every edge there. Only an edge whose faces part gets any.
 */
export function bevelsOf(
  { part, uses }: Clearance,
  edges: ReadonlySet<number>,
  { brokenEdges, brokenVertices }: CarriedOver,
  offsets: readonly number[],
): Bevel[] {
  const endsOf = (edge: number): number[] => [part.edges[edge].start, part.edges[edge].end];
  const vertices = new Set([...edges].flatMap(endsOf).filter((vertex) => brokenVertices.has(vertex)));
  return part.edges.flatMap(({ curve }, edge) => {
    const isBroken = edges.has(edge) && brokenEdges.has(edge);
    const own = uses[edge].toSorted((a, b) => Math.abs(offsets[b.face]) - Math.abs(offsets[a.face]));
    const offset = offsets[own[0]?.face];
    if (!curve || !offset || !(isBroken || endsOf(edge).some((vertex) => vertices.has(vertex)))) return [];
    const sines = evenly(...curveRange(curve), 4).map((t) => frameAt(part, edge, own, t, offset)[3]);
    const across = endsOf(edge).flatMap((vertex, end) =>
      vertices.has(vertex) && sines.at(-end)! > PARTING ? [bevelAcross(part, edge, own, end, offset)] : [],
    );
    const isAlong = isBroken && Math.max(...sines) > PARTING && Math.min(...sines) > -PARTING;
    return isAlong ? [bevelAlong(part, edge, own, offset), ...across] : across;
  });
}

/** Whether two bevels are one, or nearly. */
export function areAlike(a: Bevel, b: Bevel, size: number): boolean {
  const [p, q] = [a.surface, b.surface];
  if (p.kind !== 'plane' || q.kind !== 'plane') return `${a.anchors}` === `${b.anchors}`;
  return dot(p.placement.axis, q.placement.axis) > 0.99 && distance(p.placement.origin, q.placement.origin) < size / 2;
}
