export type GaussRule = readonly (readonly [node: number, weight: number])[];
const rules = new Map<number, GaussRule>();

/** The Gauss-Legendre rule on [0, 1], by Newton's method on the Legendre polynomial. */
export function gaussRule(order: number): GaussRule {
  const rule =
    rules.get(order) ??
    Array.from({ length: order }, (_, i) => {
      let x = Math.cos((Math.PI * (i + 0.75)) / (order + 0.5));
      let slope = 0;
      for (let step = 0; step < 6; step++) {
        let [before, value] = [1, x];
        for (let k = 2; k <= order; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
        slope = (order * (x * value - before)) / (x * x - 1);
        x -= value / slope;
      }
      return [(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)] as const;
    });
  rules.set(order, rule);
  return rule;
}
