// Sheets and thickened sheets of a patch file: all that version 1 holds.
import * as v from 'valibot';
import { lazy } from '../../base/lazy.js';
import { domainOf } from '../../geometry/nurbs/nurbs.js';
import { PatchSheet } from '../../pn/patch-sheet.js';
import type { Layout, OffsetOptions, Patch, Sheet } from '../../pn/sheet.js';
import type { Solid } from '../../topology/body.js';
import { measureSeamGap } from '../../topology/from-sheet/sheet-edges.js';
import { Tiling } from '../../topology/from-sheet/tiling.js';
import * as field from './fields.js';

/** A file states the seam gap of its own sheets. That of an offset grows with the angle at the seam, so it is measured. */
class StoredSheet extends PatchSheet {
  override offset(distance: number, options?: OffsetOptions): Sheet {
    const moved = super.offset(distance, options);
    if (this.seamGap === 0) return moved;
    const stored = new StoredSheet({ ...moved, faces: moved.faces() });
    return Object.defineProperty(stored, 'seamGap', { get: lazy(() => measureSeamGap(moved)) });
  }
}

/** A trimmed sheet needs no faces where it is cut away. */
function tileTheSquare(faces: readonly Patch[], { trim }: Layout): boolean {
  const { rects, breaks, overlaps } = new Tiling(faces.map(domainOf));
  const covered = rects.reduce((sum, { u0, u1, v0, v1 }) => sum + (u1 - u0) * (v1 - v0), 0);
  const inside = breaks.flat().every((t) => t >= 0 && t <= 1);
  return inside && !overlaps && (trim !== undefined || covered > 1 - rects.length * Number.EPSILON);
}

/** What an offset leaves unchanged. */
const frameworkOf = (sheet: Sheet): string =>
  JSON.stringify([sheet.layout, sheet.faces().map(({ knotsU, knotsV, weights }) => [knotsU, knotsV, weights.join()])]);

const region = field.integer(0);
const flag = field.oneOf([true, false]);

const face = v.pipe(
  field.object({ ...field.SURFACE_KEYS, region }),
  field.demanding((data) => field.surfaceDemands(data)),
  v.transform((data) => ({ ...field.toSurface(data), normals: Float64Array.from(data.normals), region: data.region })),
);

const trimCurve = v.pipe(
  field.object(field.CURVE_KEYS),
  field.demanding((data) => field.curveDemands(data, 2)),
  v.transform((data) => field.toCurve(data, 2)),
);

const layout = field.object({
  closedU: flag,
  closedV: flag,
  pinched: field.list(field.oneOf(['u0', 'u1', 'v0', 'v1']), 0),
  orientation: field.oneOf([1, -1]),
  trim: field.optional(field.list(field.list(trimCurve))),
});

const spot = field.optional(
  field.object({ u: field.finite, v: field.finite, position: field.vector, cell: field.pair, region }),
);

export const sheet: field.Schema<Sheet> = v.pipe(
  field.object({
    faces: field.list(face),
    layout,
    safeOffset: field.object({ ...field.limits, minAt: spot, maxAt: spot }),
    distance: field.finite,
    size: field.finite,
    seamGap: field.finite,
  }),
  field.demanding(({ faces, layout, size }) => [
    ['faces', tileTheSquare(faces, layout), 'cover the parameter square [0, 1]² without gaps or overlaps'],
    ['size', size > 0, 'be positive'],
  ]),
  v.transform((data) => new StoredSheet(data)),
);

export const solid: field.Schema<Solid> = v.pipe(
  field.object({ kind: v.literal('solid'), lower: sheet, upper: sheet, thickness: field.finite }),
  field.demanding(({ lower, upper, thickness }) => {
    const rounding = 1e-9 * (Math.abs(lower.distance) + Math.abs(upper.distance));
    const agrees = thickness > 0 && Math.abs(upper.distance - lower.distance - thickness) <= rounding;
    return [
      ['thickness', agrees, 'be positive, and equal the upper distance less the lower'],
      ['upper', frameworkOf(upper) === frameworkOf(lower), "have the lower side's layout, knots and weights"],
    ];
  }),
);
