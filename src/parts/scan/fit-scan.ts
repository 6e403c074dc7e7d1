// A scan becomes a surface. Its plain height over a plane is fitted first. From there a height form is fitted to the
// points themselves, and trimmed to their outline.
import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import type { Surface } from '../../construct/surface.js';
import { indicesWhere } from './cloud.js';
import { findSheet, type FoundSheet, type ScanOptions } from './find-sheet.js';
import { requireScanSize } from './limits.js';
import { boundedForm, freeForm, NEARLY_AS_GOOD, patchForm, type ScanForm } from './scan-forms.js';

export type { ScanOptions } from './find-sheet.js';

export interface FittedScan {
  /** Trimmed to the points' outline, with their holes. */
  readonly surface: Surface;
  /** The standard deviation of the points about their neighbours, across the surface. */
  readonly noise: number;
  /** The root mean square and the largest of the distances of the points that are no strays. */
  readonly rms: number;
  readonly maxDeviation: number;
  /** The indices of the points that the surface does not stand for: off it, or beside it. */
  readonly strays: Uint32Array;
  readonly holes: number;
  readonly warnings: readonly string[];
}

/** A point is worth a warning if it is this many times the noise off and no stray, since shape is then missed. */
const MISSED_SHAPE = 8;

function checkScan(points: ArrayLike<number>, { tolerance, rms, normals }: ScanOptions): void {
  if (tolerance !== undefined || rms) requirePositive('tolerance', tolerance!);
  const count = points?.length / 3;
  if (!Number.isInteger(count) || (normals && normals.length !== points.length)) {
    throw new InputError('malformed', 'A scan is a flat list of x, y and z for each point, and so are its normals.');
  }
  requireScanSize(count);
  const [bad] = indicesWhere(points.length, (k) => !Number.isFinite(points[k]));
  if (bad !== undefined) {
    const vertex = Math.floor(bad / 3);
    throw new InputError('not-finite', `Point ${vertex} of the scan is not finite. Leave it out.`, [{ vertex }]);
  }
}

function isSafe({ surface: { safeOffset } }: ScanForm, { offsets = [] }: ScanOptions): boolean {
  return offsets.every(
    (distance) => distance > (safeOffset.min ?? -Infinity) && distance < (safeOffset.max ?? Infinity),
  );
}

function formOf(sheet: FoundSheet): ScanForm {
  const free = freeForm(sheet);
  if (free && isSafe(free, sheet.options)) return free;
  const bounded = boundedForm(sheet);
  return bounded && (!free || isSafe(bounded, sheet.options)) ? bounded : (free ?? patchForm(sheet));
}

/** Without a tolerance, nobody has said that the surface may be further from the points than their noise. */
function smoothingWarnings({ scan, graph, problem }: FoundSheet, { measures }: ScanForm, largest: number): string[] {
  const isMissed = measures.maxDeviation > Math.max(MISSED_SHAPE * measures.noise, 3 * problem.floor);
  if (!isMissed && measures.rms <= Math.max(NEARLY_AS_GOOD * graph.rms, problem.floor)) return [];
  const place = formatPoint(scan.positionOf(measures.worst));
  return [
    `The surface smooths over detail, an edge or a step: near ${place} it is ${formatNumber(largest, 2)} from the points.`,
  ];
}

/**
 * Fits one surface with exact offsets to noisy points in any order, and trims it to their outline and holes. It is a
 * height form of degree 9, smoothed within the noise or the tolerance where it or one of the `offsets` would fold. Where
 * that is not enough, it has the patches of `fit`.
 *
 * @param points x, y, z of each point.
 * @throws `not-one-sheet` for a closed object, layers or separate pieces; `tolerance-not-met` for one inside the noise.
 * @example
 * const { surface, noise, strays } = fitScan(points);
 * const panel = thicken(surface, 2);
 */
export function fitScan(points: ArrayLike<number>, options: ScanOptions = {}): FittedScan {
  checkScan(points, options);
  const { tolerance } = options;
  const sheet = findSheet(points, options);
  const form = formOf(sheet);
  const { surface, measures, added = 0 } = form;
  // What a smoothed surface misses is no noise.
  const noise = Math.min(measures.noise, sheet.graph.verdict.noise);
  const [rms, maxDeviation] = [Math.hypot(measures.rms, added), measures.maxDeviation + added];
  if (options.rms && !(rms <= tolerance!)) {
    throw new GeometryError(
      'tolerance-not-met',
      `The tolerance ${tolerance} cannot be met: the root-mean-square distance stays at ${formatNumber(rms, 2)}, and the noise is about ${formatNumber(noise, 2)}.`,
    );
  }
  const warnings = [
    ...measures.warnings,
    ...surface.warnings,
    ...(tolerance === undefined ? smoothingWarnings(sheet, form, maxDeviation) : []),
  ];
  const isKept = new Uint8Array(points.length / 3);
  sheet.indices.forEach((index, k) => (isKept[index] = measures.kept[k]));
  const strays = Uint32Array.from(indicesWhere(isKept.length, (k) => !isKept[k]));
  return { surface, noise, rms, maxDeviation, strays, holes: measures.trim.length - 1, warnings };
}
