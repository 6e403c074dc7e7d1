// Seams: where two regions meet they follow one curve only within a tolerance. This samples the gap and the angle
// there.
import { angleBetween, type Vec3 } from '../math/vec3.js';
import { offsetContact } from '../pn/contact.js';
import type { Contact } from '../pn/model/model.js';
import { contactAt, rectOf, type Region } from '../pn/model/region.js';
import { subdivide } from '../geometry/parameters.js';
import { footOnCurve } from '../geometry/project.js';
import type { Layout } from '../pn/sheet.js';

/** The largest sampled distance and angle, in radians, between the two sides of any seam. */
export interface SeamMeasure {
  readonly gap: number;
  readonly angle: number;
}

/** A gap has a few humps a span. Fewer samples miss more of their height. */
const SAMPLES_PER_SPAN = 8;
/** Steps toward the foot of a point on an edge. The start is close, so that these reach rounding. */
export const EDGE_STEPS = 3;

/** A curve on a surface, with its tangent and the surface's normal. */
type SurfaceCurve = (t: number) => { point: Vec3; tangent: Vec3; normal: Vec3 };

/** The curve that runs `along` one parameter of a region's offset, where the other is `at`. */
export function lineOf(region: Region, along: 'u' | 'v', at: number, offset: number): SurfaceCurve {
  return (t) => {
    const base: Contact = along === 'u' ? contactAt(region, t, at) : contactAt(region, at, t);
    const { point, du, dv, normal } = offsetContact(base, offset);
    return { point, tangent: along === 'u' ? du : dv, normal };
  };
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
          const there = footOnCurve(other, onOne.point, t, [second[start], second[end]], EDGE_STEPS);
          const back = footOnCurve(one, onOther.point, t, [first[start], first[end]], EDGE_STEPS);
          const [foot, { normal }] = back.distance < there.distance ? [back, onOther] : [there, onOne];
          gap = Math.max(gap, foot.distance);
          angle = Math.max(angle, angleBetween(normal, foot.at.normal));
        }
      });
    });
  }
  return { gap, angle };
}
