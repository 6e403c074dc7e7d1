import type { Vec3 } from '../../math/vec3.js';
import type { ShapeSamples } from './shape-samples.js';

/** The mirror model's plane across an axis, at a signed distance from the centre of the samples. */
export interface MirrorPlane {
  readonly axis: Vec3;
  readonly height: number;
  /** The smallest factor `1 - rκ` over the largest; 0 or less if one changes sign. Higher is safer. */
  readonly margin: number;
  /** The margin, less a charge for large spheres, which cost accuracy along the border. */
  readonly score: number;
}

/** Below this value of `1 + n·axis`, nearness to the forbidden normal is charged against the margin. */
const CLEAR_OF_FORBIDDEN = 0.5;
/** The score is halved by spheres of this many times the shape's size. */
const COSTLY_RADIUS = 1.5;
/** Heights are tried from this share of the size outward, each twice the last. */
const FIRST_RUNG = 1 / 32;
const RUNGS = 9;
/** A candidate must win by this factor. Symmetric shapes tie, and rounding must not decide between equals. */
export const CLEAR_WIN = 1.001;

export function bestMirrorPlane(samples: ShapeSamples, centre: Vec3, size: number, axis: Vec3): MirrorPlane {
  const { points, normals, curvatures } = samples;
  const heights = new Float64Array(samples.count);
  const spreads = new Float64Array(samples.count);
  let clearance = 2;
  for (let k = 0; k < samples.count; k++) {
    let lift = 1;
    for (let c = 0; c < 3; c++) {
      heights[k] += (points[3 * k + c] - centre[c]) * axis[c];
      lift += normals[3 * k + c] * axis[c];
    }
    spreads[k] = 1 / lift;
    clearance = Math.min(clearance, lift);
  }
  if (!(clearance > 1e-3)) return { axis, height: 0, margin: -1, score: -1 };

  const rate = (height: number): MirrorPlane => {
    let low1 = Infinity;
    let high1 = -Infinity;
    let low2 = Infinity;
    let high2 = -Infinity;
    let radius = 0;
    for (let k = 0; k < heights.length; k++) {
      const r = (heights[k] - height) * spreads[k];
      const f1 = 1 - r * curvatures[2 * k];
      const f2 = 1 - r * curvatures[2 * k + 1];
      // Written so that an unknown curvature changes nothing.
      if (f1 < low1) low1 = f1;
      if (f1 > high1) high1 = f1;
      if (f2 < low2) low2 = f2;
      if (f2 > high2) high2 = f2;
      radius = Math.max(radius, Math.abs(r));
    }
    const least = Math.min(Math.max(low1, -high1), Math.max(low2, -high2));
    // The largest counts as 1 at least: a sphere shrunk to nearly a point is no safe model of it.
    const ratio = least / Math.max(1, high1, high2, -low1, -low2);
    const margin = ratio > 0 ? Math.min(ratio, 1) * Math.min(1, clearance / CLEAR_OF_FORBIDDEN) : ratio;
    return { axis, height, margin, score: margin > 0 ? margin / (1 + radius / (COSTLY_RADIUS * size)) : margin };
  };

  let best = rate(0);
  const consider = (height: number): void => {
    const plane = rate(height);
    if (plane.score > best.score + (CLEAR_WIN - 1) * Math.abs(best.score)) best = plane;
  };
  for (let rung = 0; rung < RUNGS; rung++) {
    consider(size * FIRST_RUNG * 2 ** rung);
    consider(-size * FIRST_RUNG * 2 ** rung);
  }
  const rung = Math.max(Math.abs(best.height), size * FIRST_RUNG);
  for (const share of [1 / 3, 1 / 6, 1 / 12]) {
    const { height } = best;
    consider(height + share * rung);
    consider(height - share * rung);
  }
  // Toward a tip the curvature grows without bound, and only a plane through the tip keeps rκ bounded.
  const bend = (k: number): number => Math.max(-curvatures[2 * k], curvatures[2 * k + 1]) || 0;
  let tightest = 0;
  for (let k = 1; k < samples.count; k++) if (bend(k) > CLEAR_WIN * bend(tightest)) tightest = k;
  consider(heights[tightest]);
  return best;
}
