import { add, cross, dot, scale, type Vec3 } from '../../math/vec3.js';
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
import { fundamentalForms, type Model } from './model.js';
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

  pullPoint({ point: a, du, dv, duu, duv, dvv }) {
    const c = cross(du, dv);
    const g = scale(c, 1 / c[2]);
    const w = 1 + a[0] * a[0] + a[1] * a[1];
    const z = (-2 * dot(a, g)) / w;
    const normal: Vec3 = [(2 * a[0]) / w, (2 * a[1]) / w, 1 - 2 / w];
    const derive = (da: Vec3, dc: Vec3): [Vec3, Vec3] => {
      const dg0 = (dc[0] - g[0] * dc[2]) / c[2];
      const dg1 = (dc[1] - g[1] * dc[2]) / c[2];
      const dw = 2 * (a[0] * da[0] + a[1] * da[1]);
      const dz = (-2 * (a[0] * dg0 + a[1] * dg1) - z * dw) / w;
      return [
        [-dg0 - da[0] * z - a[0] * dz, -dg1 - da[1] * z - a[1] * dz, dz],
        [(2 * da[0] - normal[0] * dw) / w, (2 * da[1] - normal[1] * dw) / w, (2 * dw) / (w * w)],
      ];
    };
    const [pointDu, normalDu] = derive(du, add(cross(duu, dv), cross(du, duv)));
    const [pointDv, normalDv] = derive(dv, add(cross(duv, dv), cross(du, dvv)));
    return { point: [-g[0] - a[0] * z, -g[1] - a[1] * z, z], normal, du: pointDu, dv: pointDv, normalDu, normalDv };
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
