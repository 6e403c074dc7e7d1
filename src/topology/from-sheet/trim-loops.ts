// Joins the pieces of a clipped trim into loops, and gives each hole to the loop round it.
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import type { Trim } from '../../geometry/trim/pcurve.js';
import { endOf, startOf, type UV } from '../../geometry/trim/pcurve.js';
import { chainLoops } from '../../geometry/chain.js';
import { TRIM_RESOLUTION } from '../../geometry/trim/trim-heal.js';
import { crossing, flattenLoop, tangledTrim } from '../../geometry/trim/trim.js';

/** A piece of a face's boundary, with the material on its left. */
export interface Stretch {
  readonly curve: NurbsCurve;
  /** Its ends and, between them, enough points to keep it in order with the other stretches at either end. */
  readonly path: readonly UV[];
}

const sumOverSides = (polygon: readonly UV[], term: (a: UV, b: UV) => number): number =>
  polygon.reduce((sum, a, i) => sum + term(a, polygon[(i + 1) % polygon.length]), 0);

/** Sorts the stretches in one rectangle into faces: each an outer loop and then its holes. */
export function assembleFaces(sides: readonly Stretch[], inner: readonly Stretch[]): Trim[] {
  const links = [...sides, ...inner].map(({ curve, path }) => ({
    curve,
    path,
    tail: String(path[0]),
    head: String(path.at(-1)),
  }));
  const traced = chainLoops(links, (last) => tangledTrim(endOf(last.curve))).map((loop) =>
    loop.map(({ curve }) => curve),
  );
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
