import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { shell } from '../support/command.js';
import { CHECKOUT, scratch } from '../support/scratch.js';

const read = (path: string) => readFileSync(join(CHECKOUT, path), 'utf8');

const pages = ['.', 'docs'].flatMap((folder) =>
  readdirSync(join(CHECKOUT, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name)),
);

/** The blocks marked `js` or `sh` and nothing more. Those that cannot run are marked `js fragment` or `sh fragment`. */
const examplesIn = (page: string) =>
  [...read(page).matchAll(/^( *)```(.*)\n([^]*?)^ *```$/gm)]
    .filter(([, , language]) => language === 'js' || language === 'sh')
    .map(([, indent, language, code]) => ({ language, code: code.replace(new RegExp(`^${indent}`, 'gm'), '') }));

/** `.ci/run` itself installs and tests the checkout. A conversion that follows the install is kept. */
const withoutInstall = (code: string) => code.replace(/^npm ci( && (?=npx pnsurf)|.*)/gm, '');

/** A project that has the samples, and this checkout and its packages installed. */
function project() {
  const folder = scratch({ 'package.json': { type: 'module' } });
  cpSync(join(CHECKOUT, 'samples'), join(folder, 'samples'), { recursive: true });
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  for (const name of readdirSync(join(CHECKOUT, 'node_modules')).filter((name) => !name.startsWith('.'))) {
    symlinkSync(join(CHECKOUT, 'node_modules', name), join(folder, 'node_modules', name));
  }
  symlinkSync(CHECKOUT, join(folder, 'node_modules/pnsurf'));
  symlinkSync('../pnsurf/dist/cli.js', join(folder, 'node_modules/.bin/pnsurf'));
  return folder;
}

test.each(pages.filter((page) => examplesIn(page).length > 0))('the examples of %s run', async (page) => {
  const folder = project();
  const env = { PATH: join(folder, 'node_modules/.bin') + delimiter + process.env.PATH };
  for (const [k, { language, code }] of examplesIn(page).entries()) {
    if (language === 'js') writeFileSync(join(folder, `example-${k + 1}.mjs`), code);
    const script = language === 'js' ? `node example-${k + 1}.mjs` : withoutInstall(code);
    await expect(shell(script, folder, env)).resolves.toBeDefined();
  }
});

test('every example type-checks as strict TypeScript', async () => {
  const folder = project();
  const files = pages.flatMap((page) =>
    examplesIn(page).flatMap(({ language, code }, k) => {
      if (language !== 'js') return [];
      const name = `${basename(page, '.md')}-${k + 1}.ts`;
      writeFileSync(join(folder, name), code);
      return [name];
    }),
  );
  const compilerOptions = {
    module: 'NodeNext',
    target: 'ES2022',
    strict: true,
    noEmit: true,
    types: ['node'],
    skipLibCheck: true,
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  expect(files.length).toBeGreaterThan(10);
  expect(await shell('node node_modules/typescript/bin/tsc || true', folder)).toBe('');
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path: string) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [
    ...read(page)
      .replace(/^```[^]*?^```/gm, '')
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
  ].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(CHECKOUT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
