import { addScaled, cross, scale, setVector, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { Region } from '../../pn/model/region.js';
import { DU, DV, NODE_LENGTH, TWIST, VALUE } from '../../pn/model/spline.js';
import { intoPlane } from '../../pn/model/tangency.js';

/**
 * Gives each node, with its twins, the mean tangents and twist of the bilinear cells about it, within its tangent
 * plane. They are inaccurate but never overshoot, so a search that a deep fold has trapped can start again from them.
 */
export function calmNodes(region: Region, nodes: readonly number[][]): Region {
  const { knotsU, knotsV } = region.spline;
  const numbers = region.spline.nodes.slice();
  const indexOf = (node: number, slot: number): number => (NODE_LENGTH * node + slot) / 3;
  const valueAt = (i: number, j: number): Vec3 => vectorAt(numbers, indexOf(i * knotsV.length + j, VALUE));
  const beside = (k: number, knots: readonly number[]): number[] => [k - 1, k + 1].filter((l) => l in knots);
  for (const twins of nodes) {
    const cells = twins.flatMap((node) => {
      const [i, j] = [Math.floor(node / knotsV.length), node % knotsV.length];
      return beside(i, knotsU).flatMap((p) =>
        beside(j, knotsV).map((q) => {
          const [hu, hv] = [knotsU[p] - knotsU[i], knotsV[q] - knotsV[j]];
          const [near, far] = [j, q].map((column) => scale(subtract(valueAt(p, column), valueAt(i, column)), 1 / hu));
          return [near, scale(subtract(valueAt(i, q), valueAt(i, j)), 1 / hv), scale(subtract(far, near), 1 / hv)];
        }),
      );
    });
    const plane = cross(vectorAt(numbers, indexOf(twins[0], DU)), vectorAt(numbers, indexOf(twins[0], DV)));
    [DU, DV, TWIST].forEach((slot, k) => {
      const mean = cells.reduce<Vec3>((sum, cell) => addScaled(sum, cell[k], 1 / cells.length), [0, 0, 0]);
      const vector = slot === TWIST ? mean : intoPlane(mean, plane, region.model.projection);
      if (vector.every(Number.isFinite)) for (const node of twins) setVector(numbers, indexOf(node, slot), vector);
    });
  }
  return { ...region, spline: { ...region.spline, nodes: numbers } };
}
