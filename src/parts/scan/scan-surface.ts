// A fitted field and the outline of its points as a surface with exact offsets.
import { rectAround } from '../../construct/forms/height/coverage.js';
import { type HeightField } from '../../construct/forms/height/height-field.js';
import { heightSurface } from '../../construct/forms/height/height-surface.js';
import type { TrimmedNurbs } from '../../construct/inputs.js';
import { domainOf, type Rect } from '../../geometry/nurbs/nurbs.js';
import { subSurface } from '../../geometry/nurbs/sub-surface.js';
import { evenly } from '../../geometry/parameters.js';
import { pointToWorld, type Placement } from '../../geometry/placement.js';
import { mapPoles } from '../../geometry/transform.js';
import type { Trim } from '../../geometry/trim/pcurve.js';
import { flattenLoop, insideTrim } from '../../geometry/trim/trim.js';
import { setVector } from '../../math/vec3.js';
import { FormSheet, overSquare, type FormFacts } from '../compact/form-sheet.js';

/** Steps of the lattice that tells the proof what the outline keeps. It is finer than the proof's own tiles. */
const COVERING_STEPS = 100;
/** Of the size: how far the surface runs on past its outline. */
const MARGIN = 0.005;

export const overUnitSquare = (trim: Trim, { u0, u1, v0, v1 }: Rect): Trim =>
  trim.map((loop) =>
    loop.map((curve) => ({
      ...curve,
      poles: mapPoles(curve.poles, ([u, v]) => [(u - u0) / (u1 - u0), (v - v0) / (v1 - v0), 0]),
    })),
  );

const borderOf = (trim: Trim, size: number): number[] => trim.flatMap((loop) => flattenLoop(loop, 1e-4 * size)).flat();

export const rectOfTrim = (trim: Trim, size: number): Rect => rectAround(Float64Array.from(borderOf(trim, size)));

/** The trimmed height form of a field, or nothing if it folds within its outline. `frame` lies in its mirror plane. */
export function heightSheet(
  field: HeightField,
  frame: Placement,
  trim: Trim,
  size: number,
  flip: boolean,
  facts: Omit<FormFacts, 'form'>,
): FormSheet | undefined {
  const rect = rectOfTrim(trim, size);
  const [{ u0, u1, v0, v1 }, inRect] = [rect, overUnitSquare(trim, rect)];
  const shares = evenly(0, 1, COVERING_STEPS);
  const inner = shares.flatMap((a) =>
    shares.flatMap((b) => (insideTrim(inRect, a, b) ? [u0 + a * (u1 - u0), v0 + b * (v1 - v0)] : [])),
  );
  const made = heightSurface(field, frame, Float64Array.from([...inner, ...borderOf(trim, size)]), {
    margin: MARGIN * size,
  });
  if (!made) return undefined;
  const { nurbs, orientation, safeOffset } = made;
  const face = overSquare(nurbs, flip ? nurbs.normals.map((x) => -x) : nurbs.normals);
  const layout = {
    closedU: false,
    closedV: false,
    pinched: [],
    orientation: flip === orientation < 0 ? 1 : -1,
    trim: overUnitSquare(trim, domainOf(nurbs)),
  } as const;
  const { min, max } = safeOffset;
  return FormSheet.of(face, layout, flip ? { min: max && -max, max: min && -min } : safeOffset, size, {
    ...facts,
    form: 'height',
  });
}

/** The graph of a field as an ordinary trimmed B-spline, whose u and v are x and y. */
export function graphFace(
  { degree, knotsS, knotsT, coefficients }: HeightField,
  frame: Placement,
  trim: Trim,
  size: number,
): TrimmedNurbs {
  const meanKnot = (knots: readonly number[], i: number): number =>
    knots.slice(i + 1, i + degree + 1).reduce((a, b) => a + b) / degree;
  const columns = knotsT.length - degree - 1;
  const poles = new Float64Array(3 * coefficients.length);
  coefficients.forEach((z, k) =>
    setVector(
      poles,
      k,
      pointToWorld(frame, [meanKnot(knotsS, Math.floor(k / columns)), meanKnot(knotsT, k % columns), z]),
    ),
  );
  const whole = {
    degreeU: degree,
    degreeV: degree,
    knotsU: knotsS,
    knotsV: knotsT,
    poles,
    weights: coefficients.map(() => 1),
  };
  const { u0, u1, v0, v1 } = rectOfTrim(trim, size);
  const margin = MARGIN * size;
  return { surface: subSurface(whole, { u0: u0 - margin, u1: u1 + margin, v0: v0 - margin, v1: v1 + margin }), trim };
}
