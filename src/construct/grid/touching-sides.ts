// Opposite sides of a grid that meet in space without closing it smoothly: with half a twist, as on a Möbius strip, or
// in a sharp edge, as on a wing. The sheet is sound, but its offsets and solids do not close there.
import { formatNumber, formatPoint } from '../../base/format.js';
import { angleBetween, distance, dot, vectorAt } from '../../math/vec3.js';
import type { Place } from '../../base/errors.js';
import { COINCIDENT, sideNodes } from './grid-layout.js';
import { nodeOf } from './grid.js';
import type { OrientedGrid } from './oriented-grid.js';

export interface Touch {
  readonly code: 'one-sided' | 'creased';
  readonly message: string;
  readonly place: Place;
}

export function findTouch(grid: OrientedGrid): Touch | undefined {
  const { points, normals, layout, size } = grid;
  for (const along of ['u', 'v'] as const) {
    if (grid.axes[along].closed || layout.pinched.some((side) => side[0] === along)) continue;
    const [starts, ends] = [sideNodes(grid, `${along}0`), sideNodes(grid, `${along}1`)];
    const others = [ends, [...ends].reverse()].find((nodes) =>
      nodes.every((node, k) => distance(vectorAt(points, node), vectorAt(points, starts[k])) <= COINCIDENT * size),
    );
    if (!others) continue;
    const middle = starts.length >> 1;
    const place = { node: nodeOf(grid, starts[middle]), position: vectorAt(points, starts[middle]) };
    const [first, last] = [vectorAt(normals, starts[middle]), vectorAt(normals, others[middle])];
    const lines = `The first and the last ${along === 'u' ? 'row' : 'column'} of the grid meet at ${formatPoint(place.position)}`;
    if (others !== ends && dot(first, last) < 0) {
      const message =
        `${lines} with half a twist, as on a Möbius strip. The surface has one side only, so its offsets do not ` +
        'join there. Leave the last one out to have an open strip.';
      return { code: 'one-sided', message, place };
    }
    const degrees = formatNumber((angleBetween(first, last) * 180) / Math.PI, 3);
    const message = `${lines} in a sharp edge, where the normal turns by ${degrees}°. The surface and its offsets are not joined there.`;
    return { code: 'creased', message, place };
  }
  return undefined;
}
