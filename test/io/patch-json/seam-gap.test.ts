import { interpolate } from 'pnsurf';
import { writePatches } from 'pnsurf/brep';
import { expect, test } from 'vitest';
import { buildFromPatches } from '../../../src/pipeline/build/build-patches.js';

test('an offset of a patch file reports its own seam gap', () => {
  const flat = interpolate({ points: [0, 1, 2].map((x) => [0, 1, 2].map((y) => [x, y, (x * x + y * y) / 100])) });
  // Two planes that meet at an angle part by 2·d·sin(angle / 2).
  const angle = 0.1;
  const plane = (region, knotsU, xs, zs, normal) => ({
    ...{ region, degreeU: 1, degreeV: 1, knotsU, knotsV: [0, 0, 1, 1], weights: [1, 1, 1, 1] },
    poles: [0, 1].flatMap((i) => [0, 10].flatMap((y) => [xs[i], y, zs[i]])),
    normals: [normal, normal, normal, normal].flat(),
  });
  const file = JSON.parse(writePatches(flat));
  Object.assign(file.bodies[0], {
    size: 22,
    seamGap: 1e-6,
    safeOffset: { min: null, max: null },
    faces: [
      plane(0, [0, 0, 0.5, 0.5], [-10, 0], [0, 0], [0, 0, 1]),
      plane(1, [0.5, 0.5, 1, 1], [0, 10], [0, -10 * Math.tan(angle)], [Math.sin(angle), 0, Math.cos(angle)]),
    ],
  });
  const input = { name: 'roof.json', bytes: new TextEncoder().encode(JSON.stringify(file)) };
  expect(buildFromPatches(input, {}).report.seamGap).toBe(1e-6);
  expect(buildFromPatches(input, { offsets: [2] }).report.seamGap).toBeCloseTo(4 * Math.sin(angle / 2), 10);
});
