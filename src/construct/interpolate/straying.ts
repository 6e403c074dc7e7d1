// An interpolant meets every node, and may still swing out between them: beside a stray point or a low step, or where a
// given normal disagrees with the points. This compares its sag over each chord with what the nodes' own turns explain.
import { formatNumber, formatPoint } from '../../base/format.js';
import { add, angleBetween, distance, dot, scale, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';

/** A sag below this share of its chord is not worth a warning. Less would warn of a probe's noise. */
const LEAST_SAG = 0.004;
/** A sag is unexplained at this many times that of the sharper end of its chord, or of the calmer side. */
const [OVER_BOTH_ENDS, OVER_CALM_SIDE] = [3, 8];

/** A warning that names the place where the surface `pointAt` strays furthest, if it strays. */
export function strayingWarnings(grid: OrientedGrid, pointAt: (u: number, v: number) => Vec3): string[] {
  const { rows, columns, points, normals } = grid;
  let worst = { sag: 0, chord: 0, position: vectorAt(points, 0) };
  let count = 0;
  for (const inU of [true, false]) {
    const [lines, nodes, step] = inU ? [columns, rows, columns] : [rows, columns, 1];
    for (let line = 0; line < lines; line++) {
      const first = inU ? line : line * columns;
      const node = (at: number): Vec3 => vectorAt(points, first + at * step);
      // That of the circle through a node and its neighbours; NaN at the ends.
      const curvatures = Array.from({ length: nodes }, (_, at) => {
        const [a, b, c] = [node(at - 1), node(at), node(at + 1)];
        const turn = at > 0 && at + 1 < nodes ? angleBetween(subtract(b, a), subtract(c, b)) : NaN;
        return (2 * turn) / (distance(a, b) + distance(b, c));
      });
      for (let at = 0; at + 1 < nodes; at++) {
        const [start, end] = [curvatures[at], curvatures[at + 1]];
        const curvature = Math.min(
          OVER_BOTH_ENDS * Math.max(at > 0 ? start : end, at + 2 < nodes ? end : start),
          ...[Math.max(start, curvatures[at - 1]), Math.max(end, curvatures[at + 2])]
            .filter((side) => side >= 0)
            .map((side) => OVER_CALM_SIDE * side),
        );
        const chord = distance(node(at), node(at + 1));
        const [along, across] = [(at + 0.5) / (nodes - 1), line / (lines - 1)];
        const position = inU ? pointAt(along, across) : pointAt(across, along);
        const miss = subtract(position, scale(add(node(at), node(at + 1)), 0.5));
        const normal = scale(
          add(vectorAt(normals, first + at * step), vectorAt(normals, first + (at + 1) * step)),
          0.5,
        );
        const sag = Math.abs(dot(miss, normal));
        if (!(chord > 0 && sag > chord * Math.max(LEAST_SAG, (curvature * chord) / 8))) continue;
        count++;
        if (sag > worst.sag) worst = { sag, chord, position };
      }
    }
  }
  if (count === 0) return [];
  return [
    `In ${count} ${count === 1 ? 'place' : 'places'} the surface strays between the nodes much further than their spacing ` +
      `explains: most near ${formatPoint(worst.position)}, by ${formatNumber(worst.sag, 2)} between nodes ` +
      `${formatNumber(worst.chord, 3)} apart. Look for a step, a stray point or a wrong normal there, or fit to a tolerance.`,
  ];
}
