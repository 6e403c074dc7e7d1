import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planBatch } from '../../src/jobs/batch/plan.js';
import { scratch } from '../support/scratch.js';

/** The plan as `input -> outputs`, relative to the folder. */
function plan(folder: string, inputs: string[], options = {}, outDir = 'out') {
  const short = (path: string) => relative(folder, path);
  return planBatch(
    inputs.map((path) => join(folder, path)),
    { outDir: join(folder, outDir), ...options },
  ).map((job) => `${short(job.input)} -> ${job.outputs.map(short).join(' ')}`);
}

const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, '']));

describe('inputs and output names', () => {
  test('a folder gives its known files and keeps its tree', () => {
    const folder = scratch(empty('in/a.json', 'in/deep/b.CSV', 'in/readme.md', 'in/.hidden.json', 'in/out/old.step'));
    expect(plan(folder, ['in'], { formats: ['step', 'igs'] }, 'in/out')).toEqual([
      'in/a.json -> in/out/a.step in/out/a.igs',
      'in/deep/b.CSV -> in/out/deep/b.step in/out/deep/b.igs',
    ]);
  });

  test('equal base names are told apart by extension or folder, in any order', () => {
    const names = ['x/part.json', 'y/part.json', 'x/lid.csv', 'x/LID.json', 'x/only.json'];
    const folder = scratch(empty(...names));
    const expected = [
      'x/part.json -> out/x/part.step',
      'y/part.json -> out/y/part.step',
      'x/lid.csv -> out/lid.csv.step',
      'x/LID.json -> out/LID.json.step',
      'x/only.json -> out/only.step',
    ];
    expect(plan(folder, names)).toEqual(expected);
    expect(plan(folder, names.toReversed())).toEqual(expected.toReversed());
  });

  test('no output takes the place of an input, even through a link', () => {
    const folder = scratch(empty('in/a.step', 'in/b.json'));
    symlinkSync('in', join(folder, 'alias'));
    expect(plan(folder, ['in'], {}, 'alias')).toEqual(['in/a.step -> alias/a-2.step', 'in/b.json -> alias/b.step']);
  });

  test('a file named twice, and a folder that links to itself, give one job', () => {
    const folder = scratch(empty('in/a.json'));
    symlinkSync('.', join(folder, 'in/again'));
    expect(plan(folder, ['in', 'in/a.json'])).toEqual(['in/a.json -> out/a.step']);
  });

  test('outputs are always distinct from each other and from the inputs', () => {
    const folder = scratch();
    const name = fc
      .tuple(
        fc.constantFrom('', 'a/', 'A/', 'out/', 'a/b/'),
        fc.constantFrom('p', 'P', 'p-2', 'p.csv'),
        fc.constantFrom('.csv', '.step', '.json'),
      )
      .map((parts) => join(folder, parts.join('')));
    const property = fc.property(fc.uniqueArray(name, { minLength: 1, maxLength: 12 }), (inputs) => {
      const jobs = planBatch(inputs, { outDir: join(folder, 'out'), formats: ['step', 'json'] });
      const outputs = new Set(jobs.flatMap((job) => job.outputs.map((path) => path.toLowerCase())));
      expect(outputs.size).toBe(2 * inputs.length);
      expect(inputs.filter((path) => outputs.has(path.toLowerCase()))).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('a folder with nothing to convert is refused', () => {
    expect(() => plan(scratch(empty('in/a.md')), ['in'])).toThrow(/Nothing to convert/);
  });
});

describe('manifests', () => {
  test("a job's options go over the manifest's, and those over the command line's", () => {
    const jobs = ['a.json', { input: 'a.json', outputs: ['thick.igs'], options: { offsets: [3] }, timeout: 5 }];
    const folder = scratch({ 'sub/jobs.json': `\ufeff${JSON.stringify({ options: { offsets: [2] }, jobs })}` });
    const options = { offsets: [1], unit: 'in' as const };
    const input = join(folder, 'sub/a.json');
    expect(planBatch([join(folder, 'sub/jobs.json')], { outDir: 'out', options, timeout: 9 })).toEqual([
      { input, outputs: ['out/a.step'], options: { offsets: [2], unit: 'in' }, timeout: 9 },
      { input, outputs: ['out/thick.igs'], options: { offsets: [3], unit: 'in' }, timeout: 5 },
    ]);
  });

  test('two jobs on one input get two names', () => {
    const folder = scratch({ 'jobs.json': [1, 2].map((d) => ({ input: 'a.csv', options: { offsets: [d] } })) });
    expect(plan(folder, ['jobs.json'])).toEqual(['a.csv -> out/a.step', 'a.csv -> out/a-2.step']);
  });

  test.each([
    [[{ input: 'a.json', options: { offset: 2 } }], /job 1: There is no option "offset". Did you mean "offsets"/],
    [['a.json', { input: 'b.json', options: { tolerance: '1' } }], /job 2: .*"tolerance" must be a positive number/],
    [[{ input: 'a.json', tolerance: 1 }], /"tolerance" is not one of .* Options go inside "options"/],
    [[{ outputs: ['a.step'] }], /job 1: A job needs a file name/],
    [[{ input: 'a.json', outputs: ['a.stl'] }], /a.stl says no format/],
    [[{ input: 'a.json', timeout: -1 }], /"timeout"/],
    [[{ input: 'a.json', outputs: ['../a.json'] }], /would replace an input/],
    [[{ input: 'a.json', outputs: ['../jobs.json'] }], /would replace an input/],
    [['a', 'b'].map((name) => ({ input: `${name}.json`, outputs: ['x.step'] })), /named twice/],
  ])('a wrong manifest is refused before any job runs: %j', (jobs, message) => {
    expect(() => plan(scratch({ 'jobs.json': { jobs } }), ['jobs.json'])).toThrow(message);
  });

  test('a manifest that is cut short says so', () => {
    expect(() => plan(scratch({ 'jobs.json': '{ "jobs": [' }), ['jobs.json'])).toThrow(
      /The JSON ends early, on line 1/,
    );
  });
});

test('a folder names the files that it skips, and a note is no job', () => {
  const folder = scratch({
    'in/readme.txt': 'Scans of 3 May 2024.\nSee part 2 of 7.',
    'in/a.png': 'x',
    'in/b.txt': '0 0 1\n0 1 1\n',
  });
  const notices = [];
  expect(plan(folder, ['in'], { onNotice: (notice) => notices.push(notice) })).toEqual(['in/b.txt -> out/b.step']);
  expect(notices).toEqual([expect.stringMatching(/: a\.png, readme\.txt\.$/)]);
});

test('a manifest may have comments and trailing commas', () => {
  const folder = scratch({ 'jobs.json': '// nightly\n[ /* first */ { "input": "a.csv", }, // more to come\n]' });
  expect(plan(folder, ['jobs.json'])).toEqual(['a.csv -> out/a.step']);
});

describe('tool paths', () => {
  const tool = { ball: 6, scallop: 0.01 };

  test("a job's cutting goes over the manifest's, and that over the batch's, for programs alone", () => {
    const jobs = [
      { input: 'a.stl', outputs: ['rest.nc'], cutting: { ball: 2, after: 6 } },
      { input: 'a.stl', outputs: ['a.step'] },
    ];
    const folder = scratch({ 'jobs.json': JSON.stringify({ cutting: { scallop: 0.02 }, jobs }) });
    const planned = planBatch([join(folder, 'jobs.json')], { outDir: folder, cutting: { ...tool, feed: 500 } });
    expect(planned.map(({ cutting }) => cutting)).toEqual([{ ball: 2, scallop: 0.02, feed: 500, after: 6 }, undefined]);
  });

  test.each([
    [{ formats: ['nc'] }, /needs --ball and --scallop/],
    [{ cutting: tool }, /Add --format nc/],
    [{ formats: ['nc'], cutting: { ...tool, scallop: 5 } }, /too high/],
    [{ formats: ['nc'], cutting: { ...tool, bal: 5 } }, /no option "bal"/],
    [{ formats: ['nc'], cutting: { ...tool, origin: '0,0,0' } }, /must be a list/],
  ])('%j is refused before any job runs', (options, message) => {
    expect(() => plan(scratch(empty('a.stl')), ['a.stl'], options)).toThrow(message);
  });
});
