// The sheet: rational patches with exact offsets that tile one parameter square. Every construction gives one.
import type { Vec3 } from '../math/vec3.js';
import type { Derivatives } from '../geometry/nurbs/evaluate.js';
import type { NurbsSurface } from '../geometry/nurbs/nurbs.js';
import type { Trim } from '../geometry/trim/pcurve.js';

/**
 * A rational surface with a rational unit normal over the same weights. Its knots are in the parameters of the
 * whole sheet. The offset at `d` has the poles `poles + d·normals`.
 */
export interface Patch extends NurbsSurface {
  /** The poles of the unit normal field. They are not unit vectors themselves. */
  readonly normals: Float64Array;
  /** The index of its region. Patches of one region join with exact G1 continuity. */
  readonly region: number;
}

/** A side of the parameter square. */
export type Side = 'u0' | 'u1' | 'v0' | 'v1';

/** How the parameter square [0, 1]² lies in space. */
export interface Layout {
  /** The sides u = 0 and u = 1 are one curve. */
  readonly closedU: boolean;
  readonly closedV: boolean;
  /** The sides that collapse to a point. */
  readonly pinched: readonly Side[];
  /** 1 if `du × dv` points along the normals, -1 if against them. */
  readonly orientation: 1 | -1;
  /** Absent when the whole square counts. */
  readonly trim?: Trim;
}

/** Everything known at one point of a sheet. */
export interface SurfacePoint extends Derivatives {
  /** The unit normal, on the side that the input's normals face. */
  readonly normal: Vec3;
  /** The principal curvatures, smaller first. Positive where the sheet bends away from its normal, as a ball does. */
  readonly curvatures: readonly [number, number];
}

/** A place on a sheet. */
export interface Spot {
  readonly u: number;
  readonly v: number;
  readonly position: Vec3;
  /** The grid cell, or for a fit the span within the region. */
  readonly cell: readonly [number, number];
  readonly region: number;
}

/** The signed distances at which no offset folds. `null` stands for no limit. */
export interface SafeOffset {
  readonly min: number | null;
  readonly max: number | null;
  /** Where the first fold appears below `min`. */
  readonly minAt?: Spot;
  readonly maxAt?: Spot;
}

export interface OffsetOptions {
  /** Returns an offset outside the safe range instead of refusing it. */
  readonly allowFolds?: boolean;
}

/** Rational patches that tile the parameter square [0, 1]², and have exact offsets. */
export interface Sheet {
  readonly kind: 'sheet';
  readonly layout: Layout;
  /** How far this sheet is offset from the one that was built. */
  readonly distance: number;
  /** The diameter of a ball that holds the sheet that was built. */
  readonly size: number;
  /** Measured from this sheet. */
  readonly safeOffset: SafeOffset;
  /** The largest sampled distance between the two sides of a seam; 0 without seams. */
  readonly seamGap: number;
  /** The length of `faces()`, found without building them. */
  readonly faceCount: number;
  /**
   * The faces of a CAD body: a Bézier patch each where the model is C1, a whole region each where it is C2.
   * Their rectangles may meet in T-junctions. Every offset has the same rectangles and weights.
   */
  faces(): readonly Patch[];
  /** The exact offset at a signed distance along the normals. */
  offset(distance: number, options?: OffsetOptions): Sheet;
  point(u: number, v: number): Vec3;
  normal(u: number, v: number): Vec3;
  evaluate(u: number, v: number): SurfacePoint;
}
