// What a fit needs of a trim: points along it, and the part of a rectangle that holds any material.
import { addScaled, length, normalize, scale, type Vec3 } from '../../math/vec3.js';
import { evaluateCurve } from '../../geometry/nurbs/evaluate.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../math/knots.js';
import { flattenTrim, insideTrim } from '../../geometry/trim/trim.js';
import type { Contact } from '../../pn/model/model.js';
import { subdivide } from '../../geometry/parameters.js';
import type { Trim } from '../../geometry/trim/pcurve.js';
import type { Source } from './source.js';

/** A point of a source on its trim. */
interface TrimPoint {
  readonly u: number;
  readonly v: number;
  readonly contact: Contact;
  /** The trim's unit tangent in space. Absent at a corner. */
  readonly along?: Vec3;
}

/** Fewer are quicker, and may miss where a long edge slides sideways. */
const SAMPLES_PER_CURVE = 96;
const sampled = new WeakMap<Source, TrimPoint[]>();

function sampleTrim(source: Source): TrimPoint[] {
  const points = (source.layout.trim?.flat() ?? []).flatMap((curve) => {
    const breaks = distinctKnots(curve.knots).values;
    return subdivide(breaks, Math.ceil(SAMPLES_PER_CURVE / (breaks.length - 1))).flatMap((t, k) => {
      const { point, tangent } = evaluateCurve(curve, t);
      const [u, v] = point;
      // Where the trim follows the border of the square, the border is checked anyway.
      if (!(u > 0 && u < 1 && v > 0 && v < 1)) return [];
      const contact = source.contact(u, v);
      const along = addScaled(scale(contact.du, tangent[0]), contact.dv, tangent[1]);
      return [{ u, v, contact, along: k > 0 && length(along) > 0 ? normalize(along) : undefined }];
    });
  });
  sampled.set(source, points);
  return points;
}

export const trimPointsIn = (source: Source, { u0, u1, v0, v1 }: Rect): TrimPoint[] =>
  (sampled.get(source) ?? sampleTrim(source)).filter(({ u, v }) => u >= u0 && u <= u1 && v >= v0 && v <= v1);

/** How near the trim its polygon keeps, in the parameters. Less takes more chords. */
const FLATNESS = 1e-5;
/** Bounds keep this share of the rectangle as room round the material. More takes in more of what is cut away. */
const ROOM = 0.02;

/** The part of a rectangle that holds all that the trim keeps of it; nothing if it keeps none. */
export function boundsOfMaterial(trim: Trim | undefined, rect: Rect): Rect | undefined {
  if (!trim) return rect;
  const [roomU, roomV] = [rect.u1 - rect.u0, rect.v1 - rect.v0].map((side) => ROOM * side + FLATNESS);
  const bounds = { u0: Infinity, u1: -Infinity, v0: Infinity, v1: -Infinity };
  const include = (u: number, v: number): void => {
    bounds.u0 = Math.min(bounds.u0, Math.max(rect.u0, u - roomU));
    bounds.u1 = Math.max(bounds.u1, Math.min(rect.u1, u + roomU));
    bounds.v0 = Math.min(bounds.v0, Math.max(rect.v0, v - roomV));
    bounds.v1 = Math.max(bounds.v1, Math.min(rect.v1, v + roomV));
  };
  for (const u of [rect.u0, rect.u1]) for (const v of [rect.v0, rect.v1]) if (insideTrim(trim, u, v)) include(u, v);
  for (const polygon of flattenTrim(trim, FLATNESS)) {
    polygon.forEach(([u, v], k) => {
      const next = polygon[(k + 1) % polygon.length];
      const [du, dv] = [next[0] - u, next[1] - v];
      // The part of the chord that lies between each pair of sides.
      const between = (at: number, step: number, low: number, high: number): number[] =>
        [(low - FLATNESS - at) / step, (high + FLATNESS - at) / step].sort((a, b) => a - b);
      const [inU, inV] = [between(u, du, rect.u0, rect.u1), between(v, dv, rect.v0, rect.v1)];
      const [from, to] = [Math.max(0, inU[0], inV[0]), Math.min(1, inU[1], inV[1])];
      if (from <= to) for (const t of [from, to]) include(u + t * du, v + t * dv);
    });
  }
  return bounds.u0 < bounds.u1 && bounds.v0 < bounds.v1 ? bounds : undefined;
}
