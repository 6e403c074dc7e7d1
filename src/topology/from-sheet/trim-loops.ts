import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import type { Trim } from '../../geometry/trim/pcurve.js';
import { endOf, startOf, type UV } from '../../geometry/trim/pcurve.js';
import { addTo } from './tiling.js';
import { TRIM_RESOLUTION } from '../../geometry/trim/trim-heal.js';
import { crossing, flattenLoop, tangledTrim } from '../../geometry/trim/trim.js';

/** A piece of a face's boundary, with the material on its left. */
export interface Stretch {
  readonly curve: NurbsCurve;
  /** Its ends and, between them, enough points to keep it in order with the other stretches at either end. */
  readonly path: readonly UV[];
}

const TURN = 2 * Math.PI;

const heading = (from: UV, to: UV): number => Math.atan2(to[1] - from[1], to[0] - from[0]);

/** Joins stretches head to tail. Where several meet, the sharpest left turn keeps to the same piece of material. */
function traceLoops(stretches: readonly Stretch[]): NurbsCurve[][] {
  const leaving = new Map<string, Stretch[]>();
  for (const stretch of stretches) addTo(leaving, String(stretch.path[0]), stretch);
  const follow = ({ path }: Stretch): Stretch | undefined => {
    const [before, node] = path.slice(-2);
    const turn = (next: Stretch): number => (heading(node, before) - heading(node, next.path[1]) + TURN) % TURN || TURN;
    return leaving.get(String(node))?.reduce((best, next) => (turn(next) < turn(best) ? next : best));
  };

  const loops: NurbsCurve[][] = [];
  const unused = new Set(stretches);
  for (const first of unused) {
    const loop: NurbsCurve[] = [];
    let stretch: Stretch | undefined = first;
    while (stretch && unused.delete(stretch)) {
      loop.push(stretch.curve);
      stretch = follow(stretch);
    }
    if (stretch !== first) throw tangledTrim(endOf(loop[loop.length - 1]));
    loops.push(loop);
  }
  return loops;
}

const sumOverSides = (polygon: readonly UV[], term: (a: UV, b: UV) => number): number =>
  polygon.reduce((sum, a, i) => sum + term(a, polygon[(i + 1) % polygon.length]), 0);

/** Sorts the stretches in one rectangle into faces: each an outer loop and then its holes. */
export function assembleFaces(sides: readonly Stretch[], inner: readonly Stretch[]): Trim[] {
  const traced = traceLoops([...sides, ...inner]);
  // A loop that runs along a side is no hole, which settles most rectangles.
  const sideCurves = new Set(sides.map(({ curve }) => curve));
  if (traced.every((loop) => loop.some((curve) => sideCurves.has(curve)))) return traced.map((loop) => [loop]);

  const loops = traced.map((curves) => {
    const polygon = flattenLoop(curves, TRIM_RESOLUTION / 4);
    const [u0, v0] = polygon[0];
    const area = sumOverSides(polygon, (a, b) => (a[0] - u0) * (b[1] - v0) - (a[1] - v0) * (b[0] - u0));
    return { curves, polygon, area, holes: [] as NurbsCurve[][] };
  });
  const outers = loops.filter(({ area }) => area > 0).sort((a, b) => a.area - b.area);
  for (const hole of loops.filter(({ area }) => area < 0)) {
    // The smallest loop round a hole is its own; a larger one holds it only as part of an island.
    const [u, v] = startOf(hole.curves[0]);
    const owner = outers.find(
      ({ polygon, area }) => area > -hole.area && sumOverSides(polygon, (a, b) => crossing(u, v, a, b)) > 0,
    );
    if (!owner) throw tangledTrim([u, v]);
    owner.holes.push(hole.curves);
  }
  return outers.map(({ curves, holes }) => [curves, ...holes]);
}
