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

/** The clamped knot vector over `breaks`, with each inner break repeated `multiplicity` times. */
export function clampedKnots(breaks: readonly number[], degree: number, multiplicity = 1): number[] {
  const knots: number[] = [];
  breaks.forEach((value, i) => {
    const repeats = i === 0 || i === breaks.length - 1 ? degree + 1 : multiplicity;
    for (let k = 0; k < repeats; k++) knots.push(value);
  });
  return knots;
}

/** The distinct values of a knot vector, and how often each stands in it. */
export function distinctKnots(knots: readonly number[]): { values: number[]; multiplicities: number[] } {
  const values: number[] = [];
  const multiplicities: number[] = [];
  for (const knot of knots) {
    if (knot === values.at(-1)) multiplicities[multiplicities.length - 1]++;
    else {
      values.push(knot);
      multiplicities.push(1);
    }
  }
  return { values, multiplicities };
}
