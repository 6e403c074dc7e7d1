import js from '@eslint/js';
import ts from 'typescript-eslint';

/** A folder imports only from rows below its own. */
const ROWS = [
  ['cli'],
  ['viewer'],
  ['jobs'],
  ['three'],
  ['input', 'occt', 'ifc', 'cam', 'paper'],
  ['mesh'],
  ['brep'],
  ['surface'],
  ['bezier'],
  ['base'],
];
const KERNEL_FREE = ['input', 'ifc', 'cam', 'paper', 'mesh', 'brep', 'surface', 'bezier', 'base'];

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
        { regex: `^(\\.\\./)+(${[...above, 'index\\.js'].join('|')})(/|$)`, message: 'Imports run one way.' },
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
  forbid(['wasm/**'], [{ regex: '/src/', message: 'The kernel loader stands alone.' }]),
);
