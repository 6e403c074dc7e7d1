// One compact form as a `Surface`: a single face over the parameter square, which a trim may cut down.
import { lazy } from '../../base/lazy.js';
import type { Surface } from '../../construct/surface.js';
import { domainOf, type NurbsSurface, type Rect } from '../../geometry/nurbs/nurbs.js';
import { subSurface } from '../../geometry/nurbs/sub-surface.js';
import { evenly } from '../../geometry/parameters.js';
import type { Form } from '../../geometry/shapes.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import { findInterval } from '../../math/basis.js';
import { distinctKnots } from '../../math/knots.js';
import { offsetPatches } from '../../pn/offset-patches.js';
import { PatchSheet, type PatchSheetData } from '../../pn/patch-sheet.js';
import type { Layout, OffsetOptions, Patch, SafeOffset, Spot } from '../../pn/sheet.js';

/** The sharpest bends are sought at so many places each way. */
const PROBES = 24;

export interface FormFacts {
  readonly form: Form;
  readonly maxDeviation: number;
  readonly warnings: readonly string[];
}

/** A surface with its knots moved to [0, 1]², and with the poles of a unit normal. */
export function overSquare(net: NurbsSurface, normals: Float64Array): Patch {
  const { u0, u1, v0, v1 } = domainOf(net);
  const { degreeU, degreeV, poles, weights } = net;
  const [knotsU, knotsV] = [net.knotsU.map((u) => (u - u0) / (u1 - u0)), net.knotsV.map((v) => (v - v0) / (v1 - v0))];
  return { degreeU, degreeV, knotsU, knotsV, poles, weights, normals, region: 0 };
}

export const cutPatch = (patch: Patch, rect: Rect): Patch => ({
  ...subSurface(patch, rect),
  normals: subSurface({ ...patch, poles: patch.normals }, rect).poles,
  region: patch.region,
});

const breaksOf = ({ knotsU, knotsV }: Patch): number[][] =>
  [knotsU, knotsV].map((knots) => distinctKnots(knots).values);

/** Adds to a safe range the places of the sharpest bend each way, which are where it ends. */
function located(sheet: PatchSheet): SafeOffset {
  const { min, max } = sheet.safeOffset;
  const [us, vs] = breaksOf(sheet.faces()[0]);
  const spots: (Spot | undefined)[] = [];
  const bends = [0, 0];
  for (const u of evenly(0, 1, PROBES)) {
    for (const v of evenly(0, 1, PROBES).filter((each) => insideTrim(sheet.layout.trim, u, each))) {
      const { point: position, curvatures } = sheet.evaluate(u, v);
      [curvatures[1], -curvatures[0]].forEach((bend, side) => {
        if (!(bend > bends[side])) return;
        bends[side] = bend;
        spots[side] = { u, v, position, cell: [findInterval(us, u), findInterval(vs, v)], region: 0 };
      });
    }
  }
  return {
    min,
    max,
    ...(min !== null && spots[0] && { minAt: spots[0] }),
    ...(max !== null && spots[1] && { maxAt: spots[1] }),
  };
}

export class FormSheet extends PatchSheet implements Surface, FormFacts {
  readonly form: Form;
  readonly maxDeviation: number;
  readonly warnings: readonly string[];
  /** A form is built in none of the models. */
  readonly regions = [];
  readonly folds = [];
  readonly undecided = [];
  readonly seamAngle = 0;
  readonly #basePatches: () => readonly Patch[];

  private constructor(data: PatchSheetData, facts: FormFacts, basePatches: () => readonly Patch[]) {
    super(data);
    this.form = facts.form;
    this.maxDeviation = facts.maxDeviation;
    this.warnings = facts.warnings;
    this.#basePatches = basePatches;
  }

  /** @param safeOffset Proved along the face's normals, wherever the trim keeps it. */
  static of(face: Patch, layout: Layout, safeOffset: SafeOffset, size: number, facts: FormFacts): FormSheet {
    const data = { faces: [face], layout, safeOffset, size };
    const [us, vs] = breaksOf(face);
    const cut = (): Patch[] =>
      us.slice(1).flatMap((u1, i) => {
        const strip = cutPatch(face, { u0: us[i], u1, v0: 0, v1: 1 });
        return vs.slice(1).map((v1, j) => cutPatch(strip, { u0: us[i], u1, v0: vs[j], v1 }));
      });
    return new FormSheet({ ...data, safeOffset: located(new PatchSheet(data)) }, facts, lazy(cut));
  }

  /** A height form of degree 5 has knots at which its curvature jumps. */
  get continuity(): 'G1' | 'G2' {
    return this.form === 'height' && this.faces()[0].degreeU < 7 && this.patchCount > 1 ? 'G1' : 'G2';
  }

  get patchCount(): number {
    const [us, vs] = breaksOf(this.faces()[0]);
    return (us.length - 1) * (vs.length - 1);
  }

  patches(): readonly Patch[] {
    return offsetPatches(this.#basePatches(), this.distance);
  }

  override offset(distance: number, options?: OffsetOptions): FormSheet {
    const moved = super.offset(distance, options);
    return new FormSheet({ ...moved, faces: moved.faces() }, this, this.#basePatches);
  }
}
