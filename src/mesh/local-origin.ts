import type { Vec3 } from '../math/vec3.js';
import type { Sheet } from '../pn/sheet.js';

/**
 * A point with round coordinates from which a sheet is small enough for single precision. It is the origin itself
 * unless the sheet lies more than its own size away.
 */
export function localOrigin(sheet: Sheet): Vec3 {
  const step = 10 ** Math.ceil(Math.log10(4 * sheet.size));
  // Adding 0 turns -0 into 0.
  const [x, y, z] = sheet.point(0.5, 0.5).map((coordinate) => Math.round(coordinate / step) * step + 0);
  return [x, y, z];
}
