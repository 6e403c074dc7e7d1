// Whether a chord between two places of a surface is too long. Edges and the insides of faces are held to one rule, so
// that no triangle is asked to follow the surface better than its border does.
import type { FaceSurface } from '../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { findInterval } from '../../math/basis.js';
import { distinctKnots } from '../../math/knots.js';
import { addScaled, cross, dot, length, scale, subtract, type Vec3 } from '../../math/vec3.js';
import { allowedSag } from '../tolerance.js';

/** A triangle strays up to 4/3 as far as its sides do, and they are sampled. */
export const SIDE_SHARE = 0.7;
/** The peak of the cubic that leaves one end of a unit chord, and reaches the other, with slope 1/2. */
const CUBIC_PEAK = 0.048;
/** A chord across more spans could hide a bump, so it is sampled that often. More is quicker, and may miss one. */
const MAX_SPANS = 3;
/** Past so many samples, a chord is split unseen. One shorter than so many tolerances could hide no bump that matters. */
const MAX_SAMPLES = 8;
const SHORT_CHORD = 20;
/** A line of (u, v) that bows sideways by more than this share of its chord would turn triangles over. */
const MAX_BOW = 0.12;
/** A flat direction counts as having this share of the other's curvature. Less gives fewer and thinner triangles. */
const FLAT_SHARE = 1e-3;
/** Where the normals at its ends put a chord's excess above this, the surface is not asked. Less splits some in vain. */
const SURELY_LONG = 1.1;

export interface Sample {
  readonly uv: UV;
  readonly point: Vec3;
  /** The unit normal along `du × dv`. */
  readonly normal: Vec3;
  /** The parameter that does not move the point, at an apex. */
  readonly idle: 0 | 1 | undefined;
  /** About how far the surface leaves its tangent plane, for the square of a step in u and in v. */
  readonly bendU: number;
  readonly bendV: number;
  /** The knot spans that it lies in. */
  readonly spanU: number;
  readonly spanV: number;
}

export class SurfaceProbe {
  private readonly breaks: number[][];

  constructor(
    readonly surface: FaceSurface,
    readonly tolerance: number,
  ) {
    this.breaks = surface.kind
      ? [[], []]
      : [surface.knotsU, surface.knotsV].map((knots) => distinctKnots(knots).values);
  }

  sample(uv: UV): Sample {
    const { point, du, dv, duu, duv, dvv } = surfaceAt(this.surface, uv[0], uv[1]);
    const across = cross(du, dv);
    const size = length(across);
    const e = dot(du, du);
    const g = dot(dv, dv);
    const isRegular = size > 1e-7 * Math.max(e, g);
    const normal = isRegular ? scale(across, 1 / size) : normalAt(this.surface, uv[0], uv[1]);
    const twist = isRegular ? Math.abs(dot(duv, normal)) / Math.sqrt(e * g) : 0;
    const alongU = Math.abs(dot(duu, normal)) + twist * e;
    const alongV = Math.abs(dot(dvv, normal)) + twist * g;
    // The last term settles it where the surface is flat.
    const flat = (isRegular ? FLAT_SHARE * Math.max(alongU / e, alongV / g) : 0) + 1e-12 / this.tolerance;
    return {
      uv,
      point,
      normal,
      idle: isRegular ? undefined : e < g ? 0 : 1,
      bendU: alongU + flat * e,
      bendV: alongV + flat * g,
      spanU: findInterval(this.breaks[0], uv[0]),
      spanV: findInterval(this.breaks[1], uv[1]),
    };
  }

  /** The sample midway in (u, v). From an apex, the way is along a parameter line. */
  private middle(a: Sample, b: Sample): Sample {
    const u = a.idle === 0 ? b.uv[0] : b.idle === 0 ? a.uv[0] : (a.uv[0] + b.uv[0]) / 2;
    const v = a.idle === 1 ? b.uv[1] : b.idle === 1 ? a.uv[1] : (a.uv[1] + b.uv[1]) / 2;
    return this.sample([u, v]);
  }

  /** `excess`, but only estimated where that is surely above 1. */
  roughExcess(a: Sample, b: Sample): number {
    if (a.idle !== undefined || b.idle !== undefined) return this.excess(a, b);
    const chord = subtract(b.point, a.point);
    const sag = Math.abs(dot(chord, b.normal) - dot(chord, a.normal)) / 8;
    const estimate = sag / (SIDE_SHARE * this.tolerance);
    return estimate > SURELY_LONG ? estimate : this.excess(a, b);
  }

  /** How far the surface strays from a chord, over what is allowed. */
  excess(a: Sample, b: Sample): number {
    if (this.surface.kind === 'plane') return 0;
    const chord = subtract(b.point, a.point);
    const span = length(chord);
    const middle = this.middle(a, b);
    const off = addScaled(subtract(middle.point, a.point), chord, -0.5);
    if (span + length(off) < this.tolerance / 2) return 0;
    const across = span > 0 ? length(cross(off, chord)) / span : length(off);
    const isAtApex = a.idle !== undefined || b.idle !== undefined;
    const skew = isAtApex ? 0 : Math.abs(dot(chord, a.normal) + dot(chord, b.normal));
    const sag = Math.abs(dot(off, middle.normal)) + CUBIC_PEAK * skew;
    const bow = across / Math.max(MAX_BOW * span, this.tolerance);
    const excess = Math.max(sag / allowedSag(span, SIDE_SHARE * this.tolerance), bow) || 0;
    return excess > 1 || isAtApex || span < SHORT_CHORD * this.tolerance ? excess : Math.max(excess, this.bumps(a, b));
  }

  /** The excess that a spline has away from a chord's middle, or could have in the triangles beside it. */
  private bumps(a: Sample, b: Sample): number {
    const inU = Math.abs(a.spanU - b.spanU) / MAX_SPANS;
    const inV = Math.abs(a.spanV - b.spanV) / MAX_SPANS;
    if (inU <= 1 && inV <= 1) return 0;
    const count = Math.ceil(Math.max(inU, inV));
    let excess = Math.max(Math.min(inU, inV), count / MAX_SAMPLES);
    for (let k = 0; k < count && excess <= 1; k++) {
      const t = (k + 0.5) / count;
      const { point, normal } = this.sample([a.uv[0] + t * (b.uv[0] - a.uv[0]), a.uv[1] + t * (b.uv[1] - a.uv[1])]);
      const off = addScaled(subtract(point, a.point), subtract(b.point, a.point), -t);
      excess = Math.max(excess, Math.abs(dot(off, normal)) / (SIDE_SHARE * this.tolerance));
    }
    return excess;
  }
}
