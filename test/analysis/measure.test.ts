import { expect, it } from 'vitest';
import { area, massProperties } from '../../src/analysis/measure.js';
import { placementAbout } from '../../src/geometry/placement.js';
import { buildBrep } from '../../src/topology/build-brep.js';
import { sheetOf, splineOf } from '../parts/convert/sheets.js';

it('finds the area and the centroid of a trimmed spline of many spans', () => {
  // Uneven poles in a plane, cut to the half below the diagonal of their parameters.
  const flat = splineOf([12, 12], [3, 3], (i, j) => [6 * (i / 11) ** 2, 3 * (j / 11) ** 2, 1]);
  const triangle = sheetOf(flat, [
    [0, 0],
    [1, 0],
    [1, 1],
  ]);
  expect(area(triangle)).toBeCloseTo(9, 7);
  const { volume, centroid } = massProperties(triangle);
  expect(volume).toBeUndefined();
  [4, 1, 1].forEach((x, k) => expect(centroid[k]).toBeCloseTo(x, 5));
});

it('finds the volume and the centroid of an assembly', () => {
  const ball = (radius: number) =>
    buildBrep({
      vertices: [],
      edges: [],
      faces: [
        {
          surface: { kind: 'sphere', placement: placementAbout([1, 0, 0], [0, 0, 1]), radius },
          reversed: false,
          loops: [],
        },
      ],
    });
  const instances = [{ brep: ball(2), placement: placementAbout([0, 0, 9], [0, 0, 1], [0, 1, 0]) }];
  const found = massProperties({ ...ball(1), instances });
  expect(found.area).toBeCloseTo(20 * Math.PI, 4);
  expect(found.volume).toBeCloseTo(12 * Math.PI, 4);
  [1 / 9, 8 / 9, 8].forEach((x, k) => expect(found.centroid[k]).toBeCloseTo(x, 4));
});
