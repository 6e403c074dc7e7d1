import { interpolate } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { checkInvariants, jointsOf } from '../support/reference.js';
import { apart, errorOf, gridOf, inner, minus, shapes, steps } from '../support/shapes.js';

describe('closed and pinched grids', () => {
  it.each([
    ['tube', 17, 4, { closedU: true, closedV: false, pinched: [] }, 0.01],
    ['dome', 7, 17, { closedU: false, closedV: true, pinched: ['u0'] }, 0.01],
  ])('have no crease: %s', (name, rows, columns, layout, error) => {
    const grid = gridOf(shapes[name], rows, columns);
    for (const surface of [interpolate(grid), interpolate({ points: grid.points })]) {
      expect(surface.layout).toMatchObject(layout);
      expect(surface.regions).toHaveLength(1);
      expect(jointsOf(surface).angle).toBeLessThan(1e-9);
      expect(errorOf(surface, shapes[name], 25)).toBeLessThan(error);
      checkInvariants(surface, { most: 4 });
    }
  });

  it.each([
    ['u1', (u, v) => shapes.dome(1 - u, v), 7, 17],
    ['v0', (u, v) => shapes.dome(v, u), 17, 7],
    ['v1', (u, v) => shapes.dome(1 - v, u), 17, 7],
  ])('may be pinched at %s', (side, shape, rows, columns) => {
    const surface = interpolate({ points: steps(rows).map((u) => steps(columns).map((v) => shape(u, v))) });
    expect(surface.layout.pinched).toEqual([side]);
    const at = side[0] === 'u' ? [Number(side[1]), 0.3] : [0.3, Number(side[1])];
    const { point, curvatures } = surface.offset(2).evaluate(...at);
    expect(apart(point, [0, 0, 17])).toBeLessThan(1e-9);
    expect(1 / curvatures[1]).toBeGreaterThan(29);
    expect(1 / curvatures[0]).toBeLessThan(62);
    checkInvariants(surface, { most: 4 });
  });

  it('refuse a sharp tip', () => {
    const cone = (u, v) => [u * Math.cos(2 * Math.PI * v), u * Math.sin(2 * Math.PI * v), -u];
    const grid = gridOf(cone, 5, 13);
    grid.normals[0] = grid.normals[1];
    expect(() => interpolate(grid)).toThrow(/sharp tip at \(0, 0, 0\)/);
  });
});

describe('regions', () => {
  it.each([
    ['torus', 17, 13],
    ['sphere', 9, 13],
  ])('cover a whole %s through every node, with seams within 1e-5 of its size', (name, rows, columns) => {
    const grid = gridOf(shapes[name], rows, columns);
    const surface = interpolate(grid, { offsets: [-4] });
    expect(surface.regions).toHaveLength(2);
    grid.points.forEach((row, i) =>
      row.forEach((point, j) => {
        const { point: found, normal } = surface.evaluate(i / (rows - 1), j / (columns - 1));
        expect(apart(found, point)).toBeLessThan(1e-10);
        expect(apart(normal, grid.normals[i][j])).toBeLessThan(1e-9);
      }),
    );
    expect(errorOf(surface, shapes[name], 25)).toBeLessThan(0.05);
    expect(surface.seamGap).toBeLessThan(1e-5 * surface.size);
    expect(surface.offset(-4).seamGap).toBeLessThan(1e-5 * surface.size);
    checkInvariants(surface, { most: 4 });
  });

  it('report the gap that is there, and close it on request', () => {
    const grid = gridOf((u, v) => shapes.sphere(u, v).map((x, c) => x * [1, 0.8, 1.2][c]), 9, 13);
    const [loose, tight] = [1e-1, 1e-4].map((seamTolerance) => interpolate(grid, { seamTolerance }));
    expect(tight.seamGap).toBeLessThan(1e-4);
    expect(tight.patchCount).toBeGreaterThan(loose.patchCount);
    const { u1, v1 } = loose.regions[0].domain;
    // Each seam's two sides as polylines, which shares nothing with the search in the source.
    const side = (at) => steps(1601).map((t) => loose.evaluate(...(u1 < 1 ? [at, t] : [t, at])));
    const cut = u1 < 1 ? u1 : v1;
    const seams = [[cut - 1e-12, cut + 1e-12], ...(u1 < 1 ? [] : [[1, 0]])].map((pair) => pair.map(side));
    const misses = seams.flatMap(([one, other]) =>
      one.slice(1, -1).map(({ point, normal }, k) => {
        const feet = other.slice(Math.max(0, k - 8), k + 10).flatMap((from, m, near) => {
          if (!near[m + 1]) return [];
          const chord = minus(near[m + 1].point, from.point);
          const share = Math.min(1, Math.max(0, inner(minus(point, from.point), chord) / inner(chord, chord)));
          const mix = (key) => from[key].map((x, c) => x + share * (near[m + 1][key][c] - x));
          return [{ gap: apart(point, mix('point')), angle: apart(normal, mix('normal')) }];
        });
        return feet.reduce((a, b) => (b.gap < a.gap ? b : a));
      }),
    );
    const [gap, angle] = ['gap', 'angle'].map((key) => Math.max(...misses.map((miss) => miss[key])));
    expect(loose.regions).toHaveLength(2);
    expect(loose.seamGap / gap).toBeCloseTo(1, 1);
    expect(loose.seamAngle / angle).toBeCloseTo(1, 1);
  });
});
