import { expect, test } from 'vitest';
import { area } from '../../../../src/analysis/measure.js';
import { PartDistance } from '../../../support/part-distance.js';
import { angleBetween, distance, vectorAt } from '../../../../src/math/vec3.js';
import { meshBrep } from '../../../../src/mesh/mesh-brep.js';
import { offsetPart } from '../../../../src/parts/offset/offset-part.js';
import { buildBrep, draftOf } from '../../../../src/topology/build-brep.js';
import { edgeUses } from '../../../../src/topology/adjacency.js';
import { ANGLE, BOX, cone, polyhedron, roundedBoxVolume, STEP, validVolume } from './bodies.js';

const { PI } = Math;
const round = (part, d: number) => offsetPart(part, d, { join: 'round' });
const kindsOf = ({ faces }) =>
  faces.reduce((counts, { surface: { kind } }) => ({ ...counts, [kind]: (counts[kind] ?? 0) + 1 }), {});

test('a box grows by cylinders and spheres', () => {
  const grown = round(BOX, 2);
  expect(kindsOf(grown)).toEqual({ plane: 6, cylinder: 12, sphere: 8 });
  expect(validVolume(grown) / roundedBoxVolume(2)).toBeCloseTo(1, 5);
});

test("a pyramid with an uneven apex follows Steiner's formula", () => {
  const base = [0, 1, 2, 3].map((k) => [k % 3 ? 30 : 0, k > 1 ? 10 : 0, 0]);
  const pyramid = polyhedron([...base, [8, 4, 10]], [[3, 2, 1, 0], ...[0, 1, 2, 3].map((k) => [k, (k + 1) % 4, 4])]);
  const turning = edgeUses(pyramid).reduce((sum, uses, edge) => {
    const [start, end] = [pyramid.edges[edge].start, pyramid.edges[edge].end].map((k) => pyramid.vertices[k].point);
    return (
      sum + distance(start, end) * angleBetween(...uses.map(({ face }) => pyramid.faces[face].surface.placement.axis))
    );
  }, 0);
  expect(validVolume(round(pyramid, 1)) / (1000 + area(pyramid) + turning / 2 + (4 * PI) / 3)).toBeCloseTo(1, 5);
});

test("a cone gets a torus and a cap, as Steiner's formula has it", () => {
  const [r, h] = [6, 8];
  const meanCurvature = PI * h + PI * r * (PI - Math.atan2(h, r));
  const grown = round(cone(r, h), 1);
  expect(kindsOf(grown)).toEqual({ cone: 1, plane: 1, torus: 1, sphere: 1 });
  expect(validVolume(grown) / (96 * PI + 96 * PI + meanCurvature + (4 * PI) / 3)).toBeCloseTo(1, 5);
});

test('inwards it is the concave edge that opens', () => {
  expect(validVolume(round(ANGLE, -2))).toBeCloseTo((26 ** 2 - 400 + 4 - PI) * 6, 2);
});

const saddle = polyhedron(
  [
    [0, 0, 10],
    ...[0, 1, 2, 3].flatMap((k) =>
      [k % 2 ? 6 : 15, 0].map((z) => [10 * Math.cos((k * PI) / 2), 12 * Math.sin((k * PI) / 2), z]),
    ),
  ],
  [
    [8, 6, 4, 2],
    ...[1, 3, 5, 7].flatMap((k) => [
      [0, k, (k + 2) % 8],
      [k, k + 1, ((k + 2) % 8) + 1, (k + 2) % 8],
    ]),
  ],
);

test.each([
  ['convex and concave edges at one vertex', ANGLE, 2],
  ['a saddle, outwards', saddle, 1],
  ['a saddle, inwards', saddle, -1],
  ['a step that is lower than the distance', STEP, 1.5],
])('all of the offset lies at the distance from %s', (_, part, d) => {
  const moved = round(part, d);
  expect(Math.sign(validVolume(moved) - validVolume(part))).toBe(Math.sign(d));
  const [{ positions }, measure] = [meshBrep(moved, 0.1), new PartDistance(part)];
  const misses = Array.from(
    { length: positions.length / 3 },
    (_, k) => measure.signedDistance(vectorAt(positions, k)) - d,
  );
  expect(Math.max(...misses.map(Math.abs))).toBeLessThan(Math.abs(d) / 100);
});

test('an unknown join is refused', () => {
  expect(() => offsetPart(BOX, 1, { join: 'arc' as never })).toThrow(/"sharp" or "round", but is arc/);
});

test('an edge that steps back along itself gets the same pipe as any other', () => {
  const draft = draftOf(BOX);
  const [first, ...rest] = draft.edges;
  const [start, end] = [first.start, first.end].map((vertex) => draft.vertices[vertex]);
  const shares = [0, 0.5, 0.6, 0.3, 0.6, 1];
  const curve = {
    degree: 3,
    knots: [0, 0, 0, 0, 1, 2, 3, 3, 3, 3],
    poles: Float64Array.from(shares.flatMap((share) => start.map((x, c) => x + share * (end[c] - x)))),
    weights: new Float64Array(shares.length).fill(1),
  };
  const box = buildBrep({ ...draft, edges: [{ ...first, curve }, ...rest] });
  expect(validVolume(offsetPart(box, 2, { join: 'round' })) / roundedBoxVolume(2)).toBeCloseTo(1, 5);
});
