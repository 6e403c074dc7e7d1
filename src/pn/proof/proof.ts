// What is proved of a whole sheet: where it folds, and how far it can be offset. The patches share their limits, so
// that only those near the tightest bend are subdivided.
import type { Polynomial } from '../../math/bernstein.js';
import {
  isTight,
  provePositive,
  provePositiveRange,
  type Location,
  type QuadraticFamily,
  type Reach,
  type Verdict,
} from '../../math/positive-range.js';
import type { SafeOffset, Spot } from '../sheet.js';

/** What is proved of a sheet. It is regular if both lists are empty. */
export interface Proof {
  /** One spot for each patch that has a fold or a singularity. */
  readonly folds: readonly Spot[];
  /** One spot for each patch that bounded subdivision could not decide. */
  readonly undecided: readonly Spot[];
  /** Within 1% of the true range. It may be worked out only when it is read. */
  readonly safeOffset: SafeOffset;
  /** A narrower range that is known at once. */
  readonly surelySafe?: readonly [number, number];
}

export const isRegular = (proof: Proof): boolean => proof.folds.length + proof.undecided.length === 0;

/** Whether an offset lies in the safe range. The ends of that range are sought only if it takes them to tell. */
export function allowsOffset(proof: Proof, distance: number): boolean {
  const [below, above] = proof.surelySafe ?? [0, 0];
  if (distance >= below && distance <= above) return true;
  return distance >= (proof.safeOffset.min ?? -Infinity) && distance <= (proof.safeOffset.max ?? Infinity);
}

/** A range that is proved to this many times a sheet's size counts as unbounded: rounding alone bends a plane more. */
const UNBOUNDED = 1e6;

/** Collects the proofs of a sheet's patches. */
export class ProofBuilder {
  private readonly folds: Spot[] = [];
  private readonly undecided: Spot[] = [];
  private readonly limits: (Spot | undefined)[] = [undefined, undefined];
  private readonly horizon: number;
  /** For negative and for positive offsets. */
  readonly reaches: [Reach, Reach];

  constructor(size: number) {
    this.horizon = UNBOUNDED * size;
    this.reaches = [
      { proved: this.horizon, seen: this.horizon },
      { proved: this.horizon, seen: this.horizon },
    ];
  }

  get regular(): boolean {
    return this.folds.length + this.undecided.length === 0;
  }

  /** Notes a principal curvature that the sheet has. The closer limits are known, the less must be subdivided. */
  noteCurvature(curvature: number, spot: () => Spot): void {
    const side = curvature > 0 ? 0 : 1;
    if (!(1 / Math.abs(curvature) < this.reaches[side].seen)) return;
    this.reaches[side].seen = 1 / Math.abs(curvature);
    this.limits[side] = spot();
  }

  /** Adds a patch by its area element, in which an offset of 1 stands for the length `unit`. */
  add(
    family: QuadraticFamily,
    denominator: Polynomial | undefined,
    unit: number,
    spotAt: (at: Location) => Spot,
  ): void {
    let verdict: Verdict = denominator ? provePositive(denominator) : { sign: 'positive' };
    if (verdict.sign === 'positive' && !this.regular) verdict = provePositive(family.constant);
    else if (verdict.sign === 'positive') {
      const inUnits = ({ proved, seen }: Reach): Reach => ({ proved: proved / unit, seen: seen / unit });
      const before = this.reaches.map(inUnits);
      const after: [Reach, Reach] = [{ ...before[0] }, { ...before[1] }];
      verdict = provePositiveRange(family, after, (side, at) => (this.limits[side] = spotAt(at)));
      this.reaches.forEach((reach, side) => {
        if (after[side].seen < before[side].seen) reach.seen = after[side].seen * unit;
        if (after[side].proved < before[side].proved) reach.proved = after[side].proved * unit;
      });
    }
    if (verdict.sign === 'not-positive') this.folds.push(spotAt(verdict.at));
    if (verdict.sign === 'undecided') this.undecided.push(spotAt(verdict.at));
  }

  /** Adds a patch that is known to be regular up to `reach` each way. `prove` adds it anew if that is too coarse. */
  addRegular(reach: readonly [number, number], prove: () => void): void {
    const faults = [this.folds.length, this.undecided.length];
    if (!this.reaches.every((known, side) => reach[side] >= known.proved || isTight(reach[side], known))) {
      prove();
      if (this.regular) return;
      // The coarse bound is a proof too, and stands if the finer one runs out of digits.
      [this.folds.length, this.undecided.length] = faults;
    }
    this.reaches.forEach((known, side) => (known.proved = Math.min(known.proved, reach[side])));
  }

  finish(): Proof {
    const { folds, undecided } = this;
    const fault = folds[0] ?? undecided[0];
    if (fault) return { folds, undecided, safeOffset: { min: 0, max: 0, minAt: fault, maxAt: fault } };
    const [below, above] = this.reaches.map(({ proved }) => (proved < 0.99 * this.horizon ? proved : null));
    const safeOffset: SafeOffset = {
      min: below === null ? null : -below,
      max: above,
      ...(below !== null && { minAt: this.limits[0] }),
      ...(above !== null && { maxAt: this.limits[1] }),
    };
    return { folds, undecided, safeOffset };
  }
}
