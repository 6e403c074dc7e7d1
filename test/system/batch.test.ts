import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPatches } from 'pnsurf/brep';
import { expect, test } from 'vitest';
import { dome, heightField, wave } from '../jobs/grids.js';
import { jsonLines, pnsurf, shell, startPnsurf } from '../support/command.js';
import { CHECKOUT, filesIn, scratch } from '../support/scratch.js';

const domes = (count: number, n = 3) =>
  Object.fromEntries(Array.from({ length: count }, (_, k) => [`in/${k}.json`, dome(k, n)]));

const statuses = (stdout: string) =>
  Object.fromEntries(jsonLines(stdout).map(({ input, status, error }) => [input, error?.code ?? status]));

const isWholeStep = (path: string) => /^ISO-10303-21;[^]*END-ISO-10303-21;\s*$/.test(readFileSync(path, 'latin1'));

/** The environment for a run in which `body` replaces a function of `node:fs` in every process, as `original`. */
function withFault(folder: string, name: string, body: string) {
  const source = `const fs = require('fs'), original = fs.${name};
    fs.${name} = (...args) => { ${body}; return original(...args); };
    require('module').syncBuiltinESMExports();`;
  writeFileSync(join(folder, 'fault.cjs'), source);
  return { NODE_OPTIONS: `--require ${join(folder, 'fault.cjs')}` };
}

test('each output is made from its own input, and a bad file costs only its own job', async () => {
  const folder = scratch({ 'a/part.json': dome(1), 'b/part.json': dome(2), 'b/torn.json': '{ "points": [[' });
  const { status, stdout, stderr } = await pnsurf(
    'batch a b missing.csv --out-dir out --format json,step --json',
    folder,
  );
  expect(statuses(stdout)).toEqual({
    'a/part.json': 'done',
    'b/part.json': 'done',
    'b/torn.json': 'malformed',
    'missing.csv': 'unreadable',
  });
  expect(stderr).toMatch(/4 jobs in .* 2 done, 0 up to date, 2 failed/);
  expect(status).toBe(1);
  expect(filesIn(join(folder, 'out'))).toEqual(['a/part.json', 'a/part.step', 'b/part.json', 'b/part.step']);
  for (const [name, lift] of Object.entries({ a: 1, b: 2 })) {
    const { bodies } = readPatches(readFileSync(join(folder, 'out', name, 'part.json'), 'utf8'));
    expect(bodies.surface.point(0.5, 0.5)[2]).toBeCloseTo(lift, 9);
  }
});

test('a batch writes the same bytes as convert', async () => {
  const folder = scratch(domes(3));
  const options = '--offset 2 --thickness -1 --timestamp 2024-01-01';
  await pnsurf(`batch in --out-dir out --jobs 1 ${options}`, folder);
  await pnsurf(`convert in/2.json -o 2.step ${options}`, folder);
  expect(readFileSync(join(folder, 'out/2.step')).equals(readFileSync(join(folder, '2.step')))).toBe(true);
});

test('a rerun does only what has changed', async () => {
  const folder = scratch(domes(4));
  const run = async (more = '') => {
    const { stdout, status } = await pnsurf(`batch in --out-dir out --format json --json${more}`, folder);
    expect(status).toBe(0);
    return [0, 1, 2, 3].map((k) => statuses(stdout)[`in/${k}.json`]).join(' ');
  };
  expect(await run()).toBe('done done done done');
  const written = statSync(join(folder, 'out/3.json')).mtimeMs;
  expect(await run()).toBe('skipped skipped skipped skipped');

  writeFileSync(join(folder, 'in/0.json'), JSON.stringify(dome(9)));
  rmSync(join(folder, 'out/1.json'));
  writeFileSync(join(folder, 'out/2.json'), 'edited');
  writeFileSync(join(folder, 'in/3.json'), JSON.stringify(dome(3)));
  expect(await run()).toBe('done done done skipped');
  expect(statSync(join(folder, 'out/3.json')).mtimeMs).toBe(written);

  expect(await run(' --offset 1')).toBe('done done done done');
  expect(await run(' --offset 1 --force')).toBe('done done done done');
});

test('a batch into its own input folder keeps the inputs, and does not feed on its outputs', async () => {
  const folder = scratch(domes(1));
  for (const expected of ['done', 'skipped']) {
    const { stdout } = await pnsurf('batch in --out-dir in --format json --json', folder);
    expect(statuses(stdout)).toEqual({ 'in/0.json': expected });
  }
  expect(filesIn(folder)).toEqual(['in/0-2.json', 'in/0.json']);
  expect(JSON.parse(readFileSync(join(folder, 'in/0.json'), 'utf8'))).toEqual(dome(0));
});

test('a time-out costs only its own job, whether the worker is starting or at work', async () => {
  const heavy = { input: 'heavy.json', outputs: ['a.step', 'a.igs'], options: { offsets: [1, 2] }, timeout: 3 };
  const jobs = [{ input: 'in/0.json', timeout: 0.001 }, 'in/1.json', heavy, 'in/2.json'];
  const folder = scratch({ ...domes(3), 'heavy.json': heightField(80, wave), 'jobs.json': { jobs } });
  const { status, stdout } = await pnsurf('batch jobs.json --out-dir out --jobs 1 --json', folder);
  expect(Object.values(statuses(stdout))).toEqual(['timed-out', 'done', 'timed-out', 'done']);
  expect(filesIn(join(folder, 'out'))).toEqual(['1.step', '2.step']);
  expect(status).toBe(1);
});

test('a worker that dies while it writes costs only its own job, and leaves nothing', async () => {
  const folder = scratch(domes(3));
  const env = withFault(folder, 'renameSync', `if (args[1].endsWith('1.step')) process.exit(7)`);
  const { stdout } = await pnsurf('batch in --out-dir out --jobs 1 --json', folder, env);
  expect(Object.values(statuses(stdout))).toEqual(['done', 'worker-crashed', 'done']);
  expect(filesIn(join(folder, 'out'))).toEqual(['0.step', '2.step']);
});

test('a job that runs out of memory costs only itself', async () => {
  const folder = scratch({ ...domes(3), 'in/1.json': heightField(1000, wave) });
  const env = { NODE_OPTIONS: '--max-old-space-size=48' };
  const { stdout } = await pnsurf('batch in --out-dir out --format ifc --jobs 1 --json', folder, env);
  expect(Object.values(statuses(stdout))).toEqual(['done', 'worker-crashed', 'done']);
});

test('Ctrl-C leaves only whole outputs, and a rerun makes the rest', async () => {
  const folder = scratch(domes(12, 9));
  const running = startPnsurf('batch in --out-dir out --jobs 2', folder);
  await running.prints(/^done/m);
  running.child.kill('SIGINT');
  const { status, stdout } = await running.ended;
  expect(status).toBe(130);
  expect(stdout).toMatch(/not run/);
  for (const name of filesIn(join(folder, 'out'))) {
    expect(name).toMatch(/^\d+\.step$/);
    expect(isWholeStep(join(folder, 'out', name))).toBe(true);
  }
  expect((await pnsurf('batch in --out-dir out', folder)).stdout).toMatch(/[1-9]\d* up to date, 0 failed\./);
  expect(filesIn(join(folder, 'out'))).toHaveLength(12);
});

test('kill -9 in the middle of a write harms no output, and a rerun clears up', async () => {
  const folder = scratch({ ...domes(2), 'out/1.step': 'the old file' });
  const halfway = `if (typeof args[0] === 'number' && fs.readlinkSync('/proc/self/fd/' + args[0]).includes('.1.step.')) {
    original(args[0], args[1].subarray(0, 100));
    process.kill(process.ppid, 'SIGKILL');
    process.kill(process.pid, 'SIGKILL');
  }`;
  const killed = await pnsurf('batch in --out-dir out --jobs 1', folder, withFault(folder, 'writeFileSync', halfway));
  expect(killed.status).toBe(null);
  expect(readFileSync(join(folder, 'out/1.step'), 'utf8')).toBe('the old file');

  const { stdout } = await pnsurf('batch in --out-dir out --json', folder);
  expect(statuses(stdout)).toEqual({ 'in/0.json': 'skipped', 'in/1.json': 'done' });
  expect(filesIn(join(folder, 'out'))).toEqual(['0.step', '1.step']);
  expect(isWholeStep(join(folder, 'out/1.step'))).toBe(true);
});

test('200 small jobs run with flat memory', async () => {
  const folder = scratch(domes(200));
  const script = `import { batch } from '${join(CHECKOUT, 'dist/jobs.js')}';
    const memory = [];
    const onResult = (result) => memory.push(result.memory + process.memoryUsage.rss());
    const summary = await batch(['in'], { outDir: 'out', jobs: 1, options: { offsets: [1] }, onResult });
    console.log(JSON.stringify({ summary, memory }));`;
  writeFileSync(join(folder, 'run.mjs'), script);
  const { summary, memory } = JSON.parse(await shell('node run.mjs', folder));
  expect(summary).toEqual({ total: 200, done: 200, skipped: 0, failed: 0 });
  // The low points between collections show what is kept.
  expect(Math.min(...memory.slice(150))).toBeLessThan(1.1 * Math.min(...memory.slice(50, 100)));
});
