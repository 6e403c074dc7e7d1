import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fit } from 'pnsurf';
import { toolpath, writeGcode } from 'pnsurf/cam';
import { writeStep } from 'pnsurf/occt';
import { describe, expect, test } from 'vitest';
import { blade, sampleGrid, wave, type Shape } from '../../samples/shapes.js';
import { mill, parseGcode } from '../cam/machine.js';
import { barrel, bowl, build, deviation, heightField, shapeOf } from '../cam/shapes.js';
import { pnsurf } from '../support/command.js';
import { readNatively, runDraw } from '../support/native-reader.js';
import { filesIn, scratch } from '../support/scratch.js';

const textOf = (folder: string, name: string) => readFileSync(join(folder, name), 'utf8');

async function reportOf(args: string, folder: string) {
  const { status, stdout, stderr } = await pnsurf(`toolpath ${args} --json`, folder);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe('pnsurf toolpath --ball 6 --scallop 0.01, swept over the true shape', () => {
  const cases: [string, Shape, number, number][] = [
    ['wave', wave, 17, 17],
    ['bowl', bowl, 17, 49],
    ['blade', blade, 17, 17],
  ];

  test.each(cases)('%s', async (name, shape, rows, columns) => {
    const folder = scratch({ 'part.json': sampleGrid(shape, rows, columns) });
    const { toolpath } = await reportOf('part.json --ball 6 --scallop 0.01 -o part.nc', folder);
    const { gouge, scallop } = mill(parseGcode(textOf(folder, 'part.nc')), 6, shape, { samples: 100_000 });
    const own = deviation(build(shape, rows, columns), shape);
    const figures = { passes: toolpath.passes, moves: toolpath.moves, own, gouge, scallop };
    console.log(name, JSON.stringify({ ...figures, reported: toolpath.scallop }));
    expect(gouge).toBeLessThanOrEqual(0.005 + own);
    expect(scallop).toBeLessThanOrEqual(1.1 * 0.01);
    expect(scallop).toBeGreaterThan(0.8 * 0.01);
  });
});

describe('a surface of several regions', () => {
  test.each(['u', 'v'] as const)('is finished across its seams along %s', (along) => {
    const ripples = heightField(100, 40, (x, y) => -(x * x + y * y) / 120 + 1.5 * Math.sin(x / 3) * Math.sin(y / 3));
    const surface = fit(ripples.point, { tolerance: 0.014, offsets: [3] });
    expect(surface.regions.length).toBeGreaterThan(1);
    const path = toolpath(surface, { ball: 6, scallop: 0.1, chordTolerance: 0.03, along });
    const { gouge, scallop } = mill(parseGcode(writeGcode(path)), 6, ripples);
    expect(gouge).toBeLessThanOrEqual(0.03 + surface.maxDeviation);
    expect(scallop).toBeLessThanOrEqual(1.1 * 0.1);
    expect(path.report.retracts).toBe(1);
  });

  test('has its seams refined for the ball by the command', async () => {
    const globe = shapeOf((u, v) => {
      const [polar, turn] = [0.3 + 2.6 * u, 2 * Math.PI * (v % 1)];
      return [10 * Math.sin(polar) * Math.cos(turn), 10 * Math.sin(polar) * Math.sin(turn), 10 * Math.cos(polar)];
    });
    expect(build(globe, 7, 13).offset(500).seamGap).toBeGreaterThan(0.0025);
    const folder = scratch({ 'in.json': sampleGrid(globe, 7, 13) });
    const { seamGap, warnings } = await reportOf('in.json --ball 1000 --scallop 2 --axes 5', folder);
    expect(seamGap).toBeLessThanOrEqual(0.0025);
    expect(warnings).toEqual([]);
  });
});

describe('the command', () => {
  const trough = sampleGrid(barrel(-8, 0.7, -0.7), 3, 17);

  test('writes every format in one run, and the curves have their true length in a native reader', async () => {
    const folder = scratch({ 'in.json': trough });
    const args = 'in.json --ball 6 --scallop 0.1 --along v -o a.ngc -o a.apt -o a.step -o a.igs';
    const { toolpath, fiveAxisToolpath, outputs } = await reportOf(args, folder);
    expect(outputs.map(({ format }) => format)).toEqual(['gcode', 'apt', 'step', 'iges']);
    expect(fiveAxisToolpath.passes).toBe(toolpath.passes);
    expect(textOf(folder, 'a.apt')).toMatch(/^PARTNO in.json\n/);
    expect(textOf(folder, 'a.step').match(/RATIONAL_B_SPLINE_CURVE/g)).toHaveLength(toolpath.passes);
    for (const name of ['a.step', 'a.igs']) {
      const path = join(folder, name);
      expect(readNatively(path)).toMatchObject({ valid: true, faces: 0 });
      const read = name === 'a.step' ? `testreadstep {${path}} s` : `testreadiges {${path}} s`;
      const length = Number(/Mass\s*:\s*(\S+)/.exec(runDraw(`${read}\nputs [lprops s]`))![1]);
      // Each pass is an arc of radius 8 - 3.
      expect(length / toolpath.passes).toBeCloseTo(5 * 1.4, 3);
    }
  });

  test('a refusal writes nothing, and the ball that it names is accepted', async () => {
    const folder = scratch({ 'in.json': trough });
    const refused = await pnsurf('toolpath in.json --ball 20 --scallop 0.05 -o a.nc -o a.apt', folder);
    expect([refused.status, filesIn(folder)]).toEqual([1, ['in.json']]);
    const ball = /ball-too-large.*largest that fits has a diameter of ([\d.]+)/.exec(refused.stderr)![1];
    const { status, stdout } = await pnsurf(`toolpath in.json --ball ${ball} --scallop 0.05 -o a.nc`, folder);
    expect(status).toBe(0);
    expect(stdout).toMatch(/\d+ passes.*about \d+ s.*scallop.*not checked +holder, fixtures, stock.*wrote +a.nc/s);
  });

  test.each([
    ['-o a.stl', 2, /says no format of a tool path/],
    ['-o a.nc --axes 5', 2, /Leave out --axes/],
    ['-o a.nc --origin 1,2', 2, /Give x, y and z/],
    ['-o a.nc --flip', 1, /faces-down.*--flip/],
    ['-o a.nc --origin -20000,0,0', 0, /more than 10 m from the work zero/],
  ])('%s', async (args, status, message) => {
    const result = await pnsurf(`toolpath in.json --ball 6 --scallop 0.1 ${args}`, scratch({ 'in.json': trough }));
    expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(message)]);
  });

  test('every face of a CAD file is an obstacle, chosen or not', async () => {
    const level = (x0: number, z: number) => shapeOf((u, v) => [x0 + 10 * u, 10 * v, z + u * v]);
    const [floor, ledge] = [level(0, 0), level(12, 15)].map(({ point }) => fit(point, { tolerance: 1e-3 }));
    const folder = scratch({ 'in.step': await writeStep({ floor, ledge }) });
    const run = (args: string) => pnsurf(`toolpath in.step --scallop 0.05 -o a.nc ${args}`, folder);
    for (const args of ['--ball 6', '--ball 6 --face 1']) {
      expect((await run(`${args} -o a.step`)).stderr).toMatch(/hits .*face 2.* with its shank.*largest that fits/);
    }
    expect((await run('--ball 6')).stdout).toMatch(/as a whole part.*rest +face 1: /s);
    expect(await run('--ball 6 --face 1 --ignore-other-faces')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('not checked against the faces'),
    });
    expect((await run('--ball 3')).status).toBe(0);
    for (const shape of [level(0, 0), level(12, 15)]) {
      const { gouge, scallop } = mill(parseGcode(textOf(folder, 'a.nc')), 3, shape);
      // The face is fitted twice: to 0.001 above, and to 1e-4 of the file's size by the command.
      expect(gouge).toBeLessThan(0.005 + 0.001 + 0.003);
      expect(scallop).toBeLessThan(1.1 * 0.05);
    }
  });
});
