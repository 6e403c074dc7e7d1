// Whether a chord between two places of a surface is too long. Edges and the insides of faces are held to one rule, so
// that no triangle is asked to follow the surface better than its border does.
import type { FaceSurface } from '../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { findInterval } from '../../math/basis.js';
import { distinctKnots } from '../../math/knots.js';
import { addScaled, cross, dot, length, reject, scale, subtract, type Vec3 } from '../../math/vec3.js';
import { allowedSag } from '../tolerance.js';

/** A triangle strays up to 4/3 as far as its sides do, and they are sampled. */
export const SIDE_SHARE = 0.7;
/** The peak of the cubic that leaves one end of a unit chord, and reaches the other, with slope 1/2. */
const CUBIC_PEAK = 0.048;
/** A chord across more spans could hide a bump. One shorter than so many tolerances could hide none that matters. */
const MAX_SPANS = 3;
const SHORT_CHORD = 20;
/** A line of (u, v) that bows sideways by more than this share of its chord would turn triangles over. */
const MAX_BOW = 0.12;

export interface Sample {
  readonly uv: UV;
  readonly point: Vec3;
  /** The unit normal along `du × dv`. */
  readonly normal: Vec3;
  /** The parameter that does not move the point, at an apex. */
  readonly idle?: 0 | 1;
}

export class SurfaceProbe {
  private readonly breaks: number[][];

  constructor(
    readonly surface: FaceSurface,
    readonly tolerance: number,
  ) {
    this.breaks = surface.kind ? [] : [surface.knotsU, surface.knotsV].map((knots) => distinctKnots(knots).values);
  }

  sample(uv: UV): Sample {
    const { point, du, dv } = surfaceAt(this.surface, uv[0], uv[1]);
    const [a, b, normal] = [length(du), length(dv), cross(du, dv)];
    const size = length(normal);
    if (size > 1e-7 * Math.max(a, b) ** 2) return { uv, point, normal: scale(normal, 1 / size) };
    return { uv, point, normal: normalAt(this.surface, uv[0], uv[1]), idle: a < b ? 0 : 1 };
  }

  /** The sample midway in (u, v). From an apex, the way is along a parameter line. */
  middle(a: Sample, b: Sample): Sample {
    const [u, v] = [0, 1].map((k) => (a.idle === k ? b.uv[k] : b.idle === k ? a.uv[k] : (a.uv[k] + b.uv[k]) / 2));
    return this.sample([u, v]);
  }

  /** How far the surface strays from a chord, over what is allowed. */
  excess(a: Sample, b: Sample): number {
    if (this.surface.kind === 'plane') return 0;
    const chord = subtract(b.point, a.point);
    const span = length(chord);
    const middle = this.middle(a, b);
    const off = addScaled(subtract(middle.point, a.point), chord, -0.5);
    const across = span > 0 ? reject(off, scale(chord, 1 / span)) : off;
    const skew =
      a.idle === undefined && b.idle === undefined ? Math.abs(dot(chord, a.normal) + dot(chord, b.normal)) : 0;
    const sag = Math.abs(dot(off, middle.normal)) + CUBIC_PEAK * skew;
    if (span + length(off) < this.tolerance / 2) return 0;
    const spans = this.breaks.map((knots, k) => Math.abs(findInterval(knots, a.uv[k]) - findInterval(knots, b.uv[k])));
    const isAtApex = a.idle !== undefined || b.idle !== undefined;
    const hidden = span > SHORT_CHORD * this.tolerance && !isAtApex ? Math.max(0, ...spans) / MAX_SPANS : 0;
    const bow = length(across) / Math.max(MAX_BOW * span, this.tolerance);
    return Math.max(sag / allowedSag(span, SIDE_SHARE * this.tolerance), bow, hidden) || 0;
  }
}
