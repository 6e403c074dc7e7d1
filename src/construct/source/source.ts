// A source is whatever a construction follows, seen as one smooth map of the parameter square with its normals.
import { add, addScaled, cross, normalize, scale, subtract, type Vec3 } from '../../math/vec3.js';
import type { Derivatives } from '../../geometry/nurbs/evaluate.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { contactOf } from '../../pn/contact.js';
import type { Contact } from '../../pn/model/model.js';
import { clamp, evenly } from '../../geometry/parameters.js';
import type { Layout, Side } from '../../pn/sheet.js';

/** A map from the parameter square to space, with its derivatives. */
export type SmoothMap = (u: number, v: number) => Derivatives;

/** A continuous surface on the parameter square, which a construction samples where it likes. */
export interface Source {
  readonly layout: Layout;
  readonly size: number;
  /** Where its pieces meet, 0 and 1 included. They show how finely it must be sampled. */
  readonly breaksU: readonly number[];
  readonly breaksV: readonly number[];
  /** Sides that were cut just short of a sharp tip. Each has its distance from the tip, in the parameter. */
  readonly tips?: readonly { readonly side: Side; readonly depth: number }[];
  /** On a pinched side, the apex with its normal, and NaN for the normal's derivatives. */
  contact(u: number, v: number): Contact;
}

/** The point at `t` along a side of a rectangle, for t in the parameter that runs along it. */
export const onSide = (rect: Rect, side: Side, t: number): [number, number] =>
  side[0] === 'u' ? [rect[side], t] : [t, rect[side]];

export const UNIT_SQUARE: Rect = { u0: 0, u1: 1, v0: 0, v1: 1 };

/** The tangents of the parameter lines that leave a side. */
export const meridiansOf = (map: SmoothMap, side: Side): Vec3[] =>
  evenly(0, 1, 32).map((t) => map(...onSide(UNIT_SQUARE, side, t))[side[0] === 'u' ? 'du' : 'dv']);

/** The normal along `du × dv` at an apex, where the meridians span the tangent plane. */
export function apexNormal(meridians: readonly Vec3[], side: Side): Vec3 {
  const sum = meridians
    .slice(1)
    .reduce((total, meridian, k) => add(total, cross(meridians[k], meridian)), [0, 0, 0] as Vec3);
  return scale(normalize(sum), side === 'u0' || side === 'v1' ? 1 : -1);
}

const UNKNOWN: Vec3 = [NaN, NaN, NaN];

export function createSource(map: SmoothMap, description: Omit<Source, 'contact'>): Source {
  const { orientation, pinched } = description.layout;
  const apexes = pinched.map((side) => ({
    side,
    point: map(...onSide(UNIT_SQUARE, side, 0)).point,
    normal: scale(apexNormal(meridiansOf(map, side), side), orientation),
  }));
  return {
    ...description,
    contact(u, v) {
      for (const { side, point, normal } of apexes) {
        if ((side[0] === 'u' ? u : v) !== UNIT_SQUARE[side]) continue;
        const { du, dv } = map(u, v);
        return { point, normal, du, dv, normalDu: UNKNOWN, normalDv: UNKNOWN };
      }
      return contactOf(map(u, v), orientation);
    },
  };
}

/** The layout of a part of a source. */
export function layoutOf({ closedU, closedV, pinched, orientation }: Layout, rect: Rect): Layout {
  return {
    closedU: closedU && rect.u0 === 0 && rect.u1 === 1,
    closedV: closedV && rect.v0 === 0 && rect.v1 === 1,
    pinched: pinched.filter((side) => rect[side] === UNIT_SQUARE[side]),
    orientation,
  };
}

/** The part `rect` of a map, stretched over the whole square. */
export function restrict(map: SmoothMap, { u0, u1, v0, v1 }: Rect): SmoothMap {
  const [s, t] = [u1 - u0, v1 - v0];
  return (u, v) => {
    const { point, du, dv, duu, duv, dvv } = map(u0 + s * u, v0 + t * v);
    return {
      point,
      du: scale(du, s),
      dv: scale(dv, t),
      duu: scale(duu, s * s),
      duv: scale(duv, s * t),
      dvv: scale(dvv, t * t),
    };
  };
}

/** Derivatives of order 2 from a 3 x 3 stencil, which is moved inward so that it never leaves the square. */
export function differentiateAt(
  f: (u: number, v: number) => Vec3,
  u: number,
  v: number,
  hu: number,
  hv: number,
): Derivatives {
  const cu = clamp(u, hu, 1 - hu);
  const cv = clamp(v, hv, 1 - hv);
  const centre = f(cu, cv);
  const at = (i: number, j: number): Vec3 => subtract(f(clamp(cu + i * hu, 0, 1), clamp(cv + j * hv, 0, 1)), centre);
  // The value, slope and second derivative at `t` of the parabola through three values.
  const parabola = (before: Vec3, middle: Vec3, after: Vec3, t: number, h: number): [Vec3, Vec3, Vec3] => {
    const slope = scale(subtract(after, before), 0.5 / h);
    const bend = scale(addScaled(add(after, before), middle, -2), 1 / (h * h));
    return [addScaled(addScaled(middle, slope, t), bend, (t * t) / 2), addScaled(slope, bend, t), bend];
  };
  const [a, b, c] = [-1, 0, 1].map((i) => parabola(at(i, -1), i === 0 ? [0, 0, 0] : at(i, 0), at(i, 1), v - cv, hv));
  const [, du, duu] = parabola(a[0], b[0], c[0], u - cu, hu);
  const [dv, duv] = parabola(a[1], b[1], c[1], u - cu, hu);
  const [dvv] = parabola(a[2], b[2], c[2], u - cu, hu);
  return { point: cu === u && cv === v ? centre : f(u, v), du, dv, duu, duv, dvv };
}
