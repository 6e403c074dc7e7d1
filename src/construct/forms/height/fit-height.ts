// The height form of a freeform face: spans are added where the errors are, until samples that the fit has not seen
// are met too.
import { evenly } from '../../../geometry/parameters.js';
import type { Placement } from '../../../geometry/placement.js';
import type { SplineSurface } from '../../../geometry/shapes.js';
import { DEFAULT_MAX_DEGREE, sampleCount, thinned, type FormFit, type FormOptions, type Samples } from '../samples.js';
import { spreadBreaks } from '../spread-breaks.js';
import { heightDegree, poleCount, type Breaks, type HeightField } from './height-field.js';
import { heightFrames } from './height-frames.js';
import { blameSpans, finerBreaks, loadsOf } from './height-knots.js';
import { heightSurface } from './height-surface.js';
import { AIM, levelled, measure, project, pushSamples, tryBreaks, type Pushed, type Trial } from './height-trial.js';

/** About 2 MB of STEP. A face that needs more is better split. */
const DEFAULT_MAX_POLES = 20_000;
/** With fewer samples for each coefficient, denser ones are asked for. */
const SAMPLES_PER_COEFFICIENT = 4;
/** No denser samples are asked for beyond so many. */
const MAX_SAMPLES = 30_000;
/** Frames are compared on so many samples, with so many spans each way. */
const [TRIAL_SAMPLES, TRIAL_SPANS] = [250, 3];
/** Reweighting lowers the worst error by up to this factor, in this many fits. */
const [LEVELLING_GAIN, LEVELLING_ROUNDS] = [2.5, 3];
/** Knots are chosen for this error, which reweighting then brings within the limit. */
const KNOT_AIM = 1.4;
/** The search ends after so many rounds in a row that did not lower the error by a fifth. */
const MAX_STALLS = 3;
/** The error falls at best as this power of the poles. A lower one gives up sooner, at times in vain. */
const BEST_RATE = 4;
/** The share of the spans that pruning tries to do with. */
const PRUNED_SHARE = 0.85;

const evenBreaks = ({ rect }: Pushed, spans: number): Breaks => [
  evenly(rect.u0, rect.u1, spans),
  evenly(rect.v0, rect.v1, spans),
];

const polished = (pushed: Pushed, trial: Trial): Trial =>
  trial.worst < LEVELLING_GAIN ? levelled(pushed, trial, LEVELLING_ROUNDS) : trial;

/** The leanest field that meets the samples as `met` does: with fewer spans, or a lower degree for a single one. */
function pruned(pushed: Pushed, plain: Trial, met: Trial): Trial {
  const accept = (degree: number, breaks: Breaks): boolean => {
    const next = tryBreaks(pushed, degree, breaks, plain.gains);
    const near = polished(pushed, next);
    if (near.worst <= AIM) [plain, met] = [next, near];
    return near.worst <= AIM;
  };
  const { degree } = met.field;
  for (const axis of [0, 1]) {
    for (let spans = met.breaks[axis].length - 1; spans > 1; ) {
      spans = Math.floor(PRUNED_SHARE * spans);
      const loads = loadsOf(blameSpans(pushed, plain)[axis], plain.worst / 2, degree);
      const fewer = spreadBreaks(met.breaks[axis], loads, spans);
      if (!accept(degree, axis ? [met.breaks[0], fewer] : [fewer, met.breaks[1]])) break;
    }
  }
  const single = met.breaks.every(({ length }) => length === 2);
  for (let lower = degree - 1; single && lower >= 2 && accept(lower, met.breaks); ) lower--;
  return met;
}

/** The frame over which a coarse field does best. */
function chooseFrame(samples: Samples, degree: number, options: FormOptions): Placement | undefined {
  const few = thinned(samples, TRIAL_SAMPLES);
  let best: Placement | undefined;
  let least = Infinity;
  for (const frame of heightFrames(samples)) {
    const pushed = pushSamples(few, frame, options);
    if (!best && tryBreaks(pushed, degree, evenBreaks(pushed, 1)).worst < AIM) return frame;
    const { typical } = tryBreaks(pushed, degree, evenBreaks(pushed, TRIAL_SPANS));
    if (typical < least) [best, least] = [frame, typical];
  }
  return best;
}

/** The form of a field that meets the samples of `checked`, if it does not fold. */
function formOf(
  field: HeightField,
  given: Pushed,
  { uv, deviation, angle }: ReturnType<typeof project>,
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
  const given = pushSamples(samples, frame, options);
  let pushed = given;
  let next: Pushed | undefined;
  const denser = (): Pushed => {
    const source = pushed.samples;
    return (next ??=
      source.denser && sampleCount(source) <= MAX_SAMPLES ? pushSamples(source.denser(), frame, options) : pushed);
  };

  let breaks = evenBreaks(given, 1);
  let last: Trial | undefined;
  let wantsDenser = false;
  for (let [stalls, lowest] = [0, Infinity]; stalls < MAX_STALLS; ) {
    const [spansS, spansT] = breaks.map(({ length }) => length - 1);
    const count = (spansS + degree) * (spansT + degree);
    if ((wantsDenser || sampleCount(pushed.samples) < SAMPLES_PER_COEFFICIENT * count) && denser() !== pushed) {
      [pushed, next, lowest] = [denser(), undefined, Infinity];
      last &&= measure(pushed, last.field, last.breaks);
    }
    wantsDenser = false;
    const trial = tryBreaks(pushed, degree, breaks, last?.gains);
    if (!Number.isFinite(trial.worst)) return undefined;
    last = trial;
    const near = polished(pushed, trial);
    if (near.worst <= AIM) {
      let met = false;
      for (const { field } of new Set([pruned(pushed, trial, near), near])) {
        const found = project(denser(), field);
        if (!(found.worst <= 1)) continue;
        const fit = formOf(field, given, found, { ...options, border: denser().samples.border });
        if (fit && fit.poles <= maxPoles) return fit;
        met = true;
      }
      if (met) stalls += 1.5;
      wantsDenser = !met && sampleCount(pushed.samples) < 8 * SAMPLES_PER_COEFFICIENT * count + 2 * TRIAL_SAMPLES;
      if (wantsDenser && denser() !== pushed) continue;
    }
    if (trial.poles * (trial.worst / LEVELLING_GAIN) ** (1 / BEST_RATE) > maxPoles) return undefined;
    if (trial.typical > 0.8 * lowest) stalls += spansS * spansT > 8 ? 1 : 0.5;
    else if (near.worst > AIM) [stalls, lowest] = [0, trial.typical];
    breaks = finerBreaks(pushed, trial, Math.min(KNOT_AIM, trial.worst / 1.5));
    if (poleCount(degree, breaks[0].length - 1, breaks[1].length - 1) > 1.3 * maxPoles) return undefined;
  }
  return undefined;
}
