// An ESLint rule. The usual plugins pass over imports of types, which tie files together just as much.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const importsByFile = new Map();

const fileOf = (specifier, from) => resolve(dirname(from), specifier).replace(/\.js$/, '.ts');

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const named = existsSync(file) ? ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles : [];
    const own = named.filter(({ fileName }) => fileName.startsWith('.'));
    importsByFile.set(
      file,
      own.map(({ fileName }) => fileOf(fileName, file)),
    );
  }
  return importsByFile.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chainBetween(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

export default {
  create: (context) => ({
    'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration'({ source }) {
      if (!source?.value?.startsWith('.')) return;
      const chain = chainBetween(fileOf(source.value, context.filename), context.filename);
      const names = chain?.map((file) => relative(context.cwd, file));
      if (names) context.report({ node: source, message: `This import leads back here: ${names.join(' → ')}.` });
    },
  }),
};
