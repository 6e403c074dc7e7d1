// What every compact form is fitted to, and what it gives back. A form sees only unordered points with normals, so
// the same code serves a CAD face, a piece of a mesh and a function, and bad parameters in the source do it no harm.
import { scatteredIndex } from '../../geometry/parameters.js';
import type { Placement } from '../../geometry/placement.js';
import type { FaceSurface, Range } from '../../geometry/shapes.js';
import type { Vec3 } from '../../math/vec3.js';

/** Points of one connected smooth face, in any order, that cover it and its border. */
export interface Samples {
  /** x, y, z of each point. */
  readonly points: Float64Array;
  /** The unit normal at each, all on one side of the face. */
  readonly normals: Float64Array;
  /** 1 for each point on the face's border. Without it none is. */
  readonly border?: Uint8Array;
  /** A distance and an angle for each sample, in place of those of the options. */
  readonly tolerances?: Float64Array;
  readonly angles?: Float64Array;
  /** The same face at about half the spacing. Several forms may ask, so it should remember its answer. */
  readonly denser?: () => Samples;
}

export interface FormOptions {
  /** The largest distance of a sample from the surface. */
  readonly tolerance: number;
  /** The largest angle, in radians, between a sample's normal and the surface's. Rough normals need a wide one. */
  readonly angle: number;
  /** The same on the border. `angle` by default. */
  readonly borderAngle?: number;
  /** 11 by default. */
  readonly maxDegree?: number;
  /** How far the surface should run on past the samples. It stops short where it would fold or meet its axis. */
  readonly margin?: number;
  /** The distances along the samples' normals, from at most 0 to at least 0, at which a spline must not fold. */
  readonly offsets?: Range;
  /** A form gives up when it would need more poles. */
  readonly maxPoles?: number;
  /** A point of the face through which the seam of a closed surface should pass. */
  readonly seam?: Vec3;
  /** Go on after the first fit, and the first form that fits, in search of fewer poles. */
  readonly smallest?: boolean;
  /** The normals are those of the surface itself, so a first guess that is far off is not worth refining. */
  readonly exactNormals?: boolean;
  /** The radius to try for a pipe, negative if the normals point to its spine. By default the normals suggest one. */
  readonly radius?: number;
  /** Axes worth trying, such as those of neighbouring faces, for normals that are too rough to show one. */
  readonly axes?: readonly Placement[];
}

/** A surface that meets the options. Its figures are sampled: over the densest samples that the form asked for. */
export interface FormFit<Surface extends FaceSurface = FaceSurface> {
  /** Analytic, or a spline with `exact`. */
  readonly surface: Surface;
  /** The samples' normals run along `dv × du`. */
  readonly reversed: boolean;
  /** u and v of the foot of each sample that was passed in. Angles do not jump unless the face is closed. */
  readonly uv: Float64Array;
  readonly deviation: number;
  /** In radians, over all samples. */
  readonly angle: number;
  /** 0 for an analytic surface. */
  readonly poles: number;
}

/** Gives nothing, and soon, if the samples are not of its form or the options cannot be met. */
export type FormFitter = (samples: Samples, options: FormOptions) => FormFit | undefined;

export const DEFAULT_MAX_DEGREE = 11;

export const sampleCount = (samples: Samples): number => samples.points.length / 3;

/** The angle by which the normal of sample `index` may be missed. */
export const allowedAngle = (samples: Samples, index: number, { angle, borderAngle = angle }: FormOptions): number =>
  samples.angles?.[index] ?? (samples.border?.[index] ? borderAngle : angle);

export const allowedDistance = (samples: Samples, index: number, { tolerance }: FormOptions): number =>
  samples.tolerances?.[index] ?? tolerance;

export function pickSamples(samples: Samples, indices: readonly number[]): Samples {
  const pick = (values: ArrayLike<number>, width: number): Float64Array => {
    const out = new Float64Array(width * indices.length);
    for (let k = 0; k < indices.length; k++) {
      for (let c = 0; c < width; c++) out[width * k + c] = values[width * indices[k] + c];
    }
    return out;
  };
  const { points, normals, border, tolerances, angles } = samples;
  return {
    points: pick(points, 3),
    normals: pick(normals, 3),
    border: border && new Uint8Array(pick(border, 1)),
    tolerances: tolerances && pick(tolerances, 1),
    angles: angles && pick(angles, 1),
  };
}

/** Both sets as one, which has no denser samples. They must have the same fields. */
export function joinSamples(a: Samples, b: Samples): Samples {
  const join = (first: ArrayLike<number>, second: ArrayLike<number>): Float64Array => {
    const out = new Float64Array(first.length + second.length);
    out.set(first);
    out.set(second, first.length);
    return out;
  };
  return {
    points: join(a.points, b.points),
    normals: join(a.normals, b.normals),
    border: a.border && b.border && new Uint8Array(join(a.border, b.border)),
    tolerances: a.tolerances && b.tolerances && join(a.tolerances, b.tolerances),
    angles: a.angles && b.angles && join(a.angles, b.angles),
  };
}

/** At most so many of the samples, from all over. */
export function thinned(samples: Samples, most: number): Samples {
  const count = sampleCount(samples);
  if (count <= most) return samples;
  return pickSamples(samples, [...new Set(Array.from({ length: most }, (_, k) => scatteredIndex(k, count)))]);
}
