import type { BuildOptions } from '../pipeline/options.js';

/** What the server tells the page at its start. */
export interface Session {
  /** The input's path as it was typed. */
  readonly input?: string;
  readonly samples: readonly string[];
  readonly options: BuildOptions;
}

/** The kernel is served under this name, beside the page. */
export const KERNEL_FILE = 'opencascade.full.wasm';
