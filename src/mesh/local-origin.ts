import type { Vec3 } from '../math/vec3.js';
import type { Sheet } from '../pn/sheet.js';

/**
 * A point with round coordinates from which a body `near` a point is small enough for single precision. It is the origin itself
 * unless the body lies more than its own size away.
 */
export function roundedPoint(near: Vec3, size: number): Vec3 {
  const step = 10 ** Math.ceil(Math.log10(4 * size));
  // Adding 0 turns -0 into 0.
  const [x, y, z] = near.map((coordinate) => Math.round(coordinate / step) * step + 0);
  return [x, y, z];
}

export const localOrigin = (sheet: Sheet): Vec3 => roundedPoint(sheet.point(0.5, 0.5), sheet.size);
