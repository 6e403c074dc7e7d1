import { onPage, perform, setKernelLocation } from './perform.js';

export interface KernelOptions {
  /** Where `opencascade.full.wasm` is, if not in its package: an address in a browser, a file in Node. */
  readonly wasmUrl?: string | URL;
}

/**
 * Starts OpenCascade ahead of time. The first export or import does that otherwise; it happens once in each thread.
 *
 * @example
 * await loadKernel({ wasmUrl: '/assets/opencascade.full.wasm' });
 */
export async function loadKernel({ wasmUrl }: KernelOptions = {}): Promise<void> {
  // A worker would resolve a relative address against its own.
  if (wasmUrl) setKernelLocation(String(onPage() ? new URL(wasmUrl, document.baseURI) : wasmUrl));
  try {
    await perform('load', undefined);
  } catch (error) {
    setKernelLocation(undefined);
    throw error;
  }
}
