// The safe range of a height field. The area element of its offset at d has the sign of det(W·I − 2(f + d)·H), a
// polynomial on each cell, which is proved from Bernstein coefficients wherever the face or its margin lies.
import type { Rect } from '../../../geometry/nurbs/nurbs.js';
import { pointToWorld, type Placement } from '../../../geometry/placement.js';
import { addProduct, combine, differentiate, multiply, recyclingScratch } from '../../../math/bernstein.js';
import type { BoxTree } from '../../../math/box-tree.js';
import { provePositiveRange, type QuadraticFamily, type Reach } from '../../../math/positive-range.js';
import { ProofBuilder, type Proof } from '../../../pn/proof/proof.js';
import type { Spot } from '../../../pn/sheet.js';
import { principalCurvatures } from '../../../pn/contact.js';
import { contactAt, type HeightField } from './height-field.js';
import { breaksOver, cellPolynomials } from './height-nurbs.js';

/** The outline is followed in steps of this share of the domain. Finer ones leave more out, and cost more. */
const FINEST_TILE = 1 / 48;
/** A tile is not divided for the sake of a range that is wider by less than this factor. */
const WORTH_DIVIDING = 0.9;
/** The curvature is sampled at about so many places, which tells the proof how far it need go. */
const PROBES = 300;

export interface HeightRegion {
  readonly field: HeightField;
  readonly frame: Placement;
  /** 1 if `du × dv` runs along the field's normal, else -1. */
  readonly orientation: number;
  /** Boxes in (s, t, 0) that hold the face. */
  readonly covered: BoxTree;
  readonly size: number;
}

function areaElement({ field, orientation, size }: HeightRegion, rect: Rect): QuadraticFamily {
  const { f, fs, ft, w } = cellPolynomials(field, rect);
  const [ds, dt] = [rect.u1 - rect.u0, rect.v1 - rect.v0];
  const [fss, fst, ftt] = [differentiate(fs, 'u'), differentiate(fs, 'v'), differentiate(ft, 'v')];
  const trace = multiply(w, combine(1 / ds, fss, 1 / dt, ftt), -2);
  const determinant = combine(4 / (ds * dt), multiply(fss, ftt), -4 / (dt * dt), multiply(fst, fst));
  const mixed = multiply(f, determinant);
  return {
    constant: addProduct(combine(orientation, multiply(w, w), 0, w), combine(1, trace, 1, mixed), f, orientation),
    linear: combine(orientation * size, trace, 2 * orientation * size, mixed),
    quadratic: combine(orientation * size * size, determinant, 0, determinant),
  };
}

/** Proves the part of `domain` that is covered, or within `margins` of that in s and t. */
export function proveHeight(region: HeightRegion, domain: Rect, [marginS, marginT]: readonly number[]): Proof {
  const { field, frame, covered, size } = region;
  const proof = new ProofBuilder(size);
  const spot = (u: number, v: number, cell: [number, number]): Spot => {
    return { u, v, position: pointToWorld(frame, contactAt(field, u, v).point), cell, region: 0 };
  };
  const boxes = covered.itemBoxes;
  for (let k = 0; k < boxes.length; k += 6 * Math.ceil(boxes.length / 6 / PROBES)) {
    const [s, t] = [(boxes[k] + boxes[k + 3]) / 2, (boxes[k + 1] + boxes[k + 4]) / 2];
    for (const bend of principalCurvatures(contactAt(field, s, t))) proof.noteCurvature(bend, () => spot(s, t, [0, 0]));
  }
  const costsLittle = (family: QuadraticFamily): boolean => {
    const trial = proof.reaches.map(({ proved, seen }) => ({ proved: proved / size, seen: seen / size }));
    if (provePositiveRange(family, trial as [Reach, Reach], () => {}).sign !== 'positive') return false;
    return proof.reaches.every(
      ({ proved, seen }, side) => trial[side].proved * size >= Math.min(proved, WORTH_DIVIDING * seen),
    );
  };
  const prove = (rect: Rect, cell: [number, number]): void => {
    const { u0, u1, v0, v1 } = rect;
    if (!proof.regular) return;
    if (covered.overlapping([u0 - marginS, v0 - marginT, 0, u1 + marginS, v1 + marginT, 0], () => true) < 0) return;
    const [wide, high] = [(u1 - u0) / (domain.u1 - domain.u0), (v1 - v0) / (domain.v1 - domain.v0)];
    const done = recyclingScratch(() => {
      const family = areaElement(region, rect);
      if (Math.max(wide, high) > FINEST_TILE && !costsLittle(family)) return false;
      proof.add(family, undefined, size, ([a, b]) => spot(u0 + a * (u1 - u0), v0 + b * (v1 - v0), cell));
      return true;
    });
    if (done) return;
    const [u, v] = [(u0 + u1) / 2, (v0 + v1) / 2];
    prove(wide > high ? { ...rect, u1: u } : { ...rect, v1: v }, cell);
    prove(wide > high ? { ...rect, u0: u } : { ...rect, v0: v }, cell);
  };
  const [ss, ts] = breaksOver(field, domain);
  ss.slice(1).forEach((u1, i) => ts.slice(1).forEach((v1, j) => prove({ u0: ss[i], u1, v0: ts[j], v1 }, [i, j])));
  return proof.finish();
}
