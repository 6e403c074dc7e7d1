import { interpolate, type NurbsSurface } from 'pnsurf';
import { readCad, writeIges, writeStep } from 'pnsurf/occt';
import { beforeAll, describe, expect, test } from 'vitest';
import { apart, gridOf, inner, minus, outer, shapes, steps, unit } from '../../support/shapes.js';

const OFFSETS = { surface: 0, above: 3, below: -1.5 };
const STATIONS = [0, 0.3, 0.75, 1];

/** De Casteljau, on homogeneous points: the value and the derivative. */
function casteljau(points: number[][], t: number) {
  const degree = points.length - 1;
  while (points.length > 2) points = points.slice(1).map((b, k) => b.map((x, c) => (1 - t) * points[k][c] + t * x));
  const [a, b] = points;
  return [a.map((x, c) => (1 - t) * x + t * b[c]), a.map((x, c) => degree * (b[c] - x))];
}

/** A plain evaluator that shares nothing with the library. The normal comes from the patch's own derivatives. */
function evaluate({ surface, reversed }: { surface: NurbsSurface; reversed?: boolean }, u: number, v: number) {
  const { degreeU, degreeV, poles, weights } = surface;
  const rows = Array.from({ length: degreeU + 1 }, (_, i) => {
    const row = Array.from({ length: degreeV + 1 }, (_, j) => i * (degreeV + 1) + j);
    return casteljau(
      row.map((k) => [...poles.slice(3 * k, 3 * k + 3).map((x) => x * weights[k]), weights[k]]),
      v,
    );
  });
  const [[h, hu], [hv]] = [0, 1].map((order) =>
    casteljau(
      rows.map((row) => row[order]),
      u,
    ),
  );
  const point = h.slice(0, 3).map((x) => x / h[3]);
  const [du, dv] = [hu, hv].map((d) => point.map((x, c) => d[c] - x * d[3]));
  return { point, normal: unit(reversed ? outer(dv, du) : outer(du, dv)) };
}

const cases = [
  { shape: 'wave', format: 'step', side: 1 },
  { shape: 'wave', format: 'iges', side: -1 },
  { shape: 'saddle', format: 'step', side: -1 },
  { shape: 'saddle', format: 'iges', side: 1 },
] as const;

describe.each(cases)('the $shape read back from $format, normals times $side', ({ shape, format, side }) => {
  const { points, normals } = gridOf(shapes[shape], 5, 4);
  const grid = { points, normals: normals.map((row) => row.map((n) => n.map((x) => side * x))) };
  const surface = interpolate(grid);
  /** By body, the samples of all its faces. */
  const samples = {};

  beforeAll(async () => {
    const bodies = Object.fromEntries(Object.entries(OFFSETS).map(([name, d]) => [name, surface.offset(d)]));
    const { faces, warnings } = await readCad(await { step: writeStep, iges: writeIges }[format](bodies), format);
    expect(warnings).toEqual([]);
    expect(faces).toHaveLength(3 * 12);
    for (const { name, pieces } of faces) {
      samples[name!] ??= [];
      for (const u of STATIONS) for (const v of STATIONS) samples[name!].push(evaluate(pieces[0], u, v));
    }
  });

  const nearest = (body: string, point: number[]) =>
    samples[body].reduce((a, b) => (apart(a.point, point) <= apart(b.point, point) ? a : b));

  test('passes through the input points with their normals', () => {
    grid.points.forEach((row, i) =>
      row.forEach((point, j) => {
        const found = nearest('surface', point);
        expect(apart(found.point, point)).toBeLessThan(1e-9);
        expect(apart(found.normal, grid.normals[i][j])).toBeLessThan(1e-9);
      }),
    );
  });

  test('has each offset at x + d·n', () => {
    for (const [body, d] of Object.entries(OFFSETS)) {
      for (const { point, normal } of samples['surface']) {
        const expected = point.map((x, c) => x + d * normal[c]);
        expect(apart(nearest(body, expected).point, expected)).toBeLessThan(1e-9);
      }
    }
  });

  test('has no gap and no kink between patches', () => {
    for (const all of Object.values<{ point: number[]; normal: number[] }[]>(samples)) {
      const pairs = all.flatMap((a, k) =>
        all.slice(0, k).flatMap((b) => (apart(a.point, b.point) < 0.1 ? [[a, b]] : [])),
      );
      // 17 inner edges with 4 stations each, and two diagonals at each of 6 inner nodes.
      expect(pairs).toHaveLength(17 * 4 + 6 * 2);
      for (const [a, b] of pairs) {
        expect(apart(a.point, b.point)).toBeLessThan(1e-10);
        expect(apart(a.normal, b.normal)).toBeLessThan(1e-9);
      }
    }
  });
});

describe.each([
  { format: 'step', write: writeStep },
  { format: 'iges', write: writeIges },
] as const)('$format', ({ format, write }) => {
  test('holds every bit of every pole and weight, at survey coordinates too', async () => {
    const { points, normals } = gridOf(shapes.wave, steps(9).slice(2, 5), steps(9).slice(2, 4));
    const moved = points.map((row) => row.map((point) => minus(point, [-5e5, -6e6, 0])));
    const surface = interpolate({ points: moved, normals });
    const { faces } = await readCad(await write(surface), format);
    const net = ({ poles, weights }: NurbsSurface) => ({ poles, weights });
    expect(faces.map(({ pieces }) => net(pieces[0].surface))).toEqual(surface.faces().map(net));
    expect(inner(evaluate(faces[0].pieces[0], 0, 0).normal, normals[0][0])).toBeCloseTo(1, 9);
  });
});
