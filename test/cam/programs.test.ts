import type { Unit, Vec3 } from 'pnsurf';
import { toolpath, writeApt, writeGcode } from 'pnsurf/cam';
import { describe, expect, test } from 'vitest';
import type { Shape } from '../../samples/shapes.js';
import { addScaled, angleBetween, distance, length, normalize, subtract } from '../../src/math/vec3.js';
import { mill, parseGcode } from './machine.js';
import { barrel, build, deviation, heightField } from './shapes.js';

const hill = heightField(12, 8, (x, y) => 4 - (x * x + y * y) / 60);
const moved = (shape: Shape, factor: number, shift = 0): Shape => ({
  point: (u, v) => shape.point(u, v).map((x) => x * factor + shift) as unknown as Vec3,
  normal: shape.normal,
});
const HOSTILE = 'MSG, é) G0 Z-99 (\nM30 !?~ %; $ 部品' + 'x'.repeat(200);

describe('G-code', () => {
  const sheet = build(hill);
  const path = toolpath(sheet, { ball: 6, scallop: 0.05, pattern: 'one-way', feed: 800, spindle: 12000 });

  test.each([
    ['in', 25.4, undefined, 'G20'],
    ['ft', 304.8, undefined, 'G20'],
    ['m', 1000, undefined, 'G21'],
    ['in', 25.4, 'mm', 'G21'],
    ['mm', 1, 'in', 'G20'],
  ] as [Unit, number, Unit | undefined, string][])('from %s keeps 0.005 mm', (unit, mm, outputUnit, word) => {
    const scaled = toolpath(build(moved(hill, 1 / mm)), { ball: 6 / mm, scallop: 0.05 / mm, unit });
    const program = writeGcode(scaled, { outputUnit });
    expect(program.match(/\bG2[01]\b/g)).toEqual([word]);
    expect(Number(/F([\d.]+)/.exec(program)![1]) * (word === 'G20' ? 25.4 : 1)).toBeCloseTo(300, 2);
    const { gouge, scallop } = mill(parseGcode(program), 6, hill, { samples: 10_000 });
    expect(gouge).toBeLessThanOrEqual(0.005 + deviation(sheet, hill));
    expect(gouge).toBeGreaterThan(0.003);
    expect(scallop).toBeLessThanOrEqual(0.055);
  });

  test('prints as many digits as a fine tolerance needs', () => {
    const ridge = barrel(10, -0.2, 0.2);
    const fine = toolpath(build(ridge, 2, 33), { ball: 6, scallop: 0.5, chordTolerance: 2e-5, along: 'v' });
    for (const { to } of parseGcode(writeGcode(fine)).filter(({ rapid }) => !rapid)) {
      expect(Math.abs(Math.hypot(to[1], to[2] + 3) - 13)).toBeLessThan(3e-6);
    }
  });

  test('a part far from the origin is written about the work zero given', () => {
    const far = toolpath(build(moved(hill, 1, 5e6)), { ball: 6, scallop: 0.05 });
    const { gouge, scallop } = mill(parseGcode(writeGcode(far, { origin: [5e6, 5e6, 5e6] })), 6, hill);
    expect(gouge).toBeLessThanOrEqual(0.005 + deviation(sheet, hill));
    expect(scallop).toBeLessThanOrEqual(0.055);
  });

  test('from wherever the tool stands, rapids go sideways or down only above the part', () => {
    const lines = parseGcode(writeGcode(path), [40, -70, -30]);
    expect(lines[0].to).toEqual([40, -70, expect.closeTo(9, 1)]);
    for (const { from, to } of lines.filter(({ rapid }) => rapid)) {
      expect(to[2]).toBeGreaterThanOrEqual(9);
      if (from[2] < 9) expect(to.slice(0, 2)).toEqual(from.slice(0, 2));
    }
    expect(lines.at(-1)!.to[2]).toBeGreaterThanOrEqual(9);
  });

  test('holds only words that both LinuxCNC and GRBL know, with spindle and feed before the first cut', () => {
    const blocks = writeGcode(path)
      .split('\n')
      .filter((line) => line && !line.startsWith('('));
    const words = blocks.flatMap((line) => line.split(' '));
    const codes = new Set(words.filter((word) => /^[GM]/.test(word)));
    expect([...codes].sort().join(' ')).toBe('G0 G1 G17 G21 G4 G40 G61 G90 G94 M2 M3 M5');
    expect(words.filter((word) => !/^([GMSP]\d+|[XYZF]-?\d+\.\d+)$/.test(word))).toEqual([]);
    const firstCut = blocks.findIndex((line) => line.startsWith('G1 '));
    expect(blocks.slice(0, firstCut)).toContain('M3 S12000');
    expect([blocks[firstCut], blocks[firstCut + 1]].map((line) => line.split(' F')[1])).toEqual(['240.0', '800.0']);
    expect(writeGcode(path, { blend: 0.002 })).toContain('\nG64 P0.002 Q0\n');
  });

  test('no blend or feed is rounded to 0, and no number has an exponent', () => {
    const coarse = (options = {}) => toolpath(sheet, { ball: 6, scallop: 0.2, chordTolerance: 0.05, ...options });
    expect(writeGcode(coarse(), { blend: 0.0004 })).toContain('\nG64 P0.0004 Q0\n');
    expect(writeGcode(coarse(), { blend: 0.0004, outputUnit: 'in' })).toContain('\nG64 P0.0000157 Q0\n');
    expect(writeGcode(coarse({ feed: 0.0001 }))).toMatch(/ F0\.00003\n.* F0\.0001\n/);
    for (const options of [{ feed: 1e21 }, { spindle: 1e21 }, { safeHeight: 1e21 }]) {
      expect(() => writeGcode(coarse(options))).toThrow(/cannot hold the number/);
    }
  });

  test('a name stays a comment', () => {
    const program = writeGcode(path, { name: HOSTILE });
    expect(parseGcode(program)).toEqual(parseGcode(writeGcode(path)));
    expect(program).toMatch(/^\(Part MSG_ e_ G0 Z-99 [\w ]*\)\n/);
    expect(program.split('\n').filter((line) => line.length > 70 || /[^ -}]|[!?%;]/.test(line))).toEqual([]);
  });
});

describe('APT', () => {
  function parseApt(text: string) {
    const lines = text.split('\n');
    return lines.flatMap((line, k) => {
      if (!line.startsWith('GOTO/')) return [];
      const [x, y, z, ...axis] = line.slice(5).split(',').map(Number);
      return [{ rapid: lines[k - 1] === 'RAPID', tip: [x, y, z] as Vec3, axis: axis as unknown as Vec3 }];
    });
  }

  test.each([
    ['over the part', 1, true],
    ['round the part', 2.6, false],
  ])('the axis is the normal, and rapids go %s', (_, reach, hasPlane) => {
    const sheet = build(barrel(10, -reach, reach), 2, 65);
    const path = toolpath(sheet, { ball: 6, scallop: 0.3, axes: 5, along: 'v', pattern: 'one-way' });
    expect(path.report.safeHeight !== null).toBe(hasPlane);
    const poses = parseApt(writeApt(path));
    expect(poses[0].rapid).toBe(true);
    poses.slice(1).forEach(({ rapid, tip, axis }, k) => {
      expect(length(axis)).toBeCloseTo(1, 6);
      if (!rapid) {
        expect(Math.hypot(tip[1], tip[2])).toBeCloseTo(10, 3);
        expect(angleBetween(axis, [0, tip[1], tip[2]])).toBeLessThan(1e-3);
      }
      // On the way there, neither the ball nor the shank comes nearer to the barrel than the ball's radius.
      const from = poses[k];
      let nearest = Infinity;
      for (let share = 0; share <= 1; share += 1 / 8) {
        const lean = normalize(addScaled(from.axis, subtract(axis, from.axis), share));
        for (const up of [3, 6, 12, 24, 48]) {
          const [x, y, z] = addScaled(addScaled(from.tip, subtract(tip, from.tip), share), lean, up);
          const angle = Math.max(-reach, Math.min(reach, Math.atan2(y, z)));
          const foot: Vec3 = [Math.max(0, Math.min(20, x)), 10 * Math.sin(angle), 10 * Math.cos(angle)];
          nearest = Math.min(nearest, distance([x, y, z], foot));
        }
      }
      expect(nearest).toBeGreaterThan(3 - 0.005);
    });
  });

  test('states its unit, cutter and feeds, and a name stays on its line', () => {
    const path = toolpath(build(moved(hill, 1 / 25.4)), { ball: 0.25, scallop: 0.01, axes: 5, unit: 'in', feed: 40 });
    const lines = writeApt(path, { name: HOSTILE }).split('\n');
    expect(lines[0]).toMatch(/^PARTNO [\w -]{56}$/);
    expect(lines.slice(1).filter((line) => !/^(GOTO|\$\$|RAPID|$)/.test(line))).toEqual([
      'UNITS/INCHES',
      'MULTAX/ON',
      'CUTTER/0.25,0.125',
      'SPINDL/RPM,10000,CLW',
      'FEDRAT/IPM,12.0',
      'FEDRAT/IPM,40.0',
      'SPINDL/OFF',
      'FINI',
    ]);
  });

  test('each writer refuses a path that was checked for the other', () => {
    const plan = (axes: 3 | 5) => toolpath(build(hill, 3), { ball: 6, scallop: 0.5, axes });
    expect(() => writeApt(plan(3))).toThrow(/axes: 5/);
    expect(() => writeGcode(plan(5))).toThrow(/axes: 3/);
  });
});
