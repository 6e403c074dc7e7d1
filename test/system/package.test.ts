import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shell, start } from '../support/command.js';
import { readNatively } from '../support/native-reader.js';
import { CHECKOUT, filesIn, scratch } from '../support/scratch.js';

const manifest = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));
const versionOf = (name: string) => `${name}@${manifest.devDependencies[name]}`;
const SAMPLE = 'node_modules/pnsurf/samples/paper.json';
/** An install from git fetches the development packages too, and builds. */
const INSTALL_MS = 900_000;

/** A repository of the files as they are now. Packing builds, which must not disturb the `dist/` of other tests. */
async function copyOfCheckout() {
  const copy = scratch();
  await shell(`git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "${copy}"`, CHECKOUT);
  await shell('git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm copy', copy);
  return copy;
}

const PROGRAM = `
import { readFileSync } from 'node:fs';
import { interpolate, thicken, type Surface } from 'pnsurf';
import { volume } from 'pnsurf/brep';
import { toolpath } from 'pnsurf/cam';
import { writeIfc } from 'pnsurf/ifc';
import { batch, type BatchSummary } from 'pnsurf/jobs';
import type { OpenCascadeInstance, TopoDS_Shape } from 'opencascade.js/dist/opencascade.full.js';
import { toShape, writeStep } from 'pnsurf/occt';
import * as paper from 'pnsurf/paper';
import { BoxGeometry, Mesh } from 'three';
import { STEPExporter } from 'pnsurf/three';

const sample = '${SAMPLE}';
const surface: Surface = interpolate(JSON.parse(readFileSync(sample, 'utf8')));
const step: Uint8Array = await writeStep({ surface, wall: thicken(surface, 0.001) });
const summary: BatchSummary = await batch([sample], { outDir: 'out' });
const scene: Uint8Array = await new STEPExporter().parseAsync(new Mesh(new BoxGeometry()), { whole: true, writer: 'direct' });
const head = (bytes: Uint8Array): string => new TextDecoder().decode(bytes.subarray(0, 12));
console.log(head(step), head(scene), head(writeIfc(surface)), summary.done, Object.keys(paper).length > 0);

// Each line compiles only if the types are there: with "any" in their place, no error would come.
export async function misuse(oc: OpenCascadeInstance): Promise<void> {
  const shape: TopoDS_Shape = toShape(oc, surface);
  // @ts-expect-error
  toShape(oc, surface).Explode(shape);
  // @ts-expect-error
  surface.offset('3');
  // @ts-expect-error
  volume(surface);
  // @ts-expect-error
  await writeStep(surface, { schema: 'AP203' });
  // @ts-expect-error
  writeIfc(surface, { element: 'door' });
  // @ts-expect-error
  toolpath(surface, { ball: '6' });
  // @ts-expect-error
  await batch([sample], {});
  // @ts-expect-error
  await new STEPExporter().parseAsync(3);
}
`;

async function installAndUse(source: string) {
  const compilerOptions = { module: 'NodeNext', target: 'ES2022', strict: true, types: ['node'], skipLibCheck: true };
  const folder = scratch({
    'package.json': { private: true, type: 'module' },
    'tsconfig.json': { compilerOptions, files: ['program.ts'] },
    'program.ts': PROGRAM,
  });
  const others = ['three', '@types/three', '@types/node', 'typescript'].map((name) => `"${versionOf(name)}"`);
  await shell(`npm install --no-audit --no-fund --prefer-offline "${source}" ${others.join(' ')}`, folder);

  await shell(`npx --no pnsurf convert ${SAMPLE} --offset 0.002 --offset -0.001 -o a.step -o a.igs`, folder);
  for (const name of ['a.step', 'a.igs'])
    expect(readNatively(join(folder, name))).toMatchObject({ valid: true, faces: 12 });
  const housing = 'node_modules/pnsurf/samples/housing.step --whole';
  await shell(`npx --no pnsurf convert ${housing} --thickness -2 --open 22 -o hollow.step`, folder);
  expect(readNatively(join(folder, 'hollow.step'))).toMatchObject({ valid: true, solids: 1 });
  await shell(`npx --no pnsurf toolpath ${housing} --ball 8 --scallop 0.2 -o housing.nc`, folder);
  expect(readFileSync(join(folder, 'housing.nc'), 'utf8')).toMatch(/^G1 /m);
  expect(await shell('npx --no tsc && node program.js', folder)).toBe(
    'ISO-10303-21 ISO-10303-21 ISO-10303-21 1 true\n',
  );
  return folder;
}

/** The packages and the chunks that a program loads. */
async function loadedBy(args: string, folder: string) {
  const hooks = `import { appendFileSync } from 'node:fs';
    export const load = (url, context, next) => (appendFileSync('loaded.txt', url + '\\n'), next(url, context));`;
  writeFileSync(join(folder, 'hooks.mjs'), hooks);
  writeFileSync(join(folder, 'trace.mjs'), `(await import('node:module')).register('./hooks.mjs', import.meta.url);`);
  writeFileSync(join(folder, 'loaded.txt'), '');
  await shell(`node --import ./trace.mjs ${args}`, folder);
  const urls = readFileSync(join(folder, 'loaded.txt'), 'utf8');
  return [...new Set([...urls.matchAll(/node_modules\/([^/]+)/g)].map((match) => match[1]))].sort();
}

test('the packed package works outside the checkout', { timeout: INSTALL_MS }, async () => {
  const copy = await copyOfCheckout();
  await shell(`ln -s "${join(CHECKOUT, 'node_modules')}" node_modules && npm pack --silent`, copy);
  const folder = await installAndUse(join(copy, `pnsurf-${manifest.version}.tgz`));
  expect(filesIn(join(folder, 'node_modules/pnsurf'))).toEqual(
    expect.arrayContaining(['LICENSE', 'NOTICE.md', 'dist/viewer/index.html']),
  );

  const cli = 'node_modules/pnsurf/dist/cli.js';
  writeFileSync(join(folder, 'core.mjs'), `import 'pnsurf';`);
  expect(await loadedBy('core.mjs', folder)).toEqual(['delaunator', 'pnsurf', 'robust-predicates']);
  expect(await loadedBy(`${cli} inspect ${SAMPLE}`, folder)).not.toContain('opencascade.js');
  expect(await loadedBy(`${cli} convert ${SAMPLE} -o a.step`, folder)).toContain('opencascade.js');

  // Only the queue needs the optional package, and only pnsurf/three the peer.
  for (const name of ['bullmq', 'three']) rmSync(join(folder, 'node_modules', name), { recursive: true });
  expect(await shell(`node ${cli} batch ${SAMPLE} --out-dir bare --format step,ifc`, folder)).toMatch(/1 done/);
  const worker = await start('node', [cli, 'worker', '--redis', 'redis://redis.invalid'], folder).ended;
  expect(worker).toMatchObject({ status: 2, stderr: expect.stringContaining('npm install bullmq') });
});

test('the package installs from a git URL', { timeout: INSTALL_MS }, async () => {
  await installAndUse(`git+file://${await copyOfCheckout()}`);
});

test('the lock file names no registry', () => {
  expect(readFileSync(join(CHECKOUT, 'package-lock.json'), 'utf8')).not.toMatch(/"resolved"/);
});
