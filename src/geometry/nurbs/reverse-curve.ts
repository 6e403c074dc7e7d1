import type { NurbsCurve } from './nurbs.js';

/** The same points over the same range, from the other end. */
export function reverseCurve({ degree, knots, poles, weights }: NurbsCurve): NurbsCurve {
  const sum = knots[0] + knots.at(-1)!;
  return {
    degree,
    knots: knots.map((knot) => sum - knot).reverse(),
    poles: poles.map((_, k) => poles[poles.length - 3 - k + 2 * (k % 3)]),
    weights: weights.slice().reverse(),
  };
}
