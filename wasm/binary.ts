// Finds, reads and compiles the kernel's WebAssembly file.
export const inNode = typeof process === 'object' && typeof process.versions?.node === 'string';

/** The name is not a literal, so that bundlers for the browser leave it alone. */
const importBuiltIn = <T>(name: string): Promise<T> => import(/* @vite-ignore */ /* webpackIgnore: true */ name);

async function readInstalled(location?: string): Promise<Uint8Array<ArrayBuffer>> {
  const { readFileSync } = await importBuiltIn<typeof import('node:fs')>('node:fs');
  if (location) return readFileSync(location.startsWith('file:') ? new URL(location) : location);
  const { createRequire } = await importBuiltIn<typeof import('node:module')>('node:module');
  return readFileSync(createRequire(import.meta.url).resolve('opencascade.js/dist/opencascade.full.wasm'));
}

async function download(location?: string): Promise<WebAssembly.Module> {
  // Bundlers recognise this form, copy the file and put its address here.
  const url = location ?? new URL('opencascade.js/dist/opencascade.full.wasm', import.meta.url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered with status ${response.status}`);
  // Streaming compiles during the download, but insists on the media type.
  return response.headers.get('content-type') === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/** Frees 50 MB now rather than at some later collection, by sending them nowhere. The compiler has its own copy. */
function release(buffer: ArrayBuffer): void {
  const { port1 } = new MessageChannel();
  port1.close();
  port1.postMessage(undefined, [buffer]);
}

async function compile(location?: string): Promise<WebAssembly.Module> {
  if (!inNode) return download(location);
  const bytes = await readInstalled(location);
  const compiling = WebAssembly.compile(bytes);
  release(bytes.buffer);
  return compiling;
}

let ahead: { location?: string; module?: Promise<WebAssembly.Module> } | undefined;

/** Has other threads check and compile the kernel, unless that has begun before. */
export function compileAhead(location?: string): void {
  ahead ??= { location, module: compile(location) };
  ahead.module?.catch(() => {});
}

/** Compiles the kernel from `location`, a file in Node and an address in a browser, or else from its package. */
export function compileKernel(location?: string): Promise<WebAssembly.Module> {
  const begun = ahead?.location === location ? ahead?.module : undefined;
  ahead = {};
  return begun ?? compile(location);
}

export const notThePinnedBuild = (sign: string): Error =>
  new Error(`${sign}, so it is not the build 2.0.0-beta.b5ff984`);

/**
 * The loader patches the kernel by its minified names, which hold only in the pinned build. In another they may be
 * other functions, which their numbers of parameters betray.
 */
export function requirePatchable(holder: Readonly<Record<string, unknown>>, arities: Record<string, number>): void {
  for (const [name, arity] of Object.entries(arities)) {
    const found = holder?.[name];
    if (typeof found !== 'function' || found.length !== arity) {
      throw notThePinnedBuild(`it has no function "${name}" of ${arity} parameters`);
    }
  }
}
