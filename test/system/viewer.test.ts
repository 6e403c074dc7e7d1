import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import Toolpath from 'gcode-toolpath';
import type { Browser, BrowserContext, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { inPageWords } from '../../src/viewer/page/fields.js';
import { download, launchBrowser, PATIENCE_MS } from '../support/browser.js';
import { pnsurf, startPnsurf } from '../support/command.js';
import { readNatively } from '../support/native-reader.js';
import { sample, scratch } from '../support/scratch.js';
import { gridOf, shapes } from '../support/shapes.js';
import { drop, enter, picture, settled } from '../support/viewer-page.js';

vi.setConfig({ testTimeout: 4 * PATIENCE_MS });

let browser: Browser;
let context: BrowserContext;
beforeAll(async () => {
  browser = await launchBrowser();
  context = await browser.newContext({ viewport: { width: 1200, height: 720 } });
  context.setDefaultTimeout(PATIENCE_MS);
});
afterAll(() => browser?.close());

/** Runs the built command and opens its page. No script may fail there, and nothing may come from elsewhere. */
async function view(args: string, folder: string) {
  const command = startPnsurf(`view ${args}`.trim(), folder);
  const [url] = await command.prints(/http:\/\/127\.0\.0\.1:\d+\//);
  const requests: string[] = [];
  const errors: string[] = [];
  const page = await context.newPage();
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
    expect(requests.filter((address) => !address.replace(/^blob:/, '').startsWith(url))).toEqual([]);
  });
  await page.goto(url);
  return { page, command, requests };
}

/** How many pixels of the model's picture have each colour that stands for something. */
async function colours(page: Page) {
  return page.evaluate(
    async (png) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      const counts = { red: 0, blue: 0, orange: 0, green: 0, dark: 0 };
      for (let k = 0; k < data.length; k += 4) {
        const [r, g, b] = data.subarray(k, k + 3);
        if (r + g + b < 160) counts.dark++;
        else if (r > g + 60 && Math.abs(g - b) < 25) counts.red++;
        else if (r > b + 60) counts.orange++;
        else if (b > r + 35 && b > g + 10) counts.blue++;
        else if (g > r + 30) counts.green++;
      }
      return counts;
    },
    (await picture(page)).toString('base64'),
  );
}

const errorsOn = (page: Page) => page.locator('#messages .error').allTextContents();

/** The error that a command prints, in the page's words and without the progress lines of a slow run. */
const refusalOf = async (args: string, folder: string) =>
  inPageWords(/^error \[[^]*/m.exec((await pnsurf(args, folder)).stderr)![0].trim());

async function hideNodes(page: Page) {
  await page.uncheck('#show-points');
  await page.uncheck('#show-normals');
}

/**
 * The entities of a STEP file, and apart from them their real numbers, whose last digits depend on the engine. Those
 * digits also decide which points are written once for several users, so each point is put where it is used.
 */
function dataOf(path: string) {
  const text = readFileSync(path, 'latin1').split('\nDATA;')[1].replace(/\s+/g, '');
  const meanings = new Map<string, string>();
  const others: string[] = [];
  for (const [, id, entity] of text.matchAll(/(#\d+)=([^;]*);/g)) {
    meanings.set(id, entity.startsWith('CARTESIAN_POINT') ? entity : `#${others.push(entity)}`);
  }
  const data = others.join(';').replace(/#\d+/g, (id) => meanings.get(id)!);
  const real = /-?\d+\.\d*(?:E[+-]?\d+)?/g;
  return { entities: data.replace(real, 'r').split(';'), reals: data.match(real)!.map(Number) };
}

test('from a dropped file to STEP, IGES and IFC, as the command that it shows would write them', async () => {
  const csv = readFileSync(sample('wave.csv'), 'utf8');
  const [folder, downloads] = [scratch({ 'wave.csv': csv }), scratch()];
  const { page, requests, command } = await view('', folder);
  await page.waitForSelector('#welcome');
  await drop(page, 'wave.csv', csv);
  expect(await page.textContent('#report')).toContain('256 patches in 1 region');
  await enter(page, '#field-tolerance', '0.05');
  await enter(page, '#offset-value', '3');
  await enter(page, '#field-thickness', '-2');
  expect(await errorsOn(page)).toEqual([]);

  expect(readFileSync(await download(page, '#download-ifc', downloads), 'latin1')).toContain("FILE_SCHEMA(('IFC4'))");
  expect(requests.filter((address) => address.endsWith('.wasm'))).toEqual([]);
  const step = await download(page, '#download-step', downloads);
  const iges = await download(page, '#download-igs', downloads);
  expect(requests.filter((address) => address.endsWith('.wasm'))).toHaveLength(1);
  for (const path of [step, iges]) expect(await readNatively(path)).toMatchObject({ valid: true, solids: 1 });

  const shown = await page.textContent('#command');
  expect(shown).toBe('pnsurf convert wave.csv --tolerance 0.05 --thickness -2 --offset 3 -o wave.step');
  expect((await pnsurf(shown!.replace('pnsurf ', ''), folder)).status).toBe(0);
  const [ours, theirs] = [dataOf(step), dataOf(join(folder, 'wave.step'))];
  expect(ours.entities).toHaveLength(theirs.entities.length);
  expect(ours.entities.find((entity, k) => entity !== theirs.entities[k])).toBeUndefined();
  const difference = ours.reals.reduce((most, x, k) => Math.max(most, Math.abs(x - theirs.reals[k])), 0);
  console.log(`The page's STEP differs from the command's by ${difference} at most.`);
  expect(difference).toBeLessThan(1e-9);

  command.child.kill('SIGINT');
  expect((await command.ended).status).toBe(0);
});

test('the offset follows a drag, and turns red past the marked range', async () => {
  const folder = scratch({ 'wave.json': readFileSync(sample('wave.json')) });
  const { page } = await view('wave.json', folder);
  await settled(page, 'wave.json');
  // z = 8 sin(x/16) cos(y/20) bends most on its crests, with a radius of 16²/8.
  expect(Number(await page.textContent('#safe-max'))).toBeCloseTo(32, 0);
  expect(Number(await page.textContent('#safe-min'))).toBeCloseTo(-32, 0);
  await hideNodes(page);
  expect(await colours(page)).toMatchObject({ blue: 0, red: 0 });

  const track = (await page.locator('#offset-range').boundingBox())!;
  const mark = (await page.locator('#safe-min').boundingBox())!;
  const moveTo = (x: number) => page.mouse.move(x, track.y + track.height / 2);
  await moveTo(track.x + track.width / 2);
  await page.mouse.down();
  await moveTo(mark.x + mark.width / 2 + 6);
  // The button is still down, so no worker has been asked.
  const inside = await colours(page);
  expect(inside.blue).toBeGreaterThan(5000);
  expect(inside.red).toBe(0);
  expect(await page.textContent('#offset-verdict')).toBe('No fold, proved');
  await moveTo(mark.x + mark.width / 2 - 20);
  expect((await colours(page)).red).toBeGreaterThan(200);
  expect(await page.textContent('#offset-verdict')).toBe('Not proved safe');
  await page.mouse.up();
  await settled(page);

  const refusal = await refusalOf(`inspect wave.json --offset ${await page.inputValue('#offset-value')}`, folder);
  expect(refusal).toContain('offset-folds');
  expect(await errorsOn(page)).toEqual([refusal]);
  await page.click('#download-ifc');
  await settled(page);
  expect(await errorsOn(page)).toEqual([refusal]);
});

test('an offset past the centre of a ball is red, though its area is positive again', async () => {
  const { page } = await view('cap.json --offset -130', scratch({ 'cap.json': gridOf(shapes.cap, 7) }));
  await settled(page, 'cap.json');
  // Over a map an offset is clear, unless it folds. From the front it stands apart from the surface.
  await page.check('[value=zebra]');
  await page.click('#view-front');
  const { red } = await colours(page);
  await enter(page, '#offset-value', '-70');
  expect(red).toBeGreaterThan(1000);
  expect((await colours(page)).red).toBe(0);
});

test('a folded surface is refused, and drawn with its folds in red', async () => {
  const folder = scratch({ 'paper.json': readFileSync(sample('paper.json')) });
  const options = 'paper.json --model isotropic --rule published --tangent-scale 1';
  const { page } = await view(options, folder);
  await settled(page, 'paper.json');
  expect(await errorsOn(page)).toEqual([await refusalOf(`inspect ${options}`, folder)]);
  expect(await page.isDisabled('#download-step')).toBe(true);
  expect((await colours(page)).red).toBeGreaterThan(500);

  await page.click('text=Construction');
  await enter(page, '#field-tangentScale', '0,5');
  expect(await errorsOn(page)).toEqual([]);
  expect(await page.isDisabled('#download-step')).toBe(false);
  expect((await colours(page)).red).toBe(0);
});

test('stripes, and a curvature map with its legend, on a fitted ball far from the origin', async () => {
  const { points } = gridOf((u, v) => shapes.cap(u, v).map((x, c) => x + [5e5, 6e6, 0][c]), 21);
  const { page } = await view('far.json --tolerance 0.001', scratch({ 'far.json': { points, unit: 'm' } }));
  await settled(page, 'far.json');
  expect(await page.textContent('#report')).toContain('fitted within 0.001 m');
  const withPoints = await colours(page);
  await hideNodes(page);
  expect(withPoints.dark - (await colours(page)).dark).toBeGreaterThan(1000);
  await page.check('[value=zebra]');
  expect((await colours(page)).dark).toBeGreaterThan(20_000);

  await page.check('[value=curvature]');
  expect(await page.locator('#legend-high, #legend-unit').allTextContents()).toEqual(['1/m', '≥ 0.01']);
  expect((await colours(page)).orange).toBeGreaterThan(50_000);
  await page.check('#field-flip');
  await settled(page);
  expect((await colours(page)).blue).toBeGreaterThan(50_000);
  await page.selectOption('#curvature-kind', 'gaussian');
  expect(await page.locator('#legend-high, #legend-unit').allTextContents()).toEqual(['1/m²', '≥ 1.0e-4']);
  expect((await colours(page)).orange).toBeGreaterThan(50_000);
});

test("a bad file gets the command line's words, as text, and the page goes on", async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const csv = `x,y,z\n0,0,0\n0,1,0\n1,0,${markup}\n1,1,0\n`;
  const folder = scratch({ '<b>.csv': csv });
  const { page } = await view('', folder);
  await page.waitForSelector('#welcome');
  await drop(page, '<b>.csv', csv);
  const refusal = await refusalOf('inspect <b>.csv', folder);
  expect(refusal).toContain(markup);
  expect(await errorsOn(page)).toEqual([refusal]);
  expect(await page.locator('#results img, #file-name *').count()).toBe(0);

  await page.selectOption('#samples', 'blade.json');
  await settled(page, 'blade.json');
  expect(await errorsOn(page)).toEqual([]);
  const before = await picture(page);
  await drop(page, '<b>.csv', csv, 'blade.json');
  await page.waitForSelector('#messages .error');
  expect(await errorsOn(page)).toEqual([refusal]);
  expect(await page.textContent('#file-name')).toBe('blade.json');
  expect((await picture(page)).equals(before)).toBe(true);
  await enter(page, '#field-tolerance', '0.1 mm');
  expect(await errorsOn(page)).toEqual([expect.stringContaining('Fit within is "0.1 mm"')]);
  await enter(page, '#field-tolerance', '0.1');
  expect(await page.textContent('#report')).toContain('fitted within 0.1 mm');
});

test('a STEP file is read in the page, and its download does not take its name', async () => {
  const folder = scratch({ 'blade.json': readFileSync(sample('blade.json')) });
  expect((await pnsurf('convert blade.json --tolerance 0.05 -o blade.step', folder)).status).toBe(0);
  const { page } = await view('', folder);
  await page.waitForSelector('#welcome');
  await page.setInputFiles('#picker', join(folder, 'blade.step'));
  await settled(page, 'blade.step');
  expect(await page.textContent('#report')).toContain('blade.step: 1 face');
  await enter(page, '#field-thickness', '-1:1');
  const path = await download(page, '#download-step', folder);
  expect(basename(path)).toBe('blade-pnsurf.step');
  expect(await readNatively(path)).toMatchObject({ valid: true, solids: 1 });
});

test('a tool path is drawn and downloaded, and a ball that is too large is refused', async () => {
  const folder = scratch({ 'wave.json': readFileSync(sample('wave.json')) });
  const { page } = await view('wave.json', folder);
  await settled(page, 'wave.json');
  expect((await colours(page)).green).toBe(0);
  await page.click('text=Tool path');
  await enter(page, '#field-ball', '8');
  await enter(page, '#field-scallop', '0.1');
  await page.click('#plan');
  await settled(page);
  expect((await colours(page)).green).toBeGreaterThan(3000);

  const movesIn = (path: string) => {
    const ends: object[] = [];
    new Toolpath({ addLine: (_modal, _from, to) => ends.push(to) }).loadFromStringSync(readFileSync(path, 'utf8'));
    return ends;
  };
  const moves = movesIn(await download(page, '#download-gcode', folder));
  expect((await pnsurf('toolpath wave.json --ball 8 --scallop 0.1 -o command.nc', folder)).status).toBe(0);
  expect(moves.length).toBeGreaterThan(1000);
  expect(moves).toEqual(movesIn(join(folder, 'command.nc')));

  await enter(page, '#field-ball', '70');
  expect(await page.isVisible('#download-gcode')).toBe(false);
  await page.click('#plan');
  await settled(page);
  const refusal = await refusalOf('toolpath wave.json --ball 70 --scallop 0.1 -o command.nc', folder);
  expect(refusal).toContain('ball-too-large');
  expect(await errorsOn(page)).toEqual([refusal]);
});

/** A block of 40 x 30 x 10 whose top has a groove with a sharp floor, as an OBJ file. */
function groovedBlock() {
  const profile = [
    [0, 0],
    [40, 0],
    [40, 10],
    [26, 10],
    [20, 6],
    [14, 10],
    [0, 10],
  ];
  const n = profile.length;
  const numbers = profile.map((_, k) => k + 1);
  return [
    ...[0, 30].flatMap((y) => profile.map(([x, z]) => `v ${x} ${y} ${z}`)),
    `f ${numbers.join(' ')}`,
    `f ${numbers.map((k) => 2 * n + 1 - k).join(' ')}`,
    ...numbers.map((k) => `f ${(k % n) + 1} ${k} ${k + n} ${(k % n) + 1 + n}`),
  ].join('\n');
}

async function clickAt(page: Page, x: number, y: number) {
  const box = (await page.locator('#canvas').boundingBox())!;
  await page.mouse.click(box.x + x * box.width, box.y + y * box.height);
  await settled(page);
}

test('a whole part shows its offset, is hollowed through a clicked face, and marks a refusal', async () => {
  const folder = scratch({ 'block.obj': groovedBlock() });
  const { page } = await view('block.obj --whole', folder);
  await settled(page, 'block.obj');
  expect(await page.textContent('#report')).toContain('9 plane');
  expect(await colours(page)).toMatchObject({ blue: 0, orange: 0, red: 0 });
  await enter(page, '#offset-value', '-1');
  expect((await colours(page)).blue).toBeGreaterThan(5000);

  await enter(page, '#offset-value', '-6');
  expect(await errorsOn(page)).toEqual([expect.stringContaining('offset-failed')]);
  expect((await colours(page)).red).toBeGreaterThan(50);

  await enter(page, '#offset-value', '0');
  await page.click('#view-front');
  await clickAt(page, 0.3, 0.52);
  expect((await colours(page)).orange).toBeGreaterThan(5000);
  const face = await page.inputValue('#field-open');
  await enter(page, '#field-thickness', '-1');
  expect(await page.textContent('#command')).toContain(`--whole --thickness -1 --open ${face} `);
  const { valid, solids, volume } = await readNatively(await download(page, '#download-step', folder));
  expect({ valid, solids }).toEqual({ valid: true, solids: 1 });
  // The cavity is the profile shrunk by 1, from the open front to 1 short of the back.
  const [slope, drop] = [4 / 6, Math.hypot(1, 4 / 6) - 1];
  expect(volume).toBeCloseTo(30 * (400 - 24) - 29 * (38 * 8 - (4 + drop) ** 2 / slope), 3);
});

test('a clicked face of a whole part is cut alone, and the rest material is drawn', async () => {
  const { page } = await view('block.obj --whole', scratch({ 'block.obj': groovedBlock() }));
  await settled(page, 'block.obj');
  await page.click('#view-top');
  await page.click('#tool summary');
  await enter(page, '#field-ball', '6');
  await enter(page, '#field-scallop', '0.05');
  const planned = async () => {
    await page.click('#plan');
    await settled(page);
    expect(await errorsOn(page)).toEqual([]);
    return colours(page);
  };
  const all = await planned();
  expect(all.orange).toBeGreaterThan(300);
  expect(await page.textContent('#path-report')).toContain('no ball clears it');

  await page.check('[name=picking][value=cut]');
  await clickAt(page, 0.25, 0.5);
  expect(await page.inputValue('#field-cut')).toMatch(/^\d$/);
  const one = await planned();
  // The left plateau spans x from 0 to 14, and the ball may roll over its edges.
  const program = readFileSync(await download(page, '#download-gcode', scratch()), 'utf8');
  const xs = [...program.matchAll(/X(-?[\d.]+)/g)].map((match) => Number(match[1]));
  expect(Math.min(...xs)).toBeLessThan(0.5);
  expect(Math.max(...xs)).toBeGreaterThan(13.5);
  expect(Math.max(...xs)).toBeLessThan(17);
  expect(one.green).toBeGreaterThan(1000);
  expect(one.orange).toBe(0);
});

test('long work leaves the page alive, and can be stopped', async () => {
  const { page } = await view('wave.json', scratch({ 'wave.json': readFileSync(sample('wave.json')) }));
  await settled(page, 'wave.json');
  await page.click('text=Tool path');
  await enter(page, '#field-scallop', '0.00005');
  await page.click('#plan');
  await page.waitForSelector('#stage:has-text("Planning")');
  await page.check('[value=zebra]');
  await page.click('#stop');
  expect(await page.isVisible('#status')).toBe(false);
  expect(await page.isVisible('#download-gcode')).toBe(false);
  await enter(page, '#offset-value', '2');
  expect(await page.textContent('#report')).toContain('offset 2');
});

test('a missing input is told on the command line, with exit status 2', async () => {
  const { status, stderr } = await pnsurf('view nothing.json', scratch());
  expect(status).toBe(2);
  expect(stderr).toMatch(/^error \[unreadable\]: .*nothing\.json/);
});
