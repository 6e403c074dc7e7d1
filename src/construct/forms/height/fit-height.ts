// The height form of a freeform face: spans are added where the errors are, until samples that the fit has not seen
// are met too.
import type { SplineSurface } from '../../../geometry/shapes.js';
import { DEFAULT_MAX_DEGREE, sampleCount, type FormFit, type FormOptions, type Samples } from '../samples.js';
import { spreadBreaks } from '../spread-breaks.js';
import { heightDegree, type Breaks, type HeightField } from './height-field.js';
import { chooseFrame } from './choose-frame.js';
import { blameSpans, finerTrial, loadsOf } from './height-knots.js';
import { SampleSets } from './sample-sets.js';
import { heightSurface } from './height-surface.js';
import {
  AIM,
  evenBreaks,
  levelled,
  measure,
  project,
  tryBreaks,
  type Projection,
  type Pushed,
  type Trial,
} from './height-trial.js';

/** About 2 MB of STEP. A face that needs more is better split. */
const DEFAULT_MAX_POLES = 20_000;
/** Reweighting lowers the worst error by up to this factor, in this many fits. */
const [LEVELLING_GAIN, LEVELLING_ROUNDS] = [2.5, 3];
/** Knots are chosen for this error, which reweighting then brings within the limit. */
const KNOT_AIM = 1.4;
/** The search ends after so many rounds in a row that did not lower the error by a fifth. */
const [MAX_STALLS, MAX_ROUNDS] = [3, 40];
/** The error falls at best as this power of the poles. A lower one gives up sooner, at times in vain. */
const BEST_RATE = 3;
/** After a fold the field is held this many times stiffer. */
const STIFFENING = 20;
/** The share of the spans that pruning tries to do with. */
const PRUNED_SHARE = 0.9;

const polished = (pushed: Pushed, trial: Trial): Trial =>
  trial.worst < LEVELLING_GAIN ? levelled(pushed, trial, LEVELLING_ROUNDS) : trial;

/** The leanest field that meets the samples as `met` does: with fewer spans, or a lower degree for a single one. */
function pruned(pushed: Pushed, plain: Trial, met: Trial): Trial {
  let last = plain;
  const accept = (degree: number, breaks: Breaks): boolean => {
    last = tryBreaks(pushed, degree, breaks, plain.gains);
    const near = polished(pushed, last);
    if (near.worst <= AIM) [plain, met] = [last, near];
    return near.worst <= AIM;
  };
  const { degree } = met.field;
  const respread = (from: Trial, axis: number, spans: number): boolean => {
    const blame = blameSpans(pushed, from)[axis];
    const fewer = spreadBreaks(from.breaks[axis], loadsOf(blame, Math.max(...blame) / 2), spans);
    return accept(degree, axis ? [from.breaks[0], fewer] : [fewer, from.breaks[1]]);
  };
  for (const axis of [0, 1]) {
    for (let spans = met.breaks[axis].length - 1; spans > 1;) {
      spans = Math.floor(PRUNED_SHARE * spans);
      // A near miss shows where the knots should have gone.
      if (
        !respread(plain, axis, spans) &&
        !(spans > 1 && last.worst < 2 * LEVELLING_GAIN && respread(last, axis, spans))
      )
        break;
    }
  }
  const single = met.breaks.every(({ length }) => length === 2);
  for (let lower = degree - 1; single && lower >= 2 && accept(lower, met.breaks);) lower--;
  return met;
}

/** The form of a field that meets the samples of `checked`, if it does not fold. */
function formOf(
  field: HeightField,
  given: Pushed,
  { uv, deviation, angle }: Projection,
  options: FormOptions & Pick<Samples, 'border'>,
): FormFit<SplineSurface> | undefined {
  const own = project(given, field);
  const made = heightSurface(field, given.frame, uv, options);
  if (!made) return undefined;
  const { normals, ...nurbs } = made.nurbs;
  const { min, max } = made.safeOffset;
  const reversed = made.orientation < 0;
  const safeOffset = reversed ? { min: max && -max, max: min && -min } : { min, max };
  const exact = { form: 'height', normals: reversed ? normals.map((x) => -x) : normals, safeOffset } as const;
  return {
    surface: { ...nurbs, exact },
    reversed,
    uv: own.uv,
    deviation: Math.max(deviation, own.deviation),
    angle: Math.max(angle, own.angle),
    poles: nurbs.weights.length,
  };
}

/** Fits the height form, of degree 9 or as much less as `maxDegree` asks, down to 5. */
export function fitHeight(samples: Samples, options: FormOptions): FormFit<SplineSurface> | undefined {
  const degree = heightDegree(options.maxDegree ?? DEFAULT_MAX_DEGREE);
  const maxPoles = Number.isFinite(options.maxPoles) ? options.maxPoles! : DEFAULT_MAX_POLES;
  const frame = degree >= 2 && sampleCount(samples) >= 3 && chooseFrame(samples, degree, options);
  if (!frame) return undefined;
  const sets = new SampleSets(samples, frame, options);
  let trial = tryBreaks(sets.fitted, degree, evenBreaks(sets.fitted, 1, 1));
  let [stalls, lowest] = [0, Infinity];
  let isPruned = false;
  const refit = (): void => {
    trial = tryBreaks(sets.fitted, degree, trial.breaks, measure(sets.fitted, trial.field, trial.breaks).gains);
    lowest = Infinity;
  };
  for (let round = 0; stalls < MAX_STALLS && round < MAX_ROUNDS && Number.isFinite(trial.worst); round++) {
    if (sets.growFor(trial)) refit();
    const pushed = sets.fitted;
    const near = polished(pushed, trial);
    if (near.worst <= AIM) {
      const lean = isPruned ? near : pruned(pushed, trial, near);
      isPruned = true;
      const checked = sets.checkedFor(lean);
      const found = project(checked, lean.field);
      const fit =
        found.worst <= 1 && formOf(lean.field, sets.given, found, { ...options, border: checked.samples.border });
      if (fit) return fit.poles <= maxPoles ? fit : undefined;
      if (found.worst <= 1) sets.fitted = { ...pushed, roughness: pushed.roughness / STIFFENING };
      else sets.takeIn(found.missed);
      stalls += found.worst <= 1 ? 1.1 : 0.35;
      if (found.worst > 1) trial = lean;
      refit();
      if (stalls < 2) continue;
    }
    if (trial.poles * (trial.worst / LEVELLING_GAIN) ** (1 / BEST_RATE) > maxPoles) return undefined;
    if (trial.typical > 0.8 * lowest) stalls += trial.poles > 500 ? 0.8 : 0.4;
    else if (near.worst > AIM) [stalls, lowest] = [lowest < Infinity ? 0 : stalls, trial.typical];
    const finer = finerTrial(sets.fitted, trial, Math.min(KNOT_AIM, trial.worst / 2), 1.1 * maxPoles);
    if (!finer) return undefined;
    trial = finer;
  }
  return undefined;
}
