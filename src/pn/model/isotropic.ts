// The paper's model. Its patches have degree 11, but it holds only shapes without parabolic points.
import { cross, dot, scale, type Vec3 } from '../../math/vec3.js';
import {
  addProduct,
  combine,
  crossProduct,
  dotProduct,
  elevate,
  mapVector,
  multiply,
  ONE,
  type Polynomial,
} from '../../math/bernstein.js';
import { plus, scaled, shifted, signOf, squared, times } from '../../math/interval.js';
import { fundamentalForms, planesOf, type Model } from './model.js';
import type { Cell } from './spline.js';

const DEGREE = 11;

/** `1 + a₁² + a₂²`, the denominator of the inverse stereographic projection. */
const stereographic = ({ a }: Cell): Polynomial => combine(1, ONE, 1, addProduct(multiply(a[0], a[0]), a[1], a[1]));

const push = (p: Vec3, n: Vec3): Vec3 => scale([n[0], n[1], dot(p, n)], 1 / (1 - n[2]));

/**
 * The isotropic model of Laguerre geometry: a point of it is a tangent plane of the surface. The normal (0, 0, 1) has
 * no image, and the pull-back has a singularity wherever the Gauss curvature is zero.
 */
export const isotropic: Model = {
  name: 'isotropic',
  degree: DEGREE,
  weightPower: 1,
  projection: [0, 0, 1],
  push,

  planeNormal(p, n) {
    const a = push(p, n);
    return [-p[0] - a[0] * p[2], -p[1] - a[1] * p[2], 1];
  },

  pullJet(a, out) {
    const c = planesOf(a);
    const w = 1 + a[0] * a[0] + a[1] * a[1];
    const z = (-2 * ((a[0] * c[0] + a[1] * c[1]) / c[2] + a[2])) / w;
    for (let k = 0; k < 2; k++) {
      out[k] = -c[k] / c[2] - a[k] * z;
      out[3 + k] = (2 * a[k]) / w;
    }
    out[2] = z;
    out[5] = 1 - 2 / w;
    // The derivatives by s stand at 3 in `a` and `c`, and those by t at 6.
    for (let by = 3; by <= 6; by += 3) {
      const dg0 = (c[by] - (c[0] / c[2]) * c[by + 2]) / c[2];
      const dg1 = (c[by + 1] - (c[1] / c[2]) * c[by + 2]) / c[2];
      const dw = 2 * (a[0] * a[by] + a[1] * a[by + 1]);
      const dz = (-2 * (a[0] * dg0 + a[1] * dg1) - z * dw) / w;
      for (let k = 0; k < 2; k++) {
        out[3 + by + k] = -(k === 0 ? dg0 : dg1) - a[by + k] * z - a[k] * dz;
        out[9 + by + k] = (2 * a[by + k] - out[3 + k] * dw) / w;
      }
      out[5 + by] = dz;
      out[11 + by] = (2 * dw) / (w * w);
    }
  },

  gauge(a, du, dv) {
    const c = cross(du, dv);
    return scale(c, 2 / (c[2] * (1 + a[0] * a[0] + a[1] * a[1])));
  },

  boundWeight: ({ a, c }) => times(c[2], shifted(plus(times(a[0], a[0]), times(a[1], a[1])), 1)),

  boundArea({ a, c, slopes, bends }) {
    const half = scaled(shifted(plus(squared(a[0]), squared(a[1])), 1), 0.5);
    const support = plus(plus(times(a[0], slopes[0]), times(a[1], slopes[1])), a[2]);
    return {
      sign: -signOf(c[2]),
      factors: bends.map((bend) => ({ at: plus(times(half, bend), support), slope: [1, 1] })),
    };
  },

  pullWeight: (cell) => multiply(crossProduct(cell.du, cell.dv)[2], stereographic(cell)),

  pull(cell) {
    const { a } = cell;
    const c = crossProduct(cell.du, cell.dv);
    const w = stereographic(cell);
    const height = multiply(dotProduct(a, c), ONE, -2);
    const weight = multiply(c[2], w);
    return {
      points: mapVector(c, (part, k) =>
        k === 2 ? elevate(height, DEGREE, DEGREE) : addProduct(multiply(part, w, -1), a[k], height, -1),
      ),
      normals: mapVector(a, (part, k) =>
        k === 2 ? combine(1, weight, -2, c[2]) : elevate(multiply(c[2], part, 2), DEGREE, DEGREE),
      ),
      weight,
    };
  },

  // With s = -2a·C - 2d·C₃, the area element is -(w²·detL - s·w·mixed + s²C₃²) / (w²C₃³).
  area(cell, orientation) {
    const { c, mixed, detL } = fundamentalForms(cell);
    const side = c[2].c.reduce((sum, x) => sum + x) < 0 ? -1 : 1;
    const sign = -side * orientation;
    const w = stereographic(cell);
    const support = dotProduct(cell.a, c);
    const square = multiply(c[2], c[2]);
    const first = multiply(w, mixed, 2 * sign);
    const second = multiply(support, square, 4 * sign);
    return {
      denominator: multiply(c[2], ONE, side),
      family: {
        constant: addProduct(multiply(support, combine(1, first, 1, second)), w, multiply(w, detL), sign),
        linear: multiply(c[2], combine(1, first, 2, second)),
        quadratic: multiply(square, square, 4 * sign),
      },
    };
  },
};
