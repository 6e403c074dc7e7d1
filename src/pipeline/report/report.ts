import type { Unit } from '../../base/units.js';
import type { SafeOffset, Spot } from '../../pn/sheet.js';
import type { Failure } from './failure.js';
import type { Format } from '../formats.js';
import { counted } from './words.js';

/** What was measured on the surface, or the worst over all the faces of a CAD file. Lengths are in the input's unit. */
export interface Measures {
  readonly patches: number;
  readonly regions: number;
  /** From the input: at every node of a grid, and at sample points of a CAD face. 0 for patches that were read. */
  readonly maxDeviation: number;
  /** The largest sampled gap between two regions, on the surface and on its offsets. */
  readonly seamGap: number;
  /** The largest sampled angle between the normals of two regions, in radians. Absent for patches that were read. */
  readonly seamAngle?: number;
  readonly safeOffset: SafeOffset;
}

/** One face of a CAD file. The measures are there if it was converted, and `error` if that failed. */
export interface FaceReport extends Partial<Measures> {
  readonly number: number;
  readonly name?: string;
  readonly type: string;
  readonly trimmed: boolean;
  readonly size: number;
  /** More than 1 if the face was split at creases. */
  readonly pieces: number;
  readonly error?: Failure;
}

/** A whole part. Its `patches` and `regions` count its faces. */
export interface PartReport {
  /** The number of faces of each form. */
  readonly forms: Readonly<Record<string, number>>;
  /** Of CAD input: what became of each face. */
  readonly faces?: readonly {
    readonly number: number;
    readonly input: string;
    readonly forms: readonly string[];
    readonly degree: number;
    readonly deviation: number;
    readonly safeOffset: SafeOffset;
  }[];
}

export interface BodyReport {
  readonly name: string;
  readonly kind: 'sheet' | 'solid';
}

export interface OutputReport {
  readonly path: string;
  readonly format: Format;
  readonly bytes: number;
}

/** What a job made, as plain data. It is what `--json` prints. */
export interface Report extends Measures {
  readonly input: string;
  readonly unit: Unit;
  readonly method: 'interpolate' | 'fit' | 'read';
  /** What a fit was asked to keep. */
  readonly tolerance?: number;
  readonly grid?: { readonly rows: number; readonly columns: number; readonly normals: 'given' | 'estimated' };
  /** Of a file with several grids, in place of `grid`: how many were built. */
  readonly blocks?: number;
  /** Of a scan. Its `maxDeviation` and `rms` are over the points that are no strays, and `noise` is an estimate. */
  readonly scan?: Readonly<Record<'points' | 'strays' | 'noise' | 'rms' | 'holes', number>>;
  /** The compact forms that grids, scans or loose faces took, if any did. */
  readonly forms?: readonly string[];
  /** The chosen faces of a CAD file. */
  readonly faces?: readonly FaceReport[];
  readonly part?: PartReport;
  readonly models: readonly ('isotropic' | 'mirror')[];
  /** Inside a region, where it holds by construction. Absent for patches that were read. */
  readonly continuity?: 'G1' | 'G2';
  /** Empty unless folds were allowed. */
  readonly folds: readonly Spot[];
  /** The patches that could be proved neither regular nor folded. */
  readonly undecided: readonly Spot[];
  /** Present if the offsets were searched for distant collisions. That search is no proof: it can miss shallower ones. */
  readonly collisionTolerance?: number;
  readonly bodies: readonly BodyReport[];
  readonly outputs: readonly OutputReport[];
  /** The unit of the outputs. */
  readonly outputUnit?: Unit;
  /** What was worked out rather than given, and what the result is not. */
  readonly notes: readonly string[];
  /** What may be wrong and deserves a look. */
  readonly warnings: readonly string[];
}

/** More would bury the message; the failure's `places` hold them all. */
const FAILURES_EXPLAINED = 10;

/** Names the failed faces, with their reasons. */
export function facesFailed(faces: readonly FaceReport[]): Failure {
  const failed = faces.filter((face) => face.error);
  const reasons = failed
    .slice(0, FAILURES_EXPLAINED)
    .map(
      ({ number, name, type, error }) => `  face ${number} (${name ? `"${name}", ` : ''}${type}): ${error?.message}`,
    );
  const others = failed.slice(FAILURES_EXPLAINED).map((face) => face.number);
  if (others.length > 0) reasons.push(`  and the faces ${others.join(', ')}.`);
  return {
    code: 'face-failed',
    message: [`${failed.length} of ${counted(faces.length, 'face')} failed:`, ...reasons].join('\n'),
    places: failed.map(({ number, error }) => ({ ...error?.places[0], face: number })),
  };
}

/** Why a job that has a report counts as failed all the same, if it does. */
export const failureIn = ({ faces = [] }: Report): Failure | undefined =>
  faces.some((face) => face.error) ? facesFailed(faces) : undefined;
