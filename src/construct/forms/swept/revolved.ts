// A planar profile turned about an axis. u runs along the profile and v round the axis. The profile may end on the
// axis: square to it, as on a dome, whose offsets are regular there, or at a slant, as on an ogive.
import { directionToWorld, pointToLocal, pointToWorld, type Placement } from '../../../geometry/placement.js';
import { divideOut, type Polynomial } from '../../../math/bernstein.js';
import { addScaled, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { arcAbout, revolutionAxes, toMeridian } from '../axes.js';
import { sampleCount, type FormFit, type FormFitter, type FormOptions, type Samples } from '../samples.js';
import { goesRound, parameterAt, withMargin } from './arc.js';
import type { Pin } from './curve-step.js';
import { fitCurve } from './fit-curve.js';
import type { GuideNode } from './guide.js';
import { firstOf, profileChain, profileGuide, seamIn, startAt } from './profile.js';
import { allowsSweeps, planarCondition, sweepFit, unitArc, type Condition, type SpanPolynomials } from './sweep.js';

/** The node on the axis that continues an end of the chain, if the face reaches the axis there. */
function apexBeyond(
  end: GuideNode,
  next: GuideNode,
  flat: Samples,
  round: boolean,
  options: FormOptions,
): GuideNode | undefined {
  const indices = Array.from({ length: sampleCount(flat) }, (_, k) => k).filter(
    (k) =>
      Math.hypot(flat.points[3 * k] - end.point[0], flat.points[3 * k + 1] - end.point[1]) <=
      Math.hypot(next.point[0] - end.point[0], next.point[1] - end.point[1]),
  );
  const nearest = indices.reduce((a, b) => (flat.points[3 * b] < flat.points[3 * a] ? b : a));
  const [[radius, height], [outward, upward]] = [vectorAt(flat.points, nearest), vectorAt(flat.normals, nearest)];
  const square: Vec3 = [0, Math.sign(upward), 0];
  if (radius <= options.tolerance) {
    // The normal of a sample on the axis has no side, so its neighbour says how the profile leans.
    const lean = Math.hypot(outward, flat.normals[3 * nearest + 2]);
    return {
      point: [0, height, 0],
      normal: lean <= options.angle ? square : [Math.sign(next.normal[0]) * lean, upward, 0],
    };
  }
  // A face that goes all round and has no border at its narrow end covers the axis.
  const covers = round && flat.border && end.point[0] < next.point[0] && !indices.some((k) => flat.border?.[k]);
  return covers ? { point: [0, height + (radius * outward) / (2 * upward), 0], normal: square } : undefined;
}

/** The offset keeps off the axis. At an apex the radius vanishes, and on a dome so does the normal's outward part. */
function clearOfAxis({ point, normal }: SpanPolynomials, apexes: readonly (GuideNode | undefined)[]): Condition {
  let [radius, outward]: Polynomial[] = [point[0], normal[0]];
  apexes.forEach((apex, end) => {
    const side = end === 0 ? 'u0' : 'u1';
    if (apex?.normal[0] === 0) [radius, outward] = [divideOut(radius, side), divideOut(outward, side)];
    else if (apex) {
      const c = radius.c.slice();
      c[end * radius.m] = TIP_RADIUS * Math.max(...c);
      radius = { ...radius, c };
    }
  });
  return [radius, outward];
}

/** A proof needs a positive radius, so a pointed tip is given this share of the span's. It then has no inner offset. */
const TIP_RADIUS = 1e-9;

function fitAbout(placement: Placement, samples: Samples, options: FormOptions): FormFit | undefined {
  const reduce = (some: Samples): Samples => {
    const flat = toMeridian(some, placement);
    // On the axis every side is the profile's.
    for (let k = 0; k < flat.points.length; k += 3) {
      if (flat.points[k] > options.tolerance) continue;
      flat.normals[k] = Math.hypot(flat.normals[k], flat.normals[k + 2]) * leanNear(flat, k / 3, options.tolerance);
      flat.normals[k + 2] = 0;
    }
    return flat;
  };
  const flat = reduce(samples);
  const found = profileChain(flat, options);
  if (!found) return undefined;
  const angles = arcAbout(samples, placement, options.tolerance);
  const [chain, seamPins] = startAt(found, seamIn(reduce, options));
  const nodes = [...chain.nodes];
  const apexes = [0, nodes.length - 1].map((k) =>
    chain.closed ? undefined : apexBeyond(nodes[k], nodes[k === 0 ? 1 : k - 1], flat, goesRound(angles), options),
  );
  if (apexes[0]) nodes.splice(0, nodes[0].point[0] > options.tolerance ? 0 : 1, apexes[0]);
  if (apexes[1])
    nodes.splice(nodes.length - (nodes[nodes.length - 1].point[0] > options.tolerance ? 0 : 1), 1, apexes[1]);
  const guide = profileGuide({ ...chain, nodes }, flat, options);
  const pins = apexes.flatMap((apex, end): Pin[] => {
    const t = end * guide.lengths[nodes.length - 1];
    if (!apex) return [];
    const level: Pin[] = [
      { t, direction: [0, 1, 0] },
      { t, direction: [0, 1, 0], point: apex.point },
    ];
    return [{ t, direction: [1, 0, 0], point: apex.point }, ...(apex.normal[0] === 0 ? level : [])];
  });
  const fit = fitCurve(samples, { guide, reduce, radius: 0, pins: [...seamPins, ...pins], columns: 3 }, options);
  if (!fit) return undefined;

  const angleOf = (point: Vec3): number => {
    const [x, y] = pointToLocal(placement, point);
    return Math.hypot(x, y) > 1e-6 * options.tolerance ? Math.atan2(y, x) : angles[0];
  };
  const meanRadius = nodes.reduce((sum, { point }) => sum + point[0], 0) / nodes.length;
  const turn = ([radius, height]: Vec3, [cos, sin]: Vec3): Vec3 => [radius * cos, radius * sin, height];
  return sweepFit(fit, options, (margin) => {
    const section = unitArc(withMargin(angles, margin / meanRadius, options.seam && angleOf(options.seam)));
    return {
      form: 'revolved',
      section,
      place: ({ point, normal }, pole) => [
        pointToWorld(placement, turn(point, pole)),
        directionToWorld(placement, turn(normal, pole)),
      ],
      conditions: (span, isFirst, isLast) => [
        planarCondition(span),
        clearOfAxis(span, [isFirst ? apexes[0] : undefined, isLast ? apexes[1] : undefined]),
      ],
      across: (k) => {
        // A sample at a pointed tip lies on the side to which its normal leans.
        const lean = flat.points[3 * k] > 1e-6 * options.tolerance ? 0 : flat.normals[3 * k];
        return parameterAt(
          section,
          angleOf(addScaled(vectorAt(samples.points, k), vectorAt(samples.normals, k), lean)),
        );
      },
      fixed: [chain.closed || !!apexes[0], chain.closed || !!apexes[1]],
    };
  });
}

/** The sign of the normal's outward part at the sample that is nearest to sample `index` and off the axis. */
function leanNear({ points, normals }: Samples, index: number, clearance: number): number {
  let [lean, least] = [1, Infinity];
  for (let k = 0; k < points.length; k += 3) {
    const gap = points[k] ** 2 + (points[k + 1] - points[3 * index + 1]) ** 2;
    if (points[k] > clearance && gap < least) [lean, least] = [Math.sign(normals[k]), gap];
  }
  return lean;
}

export const fitRevolved: FormFitter = (samples, options) =>
  allowsSweeps(options)
    ? firstOf([revolutionAxes(samples)[0], ...(options.axes ?? [])], (axis) => fitAbout(axis, samples, options))
    : undefined;
