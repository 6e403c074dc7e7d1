// The last step of a height form: it is run on past its samples as far as it stays sound, proved, and made a NURBS.
import type { NurbsSurface } from '../../../geometry/nurbs/nurbs.js';
import type { Placement } from '../../../geometry/placement.js';
import type { Range } from '../../../geometry/shapes.js';
import { BoxTree } from '../../../math/box-tree.js';
import { cross, dot, length } from '../../../math/vec3.js';
import { principalCurvatures } from '../../../pn/contact.js';
import { isRegular } from '../../../pn/proof/proof.js';
import type { SafeOffset } from '../../../pn/sheet.js';
import { coveringBoxes, rectAround } from './coverage.js';
import { contactAt, type HeightField } from './height-field.js';
import { heightToNurbs } from './height-nurbs.js';
import { proveHeight } from './prove-height.js';

/** The shares of the wanted margin that are tried in turn. */
const MARGIN_SHARES = [1, 0.5, 0.2, 0];
/** The least margin and the greatest, as shares of the face's width. The least holds the border between its samples. */
const [LEAST_MARGIN, MOST_MARGIN] = [0.004, 1.5];
/** With no offsets asked for, the margin may cost the face this share of its own safe range. */
const RANGE_GIVEN_UP = 0.4;
/** The speed and the curvature of the surface are sampled at about so many places. */
const PROBES = 400;

export interface HeightSurface {
  /** Its normals are the field's. */
  readonly nurbs: NurbsSurface & { readonly normals: Float64Array };
  /** 1 if `du × dv` runs along them, else -1. */
  readonly orientation: 1 | -1;
  readonly safeOffset: SafeOffset;
}

const holds = ({ min, max }: SafeOffset, [from, to]: Range): boolean =>
  (min ?? -Infinity) <= from && to <= (max ?? Infinity);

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
  const { u0, u1, v0, v1 } = rectAround(feet);
  const widths = [u1 - u0, v1 - v0];
  const size = Math.hypot(...widths);
  const slowest = [Infinity, Infinity];
  let [least, most, turn] = [-1 / size, 1 / size, 0];
  for (let k = 0; k < feet.length; k += 2 * Math.ceil(feet.length / 2 / PROBES)) {
    const at = contactAt(field, feet[k], feet[k + 1]);
    const area = dot(cross(at.du, at.dv), at.normal);
    [at.dv, at.du].forEach((side, axis) => (slowest[axis] = Math.min(slowest[axis], Math.abs(area) / length(side))));
    const bends = principalCurvatures(at);
    [least, most, turn] = [Math.min(least, bends[0]), Math.max(most, bends[1]), turn + Math.sign(area)];
  }
  const orientation = turn < 0 ? -1 : 1;
  const asked = offsets && offsets[0] < offsets[1];
  const wanted: Range = asked ? offsets : [(RANGE_GIVEN_UP - 1) / most, (RANGE_GIVEN_UP - 1) / least];
  const region = { field, frame, orientation, size, covered: new BoxTree(coveringBoxes(feet, border)) };
  for (const share of margin > 0 ? MARGIN_SHARES : [0]) {
    const [s, t] = widths.map((width, axis) =>
      Math.max(LEAST_MARGIN * width, share * Math.min(margin / slowest[axis], MOST_MARGIN * width)),
    );
    const domain = { u0: u0 - s, u1: u1 + s, v0: v0 - t, v1: v1 + t };
    const proof = proveHeight(region, domain, [s, t]);
    if (!isRegular(proof) || ((asked || share > 0) && !holds(proof.safeOffset, wanted))) continue;
    const nurbs = heightToNurbs(field, frame, domain);
    if (nurbs) return { nurbs, orientation, safeOffset: proof.safeOffset };
  }
  return undefined;
}
