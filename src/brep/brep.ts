import type { Vec3 } from '../base/vec3.js';
import type { NurbsCurve, NurbsSurface } from '../bezier/nurbs.js';

/** A boundary representation as plain data, which every writer reads and a worker can be sent. */
export interface Brep {
  readonly vertices: readonly BrepVertex[];
  readonly edges: readonly BrepEdge[];
  readonly faces: readonly BrepFace[];
  /** The indices of the faces of each connected shell. */
  readonly shells: readonly (readonly number[])[];
  /** For a solid, its outer shell and then its voids, as indices of `shells`. Empty for a sheet. */
  readonly solids: readonly (readonly number[])[];
}

export interface BrepVertex {
  readonly point: Vec3;
  /** No end of a curve or corner of a face that meets here is further away. */
  readonly tolerance: number;
}

export interface BrepEdge {
  /** Runs from `start` to `end` over its whole knot range. Absent where the edge collapses to a point. */
  readonly curve?: NurbsCurve;
  readonly start: number;
  readonly end: number;
  /** The largest sampled distance between the curve and a face's image of it, at equal parameters. */
  readonly tolerance: number;
}

/** One face's use of an edge. The seam of a closed face is used twice by it. */
export interface Coedge {
  readonly edge: number;
  /** The loop runs from the edge's end to its start. */
  readonly reversed: boolean;
  /** The edge in the face's parameters. It has the direction and the knot range of the edge's curve. */
  readonly pcurve: NurbsCurve;
}

export interface BrepFace {
  readonly surface: NurbsSurface;
  /** The face's normal, which points out of a solid's material, is `dv × du`. */
  readonly reversed: boolean;
  /** The outer loop, counter-clockwise in (u, v) whatever `reversed` says, and then the holes, clockwise. */
  readonly loops: readonly (readonly Coedge[])[];
}
