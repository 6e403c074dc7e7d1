// A mesh is a shape as drawn, and not only samples of one. Where a row or column of its grid has a corner, a smooth
// surface through the nodes would be another shape, so the grid is refused.
import { InputError } from '../../../base/errors.js';
import { formatNumber, formatPoint } from '../../../base/format.js';
import type { FlatGrid } from '../../../construct/inputs.js';
import { angleBetween, distance, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { checkCreaseAngle } from '../../../parts/from-mesh/limits.js';
import { rowsAndColumns, shortestStep } from '../order/grid-lines.js';

/** In degrees. Seven sides are a prism, and eight a coarse tube. Less would refuse coarse samples of smooth shapes. */
const SHARP_TURN = 50;
/** A lesser turn is a corner if it is above this, in degrees, and stands alone, as the ridge of a roof does. */
const LONE_TURN = 10;
/** How many times the turns beside it a lone one is. Less would refuse a wave that is sampled coarsely. */
const LONE_FACTOR = 8;

/** The turn in degrees at each node of a line that has one. A closed line has one where it closes too. */
function turnsAlong(line: readonly Vec3[], shortest: number): { turn: number; position: Vec3 }[] {
  const nodes = line.filter((point, k) => k === 0 || distance(point, line[k - 1]) > shortest);
  if (nodes.length > 3 && distance(nodes[0], nodes[nodes.length - 1]) <= shortest) nodes.push(nodes[1]);
  return nodes.slice(1, -1).map((position, k) => ({
    turn: (180 / Math.PI) * angleBetween(subtract(position, nodes[k]), subtract(nodes[k + 2], position)),
    position,
  }));
}

/** Throws `creased` at the sharpest corner. With `creaseAngle`, in degrees, only a greater turn is one. */
export function refuseCreases(grid: FlatGrid, creaseAngle?: number): void {
  checkCreaseAngle(creaseAngle);
  const shortest = shortestStep(grid.points);
  let sharpest: { turn: number; position: Vec3 } | undefined;
  for (const { count, length, along, across } of rowsAndColumns(grid)) {
    for (let line = 0; line < count; line++) {
      const nodes = Array.from({ length }, (_, k) => vectorAt(grid.points, line * across + k * along));
      const turns = turnsAlong(nodes, shortest);
      for (const [k, { turn }] of turns.entries()) {
        const beside = Math.max(turns[k - 1]?.turn ?? 0, turns[k + 1]?.turn ?? 0);
        const usual = turns.length > 1 ? Math.min(SHARP_TURN, Math.max(LONE_TURN, LONE_FACTOR * beside)) : SHARP_TURN;
        if (turn > Math.max(creaseAngle ?? usual, sharpest?.turn ?? 0)) sharpest = turns[k];
      }
    }
  }
  if (!sharpest) return;
  const { turn, position } = sharpest;
  throw new InputError(
    'creased',
    `The mesh has a crease of ${formatNumber(turn, 3)}° at ${formatPoint(position)}, which one smooth surface would ` +
      `round into another shape. To have it smoothed, set creaseAngle (--crease-angle) to ` +
      `${Math.min(180, Math.floor(turn + 0.01) + 1)} or more.`,
    [{ position }],
  );
}
