/** A clamped rational B-spline curve. A curve in a surface's parameters keeps (u, v, 0) in its poles. */
export interface NurbsCurve {
  readonly degree: number;
  /** The whole knot vector, with repeats: `poles + degree + 1` values. */
  readonly knots: readonly number[];
  /** x, y, z of each pole, not multiplied by its weight. */
  readonly poles: Float64Array;
  readonly weights: Float64Array;
}

/** A clamped rational B-spline surface. With one span each way it is a Bézier patch. */
export interface NurbsSurface {
  readonly degreeU: number;
  readonly degreeV: number;
  /** The whole knot vector, with repeats: `poles along u + degreeU + 1` values. */
  readonly knotsU: readonly number[];
  readonly knotsV: readonly number[];
  /** x, y, z of each pole, not multiplied by its weight. Pole (i, j) is number `i * poles along v + j`. */
  readonly poles: Float64Array;
  readonly weights: Float64Array;
}

/** A rectangle of parameters. */
export interface Rect {
  readonly u0: number;
  readonly u1: number;
  readonly v0: number;
  readonly v1: number;
}

export const poleCountU = (surface: NurbsSurface): number => surface.knotsU.length - surface.degreeU - 1;
export const poleCountV = (surface: NurbsSurface): number => surface.knotsV.length - surface.degreeV - 1;

export const domainOf = ({ knotsU, knotsV, degreeU, degreeV }: NurbsSurface): Rect => ({
  u0: knotsU[degreeU],
  u1: knotsU[knotsU.length - degreeU - 1],
  v0: knotsV[degreeV],
  v1: knotsV[knotsV.length - degreeV - 1],
});

/** Whether all poles are finite and all weights positive. Loops, since `every` calls a function for each number. */
export function isSoundNet({ poles, weights }: Pick<NurbsCurve, 'poles' | 'weights'>): boolean {
  for (let k = 0; k < poles.length; k++) if (!Number.isFinite(poles[k])) return false;
  for (let k = 0; k < weights.length; k++) if (!(weights[k] > 0 && weights[k] < Infinity)) return false;
  return true;
}
