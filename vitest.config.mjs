import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** Filled by test/support/transpile.ts. */
const transpiled = fileURLToPath(new URL('./.transpiled', import.meta.url));

/** These need no system package, but would take `npm test` past three minutes. */
const SLOW = [
  'test/pn/proof.test.ts',
  'test/cli/{convert,degenerate-faces}.test.ts',
  'test/io/occt/{read,read-back}.test.ts',
  'test/cam/part.test.ts',
  'test/parts/{scan,convert,compact,offset/hollow,offset/local}/*.test.ts',
  'test/parts/offset/vanishing.test.ts',
];

const project = (name, include, exclude = []) => ({
  resolve: {
    alias: [
      { find: /^pnsurf$/, replacement: `${transpiled}/src/entries/index.js` },
      { find: /^pnsurf\/(\w+)$/, replacement: `${transpiled}/src/entries/$1.js` },
      { find: /^(?:\.\.\/)+((?:src|wasm)\/.*\.js)$/, replacement: `${transpiled}/$1` },
    ],
  },
  test: {
    name,
    include,
    exclude,
    server: { deps: { external: [/\/\.transpiled\//] } },
    // Only a guard against hangs: no test measures speed.
    testTimeout: 900_000,
    hookTimeout: 300_000,
  },
});

export default defineConfig({
  test: {
    globalSetup: 'test/support/transpile.ts',
    // By default one core is left idle, which on two doubles the time.
    maxWorkers: '100%',
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/system/**', ...SLOW]),
      project('system', ['test/system/**/*.test.ts', ...SLOW]),
    ],
  },
});
