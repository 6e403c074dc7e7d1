// OpenCascade 8 as an independent reader, for system tests and benchmarks. Run from the project's root.
import { execFileSync } from 'node:child_process';
import { checkerPython } from './checkers.js';

/** Lengths are in millimetres. A file that cannot be read is not valid and has no faces. */
export interface Occt8Reading {
  readonly valid: boolean;
  readonly solids: number;
  readonly shells: number;
  readonly faces: number;
  readonly volume: number;
  readonly area: number;
  /** The largest of any vertex, edge or face. */
  readonly tolerance: number;
  /** Of the products of a STEP file. */
  readonly names: readonly string[];
  /** Why it is not valid, and where. */
  readonly faults: readonly string[];
}

/** Reads STEP and IGES files, all in one call, since the kernel takes 2 s to start. */
export function readInOcct8(paths: readonly string[]): Occt8Reading[] {
  const options = { input: JSON.stringify(paths), encoding: 'utf8', maxBuffer: 1 << 28 } as const;
  const lines = execFileSync(checkerPython('ocp'), ['scripts/occt8.py'], options).split('\n');
  return paths.map((_, k) => JSON.parse(lines[k]));
}
