import { describe, expect, it } from 'vitest';
import { area } from '../../../src/analysis/measure.js';
import { curveAt } from '../../../src/geometry/curve.js';
import { isoCurve } from '../../../src/geometry/nurbs/iso-curve.js';
import { placementAbout, WORLD } from '../../../src/geometry/placement.js';
import { projectToSurface } from '../../../src/geometry/project.js';
import type { Curve } from '../../../src/geometry/shapes.js';
import { surfaceAt } from '../../../src/geometry/surface.js';
import { distance, normalize, subtract, type Vec3 } from '../../../src/math/vec3.js';
import { convertPart } from '../../../src/parts/convert/convert-part.js';
import { denoised } from '../../../src/parts/convert/denoise.js';
import type { Brep } from '../../../src/topology/brep.js';
import { buildBrep } from '../../../src/topology/build-brep.js';
import { largestGap } from '../../../src/topology/tolerances.js';
import { sheetOf, splineOf } from './sheets.js';

const twisted = (rise: number) => splineOf([2, 2], [1, 1], (i, j) => [40 * i, 40 * j, i === j ? 0 : rise]);
const saddle = sheetOf(twisted(8));

const assemblyOf = (parts: Brep[]): Brep => ({
  kind: 'brep',
  vertices: [],
  edges: [],
  faces: [],
  shells: [],
  solids: [],
  instances: parts.map((brep, k) => ({ brep, placement: { ...WORLD, origin: [0, 0, 50 * k] } })),
});

describe('convertPart', () => {
  it('gives a freeform face the height form, and leaves it alone the next time', () => {
    const { brep, faces, deviation } = convertPart(saddle, { tolerance: 0.01 });
    expect(faces).toMatchObject([{ number: 1, input: 'nurbs', forms: ['height'] }]);
    expect(deviation).toBeLessThanOrEqual(0.01);
    expect(area(brep) / area(saddle)).toBeCloseTo(1, 3);
    expect(convertPart(brep).brep.faces).toBe(brep.faces);
  });

  it('splits a creased face into its planes', () => {
    const roof = sheetOf(splineOf([3, 2], [1, 1], (i, j) => [30 * i, 20 * j, i === 1 ? 40 : 0]));
    const { brep, faces } = convertPart(roof);
    expect(faces[0].forms).toEqual(['plane', 'plane']);
    expect(brep.faces.map(({ source }) => source)).toEqual([1, 1]);
    expect([brep.vertices.length, brep.edges.length, brep.shells.length]).toEqual([6, 7, 1]);
    expect(area(brep)).toBeCloseTo(2000, 6);
  });

  it('keeps the pieces of a face that no one form fits joined and tangent', () => {
    const scroll = sheetOf(
      splineOf([7, 2], [6, 1], (i, j) => {
        const radius = 20 + i + j * (0.5 + 0.1 * i);
        return [radius * Math.cos(1.1 * i), radius * Math.sin(1.1 * i), 15 * j];
      }),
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

  it('draws an edge of too high a degree again', () => {
    const surface = splineOf([14, 2], [13, 1], (i, j) => [3 * i, 20 * j + Math.sin(i), 0]);
    const sheet = sheetOf(surface);
    const high = isoCurve(surface, 'u', 0);
    const { brep } = convertPart({ ...sheet, edges: sheet.edges.with(0, { ...sheet.edges[0], curve: high }) });
    expect(high.degree).toBe(13);
    expect(brep.edges.map(({ curve }) => !curve!.kind && curve!.degree)).toEqual([5, 5, 5, 5]);
    expect(area(brep)).toBeCloseTo(39 * 20, 1);
  });

  it('keeps a seam within the degree', () => {
    const roof = sheetOf(splineOf([3, 14], [1, 13], (i, j) => [30 * i, 2 * j, i === 1 ? 40 : 0]));
    const degrees = convertPart(roof).brep.edges.map(({ curve }) => !curve!.kind && curve!.degree);
    expect(degrees).toEqual(Array(7).fill(5));
  });

  it('converts a part of an assembly once, however often it is placed', () => {
    const assembly = assemblyOf([saddle, saddle]);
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

  it('gives the same result on three threads as on one', () => {
    const assembly = assemblyOf(Array.from({ length: 7 }, (_, k) => sheetOf(twisted(4 + k))));
    // The caller's own thread is held up, so that the others have started before it could finish alone.
    const pause = (done: number) =>
      void (done === 1 && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500));
    const shared = convertPart(assembly, { threads: 3, onProgress: pause });
    expect(shared).toEqual(convertPart(assembly));
    expect(() => convertPart(saddle, { threads: 1.5 })).toThrow(/threads must be a whole number/);
  });
});

describe('a doubtful input', () => {
  it('with an open shell becomes a sheet, with a note', () => {
    const { brep, notes } = convertPart({ ...saddle, solids: [[0]] });
    expect(brep.solids).toEqual([]);
    expect(notes).toEqual([expect.stringMatching(/^Face 1 has a free edge at \(.*open shell/)]);
  });

  it('with a sliver narrower than the tolerance is converted', () => {
    const sliver = sheetOf(twisted(20), [
      [0, 0],
      [1, 1 - 1e-5],
      [1, 1],
    ]);
    const { brep, deviation } = convertPart(sliver, { tolerance: 0.01 });
    expect(deviation).toBeLessThanOrEqual(0.01);
    for (const t of [0, 0.3, 0.6, 1]) {
      const { point } = surfaceAt(twisted(20), t, t);
      expect(Math.min(...brep.faces.map(({ surface }) => projectToSurface(surface, point).distance))).toBeLessThan(
        0.01,
      );
    }
  });

  it('with a loop that crosses itself is refused, with the face and the position', () => {
    const bowTie = sheetOf(twisted(8), [
      [0, 0],
      [1, 0],
      [0.2, 1],
      [0.8, 1],
    ]);
    expect(() => convertPart(bowTie)).toThrow(/Face 1 has loops that cross .* at \(/);
  });

  it('with a corner whose normal is not defined is converted within the tolerance', () => {
    const pinched = splineOf([3, 3], [2, 2], (i, j) =>
      i + j < 2 ? [0, 0, 0] : [10 * i, 10 * j, i === 1 && j === 1 ? 3 : i * j],
    );
    const { brep, deviation } = convertPart(sheetOf(pinched), { tolerance: 0.02 });
    expect(deviation).toBeLessThanOrEqual(0.02);
    expect(area(brep) / area(sheetOf(pinched))).toBeCloseTo(1, 2);
  });

  it('with an edge that strays from its faces has it drawn again where they meet', () => {
    const vertices: Vec3[] = [
      [0, 0, 0],
      [10, 0, 0],
      [5, 8, 0],
      [5, 0, -8],
    ];
    const line = (start: number, end: number) => {
      const [origin, to] = [vertices[start], vertices[end]];
      const curve: Curve = {
        kind: 'line',
        origin,
        direction: normalize(subtract(to, origin)),
        range: [0, distance(origin, to)],
      };
      return { curve, start, end };
    };
    const bowed = {
      degree: 2,
      knots: [0, 0, 0, 1, 1, 1],
      poles: Float64Array.of(0, 0, 0, 5, 0.2, 0.1, 10, 0, 0),
      weights: Float64Array.of(1, 1, 1),
    };
    const faceOf = (axis: Vec3, edges: number[]) => ({
      surface: { kind: 'plane' as const, placement: placementAbout([0, 0, 0], axis) },
      reversed: false,
      loops: [edges.map((edge) => ({ edge: edge < 0 ? ~edge : edge, reversed: edge < 0 }))],
    });
    const sloppy = buildBrep({
      vertices,
      edges: [{ curve: bowed, start: 0, end: 1 }, line(1, 2), line(2, 0), line(0, 3), line(3, 1)],
      faces: [faceOf([0, 0, 1], [0, 1, 2]), faceOf([0, -1, 0], [~0, 3, 4])],
    });
    expect(largestGap(sloppy)).toBeGreaterThan(0.09);
    const { brep, notes } = convertPart(sloppy, { tolerance: 0.01 });
    expect(largestGap(brep)).toBeLessThan(1e-3);
    expect(distance(curveAt(brep.edges[0].curve!, 0.5).point, [5, 0, 0])).toBeLessThan(1e-3);
    expect(notes).toEqual([]);
  });

  it('that is pinched to a point is refused, with that point', () => {
    const twisted = splineOf([2, 3], [1, 2], (i, j) => [9 * i - 3, (9 * i - 3) * (j - 1), (9 * i - 3) * (j % 2)]);
    expect(() => convertPart(sheetOf(twisted))).toThrow(/Face 1 is pinched to a point at \(/);
  });

  it('with ripples has a copy without them, unless they are above the tolerance', () => {
    const rippled = splineOf([80, 3], [3, 2], (i, j) => [
      10 * Math.cos(i / 50),
      10 * Math.sin(i / 50),
      5 * j + (i % 2) * 0.01,
    ]);
    const copy = denoised(rippled, 0.02)!;
    expect(copy.weights.length).toBeLessThan(rippled.weights.length / 2);
    for (let u = 0; u <= 1; u += 0.013) {
      expect(distance(surfaceAt(copy, u, 0.4).point, surfaceAt(rippled, u, 0.4).point)).toBeLessThan(0.02);
    }
    expect(denoised(rippled, 1e-4)).toBeUndefined();
  });
});
