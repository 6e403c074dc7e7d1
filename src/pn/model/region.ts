// A region is one model spline in one chart. This evaluates it in the world, without pulling any patch back.
import { add, type Vec3 } from '../../math/vec3.js';
import { findInterval } from '../../math/basis.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { directionInFrame, pointInFrame, type Placement } from './frame.js';
import type { Contact, Model } from './model.js';
import { jetInCell, jetsOnLine, pinchedSideOf, type ModelSpline } from './spline.js';

/** A model in a frame. */
export interface Chart {
  readonly model: Model;
  readonly frame: Placement;
}

/** A rectangle of a sheet that one spline in one chart covers. */
export interface Region extends Chart {
  readonly spline: ModelSpline;
  /** The sheet's parameter at each knot of the spline. */
  readonly breaksU: readonly number[];
  readonly breaksV: readonly number[];
  /** The spline is C2 in the sheet's parameters, so its patches make one B-spline face. */
  readonly smooth: boolean;
  /** The user's grid, where the spline's cells are not its own. Spots name the grid's cells. */
  readonly grid?: { readonly rows: number; readonly columns: number };
}

/** The model's image of a point and normal of the world, and the normal of the tangent plane it must have. */
export function pushContact({ model, frame }: Chart, point: Vec3, normal: Vec3): { a: Vec3; planeNormal: Vec3 } {
  const p = pointInFrame(frame, point);
  const n = directionInFrame(frame, normal);
  return { a: model.push(p, n), planeNormal: model.planeNormal(p, n) };
}

export const rectOf = ({ breaksU, breaksV }: Pick<Region, 'breaksU' | 'breaksV'>): Rect => ({
  u0: breaksU[0],
  u1: breaksU[breaksU.length - 1],
  v0: breaksV[0],
  v1: breaksV[breaksV.length - 1],
});

export const cellCount = ({ breaksU, breaksV }: Region): number => (breaksU.length - 1) * (breaksV.length - 1);

/** On a pinched side the normal is a limit. It is taken this share of a cell away, which moves no point measurably. */
const PINCH_CLEARANCE = 1e-14;

const local = new Float64Array(18);

function loadLocal({ model, spline }: Region, i: number, j: number, s: number, t: number, clearance: number): void {
  const pinched = pinchedSideOf(spline, i, j);
  if (pinched === 'u0') s = Math.max(s, clearance);
  else if (pinched === 'u1') s = Math.min(s, 1 - clearance);
  else if (pinched === 'v0') t = Math.max(t, clearance);
  else if (pinched === 'v1') t = Math.min(t, 1 - clearance);
  model.pullJet(jetInCell(spline, i, j, s, t), local);
}

/** The vector of `local` that starts at `k`, turned into the world and scaled. */
const inWorld = ({ x, y, axis }: Placement, k: number, factor: number): Vec3 => [
  factor * (local[k] * x[0] + local[k + 1] * y[0] + local[k + 2] * axis[0]),
  factor * (local[k] * x[1] + local[k + 1] * y[1] + local[k + 2] * axis[1]),
  factor * (local[k] * x[2] + local[k + 1] * y[2] + local[k + 2] * axis[2]),
];

const localPoint = (frame: Placement): Pick<Contact, 'point' | 'normal'> => ({
  point: add(frame.origin, inWorld(frame, 0, frame.scale)),
  normal: inWorld(frame, 3, 1),
});

/** Evaluates cell (i, j) at (s, t) of its own unit square, with derivatives in the sheet's parameters. */
export function contactInCell(
  region: Region,
  i: number,
  j: number,
  s: number,
  t: number,
  clearance = PINCH_CLEARANCE,
): Contact {
  const { frame, breaksU, breaksV } = region;
  loadLocal(region, i, j, s, t, clearance);
  const perU = 1 / (breaksU[i + 1] - breaksU[i]);
  const perV = 1 / (breaksV[j + 1] - breaksV[j]);
  return {
    point: add(frame.origin, inWorld(frame, 0, frame.scale)),
    normal: inWorld(frame, 3, 1),
    du: inWorld(frame, 6, frame.scale * perU),
    dv: inWorld(frame, 9, frame.scale * perV),
    normalDu: inWorld(frame, 12, perU),
    normalDv: inWorld(frame, 15, perV),
  };
}

/** The place of `t` within a span, from 0 to 1. */
export const shareOf = (breaks: readonly number[], span: number, t: number): number =>
  (t - breaks[span]) / (breaks[span + 1] - breaks[span]);

export function contactAt(region: Region, u: number, v: number, clearance?: number): Contact {
  const i = findInterval(region.breaksU, u);
  const j = findInterval(region.breaksV, v);
  return contactInCell(region, i, j, shareOf(region.breaksU, i, u), shareOf(region.breaksV, j, v), clearance);
}

/** The point and the normal alone, in half the time of a contact. */
export function pointAt(region: Region, u: number, v: number): Pick<Contact, 'point' | 'normal'> {
  const { frame, breaksU, breaksV } = region;
  const i = findInterval(breaksU, u);
  const j = findInterval(breaksV, v);
  loadLocal(region, i, j, shareOf(breaksU, i, u), shareOf(breaksV, j, v), PINCH_CLEARANCE);
  return localPoint(frame);
}

/** `pointAt` for many `v` at one `u`. None of them may lie on a pinched side. */
export function pointsOnLine(region: Region, u: number): (v: number) => Pick<Contact, 'point' | 'normal'> {
  const { model, frame, spline, breaksU, breaksV } = region;
  const i = findInterval(breaksU, u);
  const jetAt = jetsOnLine(spline, i, shareOf(breaksU, i, u));
  return (v) => {
    const j = findInterval(breaksV, v);
    model.pullJet(jetAt(j, shareOf(breaksV, j, v)), local);
    return localPoint(frame);
  };
}
