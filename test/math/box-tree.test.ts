import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boxAround, BoxTree } from '../../src/math/box-tree.js';
import { NormalEquations } from '../../src/math/normal-equations.js';
import { distance } from '../../src/math/vec3.js';

const point = fc.tuple(...Array(3).fill(fc.integer({ min: -9, max: 9 })));

test('a box tree finds what a plain search does', () => {
  const agrees = (points, target) => {
    const tree = new BoxTree(Float64Array.from(points.flatMap((each) => [...boxAround([each], 0.5)])));
    const gaps = points.map((each) => distance(each, target));
    expect(tree.nearest(target, (k) => gaps[k])?.distance ?? Infinity).toBe(Math.min(...gaps));
    const found = [];
    tree.overlapping(boxAround([target], 4), (k) => void found.push(k));
    const wanted = [...points.keys()].filter((k) => points[k].every((x, c) => Math.abs(x - target[c]) <= 4.5));
    expect(found.sort((a, b) => a - b)).toEqual(wanted);
  };
  fc.assert(fc.property(fc.array(point, { maxLength: 200, size: 'max' }), point, agrees), { seed: 5 });
});

test('normal equations give the weighted line of best fit', () => {
  const equations = NormalEquations.banded(2, 1);
  equations.add([0, 1], [1, 0], [0]);
  equations.add([0, 1], [1, 1], [3], 2);
  equations.add([0, 1], [1, 2], [2]);
  expect([...equations.solve()]).toEqual([expect.closeTo(1, 12), expect.closeTo(1, 12)]);
});
