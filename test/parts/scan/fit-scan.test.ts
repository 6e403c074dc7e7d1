import { describe, expect, test } from 'vitest';
import { area } from '../../../src/analysis/measure.js';
import { crossing, flattenTrim, insideTrim } from '../../../src/geometry/trim/trim.js';
import { fitScan } from '../../../src/parts/scan/fit-scan.js';
import { convertBytes } from '../../../src/pipeline/convert-bytes.js';
import { cloud, graph, ragged, randomFrom, wave } from './clouds.js';

const { sin, cos, hypot, abs, PI } = Math;
const pointsOn = ({ surface }) =>
  Array.from({ length: 500 }, (_, k) => [(k * 0.618034) % 1, (k + 0.5) / 500])
    .filter(([u, v]) => insideTrim(surface.layout.trim, u, v))
    .map(([u, v]) => surface.point(u, v));
const saddle = graph((x, y) => (x * y) / 300);
const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

describe('a noisy scan with a ragged outline, a hole and strays', () => {
  const random = randomFrom(3);
  const clean = cloud(4000, graph(wave), 0.02, ragged);
  const off = cloud(40, (x, y) => [x, y, wave(x, y) + 1 + 20 * random()], 0, ragged, 2);
  const scan = fitScan([...clean, ...off, ...[70, 70, wave(70, 70)], ...[1e6, 0, 0]]);

  test('gives a surface nearer to the truth than its points are, and their noise', () => {
    expect(abs(scan.noise / 0.02 - 1)).toBeLessThan(0.06);
    const misses = pointsOn(scan).map(([x, y, z]) => z - wave(x, y));
    expect(hypot(...misses) / misses.length ** 0.5).toBeLessThan(0.008);
    expect(Math.max(...misses.map(abs))).toBeLessThan(0.06);
    // The wave's least radius of curvature is 32.
    expect(scan.surface.safeOffset.max).toBeGreaterThan(15);
  });

  test('names exactly the strays', () => {
    expect([...scan.strays]).toEqual(Array.from({ length: 42 }, (_, k) => 4000 + k));
  });

  test('encloses every other point, and little else', () => {
    const loops = flattenTrim(scan.surface.layout.trim, 2e-5).map((loop) =>
      loop.map((place) => scan.surface.point(...place)),
    );
    const inside = (x, y) =>
      loops.reduce((sum, loop) => loop.reduce((own, b, k) => own + crossing(x, y, loop.at(k - 1), b), sum), 0) !== 0;
    // Noise across a slope moves a point's shadow by a little.
    const near = (x, y) => [0, 1, 2, 3, 4].some((k) => inside(x + 0.1 * cos(k * 1.3), y + 0.1 * sin(k * 1.3)));
    expect(Array.from({ length: 4000 }, (_, k) => k).filter((k) => !near(clean[3 * k], clean[3 * k + 1]))).toEqual([]);
    expect([scan.holes, inside(12, 5), inside(12, 11), inside(25, 34.4)]).toEqual([1, false, false, false]);
  });
});

describe('a rough scan of a deep shape', () => {
  // The bumps have radii of down to 4, on a dome that is 25 deep.
  const bumpy = (x, y) => -(x * x + y * y) / 80 + 1.5 * sin(x / 2.5) * sin(y / 6) * Math.exp(-(x * x + y * y) / 900);
  const points = cloud(2500, graph(bumpy), 0.2, (x, y) => hypot(x, y) < 45);
  /** The largest distance of a point from a fine lattice on the surface, each time along the nearest node's normal. */
  const furthest = ({ surface }) => {
    const nodes = Array.from({ length: 151 ** 2 }, (_, k) => [Math.floor(k / 151) / 150, (k % 151) / 150]).map(
      ([u, v]) => ({ at: surface.point(u, v), u, v }),
    );
    let most = 0;
    for (let k = 0; k < points.length; k += 3) {
      const gapTo = ({ at }) => (at[0] - points[k]) ** 2 + (at[1] - points[k + 1]) ** 2 + (at[2] - points[k + 2]) ** 2;
      const { at, u, v } = nodes.reduce((a, b) => (gapTo(b) < gapTo(a) ? b : a));
      most = Math.max(most, abs(surface.normal(u, v).reduce((sum, n, c) => sum + n * (points[k + c] - at[c]), 0)));
    }
    return most;
  };

  test('is one smooth face that keeps its bumps', () => {
    const scan = fitScan(points);
    expect([scan.surface.faces().length, scan.surface.faces()[0].degreeU, scan.strays.length]).toEqual([1, 9, 0]);
    const misses = pointsOn(scan).map(([x, y, z]) => z - bumpy(x, y));
    expect(hypot(...misses) / misses.length ** 0.5).toBeLessThan(0.17);
    expect(furthest(scan) / scan.maxDeviation).toBeCloseTo(1, 1);
  });

  test.each([false, true])('is smoothed within the tolerance for an offset that would fold, flip: %s', (flip) => {
    const scan = fitScan(points, { tolerance: 1.3, offsets: [12], flip });
    expect(scan.surface.safeOffset.max).toBeGreaterThan(12);
    expect([scan.strays.length, furthest(scan) < 1.3]).toEqual([0, true]);
  });

  test('is not smoothed far past its noise unasked', async () => {
    const rows = cloud(2000, graph(wave), 0.02).map((x, k) => x + (k % 3 === 2 ? '\n' : ' '));
    const input = { name: 'wave.xyz', bytes: Buffer.from(rows.join('')) };
    await expect(convertBytes(input, [], { scan: true, offsets: [60] })).rejects.toThrow(
      refusal('offset-folds', /A larger --tolerance/),
    );
  });
});

describe('a scan', () => {
  test('of half a pipe reaches its vertical sides', () => {
    const scan = fitScan(cloud(2500, (x, y) => [30 * sin((x * PI) / 100), y, 30 * cos((x * PI) / 100)], 0.02));
    for (const [x, , z] of pointsOn(scan)) expect(abs(hypot(x, z) - 30)).toBeLessThan(0.03);
    expect(area(scan.surface) / (3000 * PI)).toBeCloseTo(1, 1);
  });

  test('of a narrow strip is seen from above, though it spreads least sideways', () => {
    const scan = fitScan(cloud(1500, (x, y) => [5 * x, y / 10, 10 * sin(x / 12)], 0.02));
    for (const [x, , z] of pointsOn(scan)) expect(abs(z - 10 * sin(x / 60))).toBeLessThan(0.06);
  });

  test('keeps a tolerance or says why not, and faces as its normals say', () => {
    const points = cloud(600, saddle, 0.05);
    const scan = fitScan(points, { tolerance: 0.3, normals: points.map((_, k) => (k % 3 === 2 ? -1 : 0)) });
    expect([scan.strays.length, scan.maxDeviation <= 0.3, scan.surface.normal(0.5, 0.5)[2] < -0.9]).toEqual([
      0,
      true,
      true,
    ]);
    expect(() => fitScan(points, { tolerance: 0.06 })).toThrow(
      refusal('tolerance-not-met', /noise of the points is about 0\.0[45]/),
    );
    expect(fitScan(points, { tolerance: 0.06, rms: true }).rms).toBeLessThan(0.06);
  });

  const random = randomFrom(4);
  test.each([
    [
      'a closed tube',
      cloud(900, (x, y) => [30 * sin((x * PI) / 50), y, 30 * cos((x * PI) / 50)], 0.02),
      /behind each other/,
    ],
    [
      'two layers',
      cloud(
        900,
        graph(() => (random() < 0.5 ? 1 : 0)),
        0.02,
      ),
      /two layers|off the surface/,
    ],
    ['two pieces', cloud(900, saddle, 0.02, (x) => abs(x) > 20), /separate pieces/],
    ['a line', cloud(100, (x) => [x, 2 * x, x], 0.01), /along a line/],
  ])('of %s is not one sheet', (_, points, message) => {
    expect(() => fitScan(points)).toThrow(refusal('not-one-sheet', message));
  });

  test('with a step is not rounded off unasked', () => {
    expect(() =>
      fitScan(
        cloud(
          2000,
          graph((x) => (x > 3 ? 4 : 0)),
          0.02,
        ),
      ),
    ).toThrow(refusal('creased', /near \([1-5]\./));
  });

  test('in map coordinates is told to move, if they are metres', async () => {
    const rows = cloud(300, (x, y) => [x + 5e5, y + 5e6, (x * y) / 300]).map((x, k) => x + (k % 3 === 2 ? '\n' : ' '));
    const warningsIn = async (unit) =>
      (await convertBytes({ name: 'land.xyz', bytes: Buffer.from(rows.join('')) }, [], { scan: true, unit })).report
        .warnings;
    expect(await warningsIn('m')).toEqual([expect.stringMatching(/far from the origin.*Subtract \(\d{6}/)]);
    expect(await warningsIn('mm')).toEqual([]);
  });

  test('in lines of unequal length converts by default, and says so', async () => {
    const lines = Array.from({ length: 12 }, (_, j) =>
      Array.from({ length: 20 + ((j * 5) % 7) }, (_, i) => saddle(2.3 * i + j / 7, 4 * j).join()),
    );
    const input = { name: 'lines.csv', bytes: Buffer.from(`x,y,z\n${lines.flat().join('\n')}`) };
    const { report } = await convertBytes(input, [], { thickness: 1 });
    expect(report).toMatchObject({
      scan: { points: lines.flat().length, strays: 0, holes: 0 },
      bodies: [{ kind: 'solid' }],
    });
    expect(report.warnings[0]).toMatch(/fitted as a scan/);
  });
});
