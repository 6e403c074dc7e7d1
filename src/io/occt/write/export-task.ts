import type { Unit } from '../../../base/units.js';
import type { Vec3 } from '../../../math/vec3.js';
import type { NurbsBrep } from '../../../topology/brep.js';

/** A body ready for the kernel. A Brep without faces stands for its edges' curves. */
export interface NamedBrep {
  readonly name: string;
  /** sRGB, each from 0 to 1. */
  readonly color: Vec3;
  readonly brep: NurbsBrep;
}

/** All that goes into a file, as plain data. Lengths are in `unit` already. */
export interface ExportTask {
  readonly bodies: readonly NamedBrep[];
  readonly unit: Unit;
  readonly schema: 'AP214' | 'AP242';
  readonly timestamp: Date;
}

export type ProgressListener = (done: number, total: number) => void;
