import { describe, expect, it } from 'vitest';
import { area } from '../../../src/analysis/measure.js';
import { isoCurve } from '../../../src/geometry/nurbs/iso-curve.js';
import { WORLD } from '../../../src/geometry/placement.js';
import type { SplineSurface } from '../../../src/geometry/shapes.js';
import { lineBetween, type UV } from '../../../src/geometry/trim/pcurve.js';
import { clampedKnots } from '../../../src/math/knots.js';
import type { Vec3 } from '../../../src/math/vec3.js';
import { convertPart } from '../../../src/parts/convert/convert-part.js';
import type { Brep } from '../../../src/topology/brep.js';
import { surfaceAt } from '../../../src/geometry/surface.js';
import { measureTolerances } from '../../../src/topology/tolerances.js';

/** One face over the unit square, with evenly spaced knots. */
function sheetOf(net: Vec3[][], degreeU: number, degreeV: number): Brep {
  const knots = (count: number, degree: number) =>
    clampedKnots(
      Array.from({ length: count - degree + 1 }, (_, k) => k / (count - degree)),
      degree,
    );
  const poles = Float64Array.from(net.flat(2));
  const surface: SplineSurface = {
    degreeU,
    degreeV,
    knotsU: knots(net.length, degreeU),
    knotsV: knots(net[0].length, degreeV),
    poles,
    weights: new Float64Array(poles.length / 3).fill(1),
  };
  const corners: UV[] = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const sides = [
    [0, 1],
    [1, 2],
    [3, 2],
    [0, 3],
  ];
  return measureTolerances({
    kind: 'brep',
    vertices: corners.map((uv) => ({ point: surfaceAt(surface, ...uv).point, tolerance: 0 })),
    edges: sides.map(([start, end], k) => ({
      curve: isoCurve(surface, k % 2 ? 'v' : 'u', corners[start][k % 2 ? 0 : 1]),
      start,
      end,
      tolerance: 0,
    })),
    faces: [
      {
        surface,
        reversed: false,
        loops: [
          sides.map(([a, b], edge) => ({ edge, reversed: edge > 1, pcurve: lineBetween(corners[a], corners[b]) })),
        ],
      },
    ],
    shells: [[0]],
    solids: [],
  } satisfies Brep);
}

const grid = (rows: number, columns: number, at: (i: number, j: number) => Vec3) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => at(i, j)));

const saddle = sheetOf(
  grid(2, 2, (i, j) => [40 * i, 40 * j, i === j ? 0 : 8]),
  1,
  1,
);

describe('convertPart', () => {
  it('gives a freeform face the height form, and leaves it alone the next time', () => {
    const { brep, faces, deviation } = convertPart(saddle, { tolerance: 0.01 });
    expect(faces).toMatchObject([{ number: 1, input: 'nurbs', forms: ['height'] }]);
    expect(deviation).toBeLessThanOrEqual(0.01);
    expect(area(brep) / area(saddle)).toBeCloseTo(1, 3);
    expect(convertPart(brep).brep.faces).toBe(brep.faces);
  });

  it('splits a creased face into its planes', () => {
    const roof = sheetOf(
      grid(3, 2, (i, j) => [30 * i, 20 * j, i === 1 ? 40 : 0]),
      1,
      1,
    );
    const { brep, faces } = convertPart(roof);
    expect(faces[0].forms).toEqual(['plane', 'plane']);
    expect(brep.faces.map(({ source }) => source)).toEqual([1, 1]);
    expect([brep.vertices.length, brep.edges.length, brep.shells.length]).toEqual([6, 7, 1]);
    expect(area(brep)).toBeCloseTo(2000, 6);
  });

  it('keeps the pieces of a face that no one form fits joined and tangent', () => {
    const scroll = sheetOf(
      grid(7, 2, (i, j) => {
        const radius = 20 + i + j * (0.5 + 0.1 * i);
        return [radius * Math.cos(1.1 * i), radius * Math.sin(1.1 * i), 15 * j];
      }),
      6,
      1,
    );
    const { brep, gap, kink, notes } = convertPart(scroll, { tolerance: 0.05, maxDegree: 9 });
    expect(brep.faces.length).toBeGreaterThan(1);
    expect(brep.shells).toHaveLength(1);
    expect(gap).toBeLessThanOrEqual(0.02);
    expect(kink).toBeGreaterThan(0);
    expect(kink).toBeLessThanOrEqual(0.1);
    expect(notes).toEqual([]);
    expect(area(brep) / area(scroll)).toBeCloseTo(1, 2);
  });

  it('converts a part of an assembly once, however often it is placed', () => {
    const instances = [0, 50].map((z) => ({ brep: saddle, placement: { ...WORLD, origin: [0, 0, z] as const } }));
    const assembly: Brep = { kind: 'brep', vertices: [], edges: [], faces: [], shells: [], solids: [], instances };
    const progress: number[][] = [];
    const { brep } = convertPart(assembly, { tolerance: 0.005, onProgress: (...step) => progress.push(step) });
    expect(progress).toEqual([[1, 1]]);
    expect(brep.instances![0].brep).toBe(brep.instances![1].brep);
    expect(brep.instances![0].brep.faces[0].surface).toHaveProperty('exact.form', 'height');
  });

  it('names the face that needs a higher degree, and a bad option', () => {
    expect(() => convertPart(saddle, { maxDegree: 3 })).toThrow(/Face 1 .* at least degree 5/);
    expect(() => convertPart(saddle, { tolerance: 0 })).toThrow(/tolerance must be a positive/);
  });
});
