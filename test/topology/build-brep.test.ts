import { expect, test } from 'vitest';
import { area, volume } from '../../src/analysis/measure.js';
import { WORLD } from '../../src/geometry/placement.js';
import { reverseBrep, scaleBrep } from '../../src/topology/assembly.js';
import { buildBrep, draftOf } from '../../src/topology/build-brep.js';
import { findFaults } from '../../src/topology/validate.js';
import { checkBrep } from '../support/check-brep.js';
import { DRAFTS } from './drafts.js';

test.each(Object.entries(DRAFTS))('%s is built as a valid solid of its volume', (_, [draft, expected]) => {
  const brep = buildBrep(draft, { tolerance: 1e-4 });
  expect(checkBrep(brep).freeEdges).toBe(0);
  expect(brep.solids).toHaveLength(1);
  expect(volume(brep) / expected).toBeCloseTo(1, 5);

  const again = buildBrep(draftOf(brep), { tolerance: 1e-4 });
  expect(checkBrep(again)).toEqual(checkBrep(brep));
  const scaled = scaleBrep(brep, 25.4);
  checkBrep(scaled);
  expect(area(scaled) / area(again) / 25.4 ** 2).toBeCloseTo(1, 5);
  expect(findFaults(reverseBrep(brep))[0].message).toMatch(/inside out/);
});

test('whole circles move their vertices to the seam rather than being split', () => {
  expect(buildBrep(DRAFTS['a cylinder'][0]).edges).toHaveLength(3);
});

test('a band with one border is refused by its face', () => {
  const [draft] = DRAFTS['a cylinder'];
  const faces = [{ ...draft.faces[0], source: 7, loops: draft.faces[0].loops.slice(0, 1) }];
  expect(() => buildBrep({ ...draft, faces })).toThrow(/Face 7 has loops that bound no part/);
});

test('the validator names what was broken', () => {
  const brep = buildBrep(DRAFTS['a cylinder'][0]);
  const faultOf = (change) => findFaults({ ...brep, ...change })[0].message;
  const [side, ...caps] = brep.faces;
  const withSide = (change) => ({ faces: [{ ...side, ...change }, ...caps] });
  expect(faultOf(withSide({ reversed: true }))).toMatch(/Face 1 points against face/);
  expect(faultOf(withSide({ surface: { ...side.surface, radius: 2.1 } }))).toMatch(/Face 1 is 0.1 from an edge/);
  expect(faultOf(withSide({ surface: { ...side.surface, radius: NaN } }))).toMatch(/not finite/);
  expect(faultOf({ faces: [side, caps[0]], shells: [[0, 1]] })).toMatch(/its solid is open/);
});

test('a hole that crosses its outer loop is found', () => {
  const [draft] = DRAFTS['a cylinder'];
  const disc = draft.faces[2];
  const holed = (x) => {
    const { curve } = draft.edges[1];
    const placement = { origin: [x, 0, 5], axis: [0, 0, 1], reference: [0, 1, 0] };
    const hole = { curve: { ...curve, placement, radius: 0.5, range: [0, 2 * Math.PI] }, start: 2, end: 2 };
    const faces = [{ ...disc, loops: [[{ edge: 2, reversed: true }], ...disc.loops] }];
    return buildBrep({ vertices: [...draft.vertices, [x, 0.5, 5]], edges: [...draft.edges, hole], faces });
  };
  expect(findFaults(holed(1.49))).toEqual([]);
  expect(findFaults(holed(1.51))[0].message).toMatch(/loops that cross/);
});

test('an edge that runs past its vertex and back is a fault, and one that steps back on its way is none', () => {
  const corners = [
    [0, 0, 0],
    [4, 0, 0],
    [0, 3, 0],
  ];
  const through = (...points) => ({
    degree: 1,
    knots: [0, ...points.keys(), points.length - 1],
    poles: Float64Array.from(points.flat()),
    weights: new Float64Array(points.length).fill(1),
  });
  const triangle = (...xs) => {
    const curves = [
      through(...xs.map((x) => [x, 0, 0])),
      through(corners[1], corners[2]),
      through(corners[2], corners[0]),
    ];
    const edges = curves.map((curve, k) => ({ curve, start: k, end: (k + 1) % 3 }));
    const loops = [edges.map((_, edge) => ({ edge, reversed: false }))];
    return buildBrep({
      vertices: corners,
      edges,
      faces: [{ surface: { kind: 'plane', placement: WORLD }, reversed: false, loops }],
    });
  };
  expect(findFaults(triangle(0, 2, 1.9, 4))).toEqual([]);
  expect(findFaults(triangle(0, 4.5, 4))[0].message).toMatch(/runs back along itself at \(4.5, 0, 0\)/);
});
