// The one description of a part: faces that share edges and vertices, in shells, solids and assemblies.
// Readers make it, operations take and give it, and every writer, the mesher and the measures accept it.
import type { NurbsCurve } from '../geometry/nurbs/nurbs.js';
import type { Placement } from '../geometry/placement.js';
import type { Curve, FaceSurface, SplineSurface } from '../geometry/shapes.js';
import type { Vec3 } from '../math/vec3.js';

/** A boundary representation as plain data, which a worker can be sent. An assembly has instances, and often no faces. */
export interface Brep {
  readonly kind: 'brep';
  readonly name?: string;
  /** sRGB, each from 0 to 1. */
  readonly color?: Vec3;
  readonly vertices: readonly BrepVertex[];
  readonly edges: readonly BrepEdge[];
  readonly faces: readonly BrepFace[];
  /** The indices of the faces of each connected shell. */
  readonly shells: readonly (readonly number[])[];
  /** For each solid, its outer shell and then its voids, as indices of `shells`. A shell in no solid is a sheet. */
  readonly solids: readonly (readonly number[])[];
  /** The parts placed in this one. A part that is placed many times is the same object each time. */
  readonly instances?: readonly Instance[];
}

export interface Instance {
  readonly brep: Brep;
  /** Where the part's own coordinates lie in those of the assembly. */
  readonly placement: Placement;
  readonly name?: string;
  /** Takes the place of the part's own. */
  readonly color?: Vec3;
}

export interface BrepVertex {
  readonly point: Vec3;
  /** No end of a curve or corner of a face that meets here is further away. */
  readonly tolerance: number;
}

export interface BrepEdge {
  /** Runs from `start` to `end` over its whole range. Absent where the edge collapses to a point. */
  readonly curve?: Curve;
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
  /** The edge in the face's parameters. It has the direction and the range of the edge's curve. */
  readonly pcurve: Curve;
}

export interface BrepFace {
  readonly surface: FaceSurface;
  /** The face's normal, which points out of a solid's material, is `dv × du`. */
  readonly reversed: boolean;
  /**
   * The outer loop, counter-clockwise in (u, v) whatever `reversed` says, and then the holes, clockwise. Each is closed
   * in (u, v), to within its vertices' tolerances: a closed surface has a seam, and an apex a collapsed edge.
   */
  readonly loops: readonly (readonly Coedge[])[];
  /** The number, from 1, of the input's face that this one stems from. Messages and options name faces by it. */
  readonly source?: number;
  /** It is the offset of no face: it cuts off a mitre beside face `source`, where the offset faces did not meet. */
  readonly bevel?: true;
  readonly color?: Vec3;
}

/** A Brep whose curves and surfaces are all NURBS, as that of a sheet. */
export interface NurbsBrep extends Brep {
  readonly edges: readonly NurbsEdge[];
  readonly faces: readonly NurbsFace[];
}

export interface NurbsEdge extends BrepEdge {
  readonly curve?: NurbsCurve;
}

export interface NurbsCoedge extends Coedge {
  readonly pcurve: NurbsCurve;
}

export interface NurbsFace extends BrepFace {
  readonly surface: SplineSurface;
  readonly loops: readonly (readonly NurbsCoedge[])[];
}
