// The last step of a height form: it is run on past its samples as far as it stays sound, proved, and made a NURBS.
import type { NurbsSurface } from '../../../geometry/nurbs/nurbs.js';
import type { Placement } from '../../../geometry/placement.js';
import type { ExactOffsets, Range } from '../../../geometry/shapes.js';
import { cross, length } from '../../../math/vec3.js';
import { Coverage } from './coverage.js';
import { contactAt, type HeightField } from './height-field.js';
import { heightToNurbs } from './height-nurbs.js';
import { narrowAt, proveRange, sampleRange, UNBOUNDED, type HeightRegion } from './prove-height.js';

/** The shares of the wanted margin that are tried in turn. */
const MARGIN_SHARES = [1, 0.5, 0.2, 0];
/** The least margin and the greatest, as shares of the face's width. The least holds the border between its samples. */
const [LEAST_MARGIN, MOST_MARGIN] = [0.002, 1.5];
/** With no offsets asked for, the margin may cost the face this share of its own safe range. */
const RANGE_GIVEN_UP = 0.4;
/** The speed and the curvature of the surface are sampled at about so many places. */
const PROBES = 200;

export interface HeightSurface {
  /** Its normals are the field's. */
  readonly nurbs: NurbsSurface & { readonly normals: Float64Array };
  /** 1 if `du × dv` runs along them, else -1. */
  readonly orientation: 1 | -1;
  readonly safeOffset: ExactOffsets['safeOffset'];
}

/**
 * Gives nothing if the field folds, or does so within `offsets`.
 *
 * @param feet The (s, t) of samples that cover the face.
 */
export function heightSurface(
  field: HeightField,
  frame: Placement,
  feet: Float64Array,
  { margin = 0, offsets, border }: { margin?: number; offsets?: Range; border?: Uint8Array },
): HeightSurface | undefined {
  const covered = new Coverage(feet, border);
  const { u0, u1, v0, v1 } = covered.rect;
  const widths = [u1 - u0, v1 - v0];
  const size = Math.hypot(...widths);
  const slowest = [Infinity, Infinity];
  const own: [number, number] = [-size, size];
  let turn = 0;
  for (let k = 0; k < feet.length; k += 2 * Math.ceil(feet.length / 2 / PROBES)) {
    const { du, dv } = contactAt(field, feet[k], feet[k + 1]);
    const area = length(cross(du, dv));
    slowest[0] = Math.min(slowest[0], area / length(dv));
    slowest[1] = Math.min(slowest[1], area / length(du));
    turn += narrowAt(field, feet[k], feet[k + 1], own);
  }
  const orientation = turn < 0 ? -1 : 1;
  const asked = offsets && offsets[0] < offsets[1] ? offsets : undefined;
  for (const share of margin > 0 ? MARGIN_SHARES : [0]) {
    const [s, t] = widths.map((width, axis) =>
      Math.max(LEAST_MARGIN * width, share * Math.min(margin / slowest[axis], MOST_MARGIN * width)),
    );
    const domain = { u0: u0 - s, u1: u1 + s, v0: v0 - t, v1: v1 + t };
    const region: HeightRegion = { field, orientation, size, covered, domain, margins: [s, t] };
    const kept = share > 0 ? 1 - RANGE_GIVEN_UP : 0;
    const needed: Range = asked ?? [kept * own[0], kept * own[1]];
    const sampled = sampleRange(region);
    const proved = sampled && sampled[0] < needed[0] && sampled[1] > needed[1] && proveRange(region, sampled, needed);
    const nurbs = proved && heightToNurbs(field, frame, domain);
    if (!nurbs) continue;
    const [min, max] = proved.map((limit) => (Math.abs(limit) < (UNBOUNDED * size) / 2 ? limit : null));
    return { nurbs, orientation, safeOffset: { min, max } };
  }
  return undefined;
}
