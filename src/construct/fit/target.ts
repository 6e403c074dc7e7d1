import type { Rect } from '../../geometry/nurbs/nurbs.js';
import type { Source } from '../source/source.js';

/** The measured points that a source stands for, and the source's parameters of their rows and columns. */
export interface GivenPoints {
  readonly u: readonly number[];
  readonly v: readonly number[];
  readonly points: Float64Array;
  /** How far the source itself is from them. */
  readonly residual: number;
  readonly tolerance: number;
}

/** What a fit must come close to, and how close. */
export interface Target {
  readonly source: Source;
  /** The distance allowed from the source. */
  readonly budget: number;
  /** The distance from the source allowed along a seam, on the offsets at `offsets`: half the gap. */
  readonly seamBudget: number;
  /** The angle allowed across a seam, in radians, if it is held to one. */
  readonly seamAngle?: number;
  /** They include 0. */
  readonly offsets: readonly number[];
  /** The rectangles to cover, which no region may straddle. The whole square by default. */
  readonly rects?: readonly Rect[];
  /** The first knots that pass will do. */
  readonly quick?: boolean;
  readonly given?: GivenPoints;
}
