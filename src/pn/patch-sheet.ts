// A sheet of bare patches, as a patch file or a compact form gives them. It evaluates their poles.
import { BoxTree } from '../math/box-tree.js';
import { normalize, type Vec3 } from '../math/vec3.js';
import { evaluateNurbs } from '../geometry/nurbs/evaluate.js';
import { domainOf, type Rect } from '../geometry/nurbs/nurbs.js';
import { principalCurvatures } from './contact.js';
import { enclosingBall } from '../geometry/extent.js';
import { offsetPatches } from './offset-patches.js';
import { checkedParameter, clamp, findRect } from '../geometry/parameters.js';
import { requireFiniteOffset, requireSafeOffset, shiftRange } from './safe-offset.js';
import type { Layout, OffsetOptions, Patch, SafeOffset, Sheet, SurfacePoint } from './sheet.js';

export interface PatchSheetData {
  readonly faces: readonly Patch[];
  readonly layout: Layout;
  readonly safeOffset: SafeOffset;
  readonly seamGap?: number;
  readonly distance?: number;
  readonly size?: number;
}

/** Curvature on a pinched side is a limit; it is taken this share of a face away. */
const PINCH_CLEARANCE = 1e-4;

/** A sheet made of bare patches, without a model behind them. */
export class PatchSheet implements Sheet {
  readonly kind = 'sheet';
  readonly layout: Layout;
  readonly safeOffset: SafeOffset;
  readonly seamGap: number;
  readonly distance: number;
  readonly size: number;
  readonly #faces: readonly Patch[];
  readonly #rects: readonly Rect[];
  #tree?: BoxTree;

  constructor({ faces, layout, safeOffset, seamGap = 0, distance = 0, size }: PatchSheetData) {
    this.layout = layout;
    this.safeOffset = safeOffset;
    this.seamGap = seamGap;
    this.distance = distance;
    this.size = size ?? enclosingBall(faces.flatMap((face) => [...face.poles])).size;
    this.#faces = faces;
    this.#rects = faces.map(domainOf);
  }

  get faceCount(): number {
    return this.#faces.length;
  }

  faces(): readonly Patch[] {
    return this.#faces;
  }

  offset(distance: number, { allowFolds = false }: OffsetOptions = {}): Sheet {
    requireFiniteOffset(distance);
    if (!allowFolds) requireSafeOffset(this, distance);
    return new PatchSheet({
      faces: offsetPatches(this.#faces, distance),
      layout: this.layout,
      safeOffset: shiftRange(this.safeOffset, distance),
      seamGap: this.seamGap,
      distance: this.distance + distance,
      size: this.size,
    });
  }

  point(u: number, v: number): Vec3 {
    return evaluateNurbs(...this.#locate(u, v)).point;
  }

  normal(u: number, v: number): Vec3 {
    const [face, s, t] = this.#locate(u, v);
    return normalize(evaluateNurbs({ ...face, poles: face.normals }, s, t).point);
  }

  evaluate(u: number, v: number): SurfacePoint {
    const [face, s, t] = this.#locate(u, v, PINCH_CLEARANCE);
    const field = evaluateNurbs({ ...face, poles: face.normals }, s, t);
    const contact = { ...evaluateNurbs(face, s, t), normal: field.point, normalDu: field.du, normalDv: field.dv };
    const curvatures = principalCurvatures(contact);
    return { ...evaluateNurbs(...this.#locate(u, v)), normal: this.normal(u, v), curvatures };
  }

  /** The first face that holds (u, v), or else the nearest: a trimmed sheet has none where it is cut away. */
  #faceAt(u: number, v: number): number {
    this.#tree ??= new BoxTree(Float64Array.from(this.#rects.flatMap(({ u0, u1, v0, v1 }) => [u0, v0, 0, u1, v1, 0])));
    let first = Infinity;
    this.#tree.overlapping([u, v, 0, u, v, 0], (face) => void (first = Math.min(first, face)));
    return first < Infinity ? first : findRect(this.#rects, u, v);
  }

  #locate(u: number, v: number, clearance = 0): [Patch, number, number] {
    const index = this.#faceAt(checkedParameter(u), checkedParameter(v));
    const { u0, u1, v0, v1 } = this.#rects[index];
    const { pinched } = this.layout;
    const [du, dv] = [clearance * (u1 - u0), clearance * (v1 - v0)];
    return [
      this.#faces[index],
      clamp(clamp(u, u0, u1), pinched.includes('u0') ? du : 0, pinched.includes('u1') ? 1 - du : 1),
      clamp(clamp(v, v0, v1), pinched.includes('v0') ? dv : 0, pinched.includes('v1') ? 1 - dv : 1),
    ];
  }
}
