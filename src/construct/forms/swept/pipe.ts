// A pipe of constant radius, as a rolling ball leaves: an arc swept along a PH spine in its rational frame. u runs
// along the spine and v round it. The frame is fitted to follow the face, so that the arc stays narrow.
import { bezierSpans } from '../../../geometry/nurbs/sub-curve.js';
import { scatteredIndex } from '../../../geometry/parameters.js';
import { addProduct, combine, fromBernstein, multiply, ONE, type Polynomial } from '../../../math/bernstein.js';
import * as vec from '../../../math/vec3.js';
import { arcAround, spreadOf } from '../axes.js';
import { sampleCount, thinned, type FormFitter, type Samples } from '../samples.js';
import { parameterAt, withMargin } from './arc.js';
import { fitCurve } from './fit-curve.js';
import { chainOf, guideAlong, headingAt, type Chain } from './guide.js';
import { crossFrame, evaluator } from './ph-spline.js';
import { startAt } from './profile.js';
import { allowsSweeps, sweepFit, unitArc, type Condition } from './sweep.js';

/** Samples at which the radius is estimated. */
const PROBES = 16;
/** Two normals that are nearer than this say too little about the curvature. */
const LEAST_TURN = 0.05;
/** The probes' middle half may differ by this share. More lets sparser samples in, and rejects other faces later. */
const RADIUS_SPREAD = 0.15;

/** The ball touches the face along a whole section, so the sharpest bend from any sample has the ball's radius. */
function estimateRadius(samples: Samples): number | undefined {
  const { points, normals } = samples;
  const count = sampleCount(samples);
  const bends = Array.from({ length: PROBES }, (_, probe) => {
    const i = 3 * scatteredIndex(probe, count);
    let sharpest = 0;
    let bend = 0;
    for (let j = 0; j < points.length; j += 3) {
      let along = 0;
      let apart = 0;
      let turn = 0;
      for (let c = 0; c < 3; c++) {
        along += (points[j + c] - points[i + c]) * (normals[j + c] - normals[i + c]);
        apart += (points[j + c] - points[i + c]) ** 2;
        turn += (normals[j + c] - normals[i + c]) ** 2;
      }
      if (!(turn > LEAST_TURN ** 2 && turn > sharpest * apart)) continue;
      sharpest = turn / apart;
      // A step along the pipe does not turn the normal, and so leaves this quotient as it is.
      bend = turn / along;
    }
    return bend;
  }).sort((a, b) => a - b);
  const [low, middle, high] = [1, 2, 3].map((quarter) => bends[(quarter * PROBES) / 4]);
  return high - low < RADIUS_SPREAD * Math.abs(middle) ? 1 / middle : undefined;
}

/** A frame that does not twist, but for what a closed spine needs to come round. */
function carriedNormals(chain: Chain): vec.Vec3[] {
  const { nodes, closed } = chain;
  const carried = [vec.normalize(vec.reject(nodes[0].normal, headingAt(chain, 0)))];
  for (let k = 1; k <= nodes.length; k++) carried.push(vec.normalize(vec.reject(carried[k - 1], headingAt(chain, k))));
  const [first, last] = [carried[0], carried[nodes.length]];
  const twist = closed ? Math.atan2(vec.dot(vec.cross(last, first), headingAt(chain, 0)), vec.dot(last, first)) : 0;
  return nodes.map((_, k) => {
    const angle = (twist * k) / nodes.length;
    return vec.addScaled(
      vec.scale(carried[k], Math.cos(angle)),
      vec.cross(headingAt(chain, k), carried[k]),
      Math.sin(angle),
    );
  });
}

/** The chain with the mean normal of the samples about each node, unless they go too far round to have one. */
function withMiddleNormals(chain: Chain, centres: Samples): Chain {
  const { nodes } = chain;
  const longest = Math.max(...nodes.slice(1).map(({ point }, k) => vec.distance(point, nodes[k].point)));
  const reach = Math.max(2 * longest, spreadOf(centres.points) / 4);
  const { points, normals: all } = thinned(centres, 300);
  const means = nodes.map(({ point }) => {
    const sums = new Float64Array(4);
    for (let k = 0; k < points.length / 3; k++) {
      const weight = Math.max(0, reach - vec.distance(vec.vectorAt(points, k), point));
      for (let c = 0; c < 3; c++) sums[c] += weight * all[3 * k + c];
      sums[3] += weight;
    }
    return vec.scale(vec.vectorAt(sums, 0), 1 / sums[3]);
  });
  const normals = means.every((mean) => vec.length(mean) > 0.4) ? means : carriedNormals(chain);
  return { ...chain, nodes: nodes.map(({ point }, k) => ({ point, normal: normals[k] })) };
}

export const fitPipe: FormFitter = (samples, options) => {
  const guess = allowsSweeps(options) && (options.radius ?? estimateRadius(samples));
  if (!guess) return undefined;
  const centres = { ...samples, points: samples.points.map((x, k) => x - guess * samples.normals[k]) };
  const blur = Math.max(Math.abs(guess) * Math.max(0.05, 2 * options.angle), spreadOf(centres.points) / 30);
  const found = chainOf(centres, 0, blur);
  if (!found) return undefined;
  const [chain, pins] = startAt(found, options.seam);
  const guide = guideAlong(withMiddleNormals(chain, centres), false, 0);
  const fit = fitCurve(samples, { guide, reduce: (some) => some, radius: guess, pins, columns: 3 }, options);
  if (!fit) return undefined;

  const [spine, radius] = [evaluator(fit.spline), Math.abs(fit.radius)];
  const anglesOf = ({ points }: Samples, feet: Float64Array): number[] =>
    Array.from(feet, (t, k) => {
      const { point, root } = spine(t);
      const [normal, binormal] = crossFrame(root);
      const away = vec.subtract(vec.vectorAt(points, k), point);
      return Math.atan2(-vec.dot(away, binormal), vec.dot(away, normal));
    });
  const angles = anglesOf(samples, fit.feet);
  const covered = arcAround([...angles, ...anglesOf(fit.dense.samples, fit.dense.feet)]);
  return sweepFit(fit, options, (margin) => {
    const section = unitArc(withMargin(covered, margin / radius));
    const pieces = bezierSpans(section).map(({ degree, poles, weights }) => ({
      weight: fromBernstein(0, degree, (k) => weights[k]),
      cos: fromBernstein(0, degree, (k) => weights[k] * poles[3 * k]),
      sin: fromBernstein(0, degree, (k) => weights[k] * poles[3 * k + 1]),
    }));
    const round: Condition = [multiply(ONE, ONE, radius), ONE];
    return {
      form: 'pipe',
      section,
      place: ({ point, normal, binormal }, [cos, sin]) => {
        const outward = vec.addScaled(vec.scale(normal, cos), binormal, -sin);
        return [vec.addScaled(point, outward, radius), outward];
      },
      conditions: ({ speed, turning }) => [
        round,
        ...pieces.map(({ weight, cos, sin }): Condition => {
          const stretch: Polynomial = addProduct(multiply(turning[0], cos, -1), turning[1], sin);
          return [combine(1, multiply(multiply(speed, speed), weight), radius, stretch), stretch];
        }),
      ],
      across: (k) => parameterAt(section, angles[k]),
      reversed: fit.radius < 0,
      fixed: [chain.closed, chain.closed],
    };
  });
};
