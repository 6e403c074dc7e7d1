// Samples of a continuous surface for the forms: a lattice over what its trim keeps, and points along its true border.
import type { Samples } from '../../construct/forms/samples.js';
import { UNIT_SQUARE } from '../../construct/source/source.js';
import { evaluateCurve } from '../../geometry/nurbs/evaluate.js';
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { rangeOf } from '../../geometry/nurbs/sub-curve.js';
import { clamp, evenly } from '../../geometry/parameters.js';
import { endOf, extentOf, startOf, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import { lazy } from '../../base/lazy.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Layout, Side } from '../../pn/sheet.js';
import { outlineFaces } from '../../topology/from-sheet/trim-clip.js';

/** A surface over the parameter square, as a fit's source or a sheet is. */
export interface Shape {
  readonly layout: Layout;
  readonly size: number;
  contact(u: number, v: number): { readonly point: Vec3; readonly normal: Vec3 };
}

export interface ShapeSamples extends Samples {
  /** The shape's parameters of each. */
  readonly places: readonly UV[];
}

/** Steps each way over a square shape. The forms ask for more where they need them. */
const STEPS = 24;
/** A long shape has up to this many times more steps along it, and as many times fewer across. */
const MOST_STRETCH = 2.5;
/** The border is sampled this many times more finely than the inside, since errors peak there. */
const BORDER_DENSITY = 2;

/** The curves that bound a shape, with the material on their left. Its seams and apexes bound nothing. */
export function bordersOf({ closedU, closedV, pinched, trim }: Layout): NurbsCurve[] {
  const isInner = (curve: NurbsCurve, axis: Axis): boolean => {
    const at = startOf(curve)[axis];
    if (extentOf(curve, axis) > 0 || (at !== 0 && at !== 1)) return false;
    return (axis === 0 ? closedU : closedV) || pinched.includes(`${'uv'[axis]}${at}` as Side);
  };
  return outlineFaces([UNIT_SQUARE], { trim })
    .flat(3)
    .filter((curve) => !isInner(curve, 0) && !isInner(curve, 1));
}

export function placeOn(curve: NurbsCurve, t: number): UV {
  const [u, v] = evaluateCurve(curve, t).point;
  return [clamp(u, 0, 1), clamp(v, 0, 1)];
}

/** Places along the borders, for a lattice of so many steps in u and v. */
export const borderPlaces = (borders: readonly NurbsCurve[], [inU, inV]: readonly number[]): UV[] =>
  borders.flatMap((curve) => {
    const straight = curve.weights.length === 2;
    const steps = BORDER_DENSITY * (straight ? 1 : 2) * (inU * extentOf(curve, 0) + inV * extentOf(curve, 1));
    const all = evenly(...rangeOf(curve), Math.max(4, Math.ceil(steps))).map((t) => placeOn(curve, t));
    return [...all.slice(0, -1), endOf(curve)];
  });

/** The steps in u and v that make a lattice about even in space, and put enough of it inside a trim. */
export function stepsFor({ contact, layout: { trim } }: Shape): number[] {
  const ts = evenly(0, 1, 8);
  const lengthOf = (at: (t: number, across: number) => Vec3): number =>
    [0.2, 0.5, 0.8].reduce(
      (sum, across) => ts.slice(1).reduce((own, t, k) => own + distance(at(ts[k], across), at(t, across)), sum),
      0,
    );
  const ratio = lengthOf((t, v) => contact(t, v).point) / lengthOf((t, u) => contact(u, t).point);
  const stretch = clamp(Math.sqrt(ratio) || 1, 1 / MOST_STRETCH, MOST_STRETCH);
  const kept = ts.flatMap((u) => ts.filter((v) => insideTrim(trim, u, v))).length / ts.length ** 2;
  return [stretch, 1 / stretch].map((factor) => Math.ceil((STEPS * factor) / Math.sqrt(Math.max(0.1, kept))));
}

export function sampleShape(shape: Shape, borders: readonly NurbsCurve[], steps: readonly number[]): ShapeSamples {
  const { closedU, closedV, pinched, trim } = shape.layout;
  const [us, vs] = steps.map((count, axis) => evenly(0, 1, count).slice((axis ? closedV : closedU) ? 0 : 1, -1));
  const apexes = pinched.map((side): UV => (side[0] === 'u' ? [UNIT_SQUARE[side], 0.5] : [0.5, UNIT_SQUARE[side]]));
  const inner = [...us.flatMap((u) => vs.map((v): UV => [u, v])), ...apexes].filter(([u, v]) => insideTrim(trim, u, v));
  const places = [...inner, ...borderPlaces(borders, steps)];
  const [points, normals] = [new Float64Array(3 * places.length), new Float64Array(3 * places.length)];
  places.forEach(([u, v], k) => {
    const { point, normal } = shape.contact(u, v);
    points.set(point, 3 * k);
    normals.set(normal, 3 * k);
  });
  const denser = lazy(() => sampleShape(shape, borders, [2 * steps[0], 2 * steps[1]]));
  return { places, points, normals, border: new Uint8Array(places.length).fill(1, inner.length), denser };
}
