import { describe, expect, test } from 'vitest';
import { area } from '../../../../src/analysis/measure.js';
import { WORLD } from '../../../../src/geometry/placement.js';
import { requireThickByOpenings } from '../../../../src/parts/offset/hollow/by-openings.js';
import { offsetPart, thickenPart } from '../../../../src/parts/offset/offset-part.js';
import { offsetBody } from '../../../../src/parts/offset/offset-body.js';
import { mergeBreps, placeBrep } from '../../../../src/topology/assembly.js';
import { pickFaces } from '../../../../src/topology/build/pick-faces.js';
import { ANGLE, BOX, cone, polyhedron, roundedBoxVolume, validVolume } from '../local/bodies.js';

const { PI } = Math;

describe('a solid', () => {
  test.each([
    ['two that share an edge', BOX, -2, [1, 5], 6000 - 26 * 18 * 8],
    ['three at a vertex, outwards', BOX, 2, [1, 2, 5], 32 * 22 * 12 - 6000],
    ['all sides, which leaves two plates', BOX, -2, [1, 2, 3, 4], 2400],
    ['one with a concave edge', ANGLE, -2, [3], 5000 - 6 * (26 * 6 + 6 * 20 + 20 * 2)],
    ['both at a concave edge', ANGLE, -2, [3, 4], 5000 - 6 * (26 ** 2 - 18 ** 2)],
  ])('is hollowed with open faces: %s', (_, part, thickness, open, expected) => {
    expect(validVolume(thickenPart(part, thickness, { open }))).toBeCloseTo(expected, 6);
  });

  test('gets a wall with round joins, which ends in the open face', () => {
    const lid = 2 * (600 + 100 * (PI / 2) + 4 * ((2 * PI) / 3));
    expect(validVolume(thickenPart(BOX, 2, { open: [5], join: 'round' }))).toBeCloseTo(
      roundedBoxVolume(2) - 6000 - lid,
      1,
    );
  });

  const rounded = offsetPart(BOX, 3, { join: 'round' });
  const numbered = { ...rounded, faces: rounded.faces.map((face, k) => ({ ...face, source: k + 1 })) };

  test.each([[[-2, -1]], [[-1, 1]]] as const)(
    'ends along the normals of a tangent open face, from %j',
    ([from, to]) => {
      const wall = roundedBoxVolume(3 + to) - roundedBoxVolume(3 + from);
      expect(validVolume(thickenPart(numbered, [from, to], { open: [5] })) / (wall - 600 * (to - from))).toBeCloseTo(
        1,
        4,
      );
    },
  );

  test('reaches a tangent open face with the faces beyond fillets that vanish', () => {
    expect(validVolume(thickenPart(numbered, -4, { open: [5] }))).toBeCloseTo(roundedBoxVolume(3) - 28 * 18 * 12, 1);
  });

  test('is measured beside its risers', () => {
    const cavity = offsetBody(numbered, -1, { join: 'sharp', tolerance: 0.01, open: new Set([5]) });
    const claim = (wall) => () =>
      requireThickByOpenings(
        numbered,
        cavity,
        numbered.faces.map(({ source }) => (source === 5 ? 0 : -wall)),
        0.01,
      );
    expect(claim(1)).not.toThrow();
    expect(claim(1.05)).toThrow(/too thin by an opening/);
  });

  test('is refused for the true reason if it has no room for a cavity', () => {
    expect(() => thickenPart(BOX, -11, { open: [5] })).toThrow(/nothing is left.*One by -5.5 was tried/);
  });

  test('is refused with all of its faces open', () => {
    expect(() => thickenPart(BOX, -1, { open: [1, 2, 3, 4, 5, 6] })).toThrow(/no wall/);
  });
});

describe('a sheet', () => {
  const [trough, corner] = [
    [0, 1, 2],
    [0, 1, 4],
  ].map((faces) => pickFaces(BOX, faces));

  test.each([
    [trough, 1, 'sharp', 10 * (80 + 2)],
    [trough, -1, 'sharp', 10 * (80 - 2)],
    [trough, 1, 'round', 10 * (80 + PI / 2)],
    [trough, [-1, 1], 'round', 10 * (160 + PI / 2 - 2)],
    [trough, [1, 2], 'round', 10 * (80 + (3 * PI) / 2)],
    [corner, 1, 'sharp', 31 * 21 * 11 - 6000],
    [corner, 1, 'round', 1100 + (60 * PI) / 4 + PI / 6],
  ] as const)('thickens into one solid, case %#', (sheet, thickness, join, expected) => {
    const solid = thickenPart(sheet, thickness, { join });
    expect([solid.solids.length, solid.shells.length]).toEqual([1, 1]);
    expect(validVolume(solid)).toBeCloseTo(expected, 2);
  });

  test('that is curved gets a conical wall', () => {
    const solid = thickenPart(pickFaces(cone(6, 8), [0]), 1, { join: 'round' });
    expect(solid.faces.map(({ surface }) => surface.kind).sort()).toEqual(['cone', 'cone', 'cone', 'sphere']);
    expect(validVolume(solid)).toBeCloseTo(60 * PI + 8 * PI + ((2 * PI) / 3) * (1 - 0.6), 2);
  });

  test('thickens where its border crosses a ridge aslant', () => {
    const points = [
      [0, 0, 5],
      [20, 0, 5],
      [-4, -10, 0],
      [20, -10, 0],
      [3, 10, 0],
      [20, 10, 0],
    ];
    const roof = polyhedron(points, [
      [0, 2, 3, 1],
      [0, 1, 5, 4],
    ]);
    const exact = area(roof) + 20 * Math.tan(Math.atan(0.5));
    expect(validVolume(thickenPart(roof, 1)) / exact).toBeCloseTo(1, 2);
  });

  test('thickens, and is offset, past fillets that vanish', () => {
    const filleted = offsetPart(trough, 3, { join: 'round' });
    expect(validVolume(thickenPart(filleted, -4))).toBeCloseTo(10 * (33 * 26 - 18 * (1 - PI / 4) - 29 * 18), 2);
    expect(() => thickenPart(filleted, [-4, 1])).toThrow(/a face folds, whose radius is 3 at/);
    expect(area(offsetPart(filleted, -4))).toBeCloseTo(10 * (29 + 18 + 29), 4);
  });

  test('is refused where nothing of it is left, also beside one that stays', () => {
    const filleted = offsetPart(trough, 5, { join: 'round' });
    const arc = pickFaces(filleted, [filleted.faces.findIndex(({ surface }) => surface.kind === 'cylinder')]);
    for (const part of [arc, mergeBreps([pickFaces(BOX, [4]), arc])])
      expect(() => offsetPart(part, -6)).toThrow(
        /a face folds, whose radius is 5 at .* One by -3 was tried, and works/,
      );
  });

  test('is offset as a sheet', () => {
    const moved = offsetPart(trough, 1, { join: 'round' });
    expect(moved.solids).toEqual([]);
    expect(area(moved)).toBeCloseTo(10 * (80 + PI), 4);
  });

  test('fills where it runs into itself, or is refused if it has moved both ways', () => {
    expect(validVolume(thickenPart(trough, -12))).toBeCloseTo(6000, 6);
    expect(() => thickenPart(trough, [-12, 2])).toThrow(/One by -6 to 1 was tried, and works/);
  });
});

describe('an assembly', () => {
  const empty = { kind: 'brep', vertices: [], edges: [], faces: [], shells: [], solids: [] } as const;
  const aside = { ...WORLD, origin: [30, 0, 0] } as const;

  test('keeps its structure, names and colours', () => {
    const faces = BOX.faces.map((face, k) => (k === 0 ? { ...face, color: [0, 0, 1] } : face));
    const box = { ...BOX, faces, name: 'box', color: [1, 0, 0] };
    const pair = { ...empty, name: 'pair', instances: [WORLD, aside].map((placement) => ({ brep: box, placement })) };
    const root = {
      ...empty,
      name: 'all',
      instances: [{ brep: pair, placement: aside, name: 'left', color: [0, 1, 0] }],
    };
    const hollow = thickenPart(root, 1, { open: [5], join: 'round' });
    const part = { name: 'box', color: [1, 0, 0], solids: [[0]] };
    const instances = [WORLD, aside].map((placement) => ({ brep: part, placement }));
    expect(hollow).toMatchObject({
      name: 'all',
      instances: [{ name: 'left', color: [0, 1, 0], brep: { name: 'pair', instances } }],
    });
    const [first, second] = hollow.instances[0].brep.instances;
    expect(first.brep).toBe(second.brep);
    expect(first.brep.faces.every(({ source, color }) => (source === 1) === (String(color) === '0,0,1'))).toBe(true);
  });

  test('has each solid and sheet of a part offset alone', () => {
    const part = mergeBreps([BOX, placeBrep(BOX, aside), pickFaces(BOX, [4])]);
    const grown = offsetPart(part, 1);
    expect([grown.solids.length, grown.shells.length]).toEqual([2, 3]);
    expect(validVolume(grown)).toBeCloseTo(2 * 32 * 22 * 12, 6);
  });

  test('is refused if one of its solids would vanish', () => {
    const part = mergeBreps([offsetPart(BOX, 4), placeBrep(BOX, { ...WORLD, origin: [50, 0, 0] })]);
    expect(() => offsetPart(part, -6)).toThrow(/One by -3 was tried, and works/);
  });
});
