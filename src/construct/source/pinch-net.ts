import { add, reject, setVector, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { sideNodes } from '../grid/grid-layout.js';
import type { Side } from '../../pn/sheet.js';

/** Collapses a side of a control net to `pole`, and lays the next line in the plane there, so that the pole is smooth. */
export function pinchNet(
  net: Float64Array,
  shape: { rows: number; columns: number },
  side: Side,
  pole: Vec3,
  planeNormal: Vec3,
): void {
  for (const k of sideNodes(shape, side)) setVector(net, k, pole);
  for (const k of sideNodes(shape, side, 1))
    setVector(net, k, add(pole, reject(subtract(vectorAt(net, k), pole), planeNormal)));
}
