import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { kernelMade } from '../io/occt/kernel-made.js';
import { launchBrowser } from '../support/browser.js';

/** Serves the adapter and its worker from source, and the kernel under the wrong media type, as many servers do. */
async function serveAdapter() {
  const entryPoints = Object.entries({ index: 'entries/occt', 'occt-worker': 'io/occt/kernel/occt-worker' }).map(
    ([out, path]) => ({ out, in: fileURLToPath(new URL(`../../src/${path}.ts`, import.meta.url)) }),
  );
  const settings = { bundle: true, format: 'esm', outdir: 'unused', write: false, external: ['fs', 'path', 'crypto'] };
  const { outputFiles } = await build({ entryPoints, ...settings });
  const wasm = createRequire(import.meta.url).resolve('opencascade.js/dist/opencascade.full.wasm');
  const files = new Map<string, [string, Uint8Array | string]>([
    ['/', ['text/html', '<!doctype html>']],
    ['/kernel.wasm', ['application/octet-stream', readFileSync(wasm)]],
    ...outputFiles!.map((file) => [`/${basename(file.path)}`, ['text/javascript', file.contents]] as never),
  ]);
  const server = createServer((request, response) => {
    const [type, body] = files.get(request.url!) ?? ['text/plain'];
    response.writeHead(body ? 200 : 404, { 'content-type': type }).end(body);
  });
  onTestFinished(() => void server.close());
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

/** As text, since the test runner would rewrite the `import` in a function. */
const IN_THE_PAGE = `(async () => {
  delete window.WebAssembly;
  const { loadKernel, readCad, writeIges, writeStep } = await import('/index.js');
  const failure = (promise) => promise.catch(({ name, code, message }) => ({ name, code, message }));
  const missing = await failure(loadKernel({ wasmUrl: 'absent.wasm' }));
  await loadKernel({ wasmUrl: 'kernel.wasm' });

  const line = { degree: 1, knots: [0, 0, 1, 1], poles: Float64Array.of(0, 0, 0, 1, 2, 3), weights: Float64Array.of(1, 1) };
  const path = { kind: 'curves', curves: [line] };
  const progress = [];
  const onProgress = (...step) => progress.push(step);
  const [step, iges] = await Promise.all([writeStep({ a: path, b: path }, { onProgress }), writeIges(path)]);
  const { faces } = await readCad(Uint8Array.from(window.box), 'step');
  const starts = [step, iges].map((bytes) => new TextDecoder().decode(bytes.slice(0, 8)));
  return { missing, progress, starts, types: faces.map((face) => face.type), refused: await failure(readCad(step, 'step')) };
})()`;

test('on a page, results, progress and typed errors come back from the worker', async () => {
  const { bytes } = await kernelMade('step', (oc) => new oc.BRepPrimAPI_MakeBox_2(1, 2, 3).Shape());
  const url = await serveAdapter();
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url, { timeout: 0 });
  await page.evaluate(`window.box = [${bytes}]; undefined`);
  expect(await page.evaluate(IN_THE_PAGE)).toEqual({
    missing: { name: 'InputError', code: 'missing-dependency', message: expect.stringMatching(/absent\.wasm.*404/) },
    progress: [0, 1, 2].map((done) => [done, 2]),
    starts: ['ISO-1030', 'Rational'],
    types: Array(6).fill('plane'),
    refused: { name: 'InputError', code: 'malformed', message: expect.stringContaining('holds no face') },
  });
  expect(page.workers()).toHaveLength(1);
});
