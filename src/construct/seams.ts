import { angleBetween, distance, dot, subtract, type Vec3 } from '../math/vec3.js';
import { offsetContact } from '../pn/contact.js';
import type { Contact } from '../pn/model/model.js';
import { contactAt, rectOf, type Region } from '../pn/model/region.js';
import { clamp, subdivide } from '../geometry/parameters.js';
import type { Layout } from '../pn/sheet.js';

/** The largest sampled distance and angle, in radians, between the two sides of any seam. */
export interface SeamMeasure {
  readonly gap: number;
  readonly angle: number;
}

const SAMPLES_PER_SPAN = 8;

/** A curve on a surface, with its tangent and the surface's normal. */
export type SurfaceCurve = (t: number) => { point: Vec3; tangent: Vec3; normal: Vec3 };

/** The curve that runs `along` one parameter of a region's offset, where the other is `at`. */
export function lineOf(region: Region, along: 'u' | 'v', at: number, offset: number): SurfaceCurve {
  return (t) => {
    const base: Contact = along === 'u' ? contactAt(region, t, at) : contactAt(region, at, t);
    const { point, du, dv, normal } = offsetContact(base, offset);
    return { point, tangent: along === 'u' ? du : dv, normal };
  };
}

/** The point of a curve nearest to `target`, searched from `t` within `from..to`. */
export function nearestOnCurve(
  curve: SurfaceCurve,
  target: Vec3,
  t: number,
  from: number,
  to: number,
): ReturnType<SurfaceCurve> {
  let best = curve(t);
  for (let step = 0; step < 3; step++) {
    t = clamp(t + dot(subtract(target, best.point), best.tangent) / dot(best.tangent, best.tangent), from, to);
    if (Number.isNaN(t)) break;
    const next = curve(t);
    if (!(distance(next.point, target) < distance(best.point, target))) break;
    best = next;
  }
  return best;
}

/** Measures the seams between different regions, on the offset at `offset`. */
export function measureSeams(regions: readonly Region[], layout: Layout, offset: number): SeamMeasure {
  let gap = 0;
  let angle = 0;
  const rects = regions.map(rectOf);
  for (const along of ['u', 'v'] as const) {
    const [start, end, low, high] =
      along === 'u' ? (['u0', 'u1', 'v0', 'v1'] as const) : (['v0', 'v1', 'u0', 'u1'] as const);
    const closed = along === 'u' ? layout.closedV : layout.closedU;
    rects.forEach((first, a) => {
      rects.forEach((second, b) => {
        const meet = first[high] === second[low] || (closed && first[high] === 1 && second[low] === 0);
        const from = Math.max(first[start], second[start]);
        const to = Math.min(first[end], second[end]);
        if (a === b || !meet || from >= to) return;
        const one = lineOf(regions[a], along, first[high], offset);
        const other = lineOf(regions[b], along, second[low], offset);
        const breaks = [regions[a], regions[b]].flatMap((region) => (along === 'u' ? region.breaksU : region.breaksV));
        const inside = [...new Set(breaks.filter((t) => t >= from && t <= to))].sort((s, t) => s - t);
        for (const t of subdivide(inside, SAMPLES_PER_SPAN)) {
          const [onOne, onOther] = [one(t), other(t)];
          // Near a T-junction one side may have slid past the other's end, where a third region carries on.
          const [here, there] = [
            [onOne, nearestOnCurve(other, onOne.point, t, second[start], second[end])],
            [onOther, nearestOnCurve(one, onOther.point, t, first[start], first[end])],
          ].reduce((p, q) => (distance(q[0].point, q[1].point) < distance(p[0].point, p[1].point) ? q : p));
          gap = Math.max(gap, distance(here.point, there.point));
          angle = Math.max(angle, angleBetween(here.normal, there.normal));
        }
      });
    });
  }
  return { gap, angle };
}
