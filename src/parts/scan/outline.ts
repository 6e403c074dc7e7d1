// Turns the ragged polygon through a scan's outermost points into a few curves that enclose it: straight where it is
// straight, with corners where it has corners, and round elsewhere.
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { evenly } from '../../geometry/parameters.js';
import { distanceToSegment, gapBetween, type Trim, type UV } from '../../geometry/trim/pcurve.js';
import { crossing, flattenLoop } from '../../geometry/trim/trim.js';
import { clampedKnots } from '../../math/knots.js';
import { BoxTree } from '../../math/box-tree.js';
import { polygonArea } from '../../topology/face-region.js';

/** In radians. A sharper turn of the simplified polygon stays a corner. */
const CORNER = 1.15;
/** A turn is a corner too if rounding it would cut off more than this many tolerances. */
const DEEPEST_CUT = 3;
/** A side shorter than this many tolerances, between two that would meet at a corner, only cuts that corner off. */
const CHAMFER = 4;
/** Of its width: a small loop is followed at least this closely, or a round hole would get corners. */
const FINEST = 0.05;
/** Rounds in which the curves are pushed out. Each closes most of what is left. */
const MAX_PUSHES = 40;
/** Of the tolerance: how far outside the points the curves end up at least, and how finely they are followed. */
const CLEARANCE = 0.01;

/** A corner of the polygon that the curves are made from, and the index of the given point that it stands for. */
interface Node {
  at: UV;
  readonly index: number;
}

const minus = (a: UV, b: UV): UV => [a[0] - b[0], a[1] - b[1]];
const wedge = (a: UV, b: UV): number => a[0] * b[1] - a[1] * b[0];
const turnBetween = (a: UV, b: UV): number => Math.atan2(wedge(a, b), a[0] * b[0] + a[1] * b[1]);
const along = (from: UV, step: UV, share: number): UV => [from[0] + share * step[0], from[1] + share * step[1]];
const around = <T>(items: readonly T[], k: number): T => items[(k + items.length) % items.length];

/** Douglas and Peucker's simplification, begun from two points that are far apart, and never ending with fewer than three. */
function simplified(polygon: readonly UV[], tolerance: number): Node[] {
  const furthest = (from: number, to: number, gap: (point: UV) => number): [number, number] => {
    let found: [number, number] = [from, 0];
    for (let k = from + 1; k < to; k++) if (gap(around(polygon, k)) > found[1]) found = [k, gap(around(polygon, k))];
    return found;
  };
  const [first] = furthest(0, polygon.length, (point) => gapBetween(point, polygon[0]));
  const [second] = furthest(first, first + polygon.length, (point) => gapBetween(point, polygon[first]));
  const kept = [first, second];
  const open = [
    [first, second],
    [second, first + polygon.length],
  ];
  for (const [order, [from, to]] of open.entries()) {
    const [k, gap] = furthest(from, to, (point) =>
      distanceToSegment(...point, around(polygon, from), around(polygon, to)),
    );
    if (gap <= (order < 2 ? 0 : tolerance)) continue;
    kept.push(k);
    open.push([from, k], [k, to]);
  }
  return kept.sort((a, b) => a - b).map((index) => ({ at: around(polygon, index), index }));
}

/** Points at random seldom reach into a corner, so the corner is put back where its sides meet. */
function withCorners(nodes: Node[], tolerance: number): Node[] {
  for (let k = 0; k < nodes.length && nodes.length > 4; k++) {
    const [a, b, c, d] = [-1, 0, 1, 2].map((step) => around(nodes, k + step).at);
    const [before, after, short] = [minus(b, a), minus(d, c), gapBetween(b, c)];
    const turn = turnBetween(before, after);
    const isChamfer = short < CHAMFER * tolerance && Math.min(gapBetween(a, b), gapBetween(c, d)) > 2 * short;
    if (!isChamfer || turn < CORNER || turn > Math.PI - CORNER) continue;
    nodes[k].at = along(b, before, wedge(minus(c, b), after) / wedge(before, after));
    nodes.splice((k + 1) % nodes.length, 1);
  }
  return nodes;
}

function curveThrough(points: readonly UV[]): NurbsCurve {
  const degree = Math.min(2, points.length - 1);
  const knots = clampedKnots(evenly(0, 1, points.length - degree), degree);
  return {
    degree,
    knots,
    poles: Float64Array.from(points.flatMap(([u, v]) => [u, v, 0])),
    weights: new Float64Array(points.length).fill(1),
  };
}

const middleOf = (a: UV, b: UV): UV => along(a, minus(b, a), 0.5);

/** Quadratic splines from corner to corner, with the nodes as their poles. */
function curvesOf(nodes: readonly UV[], corners: readonly boolean[]): NurbsCurve[] {
  const starts = [...corners.keys()].filter((k) => corners[k]);
  if (starts.length > 0) {
    const runTo = (from: number, to: number): UV[] =>
      Array.from({ length: to - from + 1 }, (_, k) => around(nodes, from + k));
    return starts.map((from, k) => curveThrough(runTo(from, starts[k + 1] ?? starts[0] + nodes.length)));
  }
  // Two halves, since a face between two offsets of one closed curve would need a seam.
  const half = nodes.length >> 1;
  const [first, second] = [middleOf(nodes.at(-1)!, nodes[0]), middleOf(nodes[half - 1], nodes[half])];
  return [curveThrough([first, ...nodes.slice(0, half), second]), curveThrough([second, ...nodes.slice(half), first])];
}

/** How far a point lies to the right of a closed polygon's nearest side, and the unit vector to the right there. */
function outsideOf(polygon: readonly UV[], point: UV): { depth: number; outward: UV } {
  let [nearest, least] = [0, Infinity];
  for (let k = 0; k < polygon.length; k++) {
    const gap = distanceToSegment(point[0], point[1], polygon[k], polygon[(k + 1) % polygon.length]);
    if (gap < least) [nearest, least] = [k, gap];
  }
  const side = minus(around(polygon, nearest + 1), polygon[nearest]);
  const outward: UV = [side[1] / Math.hypot(...side), -side[0] / Math.hypot(...side)];
  const inside =
    polygon.reduce(
      (winding, a, k) => winding + crossing(point[0], point[1], a, polygon[(k + 1) % polygon.length]),
      0,
    ) !== 0;
  return { depth: inside === polygonArea(polygon) > 0 ? -least : least, outward };
}

function smoothLoop(polygon: readonly UV[], tolerance: number): NurbsCurve[] {
  const nodes = withCorners(simplified(polygon, tolerance), tolerance);
  const corners = nodes.map(({ at }, k) => {
    const [before, after] = [minus(at, around(nodes, k - 1).at), minus(around(nodes, k + 1).at, at)];
    const turn = Math.abs(turnBetween(before, after));
    return (
      turn > CORNER || (Math.max(Math.hypot(...before), Math.hypot(...after)) * turn) / 8 > DEEPEST_CUT * tolerance
    );
  });
  const curves = (): NurbsCurve[] =>
    curvesOf(
      nodes.map(({ at }) => at),
      corners,
    );
  let near = nodes.flatMap(({ index }, side) => {
    const end = around(nodes, side + 1).index + (side === nodes.length - 1 ? polygon.length : 0);
    return Array.from({ length: end - index }, (_, k) => ({ side, point: around(polygon, index + k) }));
  });
  for (let round = 0; round < MAX_PUSHES; round++) {
    const flat = flattenLoop(curves(), CLEARANCE * tolerance);
    const measured = near.map((each) => ({ ...each, ...outsideOf(flat, each.point) }));
    near = measured.filter(({ depth }) => depth > -tolerance / 2);
    // Each side is moved for its worst point: its two ends in the shares that the point lies between them.
    const worst = new Map(
      measured
        .filter(({ depth }) => depth > -CLEARANCE * tolerance)
        .sort((a, b) => a.depth - b.depth)
        .map((each) => [each.side, each]),
    );
    if (worst.size === 0) break;
    for (const { side, point, depth, outward } of worst.values()) {
      const [a, b] = [nodes[side], around(nodes, side + 1)];
      const share = gapBetween(point, a.at) / (gapBetween(point, a.at) + gapBetween(point, b.at));
      const push = 0.8 * depth + 2 * CLEARANCE * tolerance;
      a.at = along(a.at, outward, push * (1 - share));
      b.at = along(b.at, outward, push * share);
    }
  }
  return curves();
}

/** Whether any two sides of the polygons cross, or a polygon has been turned inside out. */
function tangled(polygons: readonly (readonly UV[])[]): boolean {
  const sides = polygons.flatMap((polygon) => polygon.map((a, k) => [a, around(polygon, k + 1)]));
  const boxOf = ([a, b]: readonly UV[]): number[] => [
    Math.min(a[0], b[0]),
    Math.min(a[1], b[1]),
    0,
    Math.max(a[0], b[0]),
    Math.max(a[1], b[1]),
    0,
  ];
  const parts = ([a, b]: readonly UV[], [c, d]: readonly UV[]): boolean =>
    wedge(minus(b, a), minus(c, a)) * wedge(minus(b, a), minus(d, a)) < 0;
  const tree = new BoxTree(Float64Array.from(sides.flatMap(boxOf)));
  const crosses = (side: readonly UV[]): boolean =>
    tree.overlapping(boxOf(side), (k) => parts(side, sides[k]) && parts(sides[k], side)) >= 0;
  return sides.some(crosses) || polygons.some((polygon, k) => polygonArea(polygon) > 0 !== (k === 0));
}

/**
 * Curves that enclose the first polygon and keep within the others, about `tolerance` from them. Gives nothing if they
 * would cross. Each polygon has the area on its left.
 */
export function outlineOf(polygons: readonly (readonly UV[])[], tolerance: number): Trim | undefined {
  const trim = polygons.map((polygon) =>
    smoothLoop(polygon, Math.min(tolerance, FINEST * Math.sqrt(Math.abs(polygonArea(polygon))))),
  );
  return tangled(trim.map((loop) => flattenLoop(loop, CLEARANCE * tolerance))) ? undefined : trim;
}
