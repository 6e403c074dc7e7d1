// The plane over which a cloud is seen, and the side from which.
import { rectAround } from '../../construct/forms/height/coverage.js';
import { tightestTurn } from '../../construct/forms/height/height-frames.js';
import { directionToLocal, placementAbout, type Placement } from '../../geometry/placement.js';
import { meanOf, moments, symmetricEigen } from '../../math/symmetric-eigen.js';
import { scale, vectorAt } from '../../math/vec3.js';
import { inFrame, sampledQuantile, shadowsOf } from './cloud.js';
import { graphProblem } from './field-fit.js';
import { notOneSheet } from './one-sheet.js';
import { firstPose } from './pose.js';
import { searchSpans } from './search-spans.js';

/** Another axis than that of least spread must lower the scatter among neighbours to this share. */
const CLEARLY_BETTER = 0.5;

/** The diagonal of the points' shadow. */
export function sizeOf(points: Float64Array): number {
  const { u0, u1, v0, v1 } = rectAround(shadowsOf(points));
  return Math.hypot(u1 - u0, v1 - v0);
}

/** Frames about the principal axes of the probes, the one across their least spread first. Each axis leans to +z, +y or +x. */
function framesOf(probes: Float64Array): Placement[] {
  const centre = meanOf(probes);
  return symmetricEigen(moments(probes, centre)).map(({ vector }) => {
    const lead = [2, 1, 0].find((c) => Math.abs(vector[c]) > 0.1)!;
    return tightestTurn(placementAbout(centre, scale(vector, Math.sign(vector[lead]))), probes);
  });
}

/** The frame over which the probes are most nearly a graph. That of least spread is, unless the shape is deep. */
export function chooseFrame(probes: Float64Array): Placement {
  const frames = framesOf(probes);
  const size = sizeOf(inFrame(probes, frames[0]));
  const widths = inFrame(probes, frames[0]).filter((_, k) => k % 3 === 1);
  if (!(sampledQuantile(widths, 0.9) - sampledQuantile(widths, 0.1) > 1e-3 * size))
    throw notOneSheet('they lie along a line');
  const roughnessOver = (frame: Placement): number => {
    const local = inFrame(probes, frame);
    const { residuals, gains, verdict } = searchSpans(
      graphProblem(local, 1e-4 * size, 0),
      firstPose(local),
      size / 100,
      { met: () => true },
    );
    return sampledQuantile(
      residuals.map((r, k) => Math.abs(r - verdict.misfits[k]) / gains[k]),
      0.85,
    );
  };
  const [first, ...others] = frames.map(roughnessOver);
  const least = Math.min(...others.filter(Number.isFinite));
  return least < CLEARLY_BETTER * first ? frames[1 + others.indexOf(least)] : frames[0];
}

/** Whether the given normals point against the frame's axis on the whole. */
export function facesAway(normals: ArrayLike<number> | undefined, frame: Placement): boolean {
  let sum = 0;
  for (let k = 0; normals && k < normals.length / 3; k++)
    sum += Math.sign(directionToLocal(frame, vectorAt(normals, k))[2]) || 0;
  return sum < 0;
}
