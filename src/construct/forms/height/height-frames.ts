// Planes over which unordered samples may be a height field, and the ways to turn (s, t) in them.
import { directionToWorld, placementAbout, type Placement } from '../../../geometry/placement.js';
import { meanOf } from '../../../math/symmetric-eigen.js';
import { addScaled, cross, dot, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { middleOfNormals } from '../../chart/axis.js';
import { mirrorChart } from '../../chart/choose.js';
import { spreadOf, toLocal } from '../axes.js';
import { sampleCount, thinned, type Samples } from '../samples.js';

/** The curvature is estimated at so many samples. Fewer may miss a tight bend, and the proof then refuses the fit. */
const PROBES = 120;
/** Neighbours are sought among so many samples. */
const NEIGHBOURHOOD = 1500;
/** The nearest neighbour is taken in each of so many directions, since the nearest of all often lie in a row. */
const SECTORS = 4;
/** Samples with a normal further than this from their middle are tried only if some plane suits their curvature. */
const LEAST_COSINE = -0.2;
/**
 * Planes are tried that clear the samples by these shares of their spread, on either side. From afar a tight bend is
 * wide and smooth, and ripples in it that the tolerance allows to be missed do not matter.
 */
const CLEARANCES = [0.1, 0.6];
/** Turns that are tried over a right angle, in search of the tightest rectangle. */
const TURNS = 45;

/** The principal curvatures, smaller first, and the direction of the larger, from how nearby normals differ. */
function curvatureAt({ points, normals }: Samples, point: Vec3, normal: Vec3): { bends: number[]; direction: Vec3 } {
  const x = placementAbout(point, normal).reference;
  const y = cross(normal, x);
  const nearest = new Int32Array(SECTORS).fill(-1);
  const gaps = new Float64Array(SECTORS).fill(Infinity);
  const noise = 1e-20 * dot(point, point);
  for (let k = 0; k < points.length / 3; k++) {
    const dx = points[3 * k] - point[0];
    const dy = points[3 * k + 1] - point[1];
    const dz = points[3 * k + 2] - point[2];
    const gap = dx * dx + dy * dy + dz * dz;
    const sector = (dx * x[0] + dy * x[1] + dz * x[2] > 0 ? 1 : 0) + (dx * y[0] + dy * y[1] + dz * y[2] > 0 ? 2 : 0);
    if (gap < gaps[sector] && gap > noise && dot(vectorAt(normals, k), normal) > 0.5) {
      [nearest[sector], gaps[sector]] = [k, gap];
    }
  }
  let [aa, ab, bb, ap, aq, bp, bq] = [0, 0, 0, 0, 0, 0, 0];
  nearest.forEach((k, sector) => {
    if (k < 0) return;
    const [move, turn] = [subtract(vectorAt(points, k), point), subtract(vectorAt(normals, k), normal)];
    const [a, b, p, q] = [dot(move, x), dot(move, y), dot(turn, x), dot(turn, y)].map(
      (c) => c / Math.sqrt(gaps[sector]),
    );
    [aa, ab, bb, ap, aq, bp, bq] = [aa + a * a, ab + a * b, bb + b * b, ap + a * p, aq + a * q, bp + b * p, bq + b * q];
  });
  const determinant = aa * bb - ab * ab;
  if (!(determinant > 0.02)) return { bends: [NaN, NaN], direction: x };
  const xx = (bb * ap - ab * bp) / determinant;
  const yy = (aa * bq - ab * aq) / determinant;
  const xy = (aa * bp - ab * ap + bb * aq - ab * bq) / determinant / 2;
  const [mean, spread, angle] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy), Math.atan2(2 * xy, xx - yy) / 2];
  const direction = addScaled(addScaled([0, 0, 0], x, Math.cos(angle)), y, Math.sin(angle));
  return { bends: [mean - spread, mean + spread], direction };
}

export const turned = (frame: Placement, angle: number): Placement => ({
  ...frame,
  reference: directionToWorld(frame, [Math.cos(angle), Math.sin(angle), 0]),
});

/** The frame turned about its axis until the rectangle round the points' shadows is least, with s along its length. */
export function tightestTurn(frame: Placement, points: Float64Array): Placement {
  let [best, least] = [frame, Infinity];
  for (let step = 0; step < TURNS; step++) {
    const trial = turned(frame, (step * Math.PI) / 2 / TURNS);
    const [width, height] = [trial.reference, cross(trial.axis, trial.reference)].map((along) => {
      let [low, high] = [Infinity, -Infinity];
      for (let k = 0; k < points.length; k += 3) {
        const at = points[k] * along[0] + points[k + 1] * along[1] + points[k + 2] * along[2];
        low = Math.min(low, at);
        high = Math.max(high, at);
      }
      return high - low;
    });
    if (width * height < least) [best, least] = [width < height ? turned(trial, Math.PI / 2) : trial, width * height];
  }
  return best;
}

/** Frames worth a trial fit: good mirror planes, turned to the tightest rectangle or to the lines of curvature. */
export function heightFrames(samples: Samples): Placement[] {
  const neighbours = thinned(samples, NEIGHBOURHOOD);
  const probes = thinned(samples, PROBES);
  const count = sampleCount(probes);
  const shapes = Array.from({ length: count }, (_, k) =>
    curvatureAt(neighbours, vectorAt(probes.points, k), vectorAt(probes.normals, k)),
  );
  const curvatures = Float64Array.from(shapes.flatMap(({ bends }) => bends));
  const shape = { count, points: probes.points, normals: probes.normals, curvatures };
  const chart = mirrorChart(shape);
  const tight = tightestTurn(placementAbout(chart.frame.origin, chart.frame.axis), probes.points);
  let [cos, sin] = [0, 0];
  for (const { bends, direction } of shapes) {
    const angle = 4 * Math.atan2(dot(direction, cross(tight.axis, tight.reference)), dot(direction, tight.reference));
    cos += Math.cos(angle) * (bends[1] - bends[0] || 0);
    sin += Math.sin(angle) * (bends[1] - bends[0] || 0);
  }
  const turn = Math.atan2(sin, cos) / 4;
  const axis = middleOfNormals(shape);
  const level = tightestTurn(placementAbout(meanOf(probes.points), axis), probes.points);
  const local = toLocal(probes, level);
  const heights = local.points.filter((_, k) => k % 3 === 2).sort();
  if (local.normals.some((z, k) => k % 3 === 2 && z < LEAST_COSINE) && !(chart.margin > 0)) return [];
  const size = spreadOf(probes.points);
  const clear = CLEARANCES.flatMap((share) => [heights[0] - share * size, heights[count - 1] + share * size]);
  return [
    tight,
    ...(Math.abs(turn) < Math.PI / TURNS ? [] : [turned(tight, turn)]),
    ...clear.map((height) => ({ ...level, origin: addScaled(level.origin, axis, height) })),
  ];
}
