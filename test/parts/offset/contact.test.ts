import { expect, test } from 'vitest';
import { WORLD } from '../../../src/geometry/placement.js';
import { contactNear } from '../../../src/parts/offset/curves/contact.js';
import { Support } from '../../../src/parts/offset/support.js';

const scales = { distance: 1, snap: 1e-3, accuracy: 4e-4 };
const search = { near: [undefined, undefined], rests: [0, 0], range: 1, slack: 1e-3 };
const moved = (surface, index: number) => new Support(index, { surface, reversed: false, loops: [] }, 1, scales);

/** Where a ring of radius 5 and a plane at a height touch, once both have moved by 1. */
function contactAt(height: number) {
  const ring = moved({ kind: 'torus', placement: WORLD, major: 5, minor: 2 }, 0);
  const plane = moved({ kind: 'plane', placement: { ...WORLD, origin: [0, 0, height] } }, 1);
  return contactNear([ring, plane], [5.3, 0, 3], [0, 1, 0], search, scales);
}

test('finds the circle on which a ring touches a plane', () => {
  const { point, tangent } = contactAt(2);
  [5, 0, 3].forEach((x, k) => expect(point[k]).toBeCloseTo(x, 6));
  [0, 1, 0].forEach((x, k) => expect(tangent[k]).toBeCloseTo(x, 4));
});

test('finds no contact with a plane that is only parallel there', () => {
  expect(contactAt(2.1)).toBeUndefined();
});
