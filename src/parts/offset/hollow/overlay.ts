// Lays two sets of edges over each other. Each is split where the other crosses it or ends on it, and the pieces that
// then coincide become one edge. Loops keep the edges that they were given, and are read through `Workspace.current`.
import { curveAt, curveBreaks, curveRange } from '../../../geometry/curve.js';
import { clamp, subdivide } from '../../../geometry/parameters.js';
import { projectToCurve } from '../../../geometry/project.js';
import type { Curve } from '../../../geometry/shapes.js';
import { boxAround, BoxTree } from '../../../math/box-tree.js';
import { distance, dot, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Workspace } from '../../../topology/build/workspace.js';
import { isStraight } from '../../../topology/face-region.js';

/** Chords a span in the search for crossings. Fewer are quicker, and may find one of two that lie close together. */
const CHORDS_PER_SPAN = 6;
/** Curves that meet at a smaller sine run along each other. */
const LEAST_SINE = 0.02;
/** Newton's method needs about four. Curves that have not met by the bound do not cross there. */
const MAX_STEPS = 12;

interface Chord {
  readonly edge: number;
  readonly t: number;
  readonly box: Float64Array;
}

function chordsOf(space: Workspace, edge: number, reach: number): Chord[] {
  const curve = space.edges[edge].curve!;
  const ts = subdivide(curveBreaks(curve), isStraight(curve) ? 1 : CHORDS_PER_SPAN);
  return ts.slice(1).map((to, k) => {
    const t = (ts[k] + to) / 2;
    const points = [ts[k], t, to].map((each) => curveAt(curve, each).point);
    return { edge, t, box: boxAround(points, reach + distance(points[0], points[2]) / 20) };
  });
}

/** Where two curves cross, near a parameter of each. */
function crossingOf(first: Curve, s: number, second: Curve, t: number, reach: number): Vec3 | undefined {
  for (let step = 0; ; step++) {
    const [p, q] = [curveAt(first, s), curveAt(second, t)];
    const miss = subtract(q.point, p.point);
    const [a, b, c] = [dot(p.tangent, p.tangent), dot(p.tangent, q.tangent), dot(q.tangent, q.tangent)];
    const determinant = a * c - b * b;
    if (!(determinant > LEAST_SINE ** 2 * a * c)) return undefined;
    if (step === MAX_STEPS) return distance(p.point, q.point) <= reach ? p.point : undefined;
    const [e, f] = [dot(miss, p.tangent), dot(miss, q.tangent)];
    s = clamp(s + (e * c - f * b) / determinant, ...curveRange(first));
    t = clamp(t + (e * b - f * a) / determinant, ...curveRange(second));
  }
}

/** For each edge, the points at which an edge of the other set ends or crosses beside it. */
function findMarks(space: Workspace, sets: readonly (readonly number[])[], reach: number): Map<number, Vec3[]> {
  const { edges, vertices } = space;
  const marks = new Map<number, Vec3[]>(sets.flat().map((edge) => [edge, []]));
  const [mine, theirs] = sets.map((set) => set.flatMap((edge) => chordsOf(space, edge, reach)));
  const tree = new BoxTree(Float64Array.from(theirs.flatMap(({ box }) => [...box])));
  for (const { edge, t, box } of mine) {
    tree.overlapping(box, (k) => {
      const other = theirs[k].edge;
      const point = crossingOf(edges[edge].curve!, t, edges[other].curve!, theirs[k].t, reach);
      for (const [own, { start, end }] of [
        [edge, edges[other]],
        [other, edges[edge]],
      ] as const) {
        marks.get(own)!.push(vertices[start], vertices[end], ...(point ? [point] : []));
      }
      return false;
    });
  }
  return marks;
}

const middleOf = (curve: Curve): number => (curveRange(curve)[0] + curveRange(curve)[1]) / 2;

/** @param reach How near two points must be to be one. */
export function overlay(space: Workspace, sets: readonly [readonly number[], readonly number[]], reach: number): void {
  const { edges, vertices } = space;
  for (const [edge, marks] of findMarks(space, sets, reach)) {
    const { curve, start, end } = edges[edge];
    const taken = [vertices[start], vertices[end]];
    const ts = [...new Set(marks)].flatMap((point) => {
      if (taken.some((other) => distance(other, point) <= 2 * reach)) return [];
      const foot = projectToCurve(curve!, point);
      return foot.distance <= reach && taken.push(point) ? [foot.t] : [];
    });
    space.pinned.add(start);
    space.split(
      edge,
      ts.sort((a, b) => a - b),
    );
  }

  const [mine, theirs] = sets.map((set) =>
    space.current(set.map((edge) => ({ edge, reversed: false }))).map(({ edge }) => edge),
  );
  const [kept, others] = [mine, theirs].map((set) => [
    ...new Set(set.flatMap((edge) => [edges[edge].start, edges[edge].end])),
  ]);
  const twins = new Map<number, number>();
  for (const vertex of others) {
    const twin = kept.find((each) => distance(vertices[each], vertices[vertex]) <= 2 * reach);
    if (twin !== undefined) twins.set(vertex, twin);
  }
  edges.forEach((edge, k) => {
    edges[k] = { ...edge, start: twins.get(edge.start) ?? edge.start, end: twins.get(edge.end) ?? edge.end };
  });

  const endsOf = (edge: number): string => String([edges[edge].start, edges[edge].end].sort());
  const between = new Map<string, number[]>();
  for (const edge of mine) between.set(endsOf(edge), [...(between.get(endsOf(edge)) ?? []), edge]);
  for (const edge of theirs) {
    const { point, tangent } = curveAt(edges[edge].curve!, middleOf(edges[edge].curve!));
    for (const twin of between.get(endsOf(edge)) ?? []) {
      const foot = projectToCurve(edges[twin].curve!, point);
      if (foot.distance <= reach) space.replace(edge, twin, dot(foot.at.tangent, tangent) < 0);
    }
  }
}
