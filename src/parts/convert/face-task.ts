// What passes between the planning of a conversion and the work on one face. All is plain data, for a worker thread.
import type { Curve, Form, FaceSurface, Range, SplineCurve, SplineSurface } from '../../geometry/shapes.js';
import type { Coedge } from '../../topology/brep.js';

const DEGREE = Math.PI / 180;

/** Faces that meet at less than this are tangent, and stay so. */
export const TANGENT_ANGLE = 0.1 * DEGREE;
/** How far a normal may be missed away from tangent edges. It shifts an offset sideways only, by 3.5% of its distance. */
export const LOOSE_ANGLE = 2 * DEGREE;
/** The share of a limit that is spent at samples. The rest is for what lies between them. */
export const SAMPLED_SHARE = 0.88;

/** A stretch of a border, in the parameters of the input's surface. A negative `edge` is `~index` of a seam. */
export interface Arc extends Coedge {
  /** How far it may be missed. */
  readonly tolerance: number;
  readonly collapsed: boolean;
  /** The face on its other side, if that is tangent or nearly so anywhere along it. */
  readonly partner?: Partner;
}

interface Partner {
  readonly surface: FaceSurface;
  readonly pcurve: Curve;
  /** The edge between the two. */
  readonly curve: Curve;
  /** They are tangent all along it. */
  readonly isTangent: boolean;
  /** 1 if its `du × dv` runs with that of this face, else -1. */
  readonly sign: number;
  /** How much of the way to it is this face's to go: all, or half if it is converted too. */
  readonly share: number;
}

/** A connected part of a face: its outer loop, counter-clockwise, and its holes. */
export interface Region {
  readonly loops: readonly (readonly Arc[])[];
}

export interface FaceTask extends Region {
  /** The number by which messages name the face. */
  readonly number: number;
  readonly surface: SplineSurface;
  readonly tolerance: number;
  /** The same along a seam, where two pieces share the allowed gap. */
  readonly seamTolerance: number;
  readonly maxDegree: number;
  readonly margin: number;
  /** Along the surface's `du × dv`. */
  readonly offsets?: Range;
}

/** An edge along which a face has been split. */
export interface Seam {
  readonly curve: SplineCurve;
  readonly tangent: boolean;
}

/** An arc on the surface that has taken the input's place. */
export interface TracedArc {
  readonly edge: number;
  readonly reversed: boolean;
  /** Rising parameters of the edge, from one end of the arc to the other. */
  readonly ts: readonly number[];
  /** u and v at each. */
  readonly uv: Float64Array;
}

export interface Piece {
  readonly surface: FaceSurface;
  /** Its `du × dv` runs against that of the input's surface. */
  readonly reversed: boolean;
  /** As those of its region, without collapsed edges. */
  readonly loops: readonly (readonly TracedArc[])[];
  readonly deviation: number;
}

export interface FaceResult {
  readonly pieces: readonly Piece[];
  readonly seams: readonly Seam[];
}

/** What became of one face of the input. */
export interface FaceReport {
  readonly number: number;
  /** The name of its part, in an assembly. */
  readonly part?: string;
  readonly input: Form;
  /** The form of each piece. */
  readonly forms: readonly Form[];
  /** The highest, or 0 if every piece is analytic. */
  readonly degree: number;
  readonly poles: number;
  /** The largest sampled distance of the input from the result. */
  readonly deviation: number;
  /** The distances along the face's outward normal at which no piece folds. `null` stands for no limit. */
  readonly safeOffset: { readonly min: number | null; readonly max: number | null };
}
