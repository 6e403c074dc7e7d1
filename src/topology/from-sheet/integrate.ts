// Integrals over a trimmed sheet, by Gauss quadrature and Green's theorem.
import { GeometryError } from '../../base/errors.js';
import { cross, dot, length, subtract } from '../../math/vec3.js';
import { evaluateCurve } from '../../geometry/nurbs/evaluate.js';
import type { NurbsCurve, NurbsSurface, Rect } from '../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../math/knots.js';
import { breaksOf } from '../../geometry/nurbs/sub-curve.js';
import type { Sheet, SurfacePoint } from '../../pn/sheet.js';
import { gaussRule, type GaussRule } from '../../math/gauss.js';
import { extentOf } from '../../geometry/trim/pcurve.js';
import { outlineFaces } from './trim-clip.js';
import { requireUntangled } from '../../geometry/trim/trim.js';

/** Gauss rules are tried in turn on each span until two agree. If none do, as across a fold, the last one counts. */
const ORDERS = [4, 6, 9, 14, 21, 32, 48, 72];
/** The relative agreement asked of two rules. The later one is then a good deal better still. */
const AGREEMENT = 1e-10;

function spansOf({ knotsU, knotsV }: NurbsSurface): Rect[] {
  const us = distinctKnots(knotsU).values;
  const vs = distinctKnots(knotsV).values;
  return us.slice(1).flatMap((u1, i) => vs.slice(1).map((v1, j) => ({ u0: us[i], u1, v0: vs[j], v1 })));
}

/** Green's theorem: the integral over a region is that of `∫ f du`, taken from `u0`, along its boundary by dv. */
function overRegion(f: (u: number, v: number) => number, boundary: NurbsCurve[], u0: number, rule: GaussRule): number {
  let sum = 0;
  for (const curve of boundary) {
    const breaks = breaksOf(curve);
    for (let i = 1; i < breaks.length; i++) {
      const step = breaks[i] - breaks[i - 1];
      for (const [along, outerWeight] of rule) {
        const { point, tangent } = evaluateCurve(curve, breaks[i - 1] + along * step);
        const width = point[0] - u0;
        if (width === 0) continue;
        const factor = outerWeight * step * tangent[1] * width;
        for (const [across, weight] of rule) sum += factor * weight * f(u0 + across * width, point[1]);
      }
    }
  }
  return sum;
}

/** The integral of a density over the area that the sheet's trim keeps. */
export function integrate(sheet: Sheet, density: (at: SurfacePoint) => number, agreement = AGREEMENT): number {
  const f = (u: number, v: number): number => {
    const at = sheet.evaluate(u, v);
    return density(at) * length(cross(at.du, at.dv));
  };
  if (sheet.layout.trim) requireUntangled(sheet.layout.trim);
  const spans = sheet.faces().flatMap(spansOf);
  let total = 0;
  outlineFaces(spans, sheet.layout).forEach((faces, i) => {
    const boundary = faces.flat(2).filter((curve) => extentOf(curve, 1) > 0);
    let estimate = NaN;
    for (const order of ORDERS) {
      const last = estimate;
      estimate = overRegion(f, boundary, spans[i].u0, gaussRule(order));
      if (Math.abs(estimate - last) <= agreement * Math.abs(estimate)) break;
    }
    total += estimate;
  });
  if (Number.isFinite(total)) return total;
  throw new GeometryError('folded', 'The surface cannot be measured, because it is singular somewhere.');
}

/** Whether the normals of a sheet without a rim point away from the space that it encloses. */
export function facesOutwards(sheet: Sheet): boolean {
  const origin = sheet.point(0.5, 0.5);
  return integrate(sheet, ({ point, normal }) => dot(subtract(point, origin), normal), 1e-3) > 0;
}
