// Holds a fit against all points of a scan: which are strays, how far the others are, and what outline encloses them.
import { GeometryError, InputError } from '../../base/errors.js';
import { formatBound, formatNumber, formatPoint } from '../../base/format.js';
import type { Trim, UV } from '../../geometry/trim/pcurve.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import type { Vec3 } from '../../math/vec3.js';
import { polygonArea } from '../../topology/face-region.js';
import { indicesWhere, pick, sampledQuantile, shadowsOf, standIns } from './cloud.js';
import { keptOf, type FieldFit } from './field-fit.js';
import { footprints, type Footprint } from './footprint.js';
import { notOneSheet } from './one-sheet.js';
import { outlineOf } from './outline.js';
import { overUnitSquare, rectOfTrim } from './scan-surface.js';

/** The share of the points that a second piece may hold, and that may lie apart from the sheet in all. */
const [LARGEST_SECOND_PIECE, MOST_APART] = [0.08, 0.3];
/** Of the size: a narrower band of points is a line with its noise. */
const LEAST_BREADTH = 0.003;
/** The outline keeps within so many spacings of the outermost points, or this share of the size. Less gives it more curves. */
const [OUTLINE_SPACINGS, OUTLINE_SHARE] = [1.2, 0.003];
/** Where the outline would cross itself, narrow gaps are closed: up to these multiples of the usual. The last leaves the hull. */
const WIDENINGS = [1, 1.5, 2.5, 5, 1e6];
/** The share of the points that noise may carry past the tolerance. Gaussian noise does so at 2 standard deviations. */
const MOST_BEYOND = 0.05;
/** A fit that misses shape by both this share of the size and this many times the noise has rounded a step. */
const [STEP_SHARE, STEP_NOISES] = [0.005, 20];

/** The points of a cloud, in its frame. */
export interface Scan {
  readonly points: Float64Array;
  readonly size: number;
  positionOf(point: number): Vec3;
}

export interface ScanMeasures {
  /** 1 for each point that is no stray. */
  readonly kept: Uint8Array;
  /** In the field's parameters. */
  readonly trim: Trim;
  readonly noise: number;
  readonly rms: number;
  readonly maxDeviation: number;
  /** The kept point that is furthest from the surface. */
  readonly worst: number;
  readonly warnings: readonly string[];
}

/** The point at which a fit has rounded a step off, if it has. */
export function stepIn({ residuals, verdict, rms }: FieldFit, size: number): number | undefined {
  const worst = keptOf(verdict).reduce((a, b) => (Math.abs(residuals[b]) > Math.abs(residuals[a]) ? b : a));
  const typical = Math.min(rms, sampledQuantile(residuals.map(Math.abs), 0.68));
  return Math.abs(residuals[worst]) < Math.max(STEP_SHARE * size, STEP_NOISES * typical) ? undefined : worst;
}

/** Nobody has said how far the surface may be from the points, so it may not become another shape. */
export function requireSmooth(fit: FieldFit, { size, positionOf }: Scan): void {
  const worst = stepIn(fit, size);
  if (worst === undefined) return;
  const gap = Math.abs(fit.residuals[worst]);
  const position = positionOf(worst);
  throw new InputError(
    'creased',
    `The scan has a step or a sharp feature near ${formatPoint(position)}, which a smooth surface misses by ${formatNumber(gap, 2)}. ` +
      `Cut the cloud there, or pass a tolerance above that, such as ${formatBound(1.5 * gap, 1, Math.ceil)}, to have it rounded off.`,
    [{ position }],
  );
}

/** Gives the footprint of the chosen points, and refuses them if they fall into pieces. */
export function piecesOf({ points, size, positionOf }: Scan, chosen: Int32Array): (widening: number) => Footprint {
  const footprintAt = footprints(shadowsOf(pick(points, chosen)), size);
  const usual = footprintAt(1);
  const [apart, joined] = [0, 1].map((state) => indicesWhere(chosen.length, (k) => usual.states[k] === state).length);
  if (!(usual.breadth > LEAST_BREADTH * size)) throw notOneSheet('they lie along a line');
  if (usual.others.count > LARGEST_SECOND_PIECE * (apart + joined))
    throw notOneSheet('they fall into separate pieces', positionOf(chosen[usual.others.point]));
  if (apart > MOST_APART * (apart + joined)) throw notOneSheet('they cover no one area');
  return (widening) => (widening === 1 ? usual : footprintAt(widening));
}

function outlined(
  scan: Scan,
  places: Float64Array,
  chosen: Int32Array,
): { trim: Trim; states: Uint8Array } | undefined {
  const footprintAt = piecesOf(scan, chosen);
  for (const widening of WIDENINGS) {
    const { loops, spacing, states } = footprintAt(widening);
    const polygons = loops.map((loop) => loop.map((k): UV => [places[2 * chosen[k]], places[2 * chosen[k] + 1]]));
    const own = loops[0].map((k): UV => [scan.points[3 * chosen[k]], scan.points[3 * chosen[k] + 1]]);
    // A height form's parameters are stretched, and may be mirrored.
    const stretch = polygonArea(polygons[0]) / polygonArea(own);
    if (stretch < 0) for (const polygon of polygons) polygon.reverse();
    const tolerance = Math.sqrt(Math.abs(stretch)) * Math.max(OUTLINE_SPACINGS * spacing, OUTLINE_SHARE * scan.size);
    const trim = outlineOf(polygons, tolerance) ?? outlineOf(polygons, tolerance / 3);
    if (trim) return { trim, states };
  }
  return undefined;
}

/** Noise may carry a few points past the tolerance, which are then strays. Shape that the fit misses may not. */
function heldTo(asked: number, share: number, fit: FieldFit, kept: Uint8Array, { positionOf }: Scan): string[] {
  const { residuals, verdict } = fit;
  const tolerance = share * asked;
  const beyond = indicesWhere(kept.length, (k) => kept[k] && Math.abs(residuals[k]) > tolerance);
  if (beyond.length === 0) return [];
  const worst = beyond.reduce((a, b) => (Math.abs(residuals[b]) > Math.abs(residuals[a]) ? b : a));
  const needed = formatBound(Math.abs(residuals[worst]) / share, 2, Math.ceil);
  const noise = `The noise of the points is about ${formatNumber(verdict.noise, 2)} (root mean square)`;
  const missed = beyond.some(
    (k) =>
      Math.abs(verdict.misfits[k]) > Math.max(tolerance / 2, 2.5 * verdict.noise) ||
      verdict.spreads[k] > Math.max(tolerance, 4 * verdict.noise),
  );
  if (missed || beyond.length > MOST_BEYOND * verdict.keptCount) {
    const position = positionOf(worst);
    const cause = missed
      ? `The scan has detail, an edge or a step near ${formatPoint(position)} that no smooth surface of a usable size follows`
      : noise;
    throw new GeometryError(
      'tolerance-not-met',
      `The tolerance ${asked} cannot be met. ${cause}, and ${beyond.length} points stay too far off. ` +
        `Raise the tolerance to ${needed}, leave it out, or hold the root-mean-square distance to it instead (--rms).`,
      [{ position }],
    );
  }
  for (const k of beyond) kept[k] = 0;
  return [
    `${noise}, which carries ${beyond.length} of them past the tolerance. They count as strays; a tolerance of ${needed} would hold them.`,
  ];
}

/** Gives nothing if the points' places on the field have no outline, as where it folds. It may use `share` of the tolerance. */
export function measureScan(scan: Scan, fit: FieldFit, tolerance?: number, share = 1): ScanMeasures | undefined {
  const { places, residuals, verdict } = fit;
  const onSurface = keptOf(verdict);
  const stands = standIns(pick(scan.points, onSurface), OUTLINE_SHARE * scan.size);
  const chosen = onSurface.filter((_, k) => stands[k] === k);
  const found = outlined(scan, places, chosen);
  if (!found) return undefined;
  const { trim, states } = found;
  const rect = rectOfTrim(trim, scan.size);
  const inRect = overUnitSquare(trim, rect);
  const kept = verdict.kept.slice();
  const joined = new Uint8Array(kept.length);
  chosen.forEach((k, own) => (joined[k] = Number(states[own] === 1)));
  onSurface.forEach((k, own) => {
    if (joined[onSurface[stands[own]]]) return;
    kept[k] = Number(
      insideTrim(
        inRect,
        (places[2 * k] - rect.u0) / (rect.u1 - rect.u0),
        (places[2 * k + 1] - rect.v0) / (rect.v1 - rect.v0),
      ),
    );
  });
  const warnings = tolerance === undefined ? [] : heldTo(tolerance, share, fit, kept, scan);
  let [worst, squares, count] = [kept.indexOf(1), 0, 0];
  for (let k = 0; k < kept.length; k++) {
    if (!kept[k]) continue;
    if (Math.abs(residuals[k]) > Math.abs(residuals[worst])) worst = k;
    squares += residuals[k] ** 2;
    count++;
  }
  const rms = Math.sqrt(squares / count);
  // A fit takes up as much of the noise as it has coefficients.
  const unbiased = rms / Math.sqrt(Math.max(0.25, 1 - fit.field.coefficients.length / count));
  return {
    kept,
    trim,
    noise: Math.min(unbiased, 1.02 * verdict.noise),
    rms,
    maxDeviation: Math.abs(residuals[worst]),
    worst,
    warnings,
  };
}
