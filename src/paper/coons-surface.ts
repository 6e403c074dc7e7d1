// Pulls Coons patches in the isotropic model back to sheets with exact offsets.
import { GeometryError, InputError } from '../base/errors.js';
import { cross, distance, dot, length, setVector, vectorAt } from '../math/vec3.js';
import { evaluateCurve } from '../geometry/nurbs/evaluate.js';
import type { NurbsCurve } from '../geometry/nurbs/nurbs.js';
import { bezierSpans, breaksOf, rangeOf } from '../geometry/nurbs/sub-curve.js';
import { enclosingBall } from '../geometry/extent.js';
import type { GridInput } from '../construct/inputs.js';
import { interpolate } from '../construct/interpolate/interpolate.js';
import { regionThrough } from '../construct/interpolate/one-region.js';
import type { InterpolateOptions } from '../construct/interpolate/options.js';
import { place } from '../pn/model/frame.js';
import { isotropic } from '../pn/model/isotropic.js';
import { contactAt, type Region } from '../pn/model/region.js';
import { DU, DV, NODE_LENGTH, VALUE, type ModelSpline } from '../pn/model/spline.js';
import { orientGrid } from '../construct/grid/oriented-grid.js';
import { evenly } from '../geometry/parameters.js';
import { proveRegions } from '../pn/proof/prove-regions.js';
import { refuseFolds } from '../pn/proof/refuse.js';
import type { OffsetOptions } from '../pn/sheet.js';
import { createSurface, type Construction, type Surface } from '../construct/surface.js';
import { parabolicBiarc } from './boundary-curves.js';
import { coonsPatch, type Boundary, type CoonsPatch } from './coons.js';

/** Derivatives on the two sides of a knot may differ by this share, and knots this close are one. */
const ROUNDING = 1e-10;

/**
 * The Hermite form of a network of Coons patches, patch (i, j) covering [i, i + 1] x [j, j + 1]. It is exact if their
 * sides are cubic between the knots, because the blending functions are cubic too.
 */
function hermiteForm(patches: readonly CoonsPatch[][], knotsU: number[], knotsV: number[]): ModelSpline {
  const nodes = new Float64Array(NODE_LENGTH * knotsU.length * knotsV.length);
  let slot = 0;
  for (const u of knotsU) {
    const i = Math.min(Math.floor(u), patches.length - 1);
    for (const v of knotsV) {
      const j = Math.min(Math.floor(v), patches[i].length - 1);
      const { point, du, dv, duv } = patches[i][j](u - i, v - j);
      for (const part of [point, du, dv, duv]) setVector(nodes, slot++, part);
    }
  }
  return { knotsU, knotsV, nodes, pinched: [] };
}

function provedSurface(region: Region, facts: Omit<Construction, 'regions' | 'proof'>): Surface {
  const proof = proveRegions([region], facts.layout.orientation, facts.size);
  const faults = refuseFolds(proof, facts.allowFolds, 'Try other tangent lengths on the boundary curves.');
  return createSurface({ ...facts, regions: [region], proof, warnings: [...facts.warnings, ...faults] });
}

/** The knots of a C1 polynomial curve of degree 3 or less, mapped to [0, 1]. */
function cubicBreaks(name: string, curve: NurbsCurve): number[] {
  if (typeof curve === 'function' || curve.degree > 3 || curve.weights.some((weight) => weight !== curve.weights[0])) {
    throw new InputError(
      'bad-option',
      `The boundary curve ${name} must be a polynomial B-spline of degree 3 or less to be pulled back exactly. ` +
        'For other curves, fit the function that coonsPatch and fromIsotropic give.',
    );
  }
  const breaks = breaksOf(curve);
  bezierSpans(curve).forEach((span, k) => {
    const [before, after] = [span, curve].map((piece) => evaluateCurve(piece, breaks[k + 1]));
    const jump =
      distance(before.tangent, after.tangent) + distance(before.point, after.point) / (breaks[k + 1] - breaks[k]);
    if (jump <= ROUNDING * length(after.tangent)) return;
    throw new InputError('creased', `The boundary curve ${name} must be C1, but is not at its knot ${breaks[k + 1]}.`);
  });
  const [from, to] = rangeOf(curve);
  return breaks.map((t) => (t - from) / (to - from));
}

/**
 * Pulls the Coons patch of four curves in the isotropic model back to rational patches with exact offsets. The curves
 * must be C1 polynomial B-splines of degree 3 or less, such as Ferguson cubics and parabolic biarcs.
 *
 * @throws `GeometryError` if the surface is not proved regular.
 * @example
 * const tool = coonsSurface({ c0, c1, d0, d1 }).offset(0.05);
 */
export function coonsSurface(boundary: Boundary<NurbsCurve>, { allowFolds = false }: OffsetOptions = {}): Surface {
  const patch = coonsPatch(boundary);
  const knots = (...names: (keyof Boundary)[]): number[] =>
    names
      .flatMap((name) => cubicBreaks(name, boundary[name]))
      .sort((a, b) => a - b)
      .filter((t, k, all) => k === 0 || t - all[k - 1] > ROUNDING);
  const spline = hermiteForm([[patch]], knots('c0', 'c1'), knots('d0', 'd1'));
  const frame = place({ origin: [0, 0, 0], axis: [0, 0, 1], scale: 1 });
  const region = { model: isotropic, frame, spline, breaksU: spline.knotsU, breaksV: spline.knotsV, smooth: false };
  const contacts = evenly(0, 1, 4).flatMap((u) => evenly(0, 1, 4).map((v) => contactAt(region, u, v)));
  const { size } = enclosingBall(contacts.flatMap(({ point }) => point));
  if (!(size > 0 && size < Infinity)) {
    throw new GeometryError(
      'folded',
      'The Coons patch stands for no surface: it is a plane, which stands for one point, or it is vertical somewhere.',
    );
  }
  const area = contacts.reduce((sum, { du, dv, normal }) => sum + Math.sign(dot(cross(du, dv), normal)), 0);
  const layout = { closedU: false, closedV: false, pinched: [], orientation: area < 0 ? -1 : 1 } as const;
  return provedSurface(region, { layout, size, maxDeviation: 0, warnings: [], allowFolds });
}

export type BiarcOptions = Pick<InterpolateOptions, 'tangentScale' | 'tangentLengths' | 'flip' | 'allowFolds'>;

/**
 * The published rule with parabolic biarcs in place of Ferguson cubics. Each cell of the grid becomes four patches.
 *
 * @example
 * const surface = interpolateBiarcs({ points, normals }, { tangentScale: 0.5 });
 */
export function interpolateBiarcs(input: GridInput, options: BiarcOptions = {}): Surface {
  const { tangentScale, tangentLengths, flip, allowFolds = false } = options;
  const published = { rule: 'published', tangentScale, tangentLengths, flip } as const;
  const { regions, maxDeviation } = interpolate(input, { ...published, allowFolds: true });
  const grid = orientGrid(input, flip);
  const { rows, columns, layout, size, warnings } = grid;
  const cubic = regionThrough(grid, { model: isotropic, frame: place(regions[0].frame) }, published);
  const biarc = (from: number, to: number, slot: number): NurbsCurve => {
    const [start, end] = [from, to].map((node) => {
      const [point, tangent] = [VALUE, slot].map((at) => vectorAt(cubic.spline.nodes, (NODE_LENGTH * node + at) / 3));
      return { point, tangent };
    });
    return parabolicBiarc(start, end);
  };
  const patches = Array.from({ length: rows - 1 }, (_, i) =>
    Array.from({ length: columns - 1 }, (_, j) => {
      const [k, l] = [i * columns + j, (i + 1) * columns + j];
      return coonsPatch({
        c0: biarc(k, l, DU),
        c1: biarc(k + 1, l + 1, DU),
        d0: biarc(k, k + 1, DV),
        d1: biarc(l, l + 1, DV),
      });
    }),
  );
  const halves = (count: number): number[] => Array.from({ length: 2 * count - 1 }, (_, k) => k / 2);
  const region = {
    ...cubic,
    spline: hermiteForm(patches, halves(rows), halves(columns)),
    breaksU: evenly(0, 1, 2 * rows - 2),
    breaksV: evenly(0, 1, 2 * columns - 2),
  };
  return provedSurface(region, { layout, size, maxDeviation, warnings, allowFolds });
}
