/**
 * The kernel was built with Emscripten's JavaScript exceptions: every C++ call in reach of a destructor leaves
 * WebAssembly for an `invoke_*` function with a `try`, and comes back. Two small modules, assembled here, do the same
 * with WebAssembly's own `try`. The guards need the kernel's table, which exists only once the kernel has its
 * imports, so the kernel imports stubs that call the guards through a table of their own.
 */
import { notThePinnedBuild, requirePatchable } from './binary.js';

/** The minified names, in the pinned build, of the imports that throw, with their arities, and of four exports. */
const THROWERS = { t: 3, wh: 0, e: 1 };
const EXPORTS = { table: 'Et', setThrew: 'Ht', stackSave: 'It', stackRestore: 'Jt' };

type Bytes = number[];

// Codes of the binary format.
const VALUE_TYPES: Record<string, number> = { i: 0x7f, f: 0x7d, d: 0x7c, v: 0x40 };
const ZEROS: Record<string, Bytes> = { i: [0x41, 0], f: [0x43, 0, 0, 0, 0], d: [0x44, 0, 0, 0, 0, 0, 0, 0, 0], v: [] };
const SECTION = { type: 1, import: 2, function: 3, table: 4, export: 7, element: 9, code: 10 };
const [IF, ELSE, TRY, RETHROW, END, CALL, CALL_INDIRECT, CATCH_ALL] = [0x04, 0x05, 0x06, 0x09, 0x0b, 0x10, 0x11, 0x19];
const [GET, SET, CONSTANT, FUNCTION_TYPE, FUNCTIONS] = [0x20, 0x21, 0x41, 0x60, 0x70];
const [A_FUNCTION, A_TABLE] = [0, 1];

/** LEB128. It ends on a byte below 64, so that it reads the same signed and unsigned. */
const integer = (n: number): Bytes => (n < 64 ? [n] : [(n & 127) | 128, ...integer(n >> 7)]);
const sized = (bytes: Bytes): Bytes => integer(bytes.length).concat(bytes);
const list = (items: Bytes[]): Bytes => integer(items.length).concat(...items);
const name = (text: string): Bytes => sized(Array.from(text, (character) => character.charCodeAt(0)));
const pushLocals = (from: number, to: number): Bytes =>
  Array.from({ length: to - from }, (_, k) => [GET, ...integer(from + k)]).flat();

/** A signature is Emscripten's: a letter for the result, then one for each parameter. */
function functionType([result, ...parameters]: string): Bytes {
  const results = result === 'v' ? [] : [VALUE_TYPES[result]];
  return [FUNCTION_TYPE, ...sized(parameters.map((letter) => VALUE_TYPES[letter])), ...sized(results)];
}

/** An `invoke_*` function takes the index of its target first. */
const invokerType = (signature: string): Bytes => functionType(`${signature[0]}i${signature.slice(1)}`);

function assemble(sections: Partial<Record<keyof typeof SECTION, Bytes[]>>): WebAssembly.Module {
  const parts = Object.entries(sections).map(([section, items]) =>
    [SECTION[section as keyof typeof SECTION]].concat(sized(list(items))),
  );
  return new WebAssembly.Module(Uint8Array.from([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(...parts)));
}

const stubModule = (signatures: string[]): WebAssembly.Module =>
  assemble({
    type: signatures.map(invokerType),
    function: signatures.map((_, k) => integer(k)),
    table: [[FUNCTIONS, 0, ...integer(signatures.length)]],
    export: [[...name('table'), A_TABLE, 0], ...signatures.map((s, k) => [...name(s), A_FUNCTION, ...integer(k)])],
    code: signatures.map((s, k) =>
      sized([0, ...pushLocals(0, s.length), CONSTANT, ...integer(k), CALL_INDIRECT, ...integer(k), 0, END]),
    ),
  });

function guardBody(signature: string, targetType: number): Bytes {
  const stack = integer(signature.length);
  const result = VALUE_TYPES[signature[0]];
  return sized(
    [
      [1, 1, VALUE_TYPES.i, CALL, 0, SET, ...stack],
      [TRY, result, ...pushLocals(1, signature.length), GET, 0, CALL_INDIRECT, ...integer(targetType), 0],
      [CATCH_ALL, GET, ...stack, CALL, 1, IF, result, ...ZEROS[signature[0]], ELSE, RETHROW, 1, END],
      [END, END],
    ].flat(),
  );
}

function guardModule(signatures: string[]): WebAssembly.Module {
  const count = signatures.length;
  const from = (field: string): Bytes => [...name('env'), ...name(field)];
  return assemble({
    type: [...signatures.map(invokerType), ...[...signatures, 'i', 'ii'].map(functionType)],
    import: [
      [...from('stackSave'), A_FUNCTION, ...integer(2 * count)],
      [...from('caught'), A_FUNCTION, ...integer(2 * count + 1)],
      [...from('kernelTable'), A_TABLE, FUNCTIONS, 0, 0],
      [...from('stubTable'), A_TABLE, FUNCTIONS, 0, 0],
    ],
    function: signatures.map((_, k) => integer(k)),
    // Fills table 1 from index 0 with the guards, which follow the two imported functions.
    element: [[2, 1, CONSTANT, 0, END, A_FUNCTION, ...list(signatures.map((_, k) => integer(k + 2)))]],
    code: signatures.map((signature, k) => guardBody(signature, count + k)),
  });
}

type Call = (...args: number[]) => unknown;

/**
 * Replaces the `invoke_*` functions among `imports`. Call the result with the kernel's exports before it runs.
 * Where a minifier has renamed them they stay, and the kernel is only slower.
 */
export function guardCalls(imports: WebAssembly.ModuleImports): (exports: WebAssembly.Exports) => void {
  requirePatchable(imports, THROWERS);
  const invokers = Object.entries(imports).flatMap(([key, value]) => {
    const signature = /^invoke_([vifd]+)$/.exec((value as Call).name)?.[1];
    return signature ? [{ key, signature }] : [];
  });
  const signatures = invokers.map(({ signature }) => signature);
  const guards = guardModule(signatures);
  const stubs = new WebAssembly.Instance(stubModule(signatures)).exports;
  for (const { key, signature } of invokers) imports[key] = stubs[signature];

  // A guard catches everything, but may keep only C++ exceptions.
  let throwing = false;
  for (const key of Object.keys(THROWERS)) {
    const thrower = imports[key] as Call;
    imports[key] = (...args: number[]): unknown => {
      throwing = true;
      return thrower(...args);
    };
  }
  return (exports) => {
    requirePatchable(exports, { [EXPORTS.setThrew]: 2, [EXPORTS.stackSave]: 0, [EXPORTS.stackRestore]: 1 });
    if (!(exports[EXPORTS.table] instanceof WebAssembly.Table)) throw notThePinnedBuild('its table has another name');
    const caught = (stack: number): boolean => {
      if (!throwing) return false;
      throwing = false;
      (exports[EXPORTS.stackRestore] as Call)(stack);
      (exports[EXPORTS.setThrew] as Call)(1, 0);
      return true;
    };
    const env = {
      stackSave: exports[EXPORTS.stackSave],
      caught,
      kernelTable: exports[EXPORTS.table],
      stubTable: stubs.table,
    };
    new WebAssembly.Instance(guards, { env });
  };
}
