import { fit } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { checkInvariants, jointsOf, referenceAt } from '../support/reference.js';
import { apart, errorOf, gridOf, random, shapes, steps, withNoise } from '../support/shapes.js';

/** The distance from a point to a sheet by shrinking pattern search, which shares nothing with the fit's own. */
function nearest(sheet, point, u, v, free = [1, 1]) {
  const clamp = (t) => Math.min(1, Math.max(0, t));
  let best = apart(sheet.point(u, v), point);
  for (let step = 0.004; step > 1e-6;) {
    const before = best;
    for (const [s, t] of [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ]) {
      const next = [clamp(u + s * step * free[0]), clamp(v + t * step * free[1])];
      const found = apart(sheet.point(...next), point);
      if (found < best) [best, u, v] = [found, ...next];
    }
    if (best === before) step /= 2;
  }
  return best;
}

/** A planar section, swept 30 along z. */
const extruded = (section, weights, knotsU) => ({
  degreeU: knotsU.length - section.length - 1,
  degreeV: 1,
  knotsU,
  knotsV: [0, 0, 5, 5],
  poles: Float64Array.from(section.flatMap(([x, y]) => [x, y, 0, x, y, 30])),
  weights: Float64Array.from(weights.flatMap((w) => [w, w])),
});
const quarter = extruded(
  [
    [10, 0],
    [10, 10],
    [0, 10],
  ],
  [1, Math.SQRT1_2, 1],
  [2, 2, 2, 3, 3, 3],
);

describe('a function', () => {
  const wave = fit(shapes.wave, { tolerance: 0.01 });

  it('is fitted in one face of few spans, border included', () => {
    expect(wave.patchCount).toBeLessThanOrEqual(100);
    expect(wave.faceCount).toBe(1);
    const error = errorOf(wave, shapes.wave, 71);
    expect(error).toBeLessThan(0.01);
    expect(wave.maxDeviation).toBeGreaterThan(0.93 * error);
    for (const t of steps(41)) {
      for (const end of [0, 1]) {
        expect(nearest(wave, shapes.wave(end, t), end, t, [0, 1])).toBeLessThan(0.01);
        expect(nearest(wave, shapes.wave(t, end), t, end, [1, 0])).toBeLessThan(0.01);
      }
    }
    checkInvariants(wave);
  });

  it('is C1 and G2 across knots, and so is its offset', () => {
    const offset = wave.offset(5);
    const [face] = offset.faces();
    expect(face.knotsU.filter((t) => t === face.knotsU[20])).toHaveLength(face.degreeU - 1);
    for (const knot of wave.regions[0].breaks.u.slice(1, -1)) {
      const [before, after] = [-1e-10, 1e-10].map((by) => offset.evaluate(knot + by, 0.37));
      expect(apart(before.du, after.du)).toBeLessThan(1e-6);
      expect(apart(before.curvatures, after.curvatures)).toBeLessThan(1e-8);
      expect(apart(referenceAt(face, knot, 0.37).point, after.point)).toBeLessThan(1e-7);
    }
  });

  it('is fitted far from the origin', () => {
    const far = (u, v) => shapes.monkey(u, v).map((x, c) => x + [5e5, 6e6, 0][c]);
    expect(errorOf(fit(far, { tolerance: 0.02 }), far, 25)).toBeLessThan(0.02);
  });

  it.each([
    ['sphere', 2, { closedV: true, pinched: ['u0', 'u1'] }],
    ['torus', 2, { closedU: true, closedV: true }],
    ['dome', 1, { closedV: true, pinched: ['u0'] }],
  ])('may close: %s', (name, regions, layout) => {
    const surface = fit(shapes[name], { tolerance: 0.1, offsets: [3] });
    expect(surface.layout).toMatchObject(layout);
    expect(surface.faceCount).toBe(regions);
    expect(errorOf(surface, shapes[name], 25)).toBeLessThan(0.1);
    expect(surface.offset(3).seamGap).toBeLessThan(0.1);
    expect(jointsOf(surface).angle).toBeLessThan(1e-9);
    checkInvariants(surface);
  });

  it('may come to a tip, of which a sliver is left off', () => {
    const cone = (u, v) => [20 * u * Math.cos(2 * v), 20 * u * Math.sin(2 * v), -30 * u];
    const surface = fit(cone, { tolerance: 0.05 });
    expect(surface.warnings.join()).toMatch(/tip/);
    expect(apart(surface.point(0, 0.5), [0, 0, 0])).toBeLessThan(0.05);
    expect(errorOf(surface, cone, 25)).toBeLessThan(0.05);
  });

  it('is refused with the tolerance reached, which can then be met', () => {
    let reached;
    expect(() => fit(shapes.wave, { tolerance: 1e-4, maxPatches: 30 })).toThrow(
      expect.objectContaining({
        code: 'tolerance-not-met',
        message: expect.toSatisfy((text) => (reached = Number(/reaches ([\d.e-]+\d)/.exec(text)[1])) > 1e-4),
      }),
    );
    expect(reached).toBeLessThan(0.3);
    expect(fit(shapes.wave, { tolerance: 1.2 * reached, maxPatches: 30 }).patchCount).toBeLessThanOrEqual(30);
  });

  it('is named where it gives no number', () => {
    expect(() => fit((u, v) => [u, v, Math.sqrt(0.5 - u)], { tolerance: 0.1 })).toThrow(/does not at u = 0\.5/);
    expect(() => fit(shapes.wave, { tolerance: 0 })).toThrow(/tolerance must be a positive/);
  });
});

describe('a NURBS surface', () => {
  it('is fitted on its own side, or the other', () => {
    for (const [source, radius] of [
      [quarter, 12],
      [{ surface: quarter, reversed: true }, 8],
    ]) {
      const offset = fit(source, { tolerance: 1e-3 }).offset(2);
      for (const t of steps(23))
        expect(Math.abs(Math.hypot(...offset.point(t, 1 - t).slice(0, 2)) - radius)).toBeLessThan(1e-3);
    }
  });

  it('is fitted only where its trim keeps it, though it loops elsewhere', () => {
    // A cubic section with a loop near u = 0.5; the trim is a triangle that keeps clear of it.
    const looped = extruded(
      [
        [0, 0],
        [30, 20],
        [-10, 20],
        [20, 0],
      ],
      [1, 1, 1, 1],
      [0, 0, 0, 0, 1, 1, 1, 1],
    );
    const corners = [
      [0.01, 0.5],
      [0.2, 0.5],
      [0.01, 4.5],
    ];
    const line = (from, to) => ({
      degree: 1,
      knots: [0, 0, 1, 1],
      poles: Float64Array.of(...from, 0, ...to, 0),
      weights: Float64Array.of(1, 1),
    });
    const trim = [corners.map((corner, k) => line(corner, corners[(k + 1) % 3]))];
    const surface = fit({ surface: looped, trim }, { tolerance: 0.01 });
    expect(Math.max(...surface.regions.map(({ domain }) => domain.u1))).toBeLessThan(0.25);
    for (const [u, v] of corners)
      expect(apart(surface.point(u, v / 5), referenceAt(looped, u, v).point)).toBeLessThan(0.01);
  });

  it('is refused at a crease', () => {
    const roof = extruded(
      [
        [0, 0],
        [5, 3],
        [10, 0],
      ],
      [1, 1, 1],
      [0, 0, 1, 2, 2],
    );
    expect(() => fit(roof, { tolerance: 0.01 })).toThrow(/crease of 62° at \(5, 3/);
    expect(fit({ surface: roof, domain: { u0: 0, u1: 0.999, v0: 0, v1: 5 } }, { tolerance: 0.01 }).patchCount).toBe(1);
  });
});

describe('a grid', () => {
  const scan = withNoise(gridOf(shapes.wave, 101), 0.02, 0.01);

  it('is smoothed if it is noisy, and every point is within the reported deviation', () => {
    const surface = fit(scan, { tolerance: 0.1 });
    expect(surface.patchCount).toBeLessThanOrEqual(150);
    expect(surface.maxDeviation).toBeLessThanOrEqual(0.1);
    expect(errorOf(surface, shapes.wave, 37)).toBeLessThan(0.05);
    let largest = 0;
    scan.points.forEach((row, i) =>
      row.forEach((point, j) => {
        // Only a point that lies far off the true wave, or on the border, can be the furthest.
        const off = Math.abs(point[2] - 8 * Math.sin(point[0] / 16) * Math.cos(point[1] / 20));
        if (off > 0.04 || i % 100 === 0 || j % 100 === 0)
          largest = Math.max(largest, nearest(surface, point, i / 100, j / 100));
      }),
    );
    expect(largest).toBeLessThanOrEqual(surface.maxDeviation * 1.001);
    expect(largest).toBeGreaterThan(surface.maxDeviation * 0.97);
  });

  it('is refused if its noise is above the tolerance', () => {
    expect(() => fit(scan, { tolerance: 0.03 })).toThrow(/cannot be met as the points are too rough.*reaches 0\.0[78]/);
  });

  it('is covered to its ragged border', () => {
    const next = random(4);
    const points = steps(41).map((u) =>
      steps(41).map((v) => shapes.bowl(u + (next() - 0.5) / 200, v + (next() - 0.5) / 200)),
    );
    expect(fit({ points }, { tolerance: 0.02 }).maxDeviation).toBeLessThanOrEqual(0.02);
  });

  it('is followed through its normals if it is sparse', () => {
    const surface = fit(gridOf(shapes.wave, 11), { tolerance: 0.02 });
    expect(errorOf(surface, shapes.wave, 37)).toBeLessThan(0.03);
    expect(fit(gridOf(shapes.saddle, 2), { tolerance: 0.01 }).maxDeviation).toBeLessThan(0.01);
  });
});
