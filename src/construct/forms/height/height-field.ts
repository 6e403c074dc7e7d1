// The height form: the mirror model as a graph. A scalar spline f(s, t) is the radius of the sphere that touches the
// plane z = 0 at (s, t) and the surface too. Its gradient is the stereographic image of the surface's normal.
import { evaluateBasis } from '../../../math/basis.js';
import type { Vec3 } from '../../../math/vec3.js';
import type { Contact } from '../../../pn/model/model.js';

/** The ends of the spans along s and along t. */
export type Breaks = readonly [readonly number[], readonly number[]];

/** Past its knots it goes on as its outer spans do. */
export interface HeightField {
  readonly degree: number;
  readonly knotsS: readonly number[];
  readonly knotsT: readonly number[];
  /** Coefficient (i, j) is number `i * columns + j`. */
  readonly coefficients: Float64Array;
}

/** Gives the surface degree 9 and makes it C2. */
export const HEIGHT_DEGREE = 4;

/** The degree of the field whose surface stays within `maxDegree`. Below 2 it cannot bend. */
export const heightDegree = (maxDegree: number): number => Math.min(HEIGHT_DEGREE, Math.floor((maxDegree - 1) / 2));

export const breaksIn = (knots: readonly number[], degree: number): number[] => knots.slice(degree, -degree);

/** The poles of the rational surface over so many spans each way. */
export const poleCount = (degree: number, spansS: number, spansT: number): number =>
  (degree - 1 + spansS * (degree + 3)) * (degree - 1 + spansT * (degree + 3));

const basisS = new Float64Array(3 * (HEIGHT_DEGREE + 1));
const basisT = new Float64Array(3 * (HEIGHT_DEGREE + 1));
const jet = new Float64Array(6);

/** f and its derivatives by s, t, ss, st and tt, in an array that the next call overwrites. */
export function jetAt({ degree, knotsS, knotsT, coefficients }: HeightField, s: number, t: number): Float64Array {
  const order = degree + 1;
  const columns = knotsT.length - order;
  const first = evaluateBasis(knotsS, degree, s, basisS) * columns + evaluateBasis(knotsT, degree, t, basisT);
  let f = 0;
  let fs = 0;
  let ft = 0;
  let fss = 0;
  let fst = 0;
  let ftt = 0;
  for (let i = 0; i < order; i++) {
    let value = 0;
    let slope = 0;
    let bend = 0;
    for (let j = 0; j < order; j++) {
      const c = coefficients[first + i * columns + j];
      value += c * basisT[j];
      slope += c * basisT[order + j];
      bend += c * basisT[2 * order + j];
    }
    f += value * basisS[i];
    fs += value * basisS[order + i];
    fss += value * basisS[2 * order + i];
    ft += slope * basisS[i];
    fst += slope * basisS[order + i];
    ftt += bend * basisS[i];
  }
  jet[0] = f;
  jet[1] = fs;
  jet[2] = ft;
  jet[3] = fss;
  jet[4] = fst;
  jet[5] = ftt;
  return jet;
}

/** The surface at (s, t), in the field's own coordinates. */
export function contactAt(field: HeightField, s: number, t: number): Contact {
  const { 0: f, 1: fs, 2: ft, 3: fss, 4: fst, 5: ftt } = jetAt(field, s, t);
  // q is 1 + n₃.
  const q = 2 / (1 + fs * fs + ft * ft);
  const qs = -q * q * (fs * fss + ft * fst);
  const qt = -q * q * (fs * fst + ft * ftt);
  const normal: Vec3 = [-q * fs, -q * ft, q - 1];
  const normalDu: Vec3 = [-qs * fs - q * fss, -qs * ft - q * fst, qs];
  const normalDv: Vec3 = [-qt * fs - q * fst, -qt * ft - q * ftt, qt];
  return {
    point: [s + f * normal[0], t + f * normal[1], f * q],
    normal,
    du: [1 + fs * normal[0] + f * normalDu[0], fs * normal[1] + f * normalDu[1], fs * q + f * qs],
    dv: [ft * normal[0] + f * normalDv[0], 1 + ft * normal[1] + f * normalDv[1], ft * q + f * qt],
    normalDu,
    normalDv,
  };
}
