// A scan becomes a surface. Its plain height over a plane is fitted first, which shows the strays, the noise and the
// normals. From there a height form is fitted to the points themselves, and trimmed to their outline.
import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { HEIGHT_DEGREE, heightDegree } from '../../construct/forms/height/height-field.js';
import type { Surface } from '../../construct/surface.js';
import { pointToWorld } from '../../geometry/placement.js';
import { vectorAt, type Vec3 } from '../../math/vec3.js';
import { fit } from '../compact/fit.js';
import { evenChoice, indicesWhere, inFrame, nearBulk, pick, probesOf } from './cloud.js';
import { graphProblem, judged, keptOf, refitted, spansOf, type FieldFit, type Problem } from './field-fit.js';
import { chooseFrame, facesAway, sizeOf } from './frame.js';
import { measureScan, piecesOf, requireSmooth, type Scan, type ScanMeasures } from './measure-scan.js';
import { mirrorLevels } from './mirror-level.js';
import { notOneSheet, requireOneSheet } from './one-sheet.js';
import { firstPose, settleOnForm, settleOnGraph, type Mirror } from './pose.js';
import { graphFace, heightSheet } from './scan-surface.js';
import { searchSpans, type Goal } from './search-spans.js';

export interface ScanOptions {
  /** The largest distance of a point that is no stray. Without it the surface follows all that stands out from the noise. */
  readonly tolerance?: number;
  /** The tolerance bounds the root mean square of the distances, and not the largest. */
  readonly rms?: boolean;
  /** x, y, z of a normal for each point. They only say which side is the front. Without them it faces +z, or else +y or +x. */
  readonly normals?: ArrayLike<number>;
  /** Turns the surface's normals round. */
  readonly flip?: boolean;
  readonly maxDegree?: number;
  /** The offsets that will be taken. */
  readonly offsets?: readonly number[];
  readonly onProgress?: (stage: string) => void;
}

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

/** Fewer points cannot show what is noise. More need over a gigabyte. */
const [FEWEST_POINTS, MOST_POINTS] = [20, 2048 * 2048];
/** The spans are chosen on so many points, and solved for so many at last. More find smaller detail, and take longer. */
const [WORKING_POINTS, SOLVED_POINTS] = [20_000, 150_000];
/** Of the size: a fit whose points are all this near is not refined unless a tolerance asks for it. */
const FINE_ENOUGH = 1e-4;
/** A height form is taken if its distances are at most this many times the plain height's. Otherwise patches follow that. */
const NEARLY_AS_GOOD = 1.3;
/** The share of the tolerance that is left to such patches. */
const PATCH_SHARE = 0.3;
/** About 300,000 poles. A search for more would take minutes. */
const MAX_PATCHES = 2000;
/** A point is worth a warning if it is this many times the noise off and no stray, since shape is then missed. */
const MISSED_SHAPE = 8;

function checkScan(points: ArrayLike<number>, { tolerance, rms, normals }: ScanOptions): void {
  if (tolerance !== undefined || rms) requirePositive('tolerance', tolerance!);
  const count = points?.length / 3;
  if (!Number.isInteger(count) || (normals && normals.length !== points.length)) {
    throw new InputError('malformed', 'A scan is a flat list of x, y and z for each point, and so are its normals.');
  }
  if (count > MOST_POINTS)
    throw new InputError(
      'too-large',
      `The scan has ${count} points, and the limit is ${MOST_POINTS}. Thin it out first.`,
    );
  const [bad] = indicesWhere(points.length, (k) => !Number.isFinite(points[k]));
  if (bad !== undefined) {
    const vertex = Math.floor(bad / 3);
    throw new InputError('not-finite', `Point ${vertex} of the scan is not finite. Leave it out.`, [{ vertex }]);
  }
}

const largestOf = (values: Float64Array, { verdict: { kept } }: FieldFit): number =>
  values.reduce((most, value, k) => (kept[k] ? Math.max(most, Math.abs(value)) : most), 0);

/** When a fit to `working` of the `count` points will hold them all to the tolerance. */
function goalOf(tolerance: number, asked: boolean, rms: boolean, working: number, count: number): Goal {
  if (rms) return { met: (found) => found.rms <= 0.97 * tolerance };
  // The furthest of many Gaussian points lies further out than the furthest of few.
  const tail = Math.sqrt(2 * Math.log(count)) - Math.sqrt(2 * Math.log(working));
  return {
    met: (found) =>
      largestOf(found.residuals, found) + 1.5 * tail * found.verdict.noise <=
      (working < count ? 0.9 : 0.97) * tolerance,
    pressing: (found) =>
      asked && largestOf(found.verdict.misfits, found) > Math.max(tolerance / 2, 2.5 * found.verdict.noise),
  };
}

/**
 * Fits one surface with exact offsets to noisy points in any order, and trims it to their outline and holes. It is a
 * height form of degree 9 or, where fine detail lies on a deep shape, the patches of `fit`.
 *
 * @param points x, y, z of each point.
 * @throws `not-one-sheet` for a closed object, layers or separate pieces; `tolerance-not-met` for one inside the noise.
 * @example
 * const { surface, noise, strays } = fitScan(points);
 * const panel = thicken(surface, 2);
 */
export function fitScan(points: ArrayLike<number>, options: ScanOptions = {}): FittedScan {
  checkScan(points, options);
  const { tolerance, rms = false, maxDegree, onProgress } = options;
  const probes = probesOf(points);
  if (probes.length < 3 * FEWEST_POINTS) {
    throw new InputError(
      'grid-too-small',
      `A scan needs at least ${FEWEST_POINTS} distinct points, but there are ${probes.length / 3}.`,
    );
  }
  onProgress?.('Finding the sheet');
  const indices = nearBulk(points, probes);
  const bulk = pick(probes, nearBulk(probes, probes));
  const frame = chooseFrame(bulk);
  const local = inFrame(pick(points, indices), frame);
  const scanOf = (own: Float64Array, size: number): Scan => ({
    points: own,
    size,
    positionOf: (k) => pointToWorld(frame, vectorAt(own, k)),
  });
  const flip = Boolean(options.flip) !== facesAway(options.normals, frame);

  const sample = pick(local, evenChoice(local, WORKING_POINTS));
  const rough = sizeOf(inFrame(bulk, frame));
  const floor = Math.min(FINE_ENOUGH * rough, tolerance ?? Infinity);
  const near = rms ? floor : (tolerance ?? floor);
  const goalAt = (share: number, name: string): Goal => ({
    ...goalOf(share * (tolerance ?? floor), tolerance !== undefined, rms, sample.length / 3, indices.length),
    report: (found) => onProgress?.(`Fitting ${name}, ${spansOf(found).join(' x ')} spans`),
  });
  const graph = searchSpans(
    graphProblem(sample, floor, near),
    firstPose(sample),
    rough / 100,
    goalAt(1 - PATCH_SHARE, 'heights'),
  );
  requireOneSheet(graph, rough, scanOf(sample, rough).positionOf);
  if (tolerance === undefined) requireSmooth(graph, scanOf(sample, rough));
  const onSheet = keptOf(graph.verdict);
  const { states } = piecesOf(scanOf(sample, rough), onSheet)(1);
  const working = pick(
    sample,
    onSheet.filter((_, k) => states[k] === 1),
  );
  const scan = scanOf(local, sizeOf(working));

  /** The fit solved once more for many points, and held against all. */
  const overAll = (
    found: FieldFit,
    { degree, settle }: Pick<Problem, 'degree' | 'settle'>,
    mirror?: Mirror,
  ): FieldFit => {
    onProgress?.(`Measuring ${indices.length} points`);
    const against = (own: Float64Array, { field, grid }: FieldFit, again: boolean): FieldFit => {
      const problem = { ...graphProblem(own, floor, near), degree, settle };
      const first = judged(problem, field, grid, settle(field, own, firstPose(own, mirror)));
      return again ? refitted(problem, first) : first;
    };
    if (indices.length <= 1.5 * SOLVED_POINTS) return against(local, found, local.length > sample.length);
    return against(local, against(pick(local, evenChoice(local, SOLVED_POINTS)), found, true), false);
  };
  const limit = rms ? undefined : tolerance;
  const result = (surface: Surface, measures: ScanMeasures, added = 0): FittedScan => {
    const isKept = new Uint8Array(points.length / 3);
    indices.forEach((index, k) => (isKept[index] = measures.kept[k]));
    const { noise, trim, worst } = measures;
    const [distance, maxDeviation] = [Math.hypot(measures.rms, added), measures.maxDeviation + added];
    if (rms && !(distance <= tolerance!)) {
      throw new GeometryError(
        'tolerance-not-met',
        `The tolerance ${tolerance} cannot be met: the root-mean-square distance stays at ${formatNumber(distance, 2)}, and the noise is about ${formatNumber(noise, 2)}.`,
      );
    }
    const missed = tolerance === undefined && measures.maxDeviation > Math.max(MISSED_SHAPE * noise, 3 * floor);
    const place: Vec3 = scan.positionOf(worst);
    const warnings = [
      ...measures.warnings,
      ...surface.warnings,
      ...(missed
        ? [
            `The surface smooths over detail, an edge or a step: near ${formatPoint(place)} it is ${formatNumber(maxDeviation, 2)} from the points.`,
          ]
        : []),
    ];
    const strays = Uint32Array.from(indicesWhere(isKept.length, (k) => !isKept[k]));
    return { surface, noise, rms: distance, maxDeviation, strays, holes: trim.length - 1, warnings };
  };

  const degree = heightDegree(maxDegree ?? Infinity);
  for (const level of degree < 2 ? [] : mirrorLevels(graph, working, scan.size)) {
    const mirror = { graph: graph.field, level };
    const problem = { ...graphProblem(working, floor, near), degree, settle: settleOnForm(level) };
    const goal = goalAt(1, 'the surface');
    const found = searchSpans(problem, firstPose(working, mirror), Math.max(graph.rms, floor), goal);
    const serves = goal.met(found) || (found.rms <= NEARLY_AS_GOOD * graph.rms && !goal.pressing?.(found));
    if (!serves || found.verdict.keptCount < 0.995 * (working.length / 3) - 1) continue;
    const all = overAll(found, problem, mirror);
    onProgress?.('Tracing the outline');
    const measures = measureScan(scan, all, limit);
    const plane = { ...frame, origin: pointToWorld(frame, [0, 0, level]) };
    const surface =
      measures &&
      heightSheet(all.field, plane, measures.trim, scan.size, flip, {
        maxDeviation: measures.maxDeviation,
        warnings: [],
      });
    if (surface) return result(surface, measures);
  }

  const all = overAll(graph, { degree: HEIGHT_DEGREE, settle: settleOnGraph });
  const measures = measureScan(scan, all, limit, 1 - PATCH_SHARE);
  if (!measures) throw notOneSheet('they have no outline');
  onProgress?.('Fitting patches');
  const room =
    tolerance === undefined
      ? Math.max(2 * measures.rms, floor)
      : Math.max(PATCH_SHARE * tolerance, rms ? 0 : tolerance - measures.maxDeviation);
  const surface = fit(graphFace(all.field, frame, measures.trim, scan.size), {
    tolerance: room,
    flip,
    maxDegree,
    offsets: options.offsets,
    maxPatches: MAX_PATCHES,
  });
  return result(surface, measures, surface.maxDeviation);
}
