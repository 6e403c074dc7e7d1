// Recognises a plane, cylinder, sphere, cone or torus. Each is guessed from the normals, refined on a few samples and
// checked on all. The samples that a near miss fails at join the few and gain weight, which lowers the largest error.
import { scatteredIndex } from '../../../geometry/parameters.js';
import { projectToSurface, unwrap } from '../../../geometry/project.js';
import type { AnalyticSurface } from '../../../geometry/shapes.js';
import { vectorAt } from '../../../math/vec3.js';
import { arcAround } from '../axes.js';
import {
  allowedAngle,
  allowedDistance,
  pickSamples,
  sampleCount,
  type FormFit,
  type FormOptions,
  type Samples,
} from '../samples.js';
import { GUESSES } from './guess.js';
import { distancesAndNormals, refine, sideOf } from './refine.js';
import { settle } from './settle.js';

export interface AnalyticSearch {
  /** The kinds to try, in order. All five by default, the simplest first. */
  readonly kinds?: readonly AnalyticSurface['kind'][];
  /** A surface that fitted most of these samples. It is refined before anything else is tried. */
  readonly from?: AnalyticSurface;
}

/** Samples that a surface is fitted to at first. More cost time, and average noise better. */
const FEW = 64;
/** A fit that misses by at most this factor is tried again with more weight where it misses. */
const NEAR_MISS = 2.5;
/** A guess from exact normals that misses by this factor is of the wrong kind. */
const FAR_OFF = 25;
const MAX_ROUNDS = 6;
/** Normals that may be further off than this, in radians, are estimates, and only steady a fit of the points. */
const ROUGH_ANGLE = 0.02;
const ROUGH_WEIGHT = 0.1;

interface Errors {
  readonly side: number;
  readonly deviation: number;
  readonly angle: number;
  /** The largest error as a share of what is allowed, and the sample that has it. */
  readonly excess: number;
  readonly worst: number;
}

function measure(surface: AnalyticSurface, samples: Samples, options: FormOptions): Errors {
  const found = distancesAndNormals(surface, samples.points, options.tolerance);
  const side = sideOf(found, samples.normals);
  let [deviation, angle, excess, worst] = [0, 0, 0, 0];
  for (let k = 0; k < sampleCount(samples); k++) {
    let chord = 0;
    for (let c = 0; c < 3; c++) chord += (found[4 * k + 1 + c] - side * samples.normals[3 * k + c]) ** 2 || 0;
    const turn = 2 * Math.asin(Math.min(1, Math.sqrt(chord) / 2));
    const here = Math.max(
      Math.abs(found[4 * k]) / allowedDistance(samples, k, options),
      turn / allowedAngle(samples, k, options),
    );
    deviation = Math.max(deviation, Math.abs(found[4 * k]));
    angle = Math.max(angle, turn);
    if (here > excess) worst = k;
    excess = Math.max(excess, here);
  }
  return { side, deviation, angle, excess, worst };
}

function parametersOn(surface: AnalyticSurface, samples: Samples): Float64Array {
  const uv = new Float64Array(2 * sampleCount(samples));
  for (let k = 0; k < uv.length; k += 2) {
    const { u, v } = projectToSurface(surface, vectorAt(samples.points, k / 2));
    [uv[k], uv[k + 1]] = [u, v];
  }
  if (surface.kind !== 'torus') return uv;
  const [from, to] = arcAround([...uv.filter((_, k) => k % 2 === 1)]);
  return uv.map((x, k) => (k % 2 === 1 ? unwrap(x, (from + to) / 2) : x));
}

function fitFrom(
  start: AnalyticSurface,
  samples: Samples,
  chosen: number[],
  options: FormOptions,
): FormFit<AnalyticSurface> | undefined {
  let surface = start;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const few = pickSamples(samples, chosen);
    const distances = new Float64Array(chosen.length).map((_, k) => 1 / allowedDistance(few, k, options));
    const normals = distances.map((_, k) => {
      const angle = allowedAngle(few, k, options);
      return (angle > ROUGH_ANGLE && round === 0 ? ROUGH_WEIGHT : 1) / angle;
    });
    surface = refine(surface, few, { distances, normals, apexSize: options.tolerance });
    if (!(measure(surface, few, options).excess <= NEAR_MISS)) return undefined;
    const { excess, worst } = measure(surface, samples, options);
    if (excess <= 1) {
      const settled = settle(surface, samples, options);
      if (!settled) return undefined;
      const { side, deviation, angle } = measure(settled, samples, options);
      return { surface: settled, reversed: side < 0, uv: parametersOn(settled, samples), deviation, angle, poles: 0 };
    }
    chosen = [...chosen, ...Array<number>(Math.ceil(chosen.length / 16)).fill(worst)];
  }
  return undefined;
}

/** The simplest analytic surface that meets the tolerances at every sample. */
export function fitAnalytic(
  samples: Samples,
  options: FormOptions,
  { kinds = Object.keys(GUESSES) as AnalyticSurface['kind'][], from }: AnalyticSearch = {},
): FormFit<AnalyticSurface> | undefined {
  const count = sampleCount(samples);
  if (count < 3) return undefined;
  const chosen = Array.from({ length: Math.min(count, FEW) }, (_, k) => (count > FEW ? scatteredIndex(k, count) : k));
  const kept = from && fitFrom(from, samples, chosen, options);
  if (kept) return kept;
  const few = pickSamples(samples, chosen);
  for (const kind of kinds) {
    for (const guess of GUESSES[kind](few, options.axes ?? [])) {
      if (options.exactNormals && !(measure(guess, few, options).excess < FAR_OFF)) continue;
      const fit = fitFrom(guess, samples, chosen, options);
      if (fit) return fit;
    }
  }
  return undefined;
}
