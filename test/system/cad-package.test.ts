import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../../scripts/bundle.js';
import { launchBrowser } from '../support/browser.js';
import { shell } from '../support/command.js';
import { readNatively } from '../support/native-reader.js';
import { CHECKOUT, scratch } from '../support/scratch.js';

/** A project that has the packed package, and finds its dependencies in a folder above. */
async function projectWith(files) {
  const [outer, staged] = [scratch(), scratch()];
  const project = join(outer, 'project');
  await shell(
    `cp -r dist package.json ${staged}
    (cd ${staged} && npm pkg delete scripts && npm pack --silent)
    mkdir -p ${project}/node_modules/pnsurf
    tar -xzf ${staged}/*.tgz --strip-components 1 -C ${project}/node_modules/pnsurf
    ln -s "$PWD/node_modules" ${outer}`,
    CHECKOUT,
  );
  for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text as string);
  return project;
}

const PROGRAM = `
import { fit } from 'pnsurf';
import { readPatches, volume } from 'pnsurf/brep';
import { fromShape, loadKernel, readCad, toShape, writeStep } from 'pnsurf/occt';
import { streamStep } from 'pnsurf/step';

declare class Shape { Nullify(): void }
declare const oc: { TopoDS_Shape: typeof Shape };
const surface = fit((u, v) => [u, v, u * v], { tolerance: 0.01 });

await loadKernel();
const { brep } = await readCad(await writeStep(surface), 'step');
streamStep(brep ?? readPatches('').bodies);
toShape(oc, surface).Nullify();
toShape(oc as any, surface).Nullify();
volume(fromShape(oc, new Shape()));
// @ts-expect-error
toShape(oc, surface).Explode();
// @ts-expect-error
toShape({}, surface);
`;

test('pnsurf/occt type-checks without skipLibCheck, and its shapes have the type of the given kernel', async () => {
  const compilerOptions = { module: 'NodeNext', target: 'ES2022', strict: true, types: [], noEmit: true };
  const tsconfig = JSON.stringify({ compilerOptions, files: ['program.mts'] });
  const project = await projectWith({ 'program.mts': PROGRAM, 'tsconfig.json': tsconfig });
  expect(await shell('../node_modules/.bin/tsc --listFiles', project)).not.toContain('opencascade');
});

const PAGE = `
import { fit, thicken } from 'pnsurf';
import { streamStep } from 'pnsurf/step';

const cap = (u, v) => [80 * u - 40, 80 * v - 40, Math.sqrt(100 ** 2 - (80 * u - 40) ** 2 - (80 * v - 40) ** 2)];
window.file = new Blob([...streamStep(thicken(fit(cap, { tolerance: 0.01 }), 2))]);
`;

test('a page fits a surface and saves it with under 100 kB of script', async () => {
  const project = await projectWith({ 'page.js': PAGE });
  const text = await bundle(join(project, 'page.js'));
  expect(gzipSync(text).length).toBeLessThan(100_000);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.evaluate(`delete window.WebAssembly; ${text}; undefined`);
  writeFileSync(join(project, 'cap.step'), await page.evaluate<string>('window.file.text()'));
  expect(readNatively(join(project, 'cap.step'))).toMatchObject({ valid: true, solids: 1, faces: 6, freeEdges: 0 });
});
