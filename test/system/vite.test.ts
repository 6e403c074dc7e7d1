import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Browser } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { download, launchBrowser, PATIENCE_MS } from '../support/browser.js';
import { shell, start } from '../support/command.js';
import { readNatively } from '../support/native-reader.js';
import { CHECKOUT, scratch } from '../support/scratch.js';

const manifest = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));
const WHOLE_TEST_MS = 900_000;

/** Pages that use only the core, with the bytes that each may have when gzipped. */
const BUNDLES: Record<string, [script: string, limit: number]> = {
  interpolating: ["import { interpolate, thicken } from 'pnsurf'; window.core = { interpolate, thicken };", 40_000],
  core: ["import * as core from 'pnsurf'; window.core = core;", 90_000],
};

/** The files of the application are the ones that the manual shows. */
function documented(name: string) {
  const manual = readFileSync(join(CHECKOUT, 'docs/browser.md'), 'utf8');
  return [...manual.matchAll(/```js fragment\n(\/\/ (\S+)\n[^]*?)```/g)].find((block) => block[2] === name)![1];
}

const page = (script: string) => `<!doctype html><link rel="icon" href="data:," />
  <button id="step">STEP</button><button id="iges">IGES</button><script type="module" src="/${script}"></script>`;

/** Packs the build that is there. A copy without scripts is packed, since a new build would disturb other tests. */
async function createApplication() {
  const copy = scratch({ 'package.json': { ...manifest, scripts: {} } });
  for (const name of ['dist', 'samples']) cpSync(join(CHECKOUT, name), join(copy, name), { recursive: true });
  const tarball = join(copy, (await shell('npm pack --silent', copy)).trim());
  const folder = scratch({
    'package.json': { private: true, type: 'module' },
    'vite.config.js': documented('vite.config.js'),
    'main.js': `${documented('main.js')}\nwindow.vertices = mesh.geometry.getAttribute('position').array;`,
    'index.html': page('main.js'),
    ...Object.fromEntries(
      Object.entries(BUNDLES).flatMap(([name, [script]]) => [
        [`${name}/index.html`, page('main.js')],
        [`${name}/main.js`, script],
      ]),
    ),
  });
  const others = ['three', 'vite'].map((name) => `"${name}@${manifest.devDependencies[name]}"`).join(' ');
  await shell(`npm install --no-audit --no-fund --prefer-offline "${tarball}" ${others}`, folder);
  return folder;
}

const vite = (folder: string, args: string) =>
  start(process.execPath, ['node_modules/vite/bin/vite.js', ...args.split(' ')], folder, { NO_COLOR: '1' });

async function useApplication(browser: Browser, folder: string, command: 'preview' | 'dev') {
  const server = vite(folder, `${command} --host 127.0.0.1`);
  const [url] = await server.prints(/http:\/\/127\.0\.0\.1:\d+\//);
  const context = await browser.newContext();
  context.setDefaultTimeout(PATIENCE_MS);
  const requests: string[] = [];
  context.on('request', (request) => requests.push(request.url()));
  const tab = await context.newPage();
  const crash = new Promise<never>((_, reject) => tab.on('pageerror', reject));
  const orCrash = <T>(work: Promise<T>) => Promise.race([work, crash]);
  // With WebAssembly gone from the page, the kernel can only run in a worker.
  await tab.addInitScript('delete window.WebAssembly');
  await orCrash(tab.goto(url));

  // The application shows the offset at 3 of a ball of radius 100 about the origin.
  const shown = await orCrash(tab.waitForFunction('window.vertices && [...window.vertices]'));
  const vertices = (await shown.jsonValue()) as number[];
  expect(vertices.length).toBeGreaterThan(300);
  for (let k = 0; k < vertices.length; k += 3) expect(Math.hypot(...vertices.slice(k, k + 3))).toBeCloseTo(103, 2);
  expect(requests.filter((address) => /opencascade|occt-worker/.test(address))).toEqual([]);
  expect(tab.workers()).toEqual([]);

  expect(await readNatively(await orCrash(download(tab, '#step', folder)))).toMatchObject({ valid: true, solids: 1 });
  expect(await readNatively(await orCrash(download(tab, '#iges', folder)))).toMatchObject({ valid: true, faces: 1 });
  expect(requests.filter((address) => address.endsWith('.wasm'))).toHaveLength(1);
  expect(requests.filter((address) => !address.startsWith(url) && !address.startsWith('blob:'))).toEqual([]);
  expect(tab.workers()).toHaveLength(1);
  await context.close();
  server.child.kill();
}

test('an application made with Vite from the packed package', { timeout: WHOLE_TEST_MS }, async () => {
  const folder = await createApplication();

  for (const [name, [, limit]] of Object.entries(BUNDLES)) {
    expect(await vite(folder, `build ${name}`).ended).toMatchObject({ status: 0, stderr: '' });
    const assets = join(folder, name, 'dist/assets');
    const sizes = readdirSync(assets).map((file) => gzipSync(readFileSync(join(assets, file))).length);
    console.log(`The bundle "${name}" has ${sizes} bytes, gzipped.`);
    expect(sizes).toHaveLength(1);
    expect.soft(sizes[0]).toBeLessThan(limit);
  }

  const build = await vite(folder, 'build').ended;
  expect(build.status, build.stderr).toBe(0);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  await useApplication(browser, folder, 'preview');
  await useApplication(browser, folder, 'dev');
});
