import { fit, type NurbsSurface, type Sheet } from 'pnsurf';
import { toolpath, writeGcode, type ToolpathOptions } from 'pnsurf/cam';
import { describe, expect, test } from 'vitest';
import { blade, lens, type Shape } from '../../samples/shapes.js';
import { mill, parseGcode, type MillOptions } from '../cam/machine.js';
import { bowl, build, deviation, heightField, holeLoop, polygonLoop, shapeOf } from '../cam/shapes.js';

/** Coarser than the default, to keep these quick. cam.test.ts runs the command with its defaults. */
const CHORD = 0.02;

/** Plans, writes, parses and mills, and holds the result to what the product promises. */
function expectFinish(sheet: Sheet, shape: Shape, options: ToolpathOptions, millOptions: MillOptions = {}) {
  const path = toolpath(sheet, { ...options, chordTolerance: CHORD });
  const lines = parseGcode(writeGcode(path));
  const result = mill(lines, options.ball, shape, { allowance: options.allowance, ...millOptions });
  const own = deviation(sheet, shape);
  expect(result.gouge).toBeLessThanOrEqual(CHORD + own);
  expect(result.scallop).toBeLessThanOrEqual(1.1 * options.scallop);
  // Passes far closer than needed would waste the machine's time.
  expect(result.scallop).toBeGreaterThan(0.8 * options.scallop);
  expect(path.report.scallop).toBeLessThanOrEqual(options.scallop);
  expect(path.report.scallop + own).toBeGreaterThanOrEqual(result.scallop);
  expect(path.report.warnings).toEqual([]);
  return { path, lines };
}

describe('the G-code, swept over the true shape', () => {
  test('bowl, in rings from its pole', () => {
    const { path } = expectFinish(build(bowl, 9, 25), bowl, { ball: 10, scallop: 0.1, along: 'v' });
    expect(path.report.retracts).toBe(1);
  });

  test('blade, one way along its chord', () => {
    const { path } = expectFinish(build(blade, 13), blade, { ball: 6, scallop: 0.1, along: 'v', pattern: 'one-way' });
    expect(path.report.retracts).toBe(path.report.passes);
  });

  test('lens, round and round without a lift, with an allowance', () => {
    const options = { ball: 6, scallop: 0.1, along: 'v', pattern: 'one-way', allowance: 0.5 } as const;
    expect(expectFinish(build(lens, 9, 33), lens, options).path.report.retracts).toBe(1);
  });

  test('a sheared saddle, whose rows meet the borders at a slant', () => {
    const sheared = shapeOf((u, v) => {
      const [x, y] = [30 * u + 40 * v - 35, 20 * v - 10];
      return [x, y, (x * y) / 60];
    });
    const { path } = expectFinish(build(sheared, 13), sheared, { ball: 8, scallop: 0.1 });
    expect(path.passes.filter(({ kind }) => kind === 'rim')).toHaveLength(2);
  });

  test('a trough that the ball nearly fills', () => {
    const trough = heightField(10, 16, (_, y) => (y * y) / 16);
    expectFinish(build(trough, 3, 41), trough, { ball: 15.5, scallop: 0.02 });
  });
});

describe('a trimmed face with a hole', () => {
  const dish = heightField(40, 40, (x, y) => (x * x + y * y) / 200);
  const square = [2, -2, 2];
  const surface: NurbsSurface = {
    degreeU: 2,
    degreeV: 2,
    knotsU: [0, 0, 0, 1, 1, 1],
    knotsV: [0, 0, 0, 1, 1, 1],
    poles: Float64Array.from(
      [0, 1, 2].flatMap((i) => [0, 1, 2].flatMap((j) => [20 * (i - 1), 20 * (j - 1), square[i] + square[j]])),
    ),
    weights: new Float64Array(9).fill(1),
  };
  // One corner is cut off at so low an angle that rows alone would leave a ridge along it.
  // prettier-ignore
  const outer = polygonLoop([[0, 0], [1, 0], [1, 0.93], [0.3, 1], [0, 1]]);
  const trim = [outer, holeLoop(0.5, 0.45, 0.25)];
  const margin = (u: number, v: number) => Math.min(Math.hypot(u - 0.5, v - 0.45) - 0.25, 1.03 - 0.1 * u - v);

  test.each([
    ['u', 'zigzag', 6],
    ['v', 'one-way', Infinity],
  ] as const)('along %s, %s: finished to its rim, and never touched in the hole', (along, pattern, mostRetracts) => {
    const sheet = fit({ surface, trim }, { tolerance: 0.0005 });
    const options = { ball: 6, scallop: 0.1, along, pattern };
    const { path, lines } = expectFinish(sheet, dish, options, { keep: (u, v) => margin(u, v) >= 0 });
    expect(path.report.retracts).toBeLessThanOrEqual(mostRetracts);
    // A ball on the rim stands 0.1 clear of the surface 0.87 further on.
    expect(mill(lines, 6, dish, { keep: (u, v) => margin(u, v) < -0.87 / 40 }).gouge).toBeLessThan(-0.1);
    expect(path.passes.filter(({ exact }) => !exact).map(({ kind }) => kind)).toEqual(['rim', 'rim']);
  });
});

describe('the sweep itself', () => {
  const bump = heightField(20, 20, (x, y) => -(x * x + y * y) / 60);
  const program = (options = {}) =>
    writeGcode(toolpath(build(bump), { ball: 6, scallop: 0.1, chordTolerance: CHORD, ...options }));

  test('measures the cusp between two passes on a flat', () => {
    const lines = parseGcode('G0 X-9 Y-1\nG1 Z0 F100\nX9\nY1\nX-9');
    const { gouge, scallop } = mill(
      lines,
      6,
      heightField(10, 2, () => 0),
    );
    expect(gouge).toBeCloseTo(0, 9);
    expect(scallop).toBeCloseTo(3 - Math.sqrt(8), 3);
  });

  test('sees chords that are too long', () => {
    expect(mill(parseGcode(program({ chordTolerance: 0.06 })), 6, bump).gouge).toBeGreaterThan(2 * CHORD);
  });

  test('sees one pass left out', () => {
    const lines = parseGcode(program()).filter(({ to }) => !(to[1] > 0 && to[1] < 1.6));
    expect(mill(lines, 6, bump).scallop).toBeGreaterThan(2 * 0.1);
  });

  test('sees a rapid through the part', () => {
    const lines = parseGcode(program().replace('M5', 'G0 X-15 Y0\nG0 Z-1\nG0 X15\nM5'));
    expect(mill(lines, 6, bump).gouge).toBeGreaterThan(0.99);
  });
});
