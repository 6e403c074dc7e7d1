// Takes the manual's pictures from the built viewer: npm run build && npx tsx scripts/make-images.ts
// It needs Chromium, as the system tests do, and looks best with the Inter font installed.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Page } from 'playwright-core';
import * as THREE from 'three';
import { RoundedBoxGeometry } from 'three/addons/geometries/RoundedBoxGeometry.js';
import { STEPExporter } from '../src/entries/three.js';
import type { Vec3 } from '../src/math/vec3.js';
import type { BuildOptions } from '../src/pipeline/options.js';
import { evenly } from '../src/geometry/parameters.js';
import { startViewer } from '../src/viewer/server.js';
import { launchBrowser, PATIENCE_MS } from '../test/support/browser.js';
import { enter, picture, settled } from '../test/support/viewer-page.js';

interface Shot {
  readonly input: string;
  readonly options?: BuildOptions;
  readonly size: { width: number; height: number };
  readonly shading?: string;
  /** Those of a sheet that are shown. */
  readonly layers?: readonly string[];
  /** What to do on the page first. */
  prepare?(page: Page): Promise<void>;
  /** A drag across the picture, in pixels, that turns the model from the first view. */
  readonly turn?: readonly [number, number];
}

const inCheckout = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const save = (name: string, png: Buffer): void => writeFileSync(inCheckout(`docs/images/${name}.png`), png);

const browser = await launchBrowser();
const folder = mkdtempSync(join(tmpdir(), 'pnsurf-'));

async function inViewer<T>(input: string, options: BuildOptions, use: (page: Page) => Promise<T>): Promise<T> {
  const viewer = await startViewer({ input, options });
  const page = await browser.newPage({ viewport: { width: 1280, height: 780 } });
  page.setDefaultTimeout(PATIENCE_MS);
  try {
    await page.goto(viewer.url);
    await settled(page, input);
    return await use(page);
  } finally {
    await page.close();
    await viewer.close();
  }
}

function shoot({ input, options = {}, size, shading = 'plain', layers, prepare, turn }: Shot): Promise<Buffer> {
  return inViewer(input, options, async (page) => {
    await page.check(`[value=${shading}]`);
    for (const layer of layers ? ['points', 'normals', 'patches'] : [])
      await page.setChecked(`#show-${layer}`, layers!.includes(layer));
    await prepare?.(page);
    await page.locator('#viewport').evaluate(({ style }, { width, height }) => {
      Object.assign(style, { position: 'fixed', inset: 0, zIndex: 1, background: 'white' });
      Object.assign(style, { width: `${width}px`, height: `${height}px` });
    }, size);
    if (turn) {
      await page.mouse.move(size.width / 2, size.height / 2);
      await page.mouse.down();
      await page.mouse.move(size.width / 2 + turn[0], size.height / 2 + turn[1]);
      await page.mouse.up();
    }
    await page.click('#view-fit');
    return picture(page);
  });
}

async function sideBySide(pictures: readonly (readonly [caption: string, png: Buffer])[]): Promise<Buffer> {
  const figures = pictures.map(
    ([caption, png]) => `<div><img src="data:image/png;base64,${png.toString('base64')}"><br>${caption}</div>`,
  );
  const style = 'display: inline-flex; padding-bottom: 12px; font: 15px Inter, sans-serif; text-align: center';
  const page = await browser.newPage();
  await page.setContent(`<main style="${style}">${figures.join('')}</main>`);
  return page.locator('main').screenshot();
}

function writeTorus(): string {
  const angles = evenly(0, 2 * Math.PI, 48);
  const pointAt = (turn: number, tube: number): Vec3 => {
    const radius = 40 + 15 * Math.cos(tube);
    return [radius * Math.cos(turn), radius * Math.sin(turn), 15 * Math.sin(tube)];
  };
  const path = join(folder, 'torus.json');
  writeFileSync(path, JSON.stringify({ points: angles.map((turn) => angles.map((tube) => pointAt(turn, tube))) }));
  return path;
}

/** A scene of three.js geometries, as the exporter writes it. */
async function writeScene(): Promise<string> {
  const profile = [
    [0, 0],
    [14, 0],
    [14, 6],
    [7, 6],
    [7, 30],
    [10, 34],
    [0, 34],
  ].map(([x, y]) => new THREE.Vector2(x, y));
  const plate = new THREE.Shape().moveTo(-16, 0).lineTo(16, 0).absarc(0, 18, 16, 0, Math.PI);
  plate.holes.push(new THREE.Path().absarc(0, 18, 8, 0, 2 * Math.PI));
  const pieces: [THREE.BufferGeometry, Vec3][] = [
    [new RoundedBoxGeometry(120, 10, 76, 6, 4), [0, -5, 0]],
    [new THREE.LatheGeometry(profile, 48), [-36, 0, -14]],
    [new THREE.ExtrudeGeometry(plate, { depth: 6, bevelEnabled: false, curveSegments: 24 }), [6, 0, -24]],
    [new THREE.ConeGeometry(11, 32), [42, 16, -12]],
    [new THREE.TorusGeometry(12, 5, 24).rotateX(Math.PI / 2), [-24, 5, 18]],
    [new THREE.SphereGeometry(11), [18, 11, 18]],
  ];
  const scene = new THREE.Group().add(...pieces.map(([geometry, at]) => new THREE.Mesh(geometry.translate(...at))));
  const path = join(folder, 'scene.step');
  writeFileSync(path, await new STEPExporter().parseAsync(scene, { whole: true, yUpToZUp: true, writer: 'direct' }));
  return path;
}

const wave = inCheckout('samples/wave.json');
const housing = inCheckout('samples/housing.step');
const tile = { width: 420, height: 320 };
const wide = { width: 720, height: 400 };

const paperAt = (tangentScale: number): Promise<Buffer> =>
  shoot({
    input: inCheckout('samples/paper.json'),
    options: { model: 'isotropic', rule: 'published', tangentScale },
    size: { width: 400, height: 380 },
    layers: ['points', 'patches'],
    turn: [-100, -30],
  });

const IMAGES: Record<string, () => Promise<Buffer>> = {
  hollowed: () =>
    shoot({ input: housing, options: { whole: true, thickness: -2, open: [22] }, size: tile, turn: [0, -66] }),
  scene: async () => shoot({ input: await writeScene(), options: { whole: true }, size: tile, shading: 'regions' }),
  toolpath: () =>
    shoot({
      input: housing,
      options: { whole: true },
      size: tile,
      async prepare(page) {
        await page.click('#tool summary');
        await enter(page, '#field-ball', '8');
        await enter(page, '#field-scallop', '0.15');
        await page.click('#plan');
        await settled(page);
      },
    }),
  viewer: () =>
    inViewer(wave, {}, async (page) => {
      await page.setInputFiles('#picker', wave);
      await settled(page, 'wave.json');
      await page.check('[value=curvature]');
      await page.uncheck('#show-normals');
      await enter(page, '#offset-value', '-16');
      await page.click('#view-fit');
      await page.click('h1');
      return page.screenshot();
    }),
  'paper-folds': async () =>
    sideBySide([
      ['Tangent scale 1: folded', await paperAt(1)],
      ['Tangent scale 0.5: regular', await paperAt(0.5)],
    ]),
  'wave-offsets': () =>
    shoot({ input: wave, options: { offsets: [16, -16] }, size: wide, layers: ['patches'], turn: [0, -14] }),
  'torus-regions': () =>
    shoot({ input: writeTorus(), options: { tolerance: 0.01 }, size: wide, shading: 'regions', layers: ['patches'] }),
  zebra: () =>
    shoot({ input: wave, options: { tolerance: 0.01 }, size: wide, shading: 'zebra', layers: [], turn: [0, 14] }),
};

try {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(IMAGES);
  for (const name of names) save(name, await IMAGES[name]());
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
