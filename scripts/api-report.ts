// Lists what a built package promises, a fact a line: its exports with their members, parameters and choices, and its
// flags and error codes. An addition leaves every line standing, so a later release must still have them all.
// Usage: tsx scripts/api-report.ts PACKAGE_FOLDER
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

/** How far members, parameters and results are followed from an export. */
const DEPTH = 2;
const COMMANDS = ['convert', 'inspect', 'toolpath', 'batch', 'worker', 'view'];

function typeFacts(checker: ts.TypeChecker, type: ts.Type, path: string, depth: number): string[] {
  if (type.isUnion()) return type.types.flatMap((each) => typeFacts(checker, each, path, depth));
  // A result that takes its type from an argument is still an object. A test of the packed package checks which.
  if (type.isTypeParameter() && (type.getConstraint()?.flags ?? 0) & ts.TypeFlags.NonPrimitive) return [path];
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
    return [`${path}: ${checker.typeToString(type)}`];
  const isOwn = (symbol?: ts.Symbol): boolean =>
    symbol?.declarations?.some((node) => !node.getSourceFile().fileName.includes('node_modules')) ?? false;
  if (checker.isArrayLikeType(type) || type.symbol?.name === 'Promise') {
    const [inner] = checker.getTypeArguments(type as ts.TypeReference);
    if (inner) return typeFacts(checker, inner, `${path}<>`, depth);
  }
  if (depth === 0) return [path];
  const members = checker.getPropertiesOfType(type).filter((member) => isOwn(member) && !member.name.startsWith('#'));
  return [
    path,
    ...members.flatMap((member) =>
      typeFacts(checker, checker.getTypeOfSymbol(member), `${path}.${member.name}`, depth - 1),
    ),
    ...[...type.getCallSignatures(), ...type.getConstructSignatures()].flatMap((signature) => [
      ...signature.parameters.flatMap((each, k) =>
        typeFacts(checker, checker.getTypeOfSymbol(each), `${path}(${k + 1})`, depth - 1),
      ),
      ...typeFacts(checker, signature.getReturnType(), `${path}()`, depth - 1),
    ]),
  ];
}

export function apiReport(folder: string): string[] {
  const { exports, bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const entries = Object.entries<{ types?: string }>(exports).flatMap(([name, { types }]) =>
    types ? [{ name: join('pnsurf', name), file: resolve(folder, types) }] : [],
  );
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    { strict: true, module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const ofTypes = entries.flatMap(({ name, file }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!).flatMap((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const path = `${name} ${alias.name}`;
      return [
        ...(symbol.flags & ts.SymbolFlags.Value
          ? typeFacts(checker, checker.getTypeOfSymbol(symbol), path, DEPTH)
          : []),
        ...(symbol.flags & ts.SymbolFlags.Type
          ? typeFacts(checker, checker.getDeclaredTypeOfSymbol(symbol), path, DEPTH)
          : []),
      ];
    }),
  );
  const ofFlags = COMMANDS.flatMap((command) => {
    const help = execFileSync(process.execPath, [join(folder, bin.pnsurf), command, '--help'], { encoding: 'utf8' });
    return [...help.matchAll(/^ {2}((?:-\w, )?--[a-z-]+)( <)?/gm)].map(
      (flag) => `${command} ${flag[1]}${flag[2] ? ' VALUE' : ''}`,
    );
  });
  return [...new Set([...ofTypes, ...ofFlags])].sort();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(apiReport(process.argv[2]).join('\n'));
