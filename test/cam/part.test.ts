import fc from 'fast-check';
import { partToolpath, writeGcode } from 'pnsurf/cam';
import { describe, expect, test } from 'vitest';
import { parseGcode } from './machine.js';
import { arc, cutBy, turnedMesh } from './stock.js';

/** A hexagonal nut with a blind pocket. Its bands: floor, pocket wall, top, chamfer, outer wall, underside. */
// prettier-ignore
const nut = turnedMesh([[0, 4], [8, 4], [8, 10], [10, 10], [12, 8], [12, 0], [0, 0]], 6);
const options = { ball: 4, scallop: 0.04, chordTolerance: 0.02 };
const linesOf = (...args: Parameters<typeof writeGcode>) => parseGcode(writeGcode(...args));

describe('a whole part', () => {
  const path = partToolpath(nut, options);
  const left = cutBy(linesOf(path), 4);

  test('is nowhere cut deeper than the chord tolerance, and the tip stays above its underside', () => {
    for (let band = 0; band < 6; band++) expect(Math.min(...nut.pointsOn(band, 1000).map(left))).toBeGreaterThan(-0.02);
    expect(Math.min(...linesOf(path).map(({ to }) => to[2]))).toBe(0);
  });

  test('meets the scallop on floors, slopes and vertical walls', () => {
    const reachable = [
      nut.pointsOn(0, 2000).filter(([x, y]) => Math.hypot(x, y) < 4.9),
      nut.pointsOn(1, 2000).filter(([x, y, z]) => z > 6 && Math.hypot(x, y) < 7.45),
      nut.pointsOn(2, 2000),
      nut.pointsOn(3, 2000),
      nut.pointsOn(4, 2000).filter(([, , z]) => z > 2),
    ];
    for (const points of reachable) {
      const scallop = Math.max(...points.map(left));
      expect(scallop).toBeLessThanOrEqual(0.04);
      expect(scallop).toBeGreaterThan(0.02);
    }
    expect(path.report.passesByKind.pencil).toBeGreaterThan(0);
  });

  test('reports the corners of the pocket, which no ball clears, and the underside', () => {
    const { rest, hidden } = path.report;
    expect(rest.map(({ face, ball }) => [face, ball])).toEqual([1, 2, 3, 4, 5, 6, 7].map((face) => [face, null]));
    const hexagon = (inradius: number) => 2 * Math.sqrt(3) * inradius ** 2;
    const inradius = 4 * Math.sqrt(3);
    // The ball leaves less than the scallop for 0.4 beyond where it touches.
    expect(rest[0].area / (hexagon(inradius) - hexagon(inradius - 1.6))).toBeCloseTo(1, 1);
    expect(rest[0].depth).toBeCloseTo(Math.hypot(2, 4 / Math.sqrt(3)) - 2, 1);
    expect(hidden).toEqual([{ face: 21, area: expect.closeTo(hexagon(6 * Math.sqrt(3)), 6) }]);
  });

  test('is cut only on the chosen faces, with the others as obstacles', () => {
    const floorOnly = cutBy(linesOf(partToolpath(nut, { ...options, faces: [1] })), 4);
    expect(floorOnly([1, 2, 4])).toBeLessThan(0.04);
    expect(Math.min(...nut.pointsOn(1, 1000).map(floorOnly))).toBeGreaterThan(-0.02);
    expect(Math.min(...nut.pointsOn(3, 200).map(floorOnly))).toBeGreaterThan(0.5);
  });

  test('is turned, with its work zero, and keeps an allowance', () => {
    const under = partToolpath(nut, { ...options, up: '-z', faces: [21], allowance: 0.5 });
    const cut = cutBy(linesOf(under, { origin: [0, 0, 10] }), 4);
    const depths = nut.pointsOn(5, 500).map(([x, y, z]) => cut([x, -y, 10 - z]));
    expect(Math.min(...depths)).toBeGreaterThan(0.48);
    expect(Math.max(...depths)).toBeLessThan(0.54);
  });

  test.each([
    [{ faces: [21] }, /can reach nothing of the chosen faces/],
    [{ faces: [22] }, /no face 22: the part has 21/],
    [{ after: 3 }, /Take a smaller one/],
    [{ up: 'w' }, /axis that points up/],
    [{ axes: 5 }, /three axes/],
    [{ scallop: 1e-6 }, /Raise the scallop/],
  ])('refuses %o', (bad, message) => {
    expect(() => partToolpath(nut, { ...options, ...bad } as never)).toThrow(message);
  });
});

test('a fillet that is too tight is bridged, and the ball that is named cuts only what was left', () => {
  const cup = turnedMesh([[0, 4], ...arc(6, 6, 2, -90, 0, 12), [8, 9], [10, 9], [10, 0], [0, 0]], 48);
  const fine = { scallop: 0.02, chordTolerance: 0.01, faces: [1] };
  const first = partToolpath(cup, { ...fine, ball: 6 });
  const [{ depth, ball }] = first.report.rest;
  expect(depth).toBeCloseTo(Math.SQRT2 - 1, 1);
  expect(ball).toBeGreaterThanOrEqual(3.9);
  expect(ball).toBeLessThanOrEqual(4.1);
  const second = partToolpath(cup, { ...fine, ball: 3.5, after: 6 });
  const [large, small] = [cutBy(linesOf(first), 6), cutBy(linesOf(second), 3.5)];
  for (let band = 0; band < 14; band++) {
    const depths = cup.pointsOn(band, 100).map((point) => Math.min(large(point), small(point)));
    expect(Math.min(...depths)).toBeGreaterThan(-0.01);
    expect(Math.max(...depths)).toBeLessThanOrEqual(0.02);
  }
  expect(small([0, 0, 4])).toBeGreaterThan(0.02);
});

test('no move cuts into a heap of leaning, overlapping and overhanging bodies, whatever the options', () => {
  const share = fc.integer({ min: -100, max: 100 }).map((k) => k / 100);
  const body = fc.record({
    at: fc.tuple(share, share, share),
    lean: share,
    flare: share,
    sides: fc.integer({ min: 3, max: 7 }),
  });
  const choices = fc.record({
    ball: fc.constantFrom(2, 5),
    allowance: fc.constantFrom(0, 0.3, -0.1),
    pattern: fc.constantFrom('zigzag', 'one-way'),
    along: fc.constantFrom('u', 'v'),
  });
  const holds = (bodies, choice) => {
    const placed = bodies.map(({ at, lean, flare, sides }) => {
      // prettier-ignore
      const mesh = turnedMesh([[0, 5], [3 + 2 * flare, 5], [3, 0], [0, 0]], sides);
      const [cos, sin] = [Math.cos(lean), Math.sin(lean)];
      const matrix = [cos, 0, sin, 0, 0, 1, 0, 0, -sin, 0, cos, 0, ...at.map((x) => 6 * x), 1];
      const points = [0, 1, 2].flatMap((band) => mesh.pointsOn(band, 700));
      return {
        mesh,
        matrix,
        points: points.map((p) =>
          [0, 1, 2].map((c) => p.reduce((sum, x, k) => sum + x * matrix[4 * k + c], matrix[12 + c])),
        ),
      };
    });
    const path = partToolpath({ children: placed }, { scallop: 0.08, chordTolerance: 0.02, ...choice });
    const depths = placed.flatMap(({ points }) => points).map(cutBy(linesOf(path), choice.ball));
    expect(Math.min(...depths)).toBeGreaterThan(choice.allowance - 0.02);
    expect(Math.min(...depths)).toBeLessThan(choice.allowance + 0.01);
    expect(path.report.warnings).toEqual([]);
  };
  fc.assert(fc.property(fc.array(body, { minLength: 2, maxLength: 4 }), choices, holds), {
    seed: 16,
    numRuns: 12,
    endOnFailure: true,
  });
});
