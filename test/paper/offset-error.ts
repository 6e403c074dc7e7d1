import { evaluateNurbs } from '../../src/geometry/nurbs/evaluate.js';
import { domainOf } from '../../src/geometry/nurbs/nurbs.js';
import { apart, inner, outer, unit } from '../support/shapes.js';

/** How far the poles of an offset put it from `x + d·n`, with `n` taken from the derivatives of the sheet's own poles. */
export function offsetError(sheet, d) {
  const moved = sheet.offset(d).faces();
  const errors = sheet.faces().flatMap((face, k) => {
    const { u0, u1, v0, v1 } = domainOf(face);
    return [0.1, 0.6, 0.95].map((t) => {
      const [u, v] = [u0 + t * (u1 - u0), v1 - t * t * (v1 - v0)];
      const { point, du, dv } = evaluateNurbs(face, u, v);
      const normal = unit(outer(du, dv));
      const side = Math.sign(inner(normal, sheet.normal(u, v)));
      const expected = point.map((x, c) => x + side * d * normal[c]);
      return apart(evaluateNurbs(moved[k], u, v).point, expected);
    });
  });
  return Math.max(...errors);
}
