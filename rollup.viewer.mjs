import { readdirSync, readFileSync } from 'node:fs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import esbuild, { minify } from 'rollup-plugin-esbuild';

const PAGE_FILES = ['index.html', 'style.css', 'icon.svg'];

const pageFiles = {
  name: 'page-files',
  generateBundle() {
    for (const fileName of PAGE_FILES) {
      this.emitFile({ type: 'asset', fileName, source: readFileSync(`src/viewer/page/${fileName}`) });
    }
  },
};

/** The licences of the packages in a bundle, which ask to go wherever their code goes. */
const licences = {
  name: 'licences',
  generateBundle(_, chunks) {
    const ids = Object.values(chunks).flatMap((chunk) => chunk.moduleIds ?? []);
    const folders = new Set(
      ids.map((id) => /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(id)?.[0]).filter(Boolean),
    );
    const texts = [...folders].sort().map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
      const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
      return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
    });
    const entry = Object.values(chunks).find((chunk) => chunk.isEntry);
    this.emitFile({ type: 'asset', fileName: `${entry.name}-licences.txt`, source: texts.join('\n\n') });
  },
};

/** Everything is bundled, three too, so that the viewer works offline whatever else is installed. */
const bundle = (input, ...plugins) => ({
  input,
  // Optional packages. Without them a reader says what to install.
  external: ['draco3dgltf', 'meshoptimizer', 'web-ifc'],
  // The minifier drops unused code too, in a fraction of the time.
  treeshake: false,
  output: { dir: 'dist/viewer', format: 'es', chunkFileNames: '[name]-[hash].js' },
  plugins: [
    esbuild({ target: 'es2022' }),
    nodeResolve({ extensions: ['.ts', '.js'], browser: true }),
    // OpenCascade's glue calls `require` only in Node.
    minify({ target: 'es2022', treeShaking: true, logOverride: { 'unsupported-require-call': 'silent' } }),
    licences,
    ...plugins,
  ],
  onwarn(warning, warn) {
    if (warning.code === 'UNRESOLVED_IMPORT') throw new Error(warning.message);
    warn(warning);
  },
});

export default [bundle({ page: 'src/viewer/page/main.ts' }, pageFiles), bundle({ worker: 'src/viewer/worker.ts' })];
