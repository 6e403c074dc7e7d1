// The model for general shapes: it holds flat and parabolic points too, at degree 13.
import { addScaled, cross, dot, scale } from '../../math/vec3.js';
import {
  addProduct,
  combine,
  crossProduct,
  dotProduct,
  elevate,
  mapVector,
  multiply,
  type Polynomial,
} from '../../math/bernstein.js';
import { plus, reciprocal, scaled, shifted, signOf, squared, times } from '../../math/interval.js';
import { fundamentalForms, planesOf, type Model } from './model.js';
import type { Cell } from './spline.js';

const DEGREE = 13;

/**
 * A pinched cell's weight has lost a factor t². `t² + (1 - t)²` takes its place: it is positive, and meets t² with the
 * same slope at the far side, so the homogeneous coordinates still join the next cell's smoothly.
 */
function restore(polynomial: Polynomial, { pinched }: Cell): Polynomial {
  if (!pinched) return polynomial;
  const inU = pinched[0] === 'u';
  return multiply(polynomial, { m: inU ? 2 : 0, n: inU ? 0 : 2, c: Float64Array.of(1, 0, 1) });
}

/**
 * A point of this model is the centre of the sphere that touches both the surface and the plane z = 0. The model
 * surface is a mirror that reflects vertical light along the surface's normals. The normal (0, 0, -1) has no image.
 */
export const mirror: Model = {
  name: 'mirror',
  degree: DEGREE,
  weightPower: 2,

  push: (p, n) => addScaled(p, n, -p[2] / (1 + n[2])),

  planeNormal: (_, n) => [n[0], n[1], n[2] + 1],

  pullJet(a, out) {
    const c = planesOf(a);
    const inverse = 2 / (c[0] * c[0] + c[1] * c[1] + c[2] * c[2]);
    const s = c[2] * inverse;
    const ds = (c[5] - s * (c[0] * c[3] + c[1] * c[4] + c[2] * c[5])) * inverse;
    const dt = (c[8] - s * (c[0] * c[6] + c[1] * c[7] + c[2] * c[8])) * inverse;
    for (let k = 0; k < 3; k++) {
      const normal = (out[3 + k] = s * c[k] - (k === 2 ? 1 : 0));
      out[12 + k] = ds * c[k] + s * c[3 + k];
      out[15 + k] = dt * c[k] + s * c[6 + k];
      out[k] = a[k] + a[2] * normal;
      out[6 + k] = a[3 + k] + a[5] * normal + a[2] * out[12 + k];
      out[9 + k] = a[6 + k] + a[8] * normal + a[2] * out[15 + k];
    }
  },

  gauge(_, du, dv) {
    const c = cross(du, dv);
    return scale(c, (2 * c[2]) / dot(c, c));
  },

  boundWeight: ({ c }) => plus(plus(times(c[0], c[0]), times(c[1], c[1])), times(c[2], c[2])),

  boundArea({ a, c, slopes, bends }) {
    const lift = scaled(reciprocal(shifted(plus(squared(slopes[0]), squared(slopes[1])), 1)), -2);
    const factors = bends.map((bend) => {
      const slope = times(lift, bend);
      return { at: shifted(times(a[2], slope), 1), slope };
    });
    return { sign: signOf(c[2]), factors };
  },

  pullWeight(cell) {
    const c = crossProduct(cell.du, cell.dv);
    return elevate(restore(dotProduct(c, c), cell), DEGREE, DEGREE);
  },

  pull(cell) {
    const { a } = cell;
    const c = crossProduct(cell.du, cell.dv);
    const lifted = mapVector(c, (part) => restore(multiply(part, c[2], 2), cell));
    const weight = combine(1, restore(addProduct(multiply(c[0], c[0]), c[1], c[1]), cell), 0.5, lifted[2]);
    const points = mapVector(lifted, (part, k) =>
      k === 2 ? multiply(a[2], part) : addProduct(multiply(a[2], part), a[k], weight),
    );
    return {
      points,
      normals: mapVector(lifted, (part, k) => elevate(k === 2 ? combine(1, part, -1, weight) : part, DEGREE, DEGREE)),
      weight: elevate(weight, DEGREE, DEGREE),
    };
  },

  // With r = a₃ + d, the area element is (W²C₃ - 2r·W·mixed + 4r²·C₃·detL) / W².
  area(cell, orientation) {
    const { c, mixed, detL } = fundamentalForms(cell);
    const r = cell.a[2];
    const weight = dotProduct(c, c);
    const quadratic = multiply(c[2], detL, 4 * orientation);
    const first = multiply(weight, mixed, -2 * orientation);
    const second = multiply(r, quadratic);
    const constant = addProduct(multiply(r, combine(1, first, 1, second)), weight, multiply(weight, c[2]), orientation);
    return { family: { constant, linear: combine(1, first, 2, second), quadratic } };
  },
};
