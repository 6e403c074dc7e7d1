// The safe range of a height field. The area element of its offset at d has the sign of det(W·I − 2(f + d)·H), a
// polynomial on each cell, which is proved from Bernstein coefficients wherever the face or its margin lies.
import type { Rect } from '../../../geometry/nurbs/nurbs.js';
import { subdivide } from '../../../geometry/parameters.js';
import type { Range } from '../../../geometry/shapes.js';
import { addProduct, combine, differentiate, multiply, recyclingScratch } from '../../../math/bernstein.js';
import { provePositiveRange, type QuadraticFamily, type Reach } from '../../../math/positive-range.js';
import type { Coverage } from './coverage.js';
import { jetAt, type HeightField } from './height-field.js';
import { breaksOver, cellPolynomials } from './height-nurbs.js';

/** A tile that reaches past the outline is halved until it is this share of the domain. */
const FINEST_TILE = 1 / 200;
/** The proof aims at this share of the sampled range. Nearer to 1 takes more subdivision. */
const PROVED_SHARE = 0.95;
/** A tile is not halved for the sake of a range that it leaves this share of. */
const KEPT_SHARE = 0.85;
/** The curvature is sampled at so many places each way, at least, and in each span. */
const [PROBES, PROBES_PER_SPAN] = [16, 3];
/** A range of this many times the size stands for no limit: rounding alone bends a plane more. */
export const UNBOUNDED = 1e6;

/** The part of a field's domain that is covered, or within `margins` of that in s and t. */
export interface HeightRegion {
  readonly field: HeightField;
  /** 1 if `du × dv` runs along the field's normal, else -1. */
  readonly orientation: number;
  readonly covered: Coverage;
  readonly domain: Rect;
  readonly margins: readonly [number, number];
  readonly size: number;
}

/** Narrows `range` to the distances at which the offset does not fold at (s, t). Gives the sign of the area element. */
export function narrowAt(field: HeightField, s: number, t: number, range: [number, number]): number {
  const { 0: f, 1: fs, 2: ft, 3: fss, 4: fst, 5: ftt } = jetAt(field, s, t);
  const half = (1 + fs * fs + ft * ft) / 2;
  const spread = Math.sqrt((fss - ftt) ** 2 / 4 + fst * fst);
  let sign = 1;
  for (let side = -1; side <= 1; side += 2) {
    const bend = (fss + ftt) / 2 + side * spread;
    const root = half / bend - f;
    sign *= Math.sign(half - f * bend);
    if (root < 0) range[0] = Math.max(range[0], root);
    else range[1] = Math.min(range[1], root);
  }
  return sign;
}

/** The safe range as samples show it, or nothing if one of them lies on a fold. */
export function sampleRange({ field, orientation, covered, domain, margins, size }: HeightRegion): Range | undefined {
  const range: [number, number] = [-UNBOUNDED * size, UNBOUNDED * size];
  const [ss, ts] = breaksOver(field, domain).map((breaks) =>
    subdivide(breaks, Math.max(PROBES_PER_SPAN, Math.ceil(PROBES / (breaks.length - 1)))),
  );
  for (const s of ss) {
    for (const t of ts) {
      if (!covered.touches({ u0: s, u1: s, v0: t, v1: t }, margins[0], margins[1])) continue;
      if (narrowAt(field, s, t, range) !== orientation) return undefined;
    }
  }
  return range;
}

function areaElement({ field, orientation, size }: HeightRegion, rect: Rect): QuadraticFamily {
  const { f, fs, ft, w } = cellPolynomials(field, rect);
  const [ds, dt] = [rect.u1 - rect.u0, rect.v1 - rect.v0];
  const [fss, fst, ftt] = [differentiate(fs, 'u'), differentiate(fs, 'v'), differentiate(ft, 'v')];
  const trace = multiply(w, combine(1 / ds, fss, 1 / dt, ftt), -2);
  const determinant = combine(4 / (ds * dt), multiply(fss, ftt), -4 / (dt * dt), multiply(fst, fst));
  const mixed = multiply(f, determinant);
  return {
    constant: addProduct(multiply(w, w, orientation), combine(1, trace, 1, mixed), f, orientation),
    linear: combine(orientation * size, trace, 2 * orientation * size, mixed),
    quadratic: combine(orientation * size * size, determinant, 0, determinant),
  };
}

/**
 * A proved range within the `sampled` one, or nothing if the field folds.
 *
 * @param needed The proof does not stop short of this, and ends as soon as it cannot reach it.
 */
export function proveRange(region: HeightRegion, sampled: Range, needed: Range): Range | undefined {
  const { field, covered, domain, margins, size } = region;
  let reaches = sampled.map((limit, side): Reach => {
    const seen = Math.abs(limit) / size;
    const aim = Math.max(PROVED_SHARE * seen, Math.abs(needed[side]) / size);
    return { proved: seen > UNBOUNDED / 2 ? seen : aim, seen };
  });
  const prove = (rect: Rect): boolean => {
    const { u0, u1, v0, v1 } = rect;
    if (!covered.touches(rect, margins[0], margins[1])) return true;
    const [wide, high] = [(u1 - u0) / (domain.u1 - domain.u0), (v1 - v0) / (domain.v1 - domain.v0)];
    const trial: [Reach, Reach] = [{ ...reaches[0] }, { ...reaches[1] }];
    const { sign } = recyclingScratch(() => provePositiveRange(areaElement(region, rect), trial, () => {}));
    const reaching = sign === 'positive' && trial.every(({ proved }, side) => proved >= Math.abs(needed[side]) / size);
    const isLast = Math.max(wide, high) <= FINEST_TILE || covered.fills(rect, margins[0], margins[1]);
    if (reaching && (isLast || trial.every(({ proved }, side) => proved >= KEPT_SHARE * reaches[side].proved))) {
      reaches = trial;
      return true;
    }
    if (isLast) return false;
    const [u, v] = [(u0 + u1) / 2, (v0 + v1) / 2];
    return wide > high
      ? prove({ ...rect, u1: u }) && prove({ ...rect, u0: u })
      : prove({ ...rect, v1: v }) && prove({ ...rect, v0: v });
  };
  const [ss, ts] = breaksOver(field, domain);
  const regular = ss.slice(1).every((u1, i) => ts.slice(1).every((v1, j) => prove({ u0: ss[i], u1, v0: ts[j], v1 })));
  return regular ? [-size * reaches[0].proved, size * reaches[1].proved] : undefined;
}
