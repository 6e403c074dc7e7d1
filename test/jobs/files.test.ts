import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { besideInput, checkOutputs, readInput, removeLeftovers, writeFiles } from '../../src/jobs/files.js';
import { Root } from '../../src/jobs/queue/root.js';
import { filesIn, scratch } from '../support/scratch.js';

const withCode = (code: string) => expect.objectContaining({ code });

describe('writing', () => {
  test('if one file cannot be written, none is, and the old ones stay', () => {
    const folder = scratch({ 'a.step': 'old', blocker: '' });
    const files = ['a.step', 'b.step', 'blocker/c.step'].map((name) => ({ path: join(folder, name), bytes: 'new' }));
    expect(() => writeFiles(files)).toThrow(/Cannot write .*c.step: a part of its path is not a folder/);
    expect(filesIn(folder)).toEqual(['a.step', 'blocker']);
    expect(readFileSync(join(folder, 'a.step'), 'utf8')).toBe('old');
  });

  test('a replaced file keeps its mode, and a link to it stays a link', () => {
    const folder = scratch({ 'real.step': 'old' });
    chmodSync(join(folder, 'real.step'), 0o600);
    symlinkSync('real.step', join(folder, 'link.step'));
    writeFiles([{ path: join(folder, 'link.step'), bytes: 'new' }]);
    expect(readFileSync(join(folder, 'real.step'), 'utf8')).toBe('new');
    expect(statSync(join(folder, 'real.step')).mode & 0o777).toBe(0o600);
    expect(lstatSync(join(folder, 'link.step')).isSymbolicLink()).toBe(true);
  });

  test('the longest names and missing folders work', () => {
    const folder = scratch();
    const name = `new/${'n'.repeat(250)}.step`;
    writeFiles([{ path: join(folder, name), bytes: 'x' }]);
    expect(filesIn(folder)).toEqual([name]);
  });

  test('only the leftovers of the named outputs are removed', () => {
    const others = ['.b.step.pnsurf-0123456789ab.tmp', 'a.step', 'a.step.tmp'];
    const folder = scratch(Object.fromEntries(['.a.step.pnsurf-0123456789ab.tmp', ...others].map((n) => [n, ''])));
    removeLeftovers(['a.step', 'missing/c.step', 'a.step/x/d.step'].map((name) => join(folder, name)));
    expect(filesIn(folder)).toEqual(others);
  });

  test('outputs that cannot work are refused beforehand', () => {
    const folder = scratch({ 'in.json': '', 'folder.step/x': '' });
    symlinkSync('in.json', join(folder, 'alias.json'));
    const check =
      (...names: string[]) =>
      () =>
        checkOutputs(
          join(folder, 'in.json'),
          names.map((name) => join(folder, name)),
        );
    expect(check('alias.json')).toThrow(/would replace the input/);
    expect(check('a.step', 'sub/../a.step')).toThrow(/named twice/);
    expect(check('folder.step')).toThrow(/it is a folder/);
    expect(check('in.json/a.step')).toThrow(withCode('unwritable'));
  });
});

test('an input past the size limit is refused without being read', () => {
  const path = join(scratch({ 'huge.csv': '' }), 'huge.csv');
  truncateSync(path, 5e9);
  expect(() => readInput(path)).toThrow(withCode('too-large'));
});

describe('the shared root', () => {
  test('a job travels between machines that have the folder at different paths', () => {
    const [here, there] = [scratch(), scratch()];
    const shared = new Root(here).share({ input: join(here, 'in/a.json'), outputs: [join(here, '..out/a.step')] });
    expect(shared).toEqual({ input: 'in/a.json', outputs: ['..out/a.step'] });
    expect(new Root(there).localize(shared)).toEqual({
      input: join(there, 'in/a.json'),
      outputs: [join(there, '..out/a.step')],
    });
  });

  test('no path leads out of it', () => {
    const folder = scratch({ 'root/a.json': '', 'root-2/b.json': '' });
    symlinkSync('../root-2', join(folder, 'root/door'));
    symlinkSync('../root-2/b.json', join(folder, 'root/b.json'));
    const root = new Root(join(folder, 'root'));
    for (const path of ['../root-2/b.json', join(folder, 'root-2/b.json'), 'door/new/c.step', 'b.json', 'x/../../c']) {
      expect(() => root.localize({ input: path, outputs: [] })).toThrow(withCode('outside-root'));
      expect(() => root.localize({ input: 'a.json', outputs: [path] })).toThrow(withCode('outside-root'));
    }
  });
});

test("a file that an input names must lie in the input's folder", () => {
  const folder = scratch({ 'in/model.gltf': '{}', 'in/model.bin': '', 'secret.bin': '' });
  const input = join(folder, 'in/model.gltf');
  expect(besideInput(input, 'model.bin')).toBe(join(folder, 'in/model.bin'));
  expect(() => besideInput(input, '../secret.bin')).toThrow(/outside the folder/);
});
