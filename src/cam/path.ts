// A planned path as plain data, which the writers and the viewer read.
import type { NurbsCurve } from '../geometry/nurbs/nurbs.js';
import type { Placement } from '../geometry/placement.js';
import type { Settings } from './settings.js';

/** One unbroken cut. */
export interface Pass {
  /** The name of its face. */
  readonly face: string;
  /** A row runs along the chosen parameter. A rim follows a trim, or a border that the rows meet at a slant. */
  readonly kind: 'row' | 'rim';
  /** Whether `curves()` lie on the exact offset. Only a rim that leaves the parameter lines does not. */
  readonly exact: boolean;
  /**
   * The path of the ball's centre, in the direction of the cut: one rational curve for each region that it crosses,
   * or a polyline within the chord tolerance where it is not `exact`. A pass that only touches an apex has none.
   */
  curves(): NurbsCurve[];
}

/** A run of straight moves of one kind. It starts where the one before it ends. */
export interface Move {
  /** Rapids run at the machine's full speed, plunges at the plunge feed, and cuts and links at the feed. */
  readonly kind: 'rapid' | 'plunge' | 'cut' | 'link';
  /** x, y, z of the tool's tip at each point, the start included. */
  readonly points: Float64Array;
  /** The unit tool axis at each point, from the tip to the spindle. Absent with three axes, where it is +z. */
  readonly axes?: Float64Array;
}

/** Lengths are in the unit of the surface. */
export interface ToolpathReport {
  readonly passes: number;
  /** The number of straight moves. */
  readonly moves: number;
  /** How often the tool leaves the surface, the last time included. */
  readonly retracts: number;
  /** The length of the cuts and links. */
  readonly cutLength: number;
  /** The length of all moves. */
  readonly length: number;
  /** Lengths over feeds, without acceleration. */
  readonly seconds: number;
  /** The highest sampled cusp, plus the most that a straight move and its printed digits add to it. */
  readonly scallop: number;
  /** A collision with another part of the surface is found if it is deeper than this. */
  readonly collisionTolerance: number;
  /** The height of the tip during rapids. `null` where five-axis rapids go round the part instead of over it. */
  readonly safeHeight: number | null;
  readonly warnings: readonly string[];
}

export interface Toolpath {
  /** The options, with their defaults filled in. */
  readonly settings: Settings;
  readonly passes: readonly Pass[];
  /** Everything that the tool does, in order, from above the first pass to above the last. */
  readonly moves: readonly Move[];
  readonly report: ToolpathReport;
}

/** What a program is written from: the path of a sheet or of a whole part. */
export interface Motion extends Omit<Toolpath, 'passes'> {
  /** The machine's axes in the part's coordinates, where the part was turned. */
  readonly placement?: Placement;
}
