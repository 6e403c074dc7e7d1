// A planar profile swept along a line. u runs along the profile, and v is the length against the line's direction.
import { directionToWorld, pointToWorld, type Placement } from '../../../geometry/placement.js';
import { extrusionAxis, toLocal } from '../axes.js';
import type { FormFit, FormFitter, FormOptions, Samples } from '../samples.js';
import { fitCurve } from './fit-curve.js';
import { firstOf, profileChain, profileGuide, seamIn, startAt } from './profile.js';
import { allowsSweeps, planarCondition, sweepFit } from './sweep.js';

function fitAlong(placement: Placement, samples: Samples, options: FormOptions): FormFit | undefined {
  const reduce = (some: Samples): Samples => {
    const local = toLocal(some, placement);
    return { ...local, points: local.points.map((x, k) => (k % 3 === 2 ? 0 : x)) };
  };
  const flat = reduce(samples);
  const found = profileChain(flat, options);
  if (!found) return undefined;
  const [chain, pins] = startAt(found, seamIn(reduce, options));
  const fit = fitCurve(
    samples,
    { guide: profileGuide(chain, flat, options), reduce, radius: 0, pins, columns: 2 },
    options,
  );
  if (!fit) return undefined;
  const depths = toLocal(samples, placement)
    .points.filter((_, k) => k % 3 === 2)
    .map((z) => -z);
  const margin = options.margin ?? 0;
  const from = depths.reduce((a, b) => Math.min(a, b)) - margin;
  const to = depths.reduce((a, b) => Math.max(a, b)) + margin;
  const poles = Float64Array.of(0, 0, -from, 0, 0, -to);
  return sweepFit(fit, options, () => ({
    form: 'extruded',
    section: { degree: 1, knots: [from, from, to, to], poles, weights: Float64Array.of(1, 1) },
    place: ({ point, normal }, pole) => [
      pointToWorld(placement, [point[0], point[1], pole[2]]),
      directionToWorld(placement, normal),
    ],
    conditions: (span) => [planarCondition(span)],
    across: (k) => depths[k],
    fixed: [chain.closed, chain.closed],
  }));
}

export const fitExtruded: FormFitter = (samples, options) =>
  allowsSweeps(options)
    ? firstOf([extrusionAxis(samples), ...(options.axes ?? [])], (axis) => fitAlong(axis, samples, options))
    : undefined;
