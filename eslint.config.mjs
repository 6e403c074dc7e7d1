import js from '@eslint/js';
import ts from 'typescript-eslint';
import noImportCircle from './scripts/no-import-circle.mjs';

/** A folder imports only from rows below its own. */
const ROWS = [
  ['entries'],
  ['cli'],
  ['viewer'],
  ['jobs'],
  ['three'],
  ['pipeline'],
  ['io', 'cam', 'paper'],
  ['parts'],
  ['analysis'],
  ['mesh'],
  ['topology'],
  ['construct'],
  ['pn'],
  ['geometry'],
  ['math'],
  ['base'],
];
/** Everything below `io` runs without OpenCascade. */
const KERNEL_FREE = ['cam', 'paper', ...ROWS.slice(ROWS.findIndex((row) => row.includes('io')) + 1).flat()];

const forbid = (files, patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

const oneWayImports = ROWS.flatMap((row, level) =>
  row.map((folder) => {
    const above = ROWS.slice(0, level + 1)
      .flat()
      .filter((other) => other !== folder);
    if (KERNEL_FREE.includes(folder)) above.push('wasm');
    return forbid(
      [`src/${folder}/**`],
      [
        { regex: `^(\\.\\./)+(${above.join('|')})(/|$)`, message: 'Imports run one way.' },
        { regex: '^pnsurf(/|$)', message: 'Source imports by relative path.' },
      ],
    );
  }),
);

export default ts.config(
  { ignores: ['.transpiled', 'dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  { files: ['**/*.mjs'], languageOptions: { globals: { URL: 'readonly', process: 'readonly', console: 'readonly' } } },
  {
    files: ['{src,wasm,samples,scripts,bench}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  oneWayImports,
  {
    files: ['{src,wasm}/**/*.ts'],
    plugins: { pnsurf: { rules: { 'no-import-circle': noImportCircle } } },
    rules: { 'pnsurf/no-import-circle': 'error' },
  },
  forbid(['wasm/**'], [{ regex: '/src/', message: 'The kernel loader stands alone.' }]),
);
