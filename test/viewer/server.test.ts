import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { Server } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startViewer } from '../../src/viewer/server.js';
import { sample, scratch } from '../support/scratch.js';

async function serve() {
  const folder = scratch({
    'page/index.html': 'page',
    'page/worker.js': '',
    'part.html': 'first',
    'other.txt': 'other',
  });
  const [input, pageFolder] = [join(folder, 'part.html'), join(folder, 'page')];
  const viewer = await startViewer({ input, pageFolder, options: { tolerance: 0.5 } });
  onTestFinished(() => viewer.close());
  // Unlike fetch, this sends the path and the Host header as they are given.
  async function ask(path: string, headers = {}, method = 'GET') {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(viewer.url, { path, headers, method, agent: false }, resolve).on('error', reject).end();
    });
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  return { ask, input, pageFolder, port: Number(new URL(viewer.url).port) };
}

test('it listens on loopback alone', async () => {
  const listen = vi.spyOn(Server.prototype, 'listen');
  onTestFinished(() => listen.mockRestore());
  await serve();
  expect(listen.mock.contexts.map((server) => (server as Server).address())).toMatchObject([{ address: '127.0.0.1' }]);
});

test('it serves the page, the session, the samples and the kernel', async () => {
  const { ask, input } = await serve();
  expect(await ask('/?x=1')).toMatchObject({ body: 'page', headers: { 'content-type': 'text/html; charset=utf-8' } });
  const session = JSON.parse((await ask('/session.json')).body);
  expect(session).toEqual({ input, options: { tolerance: 0.5 }, samples: expect.arrayContaining(['wave.json']) });
  expect((await ask('/samples/wave.json')).body).toBe(readFileSync(sample('wave.json'), 'utf8'));
  const { headers } = await ask('/opencascade.full.wasm', {}, 'HEAD');
  expect(headers['content-type']).toBe('application/wasm');
  expect((await ask('/opencascade.full.wasm', { 'if-none-match': headers.etag })).status).toBe(304);
});

test('the input is read anew each time, and is never served as a page', async () => {
  const { ask, input } = await serve();
  expect(await ask('/input')).toMatchObject({ body: 'first', headers: { 'content-type': 'application/octet-stream' } });
  writeFileSync(input, 'second');
  expect((await ask('/input')).body).toBe('second');
  rmSync(input);
  expect(await ask('/input')).toMatchObject({ status: 404, body: expect.stringContaining('part.html cannot be read') });
});

test('it serves no other file, and takes no upload', async () => {
  const { ask, input } = await serve();
  for (const path of ['/other.txt', '/../other.txt', '/%2e%2e/other.txt', '/input/../other.txt', '/samples/', input]) {
    expect((await ask(path)).status, path).toBe(404);
  }
  expect((await ask('/input', {}, 'PUT')).status).toBe(405);
  expect(readFileSync(input, 'utf8')).toBe('first');
});

test('it answers to the names of loopback, and to no other', async () => {
  const { ask, port } = await serve();
  for (const host of [`localhost:${port}`, 'LOCALHOST:9000', '127.0.0.1']) {
    expect((await ask('/input', { host })).body, host).toBe('first');
  }
  for (const host of [`site.example:${port}`, 'localhost.example', '127.0.0.1.example', 'example.localhost']) {
    for (const path of ['/', '/input', '/session.json']) expect((await ask(path, { host })).status, host).toBe(403);
  }
});

test('only the worker may evaluate text, and neither may reach another origin', async () => {
  const { ask } = await serve();
  const policy = async (path: string) => (await ask(path)).headers['content-security-policy'];
  expect(await policy('/')).toMatch(/^default-src 'self';(?!.*unsafe)/);
  expect(await policy('/worker.js')).toMatch(/^default-src 'self';.*unsafe-eval/);
});

test('a port in use and a page that was not built are named', async () => {
  const { port, pageFolder } = await serve();
  await expect(startViewer({ port, pageFolder })).rejects.toThrow(`cannot listen on port ${port}: it is in use`);
  await expect(startViewer({ pageFolder: join(pageFolder, 'none') })).rejects.toThrow('npm run build');
});
