import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { StatusLine } from '../../src/cli/status-line.js';
import { parseFaces, parseTimestamp } from '../../src/cli/values.js';
import { OPTION_NAMES } from '../../src/pipeline/options.js';
import { dome } from '../jobs/grids.js';
import { CHECKOUT, filesIn, scratch } from '../support/scratch.js';
import { cli } from './run-cli.js';

const read = (path: string) => readFileSync(join(CHECKOUT, path), 'utf8');

test.each(['', 'convert', 'inspect', 'batch', 'worker'])('the help of "%s" shows examples', async (command) => {
  const { status, stdout } = await cli(`${command} --help`);
  expect(stdout).toMatch(/Examples:\n {2}pnsurf /);
  expect(stdout).toContain('Exit status');
  expect(status).toBe(0);
});

test('the version is that of the package', async () => {
  expect((await cli('--version')).stdout).toBe(`${JSON.parse(read('package.json')).version}\n`);
});

test.each([
  ['', /Usage: pnsurf/],
  ['convrt a.json', /Did you mean convert/],
  ['a.json -o b.step', /pnsurf convert a.json/],
  ['convert a.json', /--output/],
  ['convert a.json b.step', /-o b.step/],
  ['convert a.json a.json -o b.step', /pnsurf batch/],
  ['convert a.json -o b.stl', /b.stl says no format/],
  ['convert a.json -o a.json', /would replace the input/],
  ['convert nothing.json -o b.step', /Cannot read nothing.json: there is no such file/],
  ['convert . -o b.step', /it is a folder.*pnsurf batch/],
  ['convert a.json -o b.step --ofset 2', /Did you mean --offset/],
  ['convert a.json -o b.step --offset 1,5', /decimal point/],
  ['convert a.json -o b.step --offset 3mm', /no unit/],
  ['convert a.json -o b.step --offset 1e999', /plain number/],
  ['convert a.json -o b.step --thickness 1:1', /no thickness/],
  ['convert a.json -o b.step --tolerance 0', /above 0/],
  ['convert a.json -o b.step --unit furlong', /mm, cm, m, in, ft/],
  ['convert a.json -o b.step --grid 3', /17x25/],
  ['convert a.json -o b.step --timestamp 2024-13-45', /Give a date/],
  ['convert a.json -o b.step --no-surface', /nothing to make/],
  ['convert a.json -o b.step --face 1', /--face cannot be used here/],
  ['convert a.json -o b.step --tolerance 1 --optimize', /--optimize cannot be used here/],
  ['inspect a.ifc', /IFC file has no end/],
  ['batch a.json --out-dir out --format stl', /step, stp, igs/],
  ['batch a.json --out-dir out --root .', /only with --redis/],
  ['worker --redis localhost', /redis:\/\/host/],
])('"%s" is refused with status 2 and writes nothing', async (line, message) => {
  const folder = scratch({ 'a.json': dome(), 'a.ifc': 'ISO-10303-21;' });
  const { status, stdout, stderr } = await cli(line, folder);
  expect(stderr).toMatch(message);
  expect({ status, stdout, files: filesIn(folder) }).toEqual({ status: 2, stdout: '', files: ['a.ifc', 'a.json'] });
});

test('with --json an error is JSON too', async () => {
  expect((await cli('inspect nothing.json --json')).json()).toEqual({
    error: { code: 'unreadable', message: expect.any(String), places: [{ file: 'nothing.json' }] },
  });
  expect((await cli('inspect --json')).json().error.code).toBe('bad-option');
});

test('face lists and dates are read in their usual forms', () => {
  expect(parseFaces('1,4-6')).toEqual([1, 4, 5, 6]);
  for (const text of ['0', '3-2', '1,', '1-2000000000']) expect(() => parseFaces(text)).toThrow(/face numbers/);
  for (const text of ['86400', '1970-01-02', '1970-01-02T00:00', '1970-01-02T01:00:00+01:00']) {
    expect(parseTimestamp(text)).toBe('1970-01-02T00:00:00.000Z');
  }
});

describe('progress', () => {
  function show(isTTY: boolean) {
    let text = '';
    const status = new StatusLine({ isTTY, columns: 50, write: (part: string) => (text += part) });
    status.onProgress({ stage: 'jobs with a name too long for the line', done: 1, total: 4 });
    status.onNotice('a name with \x1b[2J in it');
    return text;
  }

  test('a terminal gets a bar that fits its width, cleared before other text', () => {
    const [, bar, notice] = show(true).split('\r\x1b[K');
    expect(bar).toBe('[######------------------] 1/4 jobs with a name t');
    expect(notice).toBe('warning: a name with ?[2J in it\n');
  });

  test('a log gets no control characters', () => {
    expect(show(false)).toMatch(/^[ -~\n]*warning: a name/);
  });
});

describe('the manual', () => {
  test('explains every error code', () => {
    const codes = [...read('src/base/errors.ts').matchAll(/^ {2}\| '(.*)'/gm)].map((match) => match[1]);
    expect(codes).toContain('folded');
    expect(codes.filter((code) => !read('docs/command-line.md').includes(`| \`${code}\``))).toEqual([]);
  });

  test('names every option', async () => {
    const manual = ['command-line', 'jobs', 'cam'].map((page) => read(`docs/${page}.md`)).join('');
    for (const command of ['convert', 'batch', 'worker']) {
      const flags = (await cli(`${command} --help`)).stdout.match(/--[a-z-]+/g);
      expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
    }
    expect(OPTION_NAMES.filter((name) => !read('docs/jobs.md').includes(`\`${name}\``))).toEqual([]);
  });
});

describe('an option that is given twice', () => {
  const folder = () => scratch({ 'dome.json': dome(0, 3) });

  test('makes a solid of each thickness', async () => {
    const { bodies } = (await cli('inspect dome.json --thickness 1 --thickness 1:2 --json', folder())).json();
    expect(bodies).toEqual(['solid 0 to 1', 'solid 1 to 2'].map((name) => ({ name, kind: 'solid' })));
  });

  test('is warned of where only the last value counts', async () => {
    const { stderr } = await cli('inspect dome.json --unit m --unit in --offset 1 --offset 2 --flip --flip', folder());
    expect(stderr.match(/warning.*/g)).toEqual(['warning: --unit m is not used, because --unit in follows it.']);
  });
});
