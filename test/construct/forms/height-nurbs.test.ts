import { expect, test } from 'vitest';
import { contactAt } from '../../../src/construct/forms/height/height-field.js';
import { heightToNurbs } from '../../../src/construct/forms/height/height-nurbs.js';
import { WORLD } from '../../../src/geometry/placement.js';
import { surfaceAt } from '../../../src/geometry/surface.js';
import { distance } from '../../../src/math/vec3.js';

test('a height field over a domain that leaves outer spans out has rising knots, and is the same surface', () => {
  const knots = Array.from({ length: 14 }, (_, k) => k - 4);
  const coefficients = Float64Array.from({ length: 81 }, (_, k) => 0.1 * Math.sin(k * k));
  const field = { degree: 4, knotsS: knots, knotsT: knots, coefficients };
  const nurbs = heightToNurbs(field, WORLD, { u0: 1.4, u1: 5.2, v0: -0.1, v1: 2.7 })!;
  expect([...new Set(nurbs.knotsU)]).toEqual([1.4, 2, 3, 4, 5.2]);
  expect([...new Set(nurbs.knotsV)]).toEqual([-0.1, 1, 2, 2.7]);
  for (const [s, t] of [
    [1.5, 0],
    [3.3, 2.6],
    [5.1, 1.5],
  ])
    expect(distance(surfaceAt(nurbs, s, t).point, contactAt(field, s, t).point)).toBeLessThan(1e-12);
});
