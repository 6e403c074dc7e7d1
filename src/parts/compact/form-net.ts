// A fitted form as a patch over the parameter square, cut down to the samples or run a little past them, and the feet
// of the shape's points on it.
import { rectAround } from '../../construct/forms/height/coverage.js';
import type { FormFit } from '../../construct/forms/samples.js';
import { unitArc } from '../../construct/forms/swept/sweep.js';
import { SIDES } from '../../construct/grid/grid-layout.js';
import { onSide, UNIT_SQUARE } from '../../construct/source/source.js';
import { analyticToNurbs, quadraticArc } from '../../geometry/analytic-nurbs.js';
import { evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { clamp, evenly } from '../../geometry/parameters.js';
import { footOnSurface, type SurfaceFoot } from '../../geometry/project.js';
import type { FaceSurface } from '../../geometry/shapes.js';
import { boundsOf, periodsOf, surfaceAt } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Layout, Patch, SafeOffset, Side } from '../../pn/sheet.js';
import { cutPatch, overSquare } from './form-sheet.js';
import type { ShapeSamples } from './sample-shape.js';

export interface Net {
  readonly patch: Patch;
  /** Without a trim. */
  readonly layout: Layout;
  readonly safeOffset: SafeOffset;
  /** The foot of a point that lies at about `place` in the shape's parameters. */
  footOf(point: Vec3, place: UV): SurfaceFoot;
}

/** Of the size: places nearer than this are one. */
const SAME_PLACE = 1e-8;
/** Samples of a closed shape that span this share of a closed form go all round it. */
const ALL_ROUND = 0.8;
/** Samples this near to an apex, as a share of their range, reach it. */
const AT_APEX = 1e-3;
/** A trimmed analytic form runs past its samples by this share of their range. */
const MARGIN = 0.02;

const ALONG = [0, 0.23, 0.5, 0.71];

const pointsOn = (surface: FaceSurface, rect: Rect, side: Side): Vec3[] => {
  const [from, to] = side[0] === 'u' ? [rect.v0, rect.v1] : [rect.u0, rect.u1];
  return ALONG.map((share) => surfaceAt(surface, ...onSide(rect, side, from + share * (to - from))).point);
};

/** Which sides of a rectangle of a surface meet each other, and which collapse. */
function closureOf(surface: FaceSurface, rect: Rect, size: number): Omit<Layout, 'orientation'> {
  const same = (these: Vec3[], those: Vec3[]): boolean =>
    these.every((point, k) => distance(point, those[k]) < SAME_PLACE * size);
  const on = (side: Side): Vec3[] => pointsOn(surface, rect, side);
  const pinched = SIDES.filter((side) => same(on(side).slice(1), on(side)));
  return { closedU: same(on('u0'), on('u1')), closedV: same(on('v0'), on('v1')), pinched };
}

/** The samples' rectangle, widened to the seams and apexes that they reach. */
function tightRect({ surface, uv }: FormFit, closed: boolean, size: number): Rect {
  const rect = { ...rectAround(uv) };
  const whole = { ...boundsOf(surface) };
  for (const [axis, [low, high]] of (
    [
      ['u0', 'u1'],
      ['v0', 'v1'],
    ] as const
  ).entries()) {
    const period = periodsOf(surface)[axis];
    if (period) [whole[low], whole[high]] = [rect[low], rect[low] + period];
    else if (!Number.isFinite(whole[low])) continue;
    const trial = { ...rect, [low]: whole[low], [high]: whole[high] };
    const { closedU, closedV, pinched } = closureOf(surface, trial, size);
    const width = rect[high] - rect[low];
    const round = closed && (axis ? closedV : closedU) && width > ALL_ROUND * (whole[high] - whole[low]);
    for (const side of [low, high]) {
      if (round || (pinched.includes(side) && Math.abs(rect[side] - whole[side]) < AT_APEX * width))
        rect[side] = whole[side];
    }
  }
  return rect;
}

function looseRect({ surface, uv }: FormFit): Rect {
  const bounds = boundsOf(surface);
  if (!surface.kind) return bounds;
  const { u0, u1, v0, v1 } = rectAround(uv);
  const [inU, inV] = [u1 - u0, v1 - v0].map((width, axis) =>
    Math.min(MARGIN * width, ((periodsOf(surface)[axis] || Infinity) - width) / 4),
  );
  const apex = surface.kind === 'cone' ? -surface.radius / Math.sin(surface.angle) : bounds.v0;
  return {
    u0: u0 - inU,
    u1: u1 + inU,
    v0: Math.max(v0 - inV, (v0 + apex) / 2),
    v1: Math.min(v1 + inV, (v1 + bounds.v1) / 2),
  };
}

function netOver(fit: FormFit, rect: Rect, samples: ShapeSamples, size: number, maxDegree: number): Net {
  const { surface, reversed, uv } = fit;
  // Kernels take a knot of full multiplicity for a crease, and quartic arcs have none.
  const { exact, ...nurbs } = surface.kind
    ? analyticToNurbs(surface, rect, maxDegree < 4 ? quadraticArc : unitArc)
    : surface;
  const whole = { ...nurbs, normals: exact!.normals.map((x) => (reversed ? -x : x)), region: 0 };
  const part = surface.kind ? whole : cutPatch(whole, rect);
  const patch = overSquare(part, part.normals);
  const { min, max } = exact!.safeOffset;
  const layout = { ...closureOf(patch, UNIT_SQUARE, size), orientation: reversed ? -1 : 1 } as const;
  const from = (point: Vec3, start: UV): SurfaceFoot =>
    footOnSurface((u, v) => evaluateNurbs(patch, u, v), point, start, UNIT_SQUARE);

  const footOf = (point: Vec3, [u, v]: UV): SurfaceFoot => {
    let [nearest, least] = [0, Infinity];
    samples.places.forEach((place, k) => {
      const gap = (place[0] - u) ** 2 + (place[1] - v) ** 2;
      if (gap < least) [nearest, least] = [k, gap];
    });
    const share = (value: number, low: number, high: number): number =>
      clamp((value - low) / (high - low), 1e-3, 1 - 1e-3);
    let foot = from(point, [share(uv[2 * nearest], rect.u0, rect.u1), share(uv[2 * nearest + 1], rect.v0, rect.v1)]);
    const retry = (start: UV): void => {
      const other = from(point, start);
      if (other.distance < foot.distance) foot = other;
    };
    // A search that stops at a seam goes on beyond it, and one that is caught at an apex on its other sides.
    if (layout.closedU && foot.u % 1 === 0) retry([1 - foot.u, foot.v]);
    if (layout.closedV && foot.v % 1 === 0) retry([foot.u, 1 - foot.v]);
    for (const side of layout.pinched.filter(
      (each) => Math.abs(foot[each[0] as 'u' | 'v'] - UNIT_SQUARE[each]) < 0.05,
    )) {
      for (const t of evenly(0.1, 0.9, 3)) retry(onSide({ u0: 0.02, u1: 0.98, v0: 0.02, v1: 0.98 }, side, t));
    }
    return foot;
  };
  return { patch, layout, safeOffset: reversed ? { min: max && -max, max: min && -min } : { min, max }, footOf };
}

/** The form cut down to its samples, for a shape that its sides bound, and with a margin, for one that needs a trim. */
export function netsOf(
  fit: FormFit,
  samples: ShapeSamples,
  { closedU, closedV }: Layout,
  size: number,
  maxDegree: number,
): Record<'tight' | 'loose', () => Net> {
  return {
    tight: () => netOver(fit, tightRect(fit, closedU || closedV, size), samples, size, maxDegree),
    loose: () => netOver(fit, looseRect(fit), samples, size, maxDegree),
  };
}
