// Makes a source of a function or a NURBS surface: checks it, finds where it closes or comes to an apex, and leaves off
// a sliver where its parameters degenerate in any other way.
import { InputError } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { angleBetween, cross, distance, dot, length, normalize, type Vec3 } from '../../math/vec3.js';
import { evaluateNurbs, MAX_DEGREE } from '../../geometry/nurbs/evaluate.js';
import { domainOf, poleCountU, poleCountV, type NurbsSurface, type Rect } from '../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../math/knots.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import { enclosingBall } from '../../geometry/extent.js';
import { CREASE_ANGLE } from '../build-options.js';
import { COINCIDENT, SIDES } from '../grid/grid-layout.js';
import type { SurfaceFunction, TrimmedNurbs } from '../inputs.js';
import { evenly, subdivide } from '../../geometry/parameters.js';
import type { Side } from '../../pn/sheet.js';
import type { Trim } from '../../geometry/trim/pcurve.js';
import {
  createSource,
  differentiateAt,
  onSide,
  apexNormal,
  restrict,
  meridiansOf,
  UNIT_SQUARE,
  type SmoothMap,
  type Source,
} from './source.js';

/** A source, and how far the part that was cut from it to clear a tip or a degenerate corner reaches. */
export interface PreparedSource {
  readonly source: Source;
  readonly cutAway: number;
}

/** Small enough for normals good to 1e-8, large enough for curvatures at map coordinates. */
const DIFFERENCE_STEP = 5e-5;
/**
 * The share of the tolerance that may be cut from a degenerate side. More eases the corner, and leaves the fit less.
 */
const CUT_SHARE = 0.45;
/** An area element below this share of a typical one is degenerate. Higher cuts slivers from sound surfaces. */
const DEGENERATE_AREA = 1e-3;
/**
 * Tangents that leave a smooth apex tilt out of their plane by less than this, in radians. More rounds off blunt tips.
 */
const APEX_TILT = 2e-3;

const PROBES = evenly(0, 1, 32);
const areaOf = (map: SmoothMap, u: number, v: number): Vec3 => {
  const { du, dv } = map(u, v);
  return cross(du, dv);
};

function isSmoothApex(map: SmoothMap, side: Side, size: number): boolean {
  const meridians = meridiansOf(map, side);
  const normal = apexNormal(meridians, side);
  const turns = meridians
    .slice(1)
    .map((meridian, k) => dot(cross(normalize(meridians[k]), normalize(meridian)), normal));
  return (
    meridians.every(
      (meridian) => length(meridian) > DEGENERATE_AREA * size && Math.abs(dot(normalize(meridian), normal)) < APEX_TILT,
    ) && turns.every((turn) => turn * turns[0] > 0 && Math.abs(turn) > 1e-4)
  );
}

/** How far inward, in its parameter, a side can be moved before any of its points moves by `reach`. */
function cutDepth(map: SmoothMap, side: Side, reach: number): number {
  const inward = (depth: number): Rect => ({ u0: depth, u1: 1 - depth, v0: depth, v1: 1 - depth });
  const moves = (depth: number): boolean =>
    PROBES.some(
      (t) => distance(map(...onSide(UNIT_SQUARE, side, t)).point, map(...onSide(inward(depth), side, t)).point) > reach,
    );
  let depth = 0.1;
  while (depth > 1e-12 && moves(depth)) depth *= 0.8;
  return depth;
}

function moveTrim(trim: Trim, { u0, u1, v0, v1 }: Rect): Trim {
  const move = (x: number, k: number): number => [(x - u0) / (u1 - u0), (x - v0) / (v1 - v0), 0][k % 3];
  return trim.map((loop) => loop.map((curve) => ({ ...curve, poles: curve.poles.map(move) })));
}

const moveBreaks = (breaks: readonly number[], from: number, to: number): number[] => [
  0,
  ...breaks.map((t) => (t - from) / (to - from)).filter((t) => t > 1e-9 && t < 1 - 1e-9),
  1,
];

interface Shape {
  readonly map: SmoothMap;
  readonly breaksU: readonly number[];
  readonly breaksV: readonly number[];
  readonly orientation: 1 | -1;
  readonly trim?: Trim;
}

/** Finds closures and apexes. Where the parameters degenerate in any other way, cuts a sliver within the tolerance. */
function prepare({ map, breaksU, breaksV, orientation, trim }: Shape, tolerance: number): PreparedSource {
  const coarse = evenly(0, 1, 12);
  const { size } = enclosingBall(coarse.flatMap((u) => coarse.flatMap((v) => map(u, v).point)));
  const typical = coarse.slice(1).reduce((sum, t) => sum + length(areaOf(map, t - 0.04, (5 * t + 0.3) % 1)), 0) / 12;
  if (!(typical > 1e-12 * size * size)) throw new InputError('malformed', 'The surface to fit has no area.');
  const near = Math.min(COINCIDENT * size, tolerance / 10);
  const along = (side: Side): Vec3[] => PROBES.map((t) => map(...onSide(UNIT_SQUARE, side, t)).point);
  const areas = (side: Side): Vec3[] => PROBES.map((t) => areaOf(map, ...onSide(UNIT_SQUARE, side, t)));
  const isDegenerate = (area: Vec3): boolean => !(length(area) > DEGENERATE_AREA * typical);
  const collapsed = SIDES.filter((side) => along(side).every((point, _, all) => distance(point, all[0]) <= near));
  const pinched = collapsed.filter((side) => side[0] === collapsed[0][0] && isSmoothApex(map, side, size));
  const closes = (first: Side, last: Side): boolean => {
    const [ends, before, after] = [along(last), areas(last), areas(first)];
    return (
      !collapsed.includes(first) &&
      along(first).every(
        (start, k) =>
          distance(start, ends[k]) <= near && (isDegenerate(after[k]) || angleBetween(before[k], after[k]) < APEX_TILT),
      )
    );
  };
  const closedU = closes('u0', 'u1');
  const closedV = closes('v0', 'v1');
  const domain = { ...UNIT_SQUARE };
  let cutAway = 0;
  for (const side of SIDES) {
    if (pinched.includes(side) || (side[0] === 'u' ? closedU : closedV)) continue;
    const [start, end]: Side[] = side[0] === 'u' ? ['v0', 'v1'] : ['u0', 'u1'];
    const own = areas(side).slice(collapsed.includes(start) ? 1 : 0, collapsed.includes(end) ? -1 : undefined);
    if (!collapsed.includes(side) && !own.some(isDegenerate)) continue;
    const depth = cutDepth(map, side, (CUT_SHARE * tolerance) / 2);
    domain[side] = side[1] === '0' ? depth : 1 - depth;
    cutAway = CUT_SHARE * tolerance;
  }
  const source = createSource(cutAway > 0 ? restrict(map, domain) : map, {
    layout: { closedU, closedV, pinched, orientation, ...(trim && { trim: moveTrim(trim, domain) }) },
    size,
    tips: collapsed
      .filter((side) => !pinched.includes(side))
      .map((side) => ({ side, depth: Math.abs(domain[side] - UNIT_SQUARE[side]) }))
      .filter(({ depth }) => depth > 0),
    breaksU: moveBreaks(breaksU, domain.u0, domain.u1),
    breaksV: moveBreaks(breaksV, domain.v0, domain.v1),
  });
  return { source, cutAway };
}

export function functionSource(surface: SurfaceFunction, flip: boolean, tolerance: number): PreparedSource {
  const checked = (u: number, v: number): Vec3 => {
    const value = surface(u, v);
    const point: Vec3 = [value?.[0], value?.[1], value?.[2]];
    if (Number.isFinite(point[0] + point[1] + point[2])) return point;
    throw new InputError(
      'not-finite',
      `The function must give three finite numbers, but does not at u = ${u}, v = ${v}.`,
    );
  };
  const map: SmoothMap = (u, v) => differentiateAt(checked, u, v, DIFFERENCE_STEP, DIFFERENCE_STEP);
  return prepare({ map, breaksU: [], breaksV: [], orientation: flip ? -1 : 1 }, tolerance);
}

function checkNurbs(surface: NurbsSurface): void {
  const count = poleCountU(surface) * poleCountV(surface);
  const fault = [
    [
      [surface.degreeU, surface.degreeV].every((p) => Number.isInteger(p) && p >= 1 && p <= MAX_DEGREE),
      `degrees from 1 to ${MAX_DEGREE}`,
    ],
    [
      [surface.knotsU, surface.knotsV].every((knots) => knots.every((t, k) => t >= (knots[k - 1] ?? -Infinity))),
      'knots that never fall',
    ],
    [
      surface.poles.length === 3 * count && surface.poles.every(Number.isFinite),
      `${3 * count} finite numbers in its poles`,
    ],
    [
      surface.weights.length === count && surface.weights.every((w) => w > 0 && w < Infinity),
      `${count} positive weights`,
    ],
  ].find(([holds]) => !holds);
  if (fault) throw new InputError('malformed', `This NURBS surface needs ${fault[1]}.`);
}

/** A domain may pass the knots by this share of their range, as rounding leaves it. */
const DOMAIN_SLACK = 1e-6;

function checkDomain(domain: Rect, whole: Rect): void {
  for (const along of ['u', 'v'] as const) {
    const [from, to, low, high] = [domain, whole].flatMap((rect) => [rect[`${along}0`], rect[`${along}1`]]);
    const slack = DOMAIN_SLACK * (high - low);
    if (from >= low - slack && from < to && to <= high + slack) continue;
    throw new InputError(
      'bad-option',
      `The domain must rise within the surface's ${along}, from ${low} to ${high}, but runs from ${from} to ${to}.`,
    );
  }
}

function refuseCreases(
  map: SmoothMap,
  breaks: readonly number[],
  across: readonly number[],
  along: 'u' | 'v',
  creaseAngle: number,
  trim?: Trim,
): void {
  for (const at of breaks.slice(1, -1)) {
    for (const t of subdivide(across, 4).slice(1, -1)) {
      const [before, after] = [at - 1e-9, at + 1e-9].map((s): [number, number] => (along === 'u' ? [s, t] : [t, s]));
      const angle = angleBetween(areaOf(map, ...before), areaOf(map, ...after));
      if (!(angle > creaseAngle && insideTrim(trim, ...after))) continue;
      const position = map(...after).point;
      throw new InputError(
        'creased',
        `The surface has a crease of ${formatNumber((angle * 180) / Math.PI, 2)}° at ${formatPoint(position)}. ` +
          'Fit the parts on its two sides one by one, each with its own "domain".',
        [{ position }],
      );
    }
  }
}

export function nurbsSource(
  face: TrimmedNurbs,
  flip: boolean,
  tolerance: number,
  creaseAngle = CREASE_ANGLE,
): PreparedSource {
  const { surface } = face;
  checkNurbs(surface);
  const domain = face.domain ?? domainOf(surface);
  checkDomain(domain, domainOf(surface));
  const map = restrict((u, v) => evaluateNurbs(surface, u, v), domain);
  const breaksU = moveBreaks(distinctKnots(surface.knotsU).values, domain.u0, domain.u1);
  const breaksV = moveBreaks(distinctKnots(surface.knotsV).values, domain.v0, domain.v1);
  const trim = face.trim && moveTrim(face.trim, domain);
  refuseCreases(map, breaksU, breaksV, 'u', creaseAngle, trim);
  refuseCreases(map, breaksV, breaksU, 'v', creaseAngle, trim);
  const orientation = flip === Boolean(face.reversed) ? 1 : -1;
  return prepare({ map, breaksU, breaksV, orientation, trim }, tolerance);
}
