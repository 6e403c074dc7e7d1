import { cpSync, readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

/**
 * Strips the types from the source, file by file, so that Node itself can load it. Vitest's own loader turns every
 * imported name into a property lookup, under which the numerical code runs several times slower.
 */
export async function setup() {
  const files = ['src', 'wasm'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => `${folder}/${file}`),
  );
  rmSync('.transpiled', { recursive: true, force: true });
  await build({
    entryPoints: files.filter((file) => /(?<!\.d)\.ts$/.test(file)),
    outdir: '.transpiled',
    outbase: '.',
    target: 'es2022',
    sourcemap: true,
  });
  for (const file of files.filter((name) => name.endsWith('.js'))) cpSync(file, `.transpiled/${file}`);
}
