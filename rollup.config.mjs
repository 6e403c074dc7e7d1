import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import esbuild from 'rollup-plugin-esbuild';
import viewer from './rollup.viewer.mjs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

/** Each export `./x` of the package is built from `src/entries/x.ts`. */
const entries = Object.entries(manifest.exports)
  .filter(([, target]) => target.default)
  .map(([, target]) => basename(target.default, '.js'))
  .map((name) => [name, `src/entries/${name}.ts`]);

/** Workers are started by `new URL('./x-worker.js', import.meta.url)`, so `dist/` is flat and they keep their names. */
const workers = readdirSync('src', { recursive: true })
  .map((file) => `src/${file}`)
  .filter((path) => path.endsWith('-worker.ts'))
  .map((path) => [basename(path, '.ts'), path]);

const packages = Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
});

const library = {
  input: Object.fromEntries([...entries, ...workers, ['cli', 'src/cli/main.ts']]),
  external: (id) => id.startsWith('node:') || packages.some((name) => id === name || id.startsWith(`${name}/`)),
  // A package is then imported only by the chunks that use it.
  treeshake: { moduleSideEffects: 'no-external' },
  output: { dir: 'dist', format: 'es', chunkFileNames: '[name]-[hash].js', hoistTransitiveImports: false },
  plugins: [
    { name: 'clean', buildStart: () => rmSync('dist', { recursive: true, force: true }) },
    { name: 'executable', writeBundle: () => chmodSync(manifest.bin.pnsurf, 0o755) },
    esbuild({ target: 'es2022' }),
    nodeResolve({ extensions: ['.ts', '.js'] }),
  ],
  onwarn(warning, warn) {
    if (warning.code === 'UNRESOLVED_IMPORT') throw new Error(warning.message);
    warn(warning);
  },
};

export default [library, ...viewer];
