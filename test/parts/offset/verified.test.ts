import { expect, test } from 'vitest';
import { buildVerified } from '../../../src/parts/offset/verified.js';
import { mergeBreps } from '../../../src/topology/assembly.js';
import { draftOf } from '../../../src/topology/build-brep.js';
import { BOX, polyhedron } from './local/bodies.js';

const besideBox = (height) => {
  const corners = [
    [50, 0, 0],
    [60, 0, 0],
    [50, 10, 0],
    [52, 2, height],
  ];
  const faces = [
    [0, 2, 1],
    [0, 1, 3],
    [1, 2, 3],
    [2, 0, 3],
  ];
  return draftOf(mergeBreps([BOX, polyhedron(corners, faces)]));
};

test('a shell without thickness is a flaw, and a thin one is none', () => {
  expect(() => buildVerified(besideBox(1e-4), BOX, 0.01)).toThrow(/without thickness/);
  expect(buildVerified(besideBox(0.05), BOX, 0.01).solids).toHaveLength(2);
});
