import type { Vec3 } from '../math/vec3.js';
import type { UV } from '../geometry/trim/pcurve.js';
import type { Layout, Sheet, Side } from '../pn/sheet.js';
import type { MeshGrid } from './plan-grid.js';

/** An edge of the border, with the material on its left. */
export interface RimEdge {
  readonly from: number;
  readonly to: number;
  /** The direction of the border in (u, v) at each end. */
  readonly tangents: readonly [UV, UV];
}

/** Triangles in the parameter square, counter-clockwise. */
export interface ParameterMesh {
  readonly uvs: readonly number[];
  readonly triangles: readonly number[];
  /** Head to tail, without the sides that are closed or pinched. */
  readonly rim: readonly RimEdge[];
}

/** A side that is closed or pinched is no border in space. */
const isOpenSide = ({ closedU, closedV, pinched }: Layout, side: Side): boolean =>
  !(side[0] === 'u' ? closedU : closedV) && !pinched.includes(side);

/** A point of a sheet, the same to the last bit on both sides of a closure and all along a pinched side. */
export function weldedPoint(sheet: Sheet, u: number, v: number): Vec3 {
  const { closedU, closedV, pinched } = sheet.layout;
  if ((u === 0 && pinched.includes('u0')) || (u === 1 && pinched.includes('u1'))) v = 0;
  else if ((v === 0 && pinched.includes('v0')) || (v === 1 && pinched.includes('v1'))) u = 0;
  return sheet.point(closedU && u === 1 ? 0 : u, closedV && v === 1 ? 0 : v);
}

/** The two triangles of a cell, from its corners at (u0, v0), (u1, v0), (u1, v1) and (u0, v1). */
export const cellTriangles = (a: number, b: number, c: number, d: number, crossed: number): number[] =>
  crossed ? [a, b, d, b, c, d] : [a, b, c, a, c, d];

export function meshWholeSquare({ us, vs, crossed }: MeshGrid, layout: Layout): ParameterMesh {
  const [lastU, lastV] = [us.length - 1, vs.length - 1];
  const node = (i: number, j: number): number => i * vs.length + j;
  const uvs: number[] = [];
  for (const u of us) for (const v of vs) uvs.push(u, v);
  const triangles: number[] = [];
  for (let i = 0; i < lastU; i++) {
    for (let j = 0; j < lastV; j++) {
      const diagonal = crossed[i * lastV + j];
      triangles.push(...cellTriangles(node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1), diagonal));
    }
  }
  const rim: RimEdge[] = [];
  const addSide = (side: Side, start: number, count: number, tangent: UV): void => {
    if (!isOpenSide(layout, side)) return;
    const step = node(...tangent);
    for (let k = 0; k < count; k++) {
      rim.push({ from: start + k * step, to: start + (k + 1) * step, tangents: [tangent, tangent] });
    }
  };
  addSide('v0', node(0, 0), lastU, [1, 0]);
  addSide('u1', node(lastU, 0), lastV, [0, 1]);
  addSide('v1', node(lastU, lastV), lastU, [-1, 0]);
  addSide('u0', node(0, lastV), lastV, [0, -1]);
  return { uvs, triangles, rim };
}
