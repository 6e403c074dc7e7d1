import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fit } from 'pnsurf';
import { readPatches } from 'pnsurf/brep';
import { convert } from 'pnsurf/jobs';
import { readCad, writeStep } from 'pnsurf/occt';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { evaluateNurbs } from '../../src/geometry/nurbs/evaluate.js';
import { cylinder, dome, heightField, noisyWave, toCsv, torus, wave } from '../jobs/grids.js';
import { filesIn, scratch } from '../support/scratch.js';
import { cli } from './run-cli.js';

const text = (folder: string, name: string) => readFileSync(join(folder, name), 'utf8');
const bodiesIn = (folder: string, name: string) => readPatches(text(folder, name)).bodies;
const radiusOf = ([x, y]: readonly number[]) => Math.hypot(x, y);

afterEach(() => void vi.unstubAllEnvs());

describe('convert', () => {
  test('writes the surface and each offset to every output, and reports them', async () => {
    const folder = scratch({ 'c.csv': toCsv(cylinder(30, 0.5, 3)) });
    const line = 'convert c.csv --grid 3x3 --offset 3 --offset -1.5 -o c.step -o sub/c.IGS -o c.json -o c.ifc --json';
    const { status, json } = await cli(line, folder);
    expect(status).toBe(0);
    expect(json()).toMatchObject({ unit: 'mm', patches: 4, regions: 1, seamGap: 0, warnings: [], continuity: 'G1' });
    expect(json().maxDeviation).toBeLessThan(1e-12);
    for (const { path, bytes } of json().outputs) expect(statSync(join(folder, path)).size).toBe(bytes);
    expect(filesIn(folder)).toEqual(['c.csv', 'c.ifc', 'c.json', 'c.step', 'sub/c.IGS']);
    expect(Object.keys(bodiesIn(folder, 'c.json'))).toEqual(['surface', 'offset 3', 'offset -1.5']);

    for (const [name, format] of [
      ['c.step', 'step'],
      ['sub/c.IGS', 'iges'],
    ] as const) {
      const { faces } = await readCad(readFileSync(join(folder, name)), format);
      const radii = faces.map(({ pieces }) => radiusOf(evaluateNurbs(pieces[0].surface, 0, 0).point).toFixed(8));
      expect(radii).toEqual([30, 33, 28.5].flatMap((radius) => Array(4).fill(radius.toFixed(8))));
    }
  });

  test.each([
    ['--thickness 2', { solid: [30, 32] }],
    ['--thickness -1:0.5 --surface --name lid', { 'lid surface': [30], 'lid solid': [29, 30.5] }],
    ['--offset 2 --offset 2 --no-surface --flip', { 'offset 2': [28] }],
    ['--offset 0 --offset -.5', { surface: [30], 'offset -0.5': [29.5] }],
    ['--offset 1 --unit cm --output-unit mm', { surface: [300], 'offset 1': [310] }],
  ])('%s makes the bodies asked for', async (options, expected) => {
    const folder = scratch({ 'c.json': cylinder(30, 0.5, 3) });
    await cli(`convert c.json ${options} -o out.json`, folder);
    const radii = Object.entries(bodiesIn(folder, 'out.json')).map(([name, body]) => {
      const skins = body.kind === 'solid' ? [body.lower, body.upper] : [body];
      return [name, skins.map((skin) => Number(radiusOf(skin.point(0.5, 0.5)).toFixed(8)))];
    });
    expect(Object.fromEntries(radii)).toEqual(expected);
  });

  test('a patch file may be saved again with sorted keys or in UTF-16, but not in a code page', async () => {
    const folder = scratch({});
    await cli('convert samples/paper.json --name Tür -o own.json', folder);
    const { bodies, ...rest } = JSON.parse(text(folder, 'own.json'));
    const sorted = JSON.stringify({ bodies, ...rest });
    const inspectAs = async (content: Buffer) => {
      writeFileSync(join(folder, 'saved.json'), content);
      return (await cli('inspect saved.json --json', folder)).json();
    };
    for (const content of [Buffer.from(sorted), Buffer.from(`\ufeff${sorted}`, 'utf16le')]) {
      expect(await inspectAs(content)).toMatchObject({ method: 'read', bodies: [{ name: 'Tür surface' }] });
    }
    expect((await inspectAs(Buffer.from(sorted, 'latin1'))).error.message).toMatch(/Save it as UTF-8/);
  });

  test('a patch file can be converted, or offset further', async () => {
    const folder = scratch({ 'c.json': { ...cylinder(30, 0.5, 3), unit: 'in' } });
    await cli('convert c.json --offset 1 -o first.json', folder);
    await cli('convert first.json -o same.json', folder);
    expect(text(folder, 'same.json')).toBe(text(folder, 'first.json'));
    const { json } = await cli('convert first.json --offset 5 -o second.json --json', folder);
    expect(json()).toMatchObject({ unit: 'in', method: 'read', patches: 4 });
    expect(radiusOf(bodiesIn(folder, 'second.json')['offset 5'].point(0, 0))).toBeCloseTo(35, 9);
    expect((await cli('inspect first.json --offset -31', folder)).stderr).toContain('offset-folds');
    expect((await cli('inspect first.json --tolerance 1', folder)).status).toBe(2);
  });

  test('the schema, the IFC options and the date reach the files', async () => {
    const folder = scratch({ 'd.json': dome(0, 2) });
    const options = '--thickness 1 --schema ap242 --ifc-element roof --ifc-body brep';
    await cli(`convert d.json ${options} --timestamp 2001-09-09T01:46:40Z -o a.step -o a.ifc`, folder);
    vi.stubEnv('SOURCE_DATE_EPOCH', '1000000000');
    await cli(`convert d.json ${options} -o b.step -o b.ifc`, folder);
    expect(text(folder, 'a.step')).toMatch(/2001-09-09T01:46:40[^]*AP242/);
    expect(text(folder, 'a.ifc')).toMatch(/IFCROOF\(/);
    expect(text(folder, 'a.ifc')).toMatch(/IFCADVANCEDBREP\(/);
    for (const ending of ['step', 'ifc']) expect(text(folder, `b.${ending}`)).toBe(text(folder, `a.${ending}`));
  });

  test('a unit that contradicts the file is not taken in silence', async () => {
    const { stdout, stderr } = await cli('inspect d.json --unit in', scratch({ 'd.json': { ...dome(), unit: 'm' } }));
    expect(stdout).toContain('in inches');
    expect(stderr).toMatch(/warning: The file gives its unit as m.*--output-unit in/);
  });
});

describe('offsets and folds', () => {
  test('the safe range of a cylinder ends at its radius, and the number shown is itself safe', async () => {
    const folder = scratch({ 'c.json': cylinder(30, 1, 9), 'old.step': 'old' });
    const { stdout } = await cli('inspect c.json', folder);
    expect(stdout).toMatch(/exactly G1\n/);
    const limit = /safe offset +from (-[\d.]+)[^]*is set near \(/.exec(stdout)[1];
    expect(Math.abs(Number(limit) + 30)).toBeLessThan(0.3);
    expect((await cli(`inspect c.json --offset ${limit} --no-collision-check`, folder)).status).toBe(0);

    const { status, stderr } = await cli('convert c.json --offset -31 -o old.step', folder);
    expect(stderr).toMatch(new RegExp(`offset -31 folds near .* cell .*; offsets from ${limit} up are safe`));
    expect([status, text(folder, 'old.step')]).toEqual([1, 'old']);
    expect((await cli('inspect c.json --offset -31 --allow-folds', folder)).stderr).toMatch(/warning: .*-31 folds/);
  });

  test('a plane has no limit', async () => {
    const folder = scratch({ 'p.json': heightField(3, () => 0) });
    expect((await cli('inspect p.json --json', folder)).json().safeOffset).toEqual({ min: null, max: null });
  });

  test("the paper's example folds at scale 1, unless that is allowed or optimised away", async () => {
    const line = 'inspect samples/paper.json --rule published --tangent-scale 1';
    const refused = await cli(`${line} --json`);
    expect([refused.status, refused.json().error.code, refused.json().error.places.length]).toEqual([1, 'folded', 4]);
    expect(refused.stderr).toContain('--allow-folds');
    const allowed = await cli(`${line} --allow-folds`);
    expect(allowed.stdout).toContain('4 patches folded');
    expect(allowed.stdout).not.toContain('exactly');
    expect((await cli(`${line} --optimize --json`)).json().folds).toEqual([]);
  });

  test('offsets that meet across a narrow gap are refused, by a check that owns to its tolerance', async () => {
    // A spiral whose turns are 4 apart.
    const points = Array.from({ length: 25 }, (_, i) => {
      const [angle, radius] = [0.3 * i, 30 + (4 * 0.3 * i) / (2 * Math.PI)];
      return [0, 5, 10].map((z) => [radius * Math.cos(angle), radius * Math.sin(angle), z]);
    });
    const folder = scratch({ 's.json': { points } });
    expect((await cli('inspect s.json --thickness 1', folder)).stdout).toMatch(
      /collisions +none found.*to a tolerance/,
    );
    expect((await cli('inspect s.json --thickness 5 --json', folder)).json().error.code).toBe('offset-collides');
    expect((await cli('inspect s.json --thickness -3:3 --json', folder)).json().error.code).toBe('offset-collides');
    const unchecked = await cli('inspect s.json --thickness 5 --no-collision-check', folder);
    expect([unchecked.status, unchecked.stdout.includes('collisions')]).toEqual([0, false]);
  });

  test('a surface with seams is not called exact', async () => {
    const folder = scratch({ 'torus.json': torus(13) });
    const { stdout } = await cli('inspect torus.json --offset 2', folder);
    expect(stdout).toMatch(/G1 inside each region; across seams: gap .* mm, angle .* rad/);
    expect(stdout).not.toContain('exactly');
  });
});

describe('doubtful data', () => {
  test.each([
    ['zero-normal', [0, 0, 0]],
    ['flipped-normal', [-1, 0, 0]],
  ])('a %s is named by its node and its line', async (code, normal) => {
    const grid = cylinder(30, 0.5, 5);
    grid.normals[2][3] = normal;
    const folder = scratch({ 'c.csv': `x,y,z,nx,ny,nz\n${toCsv(grid)}` });
    const { status, json, stderr } = await cli('inspect c.csv --json', folder);
    expect([status, json().error.code]).toEqual([2, code]);
    expect(json().error.places[0]).toMatchObject({ file: 'c.csv', line: 15, node: [2, 3] });
    expect(stderr).toContain('line 15');
    expect((await cli('inspect c.csv --estimate-normals', folder)).stdout).toContain('normals estimated');
  });

  test('a tilted normal draws a warning, which --estimate-normals ends', async () => {
    const grid = cylinder(30, 1, 9);
    grid.normals[4][4][2] = 0.15;
    const folder = scratch({ 'c.csv': toCsv(grid) });
    expect((await cli('inspect c.csv', folder)).stderr).toMatch(/node \[4\]\[4\], line 41.*--estimate-normals/);
    expect((await cli('inspect c.csv --estimate-normals --json', folder)).json().warnings).toEqual([]);
  });

  test('a refusal caused by noise suggests a tolerance that works', async () => {
    const folder = scratch({ 'scan.json': noisyWave(25, 0.3) });
    const refused = await cli('inspect scan.json --offset 5', folder);
    expect(refused.status).toBe(1);
    const tolerance = Number(/--tolerance ([\d.]+)/.exec(refused.stderr)[1]);
    expect(tolerance).toBeLessThanOrEqual(2);
    const { status, json } = await cli(`inspect scan.json --offset 5 --tolerance ${tolerance} --json`, folder);
    expect([status, json().method]).toEqual([0, 'fit']);
    expect(json().maxDeviation).toBeLessThanOrEqual(tolerance);
  });
});

describe('limits', () => {
  test('too many faces are refused before the grid is interpolated', async () => {
    const folder = scratch({ 'big.json': heightField(150, wave) });
    const stages: string[] = [];
    const job = { input: join(folder, 'big.json'), outputs: [join(folder, 'big.step')] };
    await expect(convert(job, { onProgress: ({ stage }) => stages.push(stage) })).rejects.toMatchObject({
      code: 'too-many-faces',
      message: expect.stringContaining('--tolerance'),
    });
    expect(stages).toEqual([expect.stringMatching(/^Reading/)]);
  });

  test('inspect refuses to interpolate a large scan too', async () => {
    const folder = scratch({ 'scan.csv': `${'0,'.repeat(501)}0\n`.repeat(502) });
    const { status, stderr } = await cli('inspect scan.csv --spacing 1', folder);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/251,001 patches.*--tolerance/)]);
  });

  test('the size of a large file is said before it is written', async () => {
    const folder = scratch({ 'w.json': heightField(17, wave) });
    const options = { offsets: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], collisionCheck: false };
    const onNotice = (message: string) => {
      throw new Error(message);
    };
    await expect(
      convert({ input: join(folder, 'w.json'), outputs: [join(folder, 'w.step')], options }, { onNotice }),
    ).rejects.toThrow(/w.step will hold about \d\d MB.*--tolerance/);
  });
});

describe('CAD input', () => {
  /** Two faces: arcs of radius 30 and 5, in inches. */
  async function twoFaces() {
    const arc = (radius: number) =>
      fit((u, v) => [radius * Math.cos(u / 2), radius * Math.sin(u / 2), 10 * v], { tolerance: 1e-4 });
    return scratch({ 'part.stp': await writeStep({ wide: arc(30), tight: arc(5) }, { unit: 'in' }) });
  }

  test('inspect lists the faces, fitted within 1e-4 of the size', async () => {
    const folder = await twoFaces();
    const { stdout } = await cli('inspect part.stp', folder);
    expect(stdout).toMatch(/^face +type .*\n1 +b-spline .* wide\n2 +b-spline .* tight\n/);
    expect(stdout).toMatch(/edges between faces.* are not joined/);
    expect(stdout).not.toContain('exactly');
    const report = (await cli('inspect part.stp --json', folder)).json();
    expect(report.unit).toBe('in');
    expect(report.tolerance / Math.hypot(30 - 5 * Math.cos(0.5), 30 * Math.sin(0.5), 10)).toBeCloseTo(1e-4, 5);
    expect(report.maxDeviation).toBeLessThanOrEqual(report.tolerance);
  });

  test('a face that fails is named, and the rest are written only on request', async () => {
    const folder = await twoFaces();
    const line = 'convert part.stp --offset -6 -o out.json';
    const refused = await cli(line, folder);
    expect(refused.stderr).toMatch(/1 of 2 faces failed:\n {2}face 2 .*offset -6 folds[^]*--skip-failed-faces/);
    expect([refused.status, filesIn(folder)]).toEqual([1, ['part.stp']]);

    const partial = await cli(`${line} --skip-failed-faces --json`, folder);
    expect([partial.status, partial.json().error.places[0].face]).toEqual([1, 2]);
    const bodies = bodiesIn(folder, 'out.json');
    expect(Object.keys(bodies)).toEqual(['face 1 surface', 'face 1 offset -6']);
    expect(radiusOf(bodies['face 1 offset -6'].point(0.3, 0.6))).toBeCloseTo(24, 2);

    expect((await cli(`${line} --face 1`, folder)).status).toBe(0);
    expect((await cli(`${line} --face 3`, folder)).stderr).toContain('There is no face 3');
  });
});
