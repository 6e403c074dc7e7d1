// The housing of a hand-held control: round corners, a crowned freeform top that is filleted all round, and a collar
// for a knob. It is a full solid, to be hollowed from its flat bottom.
import type { TopoDS_Shape } from 'opencascade.js/dist/opencascade.full.js';
import type { Vec3 } from '../src/math/vec3.js';
import type { Modeller } from './modeller.js';

const [HALF_LENGTH, HALF_WIDTH, CORNER_RADIUS, TOP_RADIUS] = [45, 28, 16, 6];
const [COLLAR_X, COLLAR_RADIUS, COLLAR_TOP, COLLAR_FILLET] = [14, 10, 35, 3];

/** The heights of the top's poles, in rows along x. */
const CROWN = [
  [10, 14, 14, 10],
  [16, 25, 25, 16],
  [24, 34, 34, 24],
  [15, 21, 21, 15],
];

export function housing(make: Modeller): TopoDS_Shape {
  const block = make.box([-HALF_LENGTH, -HALF_WIDTH, 0], [HALF_LENGTH, HALF_WIDTH, 50]);
  const outline = make.fillet(block, CORNER_RADIUS, ([start, , end]) => start[2] !== end[2]);
  const poles = CROWN.map((row, i) => row.map((z, j): Vec3 => [36 * i - 54, 24 * j - 36, z]));
  const crowned = make.combine('Common', outline, make.below(poles, 60));
  const body = make.fillet(crowned, TOP_RADIUS, (points) => points.every(([, , z]) => z > 1));
  const collar = make.cylinder([COLLAR_X, 0, 5], [0, 0, 1], COLLAR_RADIUS, COLLAR_TOP - 5);
  const isOnCollar = ([x, y]: Vec3): boolean => Math.hypot(x - COLLAR_X, y) < COLLAR_RADIUS + 1;
  return make.fillet(
    make.combine('Fuse', body, collar),
    COLLAR_FILLET,
    (points) => points.every(isOnCollar) && Math.abs(points[0][2] - points[2][2]) < 4,
  );
}
