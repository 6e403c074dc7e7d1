import initOpenCascade from 'opencascade.js/dist/node.js';
import { interpolate, thicken } from 'pnsurf';
import { toShape } from 'pnsurf/occt';
import { expect, test } from 'vitest';
import { volume } from '../../src/analysis/measure.js';
import { gridOf, shapes } from '../support/shapes.js';

// The stock loader takes several seconds, which keeps this file out of the quick tests.
const oc = await initOpenCascade();
const grid = gridOf(shapes.saddle, 4);
const surface = interpolate(grid);
const isValid = (shape) => new oc.BRepCheck_Analyzer(shape, true, false).IsValid_2();

test('a sheet becomes one valid shell', () => {
  const shape = toShape(oc, surface.offset(2));
  expect(shape.ShapeType()).toBe(oc.TopAbs_ShapeEnum.TopAbs_SHELL);
  expect([shape.NbChildren(), isValid(shape)]).toEqual([9, true]);
});

// No reader stands between, so nothing could turn an inside-out solid round.
test.each([
  ['above', thicken(surface, 2)],
  ['below', thicken(surface, -2)],
  ['on flipped normals', thicken(interpolate(grid, { flip: true }), 2)],
  ['with a collapsed side', thicken(interpolate(gridOf(shapes.dome, 4, 9)), 1)],
])('a solid %s is valid and points outwards', (_, solid) => {
  const shape = toShape(oc, solid);
  const properties = new oc.GProp_GProps_1();
  oc.BRepGProp.VolumeProperties_2(shape, properties, 1e-9, false, false);
  expect([shape.ShapeType(), isValid(shape)]).toEqual([oc.TopAbs_ShapeEnum.TopAbs_SOLID, true]);
  expect(properties.Mass() / volume(solid)).toBeCloseTo(1, 7);
});

test('building and freeing shapes does not grow the heap', () => {
  const solid = thicken(surface, 1);
  const heapEndAfter = (rounds: number) => {
    for (let k = 0; k < rounds; k++) toShape(oc, solid).Nullify();
    const end = oc._malloc(1 << 25);
    oc._free(end);
    return end;
  };
  const before = heapEndAfter(10);
  // A leak of one small object a face would come to 100 kB.
  expect(heapEndAfter(200) - before).toBeLessThan(50e3);
});

test('something else than a started kernel is refused', () => {
  expect(() => toShape(initOpenCascade as never, surface)).toThrow(/await initOpenCascade/);
});
