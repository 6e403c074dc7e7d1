// What reading a STEP or IGES file gives, as plain data.
import type { Unit } from '../../../base/units.js';
import type { TrimmedNurbs } from '../../../construct/inputs.js';
import type { Brep } from '../../../topology/brep.js';

export type CadFormat = 'step' | 'iges';

/** In the order of `GeomAbs_SurfaceType`. */
export const SURFACE_TYPES = [
  'plane',
  'cylinder',
  'cone',
  'sphere',
  'torus',
  'bezier',
  'b-spline',
  'revolution',
  'extrusion',
  'offset',
  'other',
] as const;
export type SurfaceType = (typeof SURFACE_TYPES)[number];

export interface ReadOptions {
  /** Reads only the faces, one by one, or only the `brep`, which saves the time of the other. */
  readonly only?: 'faces' | 'brep';
  /**
   * Loose faces are joined across gaps up to this wide, in the file's unit. By default it is the least of 1e-6, 1e-5,
   * 1e-4 and 1e-3 of their size that joins as many as any of these does.
   */
  readonly sewingTolerance?: number;
}

export interface CadFace {
  /** From 1, in the order of the file. */
  readonly number: number;
  /** Of the part that holds the face. */
  readonly name?: string;
  readonly type: SurfaceType;
  /** The outline is more than a rectangle of the surface's parameters. */
  readonly trimmed: boolean;
  /** The diagonal of a box round sampled points of the face. */
  readonly size: number;
  /** The face cut at its creases, ready for `fit`. Each piece lies over the unit square. */
  readonly pieces: readonly TrimmedNurbs[];
  /** Why the face could not be read, as a sentence. It then has no pieces. */
  readonly failure?: string;
}

export interface CadModel {
  /** The file's own unit, which all lengths here are in. */
  readonly unit: Unit;
  /** The diagonal of a box round sampled points of all faces. */
  readonly size: number;
  /** Empty with `only: 'brep'`. */
  readonly faces: readonly CadFace[];
  /** The file as one part or one assembly. The `source` of a face is its `number`, where its part is first placed. */
  readonly brep?: Brep;
  /** Why there is no `brep`, as a sentence. */
  readonly brepFailure?: string;
  /** The widest gap across which loose faces were allowed to join. Absent if none were sewn. */
  readonly sewingTolerance?: number;
  readonly warnings: readonly string[];
}
