import { CylinderGeometry } from 'three';
import { expect, test } from 'vitest';
import { WORLD } from '../../../src/geometry/placement.js';
import { curvedEdges } from '../../../src/parts/from-mesh/edges/edge-curves.js';
import { mend } from '../../../src/parts/from-mesh/mend/mend.js';
import { meshToBrep } from '../../../src/parts/from-mesh/mesh-to-brep.js';
import { findMisfits } from '../../../src/parts/from-mesh/misfits.js';
import { findFacets } from '../../../src/parts/from-mesh/regions/facets.js';
import { measureTolerances } from '../../../src/topology/tolerances.js';
import { findFaults } from '../../../src/topology/validate.js';
import { polyhedron } from '../offset/local/bodies.js';

/** The misfits of a cylinder about y, before and after its faces are spoilt. */
function misfitsOf({ attributes, index }, spoil) {
  const input = { positions: attributes.position.array, indices: index.array };
  const [{ mesh }, { brep }] = [mend(input), meshToBrep(input)];
  const facets = findFacets(mesh, [...Array(index.count / 3).keys()], 1e-5);
  const regions = brep.faces.map(() => ({ facets: facets.filter(({ normal }) => Math.abs(normal[1]) < 0.5) }));
  return [brep, measureTolerances({ ...brep, faces: spoil(brep.faces) })].map((each) =>
    findMisfits(mesh, regions, each, () => false, true).map(({ message }) => message),
  );
}

test('a curved face of a closed mesh may have no free edge', () => {
  expect(misfitsOf(new CylinderGeometry(1, 1, 2, 16), (faces) => faces.slice(0, -1))).toEqual([
    [],
    ['Face 1 has a hole that the mesh lacks.'],
  ]);
});

test('a curved face may not be further from its edges than it is wide', () => {
  const widened = (faces) => faces.map((face) => ({ ...face, surface: { ...face.surface, radius: 10.3 } }));
  const band = (height) => new CylinderGeometry(10, 10, height, 16, 1, true, 0, Math.PI);
  expect(misfitsOf(band(0.1), widened)).toEqual([[], ['Face 1 is far from one of its edges.']]);
  expect(misfitsOf(band(5), widened)).toEqual([[], []]);
});

test.each([
  [0.02, []],
  [-0.02, ['Face 1 has edges that cross.']],
])('edges may not cross even within their tolerance: a notch down to %d', (depth, expected) => {
  const corners = [
    [0, 0, 0],
    [10, 0, 0],
    [10, 5, 0],
    [7, depth, 0],
    [3, depth, 0],
    [0, 5, 0],
  ];
  const sheet = polyhedron(corners, [[0, 1, 2, 3, 4, 5]]);
  const loose = (items) => items.map((item) => ({ ...item, tolerance: 0.1 }));
  const brep = {
    ...sheet,
    edges: loose(sheet.edges),
    vertices: loose(sheet.vertices),
    faces: [{ ...sheet.faces[0], source: 1 }],
  };
  expect(findFaults(brep)).toEqual([]);
  expect(findMisfits({ size: 10 }, [{}], brep, () => false, true).map(({ message }) => message)).toEqual(expected);
});

test('a step within the tolerance at the end of an arc makes no edge of its own', () => {
  const points = [0, 1, 2, 3, 4, 5].map((k) => [10 * Math.sin(k / 5), 10 * Math.cos(k / 5), 0]);
  const surfaces = [
    { kind: 'cylinder', placement: WORLD, radius: 10 },
    { kind: 'plane', placement: WORLD },
  ];
  const limits = { flatness: 1e-5, tolerance: 1e-3, cornerAngle: 0.6 };
  expect(curvedEdges([[1e-5, 10.0007, 0], ...points], surfaces, limits)).toMatchObject([
    { curve: { kind: 'circle' }, from: 0, to: 6 },
  ]);
});
