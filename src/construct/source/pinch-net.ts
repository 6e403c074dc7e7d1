import { add, reject, setVector, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { sideNodes } from '../grid/grid-layout.js';
import type { Side } from '../../pn/sheet.js';

/** Collapses a side of a control net to `apex`, and lays the next line in the plane there, so that the apex is smooth. */
export function pinchNet(
  net: Float64Array,
  shape: { rows: number; columns: number },
  side: Side,
  apex: Vec3,
  planeNormal: Vec3,
): void {
  for (const k of sideNodes(shape, side)) setVector(net, k, apex);
  for (const k of sideNodes(shape, side, 1))
    setVector(net, k, add(apex, reject(subtract(vectorAt(net, k), apex), planeNormal)));
}
