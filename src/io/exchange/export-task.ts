// What passes from the checks to a writer, and the tolerance that a file states.
import type { Unit } from '../../base/units.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Brep } from '../../topology/brep.js';

/** A body ready for a writer. A Brep with neither faces nor instances stands for its edges' curves. */
export interface NamedBrep {
  readonly name: string;
  /** sRGB, each from 0 to 1. */
  readonly color: Vec3;
  readonly brep: Brep;
  /** It was given as a Brep, and not made here from a sheet, a thickened one or curves. */
  readonly isPart: boolean;
}

/** All that goes into a file, as plain data. Lengths are in `unit` already. */
export interface ExportTask {
  readonly bodies: readonly NamedBrep[];
  readonly unit: Unit;
  readonly schema: 'AP214' | 'AP242';
  readonly timestamp: Date;
}

export type ProgressListener = (done: number, total: number) => void;

/** OpenCascade's `Precision::Confusion`: it takes no tolerance below this for valid. */
export const LEAST_TOLERANCE = 1e-7;

/** A reader samples an edge at other parameters than those at which its tolerance was measured. */
const TOLERANCE_MARGIN = 1.5;

export const statedTolerance = (measured: number): number => Math.max(LEAST_TOLERANCE, TOLERANCE_MARGIN * measured);
