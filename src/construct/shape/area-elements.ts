import type { ModelName } from '../../pn/model/model.js';

/** A point of a model spline and its derivatives, three numbers each: by nothing, s, t, ss, st and tt. */
export type Jet = Float64Array;

/** Area elements at one point of a pulled-back surface, signed by its normal. */
export interface AreaElements {
  readonly surface: number;
  /** Its growth with the offset: the surface's times the sum of the principal curvatures. */
  readonly growth: number;
  /** That of the Gauss image: the surface's times the Gauss curvature. */
  readonly gauss: number;
  /** That of the model spline, seen along the frame's axis. */
  readonly topView: number;
}

/**
 * With `C = a_s × a_t`, `L = a_ij·C` and `G` the Gram matrix of the first two coordinates, the surface's element is a
 * multiple of `det(gG + lL)` in both models. An optimiser asks millions of times, so no vector is made.
 */
export function areaElements(model: ModelName, a: Jet): AreaElements {
  const c0 = a[4] * a[8] - a[5] * a[7];
  const c1 = a[5] * a[6] - a[3] * a[8];
  const c2 = a[3] * a[7] - a[4] * a[6];
  const l11 = a[9] * c0 + a[10] * c1 + a[11] * c2;
  const l12 = a[12] * c0 + a[13] * c1 + a[14] * c2;
  const l22 = a[15] * c0 + a[16] * c1 + a[17] * c2;
  const mirror = model === 'mirror';
  const w = mirror ? c0 * c0 + c1 * c1 + c2 * c2 : 1 + a[0] * a[0] + a[1] * a[1];
  const g = mirror ? w : 2 * (a[0] * c0 + a[1] * c1 + a[2] * c2);
  const l = mirror ? -2 * a[2] * c2 : w;
  const g11 = a[3] * a[3] + a[4] * a[4];
  const g12 = a[3] * a[6] + a[4] * a[7];
  const g22 = a[6] * a[6] + a[7] * a[7];
  const m11 = g * g11 + l * l11;
  const m12 = g * g12 + l * l12;
  const m22 = g * g22 + l * l22;
  const mixed = mirror ? 2 * m12 * l12 - m11 * l22 - m22 * l11 : m11 * g22 + m22 * g11 - 2 * m12 * g12;
  const factor = 1 / (w * w * c2 * (mirror ? 1 : -c2 * c2));
  return {
    surface: factor * (m11 * m22 - m12 * m12),
    growth: factor * 2 * c2 * mixed,
    gauss: (4 * c2 * (mirror ? l11 * l22 - l12 * l12 : -1)) / (w * w),
    topView: c2,
  };
}
