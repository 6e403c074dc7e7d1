// The height form of a freeform face: spans are added where they buy most accuracy for their poles, until samples that
// the fit has not seen are met too.
import { evenly } from '../../../geometry/parameters.js';
import { footOnSurface } from '../../../geometry/project.js';
import type { SplineSurface } from '../../../geometry/shapes.js';
import { angleBetween } from '../../../math/vec3.js';
import { DEFAULT_MAX_DEGREE, sampleCount, type FormFit, type FormOptions } from '../samples.js';
import { contactAt, heightDegree, poleCount, type Breaks, type HeightField } from './height-field.js';
import { heightFrames, thinned } from './height-frames.js';
import { heightSurface } from './height-surface.js';
import { AIM, levelled, measure, pushSamples, spreadBreaks, tryBreaks } from './height-trial.js';
import type { GradedSamples, Pushed, Trial } from './height-trial.js';

/** About 2 MB of STEP. A face that needs more is better split. */
const DEFAULT_MAX_POLES = 20_000;
/** With fewer samples for each coefficient, denser ones are asked for. */
const SAMPLES_PER_COEFFICIENT = 4;
/** No denser samples are asked for beyond so many. */
const MAX_SAMPLES = 30_000;
/** Frames are compared on so many samples, with so many spans each way. */
const [TRIAL_SAMPLES, TRIAL_SPANS] = [400, 3];
/** Reweighting lowers the worst error by up to this factor, in this many fits. */
const [LEVELLING_GAIN, LEVELLING_ROUNDS] = [2.5, 3];
/** The search ends after so many rounds in a row that did not lower the error by a fifth. */
const MAX_STALLS = 4;

/** The share by which the spans grow when a small step has gained little. */
const LONG_STEP = 0.7;

/** The share of the spans that pruning tries to do with. */
const PRUNED_SHARE = 0.8;

const PLANE = { u0: -Infinity, u1: Infinity, v0: -Infinity, v1: Infinity };

const evenBreaks = ({ rect }: Pushed, spans: number): Breaks => [
  evenly(rect.u0, rect.u1, spans),
  evenly(rect.v0, rect.v1, spans),
];

/** The best next trial with more spans in s, in t or in both. */
function refined(pushed: Pushed, trial: Trial, maxPoles: number): Trial | undefined {
  const { degree } = trial.field;
  const spans = trial.breaks.map((along) => along.length - 1);
  const growth = trial.worst > 30 ? 0.5 : trial.worst > 5 ? 0.25 : 0.1;
  const gain = (next: Trial): number => Math.log(trial.typical / next.typical) / Math.log(next.poles / trial.poles);
  let best: Trial | undefined;
  // A few more spans may suit the shape worse than the present ones, and a long step gets past that.
  for (const [step, least] of [
    [growth, 1],
    [LONG_STEP, 2],
  ]) {
    for (const axes of [[0], [1], [0, 1]]) {
      const counts = spans.map(
        (count, axis) => count + (axes.includes(axis) ? Math.max(least, Math.ceil(step * count)) : 0),
      );
      // One direction that pays at half the full order is not beaten by both.
      if (poleCount(degree, counts[0], counts[1]) > maxPoles || (axes.length > 1 && best && gain(best) > degree / 2))
        continue;
      const [inS, inT] = counts.map((count, axis) =>
        axes.includes(axis) ? spreadBreaks(pushed, trial, axis, count) : trial.breaks[axis],
      );
      const next = tryBreaks(pushed, degree, [inS, inT]);
      if (Number.isFinite(next.worst) && (!best || gain(next) > gain(best))) best = next;
    }
    if (!best || gain(best) > 1 || best.worst <= AIM) break;
  }
  return best;
}

/** A trial that meets its samples, with those spans taken out again that a greedy search has spent in vain. */
function pruned(pushed: Pushed, trial: Trial): Trial {
  for (const axis of [0, 1]) {
    for (let spans = trial.breaks[axis].length - 1; spans > 1;) {
      spans = Math.floor(PRUNED_SHARE * spans);
      const fewer = spreadBreaks(pushed, trial, axis, spans);
      const next = tryBreaks(pushed, trial.field.degree, axis ? [trial.breaks[0], fewer] : [fewer, trial.breaks[1]]);
      const near = next.worst < LEVELLING_GAIN ? levelled(pushed, next, LEVELLING_ROUNDS) : next;
      if (!(near.worst <= AIM)) break;
      trial = near;
    }
  }
  return trial;
}

/** The true feet of the samples, the largest distance and angle, and the largest share of a limit. */
function project(
  { items }: Pushed,
  field: HeightField,
): { uv: Float64Array; deviation: number; angle: number; worst: number } {
  const uv = new Float64Array(2 * items.length);
  let [deviation, angle, worst] = [0, 0, 0];
  items.forEach((item, k) => {
    const foot = footOnSurface((s, t) => contactAt(field, s, t), item.point, [item.image[0], item.image[1]], PLANE, 3);
    const turn = angleBetween(foot.at.normal, item.normal);
    [uv[2 * k], uv[2 * k + 1]] = [foot.u, foot.v];
    [deviation, angle] = [Math.max(deviation, foot.distance), Math.max(angle, turn)];
    worst = Math.max(worst, foot.distance / item.tolerance, turn / item.angle);
  });
  return { uv, deviation, angle, worst };
}

/** Fits the height form, of degree 9 or as much less as `maxDegree` asks, down to 5. */
export function fitHeight(samples: GradedSamples, options: FormOptions): FormFit<SplineSurface> | undefined {
  const degree = heightDegree(options.maxDegree ?? DEFAULT_MAX_DEGREE);
  const maxPoles = Number.isFinite(options.maxPoles) ? options.maxPoles! : DEFAULT_MAX_POLES;
  if (degree < 2 || sampleCount(samples) < 3) return undefined;
  const few = thinned(samples, TRIAL_SAMPLES);
  const [best] = heightFrames(samples)
    .map((frame) => pushSamples(few, frame, options))
    .map((pushed) => ({ pushed, error: tryBreaks(pushed, degree, evenBreaks(pushed, TRIAL_SPANS)).typical }))
    .filter(({ error }) => Number.isFinite(error))
    .sort((a, b) => a.error - b.error);
  if (!best) return undefined;
  const { frame } = best.pushed;
  const given = pushSamples(samples, frame, options);
  const known = new Map<Pushed, Pushed>();
  const denser = (from: Pushed): Pushed => {
    if (!from.samples.denser || from.items.length > MAX_SAMPLES) return from;
    if (!known.has(from)) known.set(from, pushSamples(from.samples.denser(), frame, options));
    return known.get(from)!;
  };
  const finish = (field: HeightField, checked: Pushed): FormFit<SplineSurface> | undefined => {
    const { uv, deviation, angle, worst } = project(checked, field);
    const made = worst <= 1 && heightSurface(field, frame, uv, { ...options, border: checked.samples.border });
    if (!made) return undefined;
    const { normals, ...nurbs } = made.nurbs;
    const { min, max } = made.safeOffset;
    const reversed = made.orientation < 0;
    const safeOffset = reversed ? { min: max && -max, max: min && -min } : { min, max };
    const exact = { form: 'height', normals: reversed ? normals.map((x) => -x) : normals, safeOffset } as const;
    const poles = nurbs.weights.length;
    return { surface: { ...nurbs, exact }, reversed, uv: project(given, field).uv, deviation, angle, poles };
  };

  let pushed = given;
  let trial: Trial | undefined = tryBreaks(pushed, 2, evenBreaks(pushed, 1));
  for (let [stalls, lowest] = [0, Infinity]; trial && trial.poles <= maxPoles && stalls < MAX_STALLS;) {
    const near: Trial = trial.worst < LEVELLING_GAIN ? levelled(pushed, trial, LEVELLING_ROUNDS) : trial;
    if (near.worst <= AIM) {
      const checked = denser(pushed);
      const unseen = measure(checked, near.field, near.breaks).worst;
      const lean = unseen <= 1 && stalls < 1.5 ? pruned(pushed, near) : near;
      const fit = (lean !== near && finish(lean.field, checked)) || (unseen <= 1 && finish(near.field, checked));
      if (fit) return fit;
      if (
        unseen > 1 &&
        pushed.items.length < 4 * SAMPLES_PER_COEFFICIENT * near.field.coefficients.length + TRIAL_SAMPLES
      ) {
        pushed = checked;
        trial = tryBreaks(pushed, near.field.degree, near.breaks);
        continue;
      }
      if (unseen <= 1) stalls += 1.5;
    }
    if (trial.field.degree < degree) {
      trial = tryBreaks(pushed, trial.field.degree + 1, trial.breaks);
      continue;
    }
    if (pushed.items.length < SAMPLES_PER_COEFFICIENT * trial.field.coefficients.length && denser(pushed) !== pushed) {
      pushed = denser(pushed);
      trial = tryBreaks(pushed, degree, trial.breaks);
      lowest = Infinity;
    }
    // Even at the full order in one direction alone, the poles that are left would not do.
    if (trial.poles * (trial.worst / LEVELLING_GAIN) ** (1 / (degree + 1)) > maxPoles) return undefined;
    if (trial.typical > 0.8 * lowest) stalls++;
    else if (near.worst > AIM) [stalls, lowest] = [0, trial.typical];
    trial = refined(pushed, trial, maxPoles);
  }
  return undefined;
}
