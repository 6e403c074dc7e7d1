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

test('a box tree gives its nodes the boxes of other items', () => {
  const agrees = (points) => {
    const boxes = Float64Array.from(points.flatMap((each) => [...boxAround([each], 0.5)]));
    const tree = new BoxTree(boxes);
    const moved = tree.nodeBoxesFor(boxes.map((x) => x + 3));
    expect(moved).toEqual(tree.nodeBoxes.slice(0, moved.length).map((x) => x + 3));
    expect(moved.slice(0, 6)).toEqual(boxAround(points, 0.5).map((x) => x + 3));
  };
  fc.assert(fc.property(fc.array(point, { minLength: 1, maxLength: 60 }), agrees), { seed: 5, numRuns: 30 });
});

test('normal equations take rows of vectors in any order', () => {
  const [count, vectors] = [20, Int32Array.of(2, 0, 3, 1)];
  const factors = Float64Array.from({ length: 12 * count }, (_, k) => Math.sin(k * k));
  const wanted = Array.from({ length: 12 }, (_, k) => k - 4);
  const factorOf = (unknown, row) =>
    factors[(3 * vectors.indexOf(Math.floor(unknown / 3)) + (unknown % 3)) * count + row];
  const targets = Float64Array.from({ length: count }, (_, row) =>
    wanted.reduce((sum, x, k) => sum + x * factorOf(k, row), 0),
  );
  const equations = NormalEquations.banded(12, 11);
  equations.addVectorRows(vectors, factors, targets, count);
  expect([...equations.solve()]).toEqual(wanted.map((x) => expect.closeTo(x, 10)));
});

test('normal equations give the weighted line of best fit', () => {
  const equations = NormalEquations.banded(2, 1);
  equations.add([0, 1], [1, 0], [0]);
  equations.add([0, 1], [1, 1], [3], 2);
  equations.add([0, 1], [1, 2], [2]);
  expect([...equations.solve()]).toEqual([expect.closeTo(1, 12), expect.closeTo(1, 12)]);
});
