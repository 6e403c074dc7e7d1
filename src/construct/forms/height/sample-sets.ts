// The samples that a height field is fitted to, and the denser ones that it is checked on. Both grow with the field.
// A fit costs time by its samples, so it takes few inside the face, and those that a check has found it to miss.
import { scatteredIndex } from '../../../geometry/parameters.js';
import type { Placement } from '../../../geometry/placement.js';
import { joinSamples, pickSamples, sampleCount, type FormOptions, type Samples } from '../samples.js';
import { pushSamples, type Pushed, type Trial } from './height-trial.js';

/** Samples for each coefficient: the least that are fitted, as many as are then taken, and the least that are checked. */
const [LEAST_FITTED, FITTED, CHECKED] = [2.5, 4, 7];
/** Samples for each span along the border: the least that are fitted, and the least that are checked. */
const [FITTED_ON_BORDER, CHECKED_ON_BORDER] = [2.5, 10];
/** No denser samples are asked for beyond so many. */
const MAX_SAMPLES = 30_000;

const borderCount = ({ border }: Samples): number => (border ? border.reduce((a, b) => a + b, 0) : Infinity);
const borderSpans = ({ breaks }: Trial): number => 4 * (Math.max(breaks[0].length, breaks[1].length) - 1);

export class SampleSets {
  readonly given: Pushed;
  fitted: Pushed;
  private pool?: Samples;
  private checked?: Pushed;

  constructor(
    samples: Samples,
    private readonly frame: Placement,
    private readonly options: FormOptions,
  ) {
    this.fitted = this.given = pushSamples(samples, frame, options);
  }

  /** Denser samples than the given ones, with at least so many in all and on the border, as far as there are any. */
  private denser(count: number, onBorder: number): Samples {
    let pool = this.pool ?? this.given.samples.denser?.() ?? this.given.samples;
    const isSparse = (): boolean => sampleCount(pool) < count || borderCount(pool) < onBorder;
    while (isSparse() && pool.denser && sampleCount(pool) <= MAX_SAMPLES) pool = pool.denser();
    return (this.pool = pool);
  }

  private join(base: Samples, indices: readonly number[]): void {
    const joined = joinSamples(base, pickSamples(this.pool!, indices));
    this.fitted = { ...pushSamples(joined, this.frame, this.options), roughness: this.fitted.roughness };
  }

  /** Takes more samples into the fit if it has too few for a trial. False if nothing has changed. */
  growFor(trial: Trial): boolean {
    const { samples } = this.fitted;
    const [count, spans] = [trial.field.coefficients.length, borderSpans(trial)];
    if (sampleCount(samples) >= LEAST_FITTED * count && borderCount(samples) >= FITTED_ON_BORDER * spans) return false;
    const before = this.pool;
    const pool = this.denser(FITTED * count, FITTED_ON_BORDER * spans);
    const all = sampleCount(pool);
    if (pool === this.given.samples || (pool === before && sampleCount(samples) >= all)) return false;
    if (pool === before && sampleCount(samples) >= LEAST_FITTED * count && borderCount(samples) >= borderCount(pool))
      return false;
    const taken = pool.border?.slice() ?? new Uint8Array(all);
    for (let k = 0; k < FITTED * count - sampleCount(this.given.samples); k++) taken[scatteredIndex(k, all)] = 1;
    const indices = [...taken.keys()].filter((k) => taken[k] || all < FITTED * count);
    this.join(this.given.samples, indices);
    return true;
  }

  /** The samples on which a trial is to be checked. */
  checkedFor(trial: Trial): Pushed {
    const least = Math.max(CHECKED * trial.field.coefficients.length, 1.5 * sampleCount(this.fitted.samples));
    const pool = this.denser(least, CHECKED_ON_BORDER * borderSpans(trial));
    if (this.checked?.samples !== pool) this.checked = pushSamples(pool, this.frame, this.options);
    return this.checked;
  }

  /** Takes some of the samples that were last checked into the fit. */
  takeIn(missed: readonly number[]): void {
    this.join(this.fitted.samples, missed);
  }
}
