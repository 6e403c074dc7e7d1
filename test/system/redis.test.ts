import { readFileSync, symlinkSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { expect, onTestFinished, test } from 'vitest';
import { dome } from '../jobs/grids.js';
import { jsonLines, pnsurf, start, startPnsurf } from '../support/command.js';
import { filesIn, scratch } from '../support/scratch.js';

const domes = (count: number, n = 3) =>
  Object.fromEntries(Array.from({ length: count }, (_, k) => [`in/${k}.json`, dome(k, n)]));

async function freePort() {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function startRedis(port?: number, ...more: string[]) {
  port ??= await freePort();
  const server = start('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', ...more], scratch());
  await server.prints(/Ready to accept connections/);
  return { ...server, port, url: `redis://127.0.0.1:${port}` };
}

async function startWorker(url: string, root: string) {
  const worker = startPnsurf(`worker --redis ${url} --root ${root} --jobs 1 --lease 4`, scratch());
  await worker.prints(/Waiting for jobs/);
  return worker;
}

function openQueue(url: string) {
  const queue = new Queue('pnsurf', { connection: { url } });
  onTestFinished(() => queue.close());
  return queue;
}

test('two workers share a batch, one is killed in the middle of a job, and every output is whole', async () => {
  const { url } = await startRedis();
  const folder = scratch(domes(8, 7));
  // The second machine has the folder at another path.
  const mount = join(scratch(), 'mount');
  symlinkSync(folder, mount);
  const [victim, survivor] = await Promise.all([startWorker(url, folder), startWorker(url, mount)]);

  const options = '--offset 1 --timestamp 2024-01-01';
  const running = startPnsurf(`batch in --out-dir out --redis ${url} --json ${options}`, folder);
  const [, interrupted] = await victim.prints(/started +(\S+)\n/);
  victim.child.kill('SIGKILL');
  expect((await victim.ended).stderr).not.toMatch(/done/);

  const { status, stdout } = await running.ended;
  expect(jsonLines(stdout).map((job) => job.status)).toEqual(Array(8).fill('done'));
  expect(status).toBe(0);
  await survivor.prints(new RegExp(`done +${interrupted}`));

  await pnsurf(`batch in --out-dir local ${options}`, folder);
  const names = filesIn(join(folder, 'local'));
  expect(names).toHaveLength(8);
  expect(filesIn(join(folder, 'out'))).toEqual(names);
  for (const name of names) {
    expect(readFileSync(join(folder, 'out', name)).equals(readFileSync(join(folder, 'local', name)))).toBe(true);
  }

  expect((await pnsurf(`batch in --out-dir out --redis ${url} ${options}`, folder)).stdout).toMatch(/8 up to date/);
  expect(Object.values(await openQueue(url).getJobCounts()).every((count) => count === 0)).toBe(true);
});

test('failures and time-outs come back through the queue, and SIGTERM lets a job finish', async () => {
  const { url } = await startRedis();
  const jobs = ['missing.json', { input: 'in/0.json', timeout: 0.001 }, 'in/1.json'];
  const folder = scratch({ ...domes(2), 'jobs.json': { jobs } });
  const worker = await startWorker(url, folder);
  const { status, stdout } = await pnsurf(`batch jobs.json --out-dir out --redis ${url} --json`, folder);
  const results = Object.fromEntries(jsonLines(stdout).map((job) => [job.input, job]));
  expect(results['missing.json'].error.message).toBe('Cannot read missing.json: there is no such file.');
  expect(results['in/0.json'].error.code).toBe('timed-out');
  expect(results['in/1.json'].report.outputs[0].path).toBe('out/1.step');
  expect(status).toBe(1);

  const last = scratch();
  symlinkSync(folder, join(last, 'shared'));
  const running = startPnsurf(`batch shared/in/0.json --out-dir shared/late --root shared --redis ${url}`, last);
  await worker.prints(/(started +in\/0.json[^]*){2}/);
  worker.child.kill('SIGTERM');
  expect((await worker.ended).status).toBe(0);
  expect((await running.ended).status).toBe(0);
  expect(filesIn(join(folder, 'late'))).toEqual(['0.step']);
});

test('a worker touches nothing outside its root, whatever is queued', async () => {
  const { url } = await startRedis();
  const folder = scratch({ 'root/a.json': dome(), 'outside/b.json': dome() });
  symlinkSync('../outside', join(folder, 'root/door'));
  const worker = await startWorker(url, join(folder, 'root'));
  const queue = openQueue(url);
  const cases = [
    [{ input: '../outside/b.json', outputs: ['b.step'] }, 'outside-root'],
    [{ input: 'door/b.json', outputs: ['b.step'] }, 'outside-root'],
    [{ input: 'a.json', outputs: [join(folder, 'outside/a.step')] }, 'outside-root'],
    [{ input: 'a.json', outputs: ['door/a.step'] }, 'outside-root'],
    [{ input: 'a.json', outputs: ['a.sh'] }, 'unknown-format'],
    [{ input: 'a.json', outputs: ['a.step'], options: { offsets: 'x' } }, 'bad-option'],
    ['no job', 'malformed'],
  ] as const;
  for (const [data] of cases) await queue.add('convert', data);
  await queue.add('convert', { input: 'a.json', outputs: ['made.json'] });
  const [log] = await worker.prints(/[^]*done +a.json/);
  expect([...log.matchAll(/^failed .*?\[(.*?)\]/gm)].map((match) => match[1])).toEqual(cases.map(([, code]) => code));
  expect(filesIn(folder).filter((name) => !name.startsWith('root/door'))).toEqual([
    'outside/b.json',
    'root/a.json',
    'root/made.json',
  ]);

  const refused = await pnsurf(`batch ../outside --out-dir out --redis ${url}`, join(folder, 'root'));
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('outside-root') });
});

test('a batch without workers says so, and Ctrl-C takes its jobs back', async () => {
  const { url } = await startRedis();
  const running = startPnsurf(`batch in --out-dir out --redis ${url}`, scratch(domes(3)));
  await running.prints(/No worker is listening/);
  const queue = openQueue(url);
  expect(await queue.getWaitingCount()).toBe(3);
  running.child.kill('SIGINT');
  expect((await running.ended).status).toBe(130);
  expect(await queue.getWaitingCount()).toBe(0);
});

test('a batch and a worker outlast a Redis that restarts without its data', async () => {
  const redis = await startRedis();
  const folder = scratch(domes(4));
  const worker = await startWorker(redis.url, folder);
  const running = startPnsurf(`batch in --out-dir out --redis ${redis.url}`, folder);
  await worker.prints(/started/);
  redis.child.kill('SIGKILL');
  await redis.ended;
  await startRedis(redis.port);
  expect(await running.ended).toMatchObject({ status: 0, stdout: expect.stringContaining('4 done') });
});

test('a server that is down or refuses the password is named at once, and the password is not', async () => {
  const redis = await startRedis(undefined, '--requirepass', 'right');
  const folder = scratch(domes(1));
  const expectRefusal = async () => {
    for (const command of ['batch in --out-dir out', 'worker']) {
      const { status, stderr } = await pnsurf(`${command} --redis redis://:sesame@127.0.0.1:${redis.port}`, folder);
      expect(stderr).toMatch(new RegExp(`^error \\[queue-unreachable\\]: Cannot reach Redis at ${redis.url} .*\n$`));
      expect(stderr).not.toContain('sesame');
      expect(status).toBe(2);
    }
  };
  await expectRefusal();
  redis.child.kill();
  await redis.ended;
  await expectRefusal();
});

test('a database that the server refuses is an error, and nothing goes to database 0', async () => {
  const { url } = await startRedis();
  const { status, stderr } = await pnsurf(`batch in --out-dir out --redis ${url}/99`, scratch(domes(1)));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/queue-unreachable.*out of range/)]);
  expect(await openQueue(url).count()).toBe(0);
});

test('a frozen server ends the command', async () => {
  const { url, child } = await startRedis();
  child.kill('SIGSTOP');
  const { status, stderr } = await pnsurf(`batch in --out-dir out --redis ${url}`, scratch(domes(1)));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/no answer in 15 s/)]);
});

test.each(['REDISS', 'rediss'])(
  '%s:// starts TLS with the name of the server, and hides the password',
  async (scheme) => {
    const received = [];
    const server = createServer((socket) => socket.once('data', (bytes) => received.push(bytes) && socket.destroy()));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());
    const url = `${scheme}://:hush@localhost:${(server.address() as AddressInfo).port}`;
    expect((await pnsurf(`batch in --out-dir out --redis ${url}`, scratch(domes(1)))).status).toBe(2);
    const TLS_HANDSHAKE = 0x16;
    expect([received[0][0], received[0].includes('localhost'), received[0].includes('hush')]).toEqual([
      TLS_HANDSHAKE,
      true,
      false,
    ]);
  },
);
