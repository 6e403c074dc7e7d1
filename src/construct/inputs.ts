import type { NurbsSurface, Rect } from '../geometry/nurbs/nurbs.js';
import type { Trim } from '../geometry/trim/pcurve.js';

/** Rows of points, and of their normals if they are known. Rows run with u and columns with v. */
export interface NestedGrid {
  readonly points: readonly (readonly ArrayLike<number>[])[];
  /** They need not be unit vectors. */
  readonly normals?: readonly (readonly ArrayLike<number>[])[];
}

/** A grid in flat arrays: node (i, j) starts at `3 * (i * columns + j)`. */
export interface FlatGrid {
  readonly rows: number;
  readonly columns: number;
  readonly points: ArrayLike<number>;
  readonly normals?: ArrayLike<number>;
}

export type GridInput = NestedGrid | FlatGrid;

/** A smooth map from [0, 1]² to space. Its normal is `du × dv`. */
export type SurfaceFunction = (u: number, v: number) => ArrayLike<number>;

/** A part of a NURBS surface, as CAD files hold them. */
export interface TrimmedNurbs {
  readonly surface: NurbsSurface;
  /** The parameters that count, which must hold the trim. All of them by default. */
  readonly domain?: Rect;
  /** In the parameters of `surface`. */
  readonly trim?: Trim;
  /** The normal is `dv × du`. */
  readonly reversed?: boolean;
}

export type FitSource = SurfaceFunction | NurbsSurface | TrimmedNurbs | GridInput;
