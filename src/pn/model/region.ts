// A region is one model spline in one chart. This evaluates it in the world, without pulling any patch back.
import type { Vec3 } from '../../math/vec3.js';
import { findInterval } from '../../math/basis.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { directionInFrame, directionInWorld, pointInFrame, pointInWorld, type Placement } from './frame.js';
import type { Contact, Model } from './model.js';
import { evaluateCell, pinchedSideOf, type ModelSpline } from './spline.js';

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
  const pinched = pinchedSideOf(region.spline, i, j);
  if (pinched === 'u0') s = Math.max(s, clearance);
  else if (pinched === 'u1') s = Math.min(s, 1 - clearance);
  else if (pinched === 'v0') t = Math.max(t, clearance);
  else if (pinched === 'v1') t = Math.min(t, 1 - clearance);
  const local = region.model.pullPoint(evaluateCell(region.spline, i, j, s, t));
  const perU = 1 / (breaksU[i + 1] - breaksU[i]);
  const perV = 1 / (breaksV[j + 1] - breaksV[j]);
  return {
    point: pointInWorld(frame, local.point),
    normal: directionInWorld(frame, local.normal),
    du: directionInWorld(frame, local.du, frame.scale * perU),
    dv: directionInWorld(frame, local.dv, frame.scale * perV),
    normalDu: directionInWorld(frame, local.normalDu, perU),
    normalDv: directionInWorld(frame, local.normalDv, perV),
  };
}

/** The cell that holds (u, v), and the place within it. */
export function locate(
  { breaksU, breaksV }: Region,
  u: number,
  v: number,
): [i: number, j: number, s: number, t: number] {
  const i = findInterval(breaksU, u);
  const j = findInterval(breaksV, v);
  return [i, j, (u - breaksU[i]) / (breaksU[i + 1] - breaksU[i]), (v - breaksV[j]) / (breaksV[j + 1] - breaksV[j])];
}

export function contactAt(region: Region, u: number, v: number, clearance?: number): Contact {
  const at = locate(region, u, v);
  return contactInCell(region, at[0], at[1], at[2], at[3], clearance);
}
