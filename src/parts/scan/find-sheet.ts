// The first step with a scan: the plane that it is seen over, and its plain height above that, which shows the strays,
// the noise and the normals.
import { InputError } from '../../base/errors.js';
import { pointToWorld, type Placement } from '../../geometry/placement.js';
import { vectorAt } from '../../math/vec3.js';
import { evenChoice, inFrame, nearBulk, pick, probesOf } from './cloud.js';
import { graphProblem, keptOf, spansOf, type FieldFit, type Problem } from './field-fit.js';
import { chooseFrame, facesAway, sizeOf } from './frame.js';
import { piecesOf, requireSmooth, type Scan } from './measure-scan.js';
import { requireOneSheet } from './one-sheet.js';
import { firstPose } from './pose.js';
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

/** Fewer points cannot show what is noise. */
const FEWEST_POINTS = 20;
/** The spans are chosen on so many points. More find smaller detail, and take longer. */
const WORKING_POINTS = 20_000;
/** Of the size: a fit whose points are all this near is not refined unless a tolerance asks for it. */
const FINE_ENOUGH = 1e-4;
/** The share of the tolerance that the plain height leaves to a surface that follows it. */
export const FOLLOWING_SHARE = 0.3;

export interface FoundSheet {
  readonly options: ScanOptions;
  readonly frame: Placement;
  /** Whether the surface is to face against the frame's axis. */
  readonly flip: boolean;
  /** The points near the bulk, and the index of each among those given. */
  readonly scan: Scan;
  readonly indices: Int32Array;
  readonly graph: FieldFit;
  /** The plain height of an even choice of the points on the sheet. */
  readonly problem: Problem;
  /** Whether those were chosen among more. */
  readonly isThinned: boolean;
  /** For a surface that may use all of the tolerance. */
  readonly goal: Goal;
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

export function findSheet(points: ArrayLike<number>, options: ScanOptions): FoundSheet {
  const { tolerance, rms = false, onProgress } = options;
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
    goalAt(1 - FOLLOWING_SHARE, 'heights'),
  );
  requireOneSheet(graph, rough, scanOf(sample, rough).positionOf);
  if (tolerance === undefined) requireSmooth(graph, scanOf(sample, rough));
  const onSheet = keptOf(graph.verdict);
  const { states } = piecesOf(scanOf(sample, rough), onSheet)(1);
  const working = pick(
    sample,
    onSheet.filter((_, k) => states[k] === 1),
  );
  return {
    ...{ options, frame, flip, indices, graph },
    scan: scanOf(local, sizeOf(working)),
    problem: graphProblem(working, floor, near),
    isThinned: local.length > sample.length,
    goal: goalAt(1, 'the surface'),
  };
}
