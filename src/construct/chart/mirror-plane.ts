// Where the mirror model's plane goes, along a given axis. The model is regular where both factors `1 - rκ` keep their
// signs, with `r` the radius of the sphere that touches the surface and the plane.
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

/** Below this value of `1 + n·axis` the margin is cut. Lower allows fewer regions, whose spheres grow very large. */
const CLEAR_OF_FORBIDDEN = 0.5;
/** The score is halved by spheres of this many sizes. Higher prefers a safe margin to an accurate border. */
const COSTLY_RADIUS = 1.5;
/** Heights are tried from this share of the size outward, each twice the last. Lower finds planes for finer detail. */
const FIRST_RUNG = 1 / 32;
/** The last is eight sizes away. Further out the model is as good as the isotropic one, and loses digits. */
const RUNGS = 9;
/** A candidate must win by this factor. Symmetric shapes tie, and rounding must not decide between equals. */
export const CLEAR_WIN = 1.001;

/** For each sample its height, `1 / (1 + n·axis)` and its curvatures. Kept, since a search asks for thousands of axes. */
let table = new Float64Array(0);

export function bestMirrorPlane(samples: ShapeSamples, centre: Vec3, size: number, axis: Vec3): MirrorPlane {
  const { points, normals, curvatures } = samples;
  if (table.length < 4 * samples.count) table = new Float64Array(8 * samples.count);
  const rows = table.subarray(0, 4 * samples.count);
  const [x, y, z] = axis;
  let clearance = 2;
  for (let k = 0; k < samples.count; k++) {
    const lift = 1 + normals[3 * k] * x + normals[3 * k + 1] * y + normals[3 * k + 2] * z;
    rows[4 * k] =
      (points[3 * k] - centre[0]) * x + (points[3 * k + 1] - centre[1]) * y + (points[3 * k + 2] - centre[2]) * z;
    rows[4 * k + 1] = 1 / lift;
    rows[4 * k + 2] = curvatures[2 * k];
    rows[4 * k + 3] = curvatures[2 * k + 1];
    clearance = Math.min(clearance, lift);
  }
  if (!(clearance > 1e-3)) return { axis, height: 0, margin: -1, score: -1 };

  const rate = (height: number): MirrorPlane => {
    let low1 = Infinity;
    let high1 = -Infinity;
    let low2 = Infinity;
    let high2 = -Infinity;
    let radius = 0;
    for (let k = 0; k < rows.length; k += 4) {
      const r = (rows[k] - height) * rows[k + 1];
      const f1 = 1 - r * rows[k + 2];
      const f2 = 1 - r * rows[k + 3];
      // Written so that an unknown curvature changes nothing.
      if (f1 < low1) low1 = f1;
      if (f1 > high1) high1 = f1;
      if (f2 < low2) low2 = f2;
      if (f2 > high2) high2 = f2;
      if (Math.abs(r) > radius) radius = Math.abs(r);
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
  consider(rows[4 * tightest]);
  return best;
}
