// The surface that `interpolate` and `fit` return. It keeps only the regions' model splines, evaluates from those, and
// pulls patches back when they are first asked for.
import { lazy } from '../base/lazy.js';
import { addScaled, type Vec3 } from '../math/vec3.js';
import { findInterval } from '../math/basis.js';
import { evaluateNurbs, type Derivatives } from '../geometry/nurbs/evaluate.js';
import type { Rect } from '../geometry/nurbs/nurbs.js';
import { offsetContact, principalCurvatures } from '../pn/contact.js';
import type { Frame } from '../pn/model/frame.js';
import type { Contact, ModelName } from '../pn/model/model.js';
import { pullBack, withPositiveWeights } from '../pn/model/pull-back.js';
import { cellCount, contactAt, pointAt, rectOf, type Region } from '../pn/model/region.js';
import { offsetPatches } from '../pn/offset-patches.js';
import { checkedParameter, clamp, findRect } from '../geometry/parameters.js';
import { allowsOffset, type Proof } from '../pn/proof/proof.js';
import { requireFiniteOffset, requireSafeOffset, shiftRange } from '../pn/safe-offset.js';
import { measureSeams, type SeamMeasure } from './seams.js';
import type { Layout, OffsetOptions, Patch, SafeOffset, Sheet, Spot, SurfacePoint } from '../pn/sheet.js';

/** The knots of a model spline, one for each row and each column of nodes. */
export interface Knots {
  readonly u: readonly number[];
  readonly v: readonly number[];
}

/** A rectangle of a surface that is built in one model and one frame. */
export interface RegionInfo {
  readonly domain: Rect;
  readonly model: ModelName;
  readonly frame: Frame;
  readonly knots: Knots;
  /** The surface's parameters at the knots. */
  readonly breaks: Knots;
}

/** A sheet built by `interpolate` or `fit`, or an exact offset of one. */
export interface Surface extends Sheet {
  readonly regions: readonly RegionInfo[];
  /** Inside a region, where it holds by construction. Across seams see `seamGap` and `seamAngle`. */
  readonly continuity: 'G1' | 'G2';
  /** The largest sampled angle between the normals on the two sides of a seam, in radians. */
  readonly seamAngle: number;
  /** The largest measured distance of the input from the surface that was built. */
  readonly maxDeviation: number;
  /** A spot on each patch of the built surface that folds. Empty unless folds were allowed. */
  readonly folds: readonly Spot[];
  /** A spot on each patch that is neither proved regular nor known to fold. Empty unless folds were allowed. */
  readonly undecided: readonly Spot[];
  readonly warnings: readonly string[];
  /** The length of `patches()`, found without building them. */
  readonly patchCount: number;
  /** The rational Bézier patches, region by region and row by row. All weights are positive. */
  patches(): readonly Patch[];
  offset(distance: number, options?: OffsetOptions): Surface;
}

/** What a construction hands over. */
export interface Construction {
  readonly regions: readonly Region[];
  readonly layout: Layout;
  readonly size: number;
  readonly proof: Proof;
  readonly maxDeviation: number;
  readonly warnings: readonly string[];
  readonly allowFolds: boolean;
}

/** Curvature on a pinched side is a limit; it is taken this share of a cell away. */
const CURVATURE_CLEARANCE = 1e-5;

/** The patches at distance 0, pulled back on first use and shared by all offsets. */
function pullOnDemand(construction: Construction): {
  rects: readonly Rect[];
  regions: () => readonly Region[];
  patches: () => readonly Patch[];
  faces: () => readonly Patch[];
} {
  const regions = lazy(() => construction.regions.map(withPositiveWeights));
  const patches = lazy(() =>
    regions().flatMap((region, index) => {
      const columns = region.breaksV.length - 1;
      return Array.from({ length: cellCount(region) }, (_, k) =>
        pullBack(region, index, Math.floor(k / columns), k % columns),
      );
    }),
  );
  const wholeRegions = lazy(() =>
    regions().map((region, index) =>
      pullBack(region, index, 0, 0, region.breaksU.length - 1, region.breaksV.length - 1),
    ),
  );
  return {
    rects: construction.regions.map(rectOf),
    regions,
    patches,
    faces: construction.regions[0].smooth ? wholeRegions : patches,
  };
}

class ModelSurface implements Surface {
  readonly kind = 'sheet';
  readonly layout: Layout;
  readonly size: number;
  readonly continuity: 'G1' | 'G2';
  readonly maxDeviation: number;
  readonly folds: readonly Spot[];
  readonly undecided: readonly Spot[];
  readonly warnings: readonly string[];
  readonly #built: Construction;
  readonly #base: ReturnType<typeof pullOnDemand>;
  #faces?: readonly Patch[];
  #seams?: SeamMeasure;
  #lastPoint?: { u: number; v: number; found: Pick<Contact, 'point' | 'normal'> };
  #lastCell?: { key: string; patch: Patch };

  constructor(
    built: Construction,
    readonly distance = 0,
    base = pullOnDemand(built),
  ) {
    this.#built = built;
    this.#base = base;
    this.layout = built.layout;
    this.size = built.size;
    this.continuity = built.regions[0].smooth ? 'G2' : 'G1';
    this.maxDeviation = built.maxDeviation;
    this.folds = built.proof.folds;
    this.undecided = built.proof.undecided;
    this.warnings = built.warnings;
  }

  get regions(): RegionInfo[] {
    return this.#built.regions.map(({ model, frame: { origin, axis, scale }, spline, breaksU, breaksV }, index) => ({
      domain: this.#base.rects[index],
      model: model.name,
      frame: { origin, axis, scale },
      knots: { u: spline.knotsU, v: spline.knotsV },
      breaks: { u: breaksU, v: breaksV },
    }));
  }

  get safeOffset(): SafeOffset {
    return shiftRange(this.#built.proof.safeOffset, this.distance);
  }

  get seamGap(): number {
    return this.#measureSeams().gap;
  }

  get seamAngle(): number {
    return this.#measureSeams().angle;
  }

  get patchCount(): number {
    return this.#base.regions().reduce((count, region) => count + cellCount(region), 0);
  }

  get faceCount(): number {
    return this.continuity === 'G2' ? this.#built.regions.length : this.patchCount;
  }

  faces(): readonly Patch[] {
    return (this.#faces ??= offsetPatches(this.#base.faces(), this.distance));
  }

  patches(): readonly Patch[] {
    return this.continuity === 'G1' ? this.faces() : offsetPatches(this.#base.patches(), this.distance);
  }

  offset(distance: number, { allowFolds = this.#built.allowFolds }: OffsetOptions = {}): Surface {
    requireFiniteOffset(distance);
    const safe = (d: number): boolean => allowsOffset(this.#built.proof, d);
    if (!allowFolds && !(safe(this.distance) && safe(this.distance + distance))) requireSafeOffset(this, distance);
    return new ModelSurface(this.#built, this.distance + distance, this.#base);
  }

  point(u: number, v: number): Vec3 {
    const { point, normal } = this.#pointAt(u, v);
    return addScaled(point, normal, this.distance);
  }

  normal(u: number, v: number): Vec3 {
    return [...this.#pointAt(u, v).normal];
  }

  evaluate(u: number, v: number): SurfacePoint {
    const contact = offsetContact(this.#contact(u, v), this.distance);
    const { point, normal, du, dv } = contact;
    const clear =
      this.layout.pinched.length > 0 && offsetContact(this.#contact(u, v, CURVATURE_CLEARANCE), this.distance);
    // Second derivatives need the pulled-back patch, so only a caller who reads them pays for it.
    const second = lazy(() => this.#evaluatePatch(u, v));
    return {
      point,
      normal,
      du,
      dv,
      curvatures: principalCurvatures(clear || contact),
      get duu(): Vec3 {
        return second().duu;
      },
      get duv(): Vec3 {
        return second().duv;
      },
      get dvv(): Vec3 {
        return second().dvv;
      },
    };
  }

  #locate(u: number, v: number): [index: number, u: number, v: number] {
    const index = findRect(this.#base.rects, checkedParameter(u), checkedParameter(v));
    const { u0, u1, v0, v1 } = this.#base.rects[index];
    return [index, clamp(u, u0, u1), clamp(v, v0, v1)];
  }

  #pointAt(u: number, v: number): Pick<Contact, 'point' | 'normal'> {
    // A point and its normal are mostly asked for together.
    if (this.#lastPoint?.u === u && this.#lastPoint.v === v) return this.#lastPoint.found;
    const at = this.#locate(u, v);
    return (this.#lastPoint = { u, v, found: pointAt(this.#built.regions[at[0]], at[1], at[2]) }).found;
  }

  #contact(u: number, v: number, clearance?: number): Contact {
    const [index, s, t] = this.#locate(u, v);
    return contactAt(this.#built.regions[index], s, t, clearance);
  }

  #evaluatePatch(u: number, v: number): Derivatives {
    const [index, s, t] = this.#locate(u, v);
    const region = this.#base.regions()[index];
    const i = findInterval(region.breaksU, s);
    const j = findInterval(region.breaksV, t);
    const key = `${index} ${i} ${j}`;
    if (this.#lastCell?.key !== key) {
      this.#lastCell = { key, patch: offsetPatches([pullBack(region, index, i, j)], this.distance)[0] };
    }
    return evaluateNurbs(this.#lastCell.patch, s, t);
  }

  #measureSeams(): SeamMeasure {
    return (this.#seams ??= measureSeams(this.#built.regions, this.layout, this.distance));
  }
}

export const createSurface = (construction: Construction): Surface => new ModelSurface(construction);
