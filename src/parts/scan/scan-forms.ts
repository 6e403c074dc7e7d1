// The three surfaces that a scan may become, from the closest and smallest to the last resort.
import { HEIGHT_DEGREE, heightDegree } from '../../construct/forms/height/height-field.js';
import type { Surface } from '../../construct/surface.js';
import { pointToWorld } from '../../geometry/placement.js';
import type { Range } from '../../geometry/shapes.js';
import { fit } from '../compact/fit.js';
import { bestMirror, fitBounded } from './bounded-fit.js';
import { evenChoice, pick } from './cloud.js';
import { graphProblem, judged, refitted, respread, spansOf, type FieldFit, type Problem } from './field-fit.js';
import { FOLLOWING_SHARE, type FoundSheet } from './find-sheet.js';
import { measureScan, stepIn, type ScanMeasures } from './measure-scan.js';
import { mirrorLevels } from './mirror-level.js';
import { notOneSheet } from './one-sheet.js';
import { firstPose, settleByDescent, settleOnForm, settleOnGraph, type Mirror } from './pose.js';
import { graphFace, heightSheet } from './scan-surface.js';
import { MAX_CELLS, searchSpans } from './search-spans.js';

/** A field is solved for so many points at last. More average more noise away, and take longer. */
const SOLVED_POINTS = 150_000;
/** A free height form is taken if its distances are at most this many times the plain height's. */
export const NEARLY_AS_GOOD = 1.3;
/** Without a tolerance, a bounded one may be this many times as far off. Patches are allowed about as much. */
const MOST_SMOOTHING = 2.5;
/** A bounded form has no radius below so many times the noise, at which a foot is unsure, or this share of the size. */
const [RADIUS_IN_NOISES, RADIUS_SHARE] = [4, 0.005];
/** The share of the points on the plain height that may be strays to a free form, and to a bounded one. */
const [FREE_LOSS, BOUNDED_LOSS] = [0.005, 0.02];
/** About 300,000 poles. A search for more would take minutes. */
const MAX_PATCHES = 2000;

export interface ScanForm {
  readonly surface: Surface;
  readonly measures: ScanMeasures;
  /** How far the surface is from the one that was measured. */
  readonly added?: number;
}

const limitOf = ({ options: { rms, tolerance } }: FoundSheet): number | undefined => (rms ? undefined : tolerance);

/** A fit held against all points. With `again` it is first solved once more, for many of them. */
function overAll(
  { scan: { points }, problem: { floor, near }, options }: FoundSheet,
  found: FieldFit,
  { degree, settle }: Pick<Problem, 'degree' | 'settle'>,
  again: boolean,
  mirror?: Mirror,
): FieldFit {
  const count = points.length / 3;
  options.onProgress?.(`Measuring ${count} points`);
  const against = (own: Float64Array, { field, grid }: FieldFit, solves: boolean): FieldFit => {
    const problem = { ...graphProblem(own, floor, near), degree, settle };
    const first = judged(problem, field, grid, settle(field, own, firstPose(own, mirror)));
    return solves ? refitted(problem, first) : first;
  };
  if (!again || count <= 1.5 * SOLVED_POINTS) return against(points, found, again);
  return against(points, against(pick(points, evenChoice(points, SOLVED_POINTS)), found, true), false);
}

/** Gives nothing if the field folds. */
function trimmed(sheet: FoundSheet, all: FieldFit, { level }: Mirror): ScanForm | undefined {
  const { frame, scan, flip, options } = sheet;
  options.onProgress?.('Tracing the outline');
  const measures = measureScan(scan, all, limitOf(sheet));
  if (!measures) return undefined;
  const plane = { ...frame, origin: pointToWorld(frame, [0, 0, level]) };
  const facts = { maxDeviation: measures.maxDeviation, warnings: [] };
  const surface = heightSheet(all.field, plane, measures.trim, scan.size, flip, facts);
  return surface && { surface, measures };
}

const degreeOf = ({ options }: FoundSheet): number => heightDegree(options.maxDegree ?? Infinity);

const serves = ({ goal, graph }: FoundSheet, found: FieldFit): boolean =>
  goal.met(found) || (found.rms <= NEARLY_AS_GOOD * graph.rms && !goal.pressing?.(found));

const losesPoints = ({ verdict: { kept, keptCount } }: FieldFit, share: number): boolean =>
  keptCount < (1 - share) * kept.length - 1;

/** A height form by plain least squares. Fine detail on a deep shape has none. */
export function freeForm(sheet: FoundSheet): ScanForm | undefined {
  const { graph, goal, scan } = sheet;
  const { points, floor } = sheet.problem;
  const degree = degreeOf(sheet);
  for (const level of degree < 2 ? [] : mirrorLevels(graph, points, scan.size)) {
    const mirror = { graph: graph.field, level };
    const problem = { ...sheet.problem, degree, settle: settleOnForm(level) };
    const found = searchSpans(problem, firstPose(points, mirror), Math.max(graph.rms, floor), goal);
    if (!serves(sheet, found) || losesPoints(found, FREE_LOSS)) continue;
    const form = trimmed(sheet, overAll(sheet, found, problem, sheet.isThinned, mirror), mirror);
    if (form) return form;
  }
  return undefined;
}

/** A height form that is smoothed where it, or one of the offsets, would fold. Gives nothing if that takes it too far. */
export function boundedForm(sheet: FoundSheet): ScanForm | undefined {
  const { graph, goal, scan, flip } = sheet;
  const { tolerance, offsets = [], onProgress } = sheet.options;
  const problem = { ...sheet.problem, degree: degreeOf(sheet) };
  if (problem.degree < 2) return undefined;
  onProgress?.('Smoothing what would fold');
  const slack = Math.max(graph.rms, problem.floor);
  const radius = Math.max(RADIUS_IN_NOISES * Math.min(slack, graph.verdict.noise), RADIUS_SHARE * scan.size);
  const along = offsets.map((distance) => (flip ? -distance : distance));
  const range: Range = [Math.min(-radius, ...along), Math.max(radius, ...along)];
  const bounds = { offsets: range, slack, limit: limitOf(sheet) };
  const mirror = bestMirror(problem, graph, bounds);

  // With a tolerance the plain height has the fewest spans that keep it, and smoothing may need more.
  const [inS, inT] = spansOf(graph);
  const finer = Math.min(2, Math.sqrt(MAX_CELLS / (inS * inT)));
  for (const factor of tolerance === undefined || finer < 1.2 ? [1] : [1, finer]) {
    const grid = graph.grid.map((breaks) => respread(breaks, Math.floor(factor * (breaks.length - 1))));
    const found = fitBounded(problem, grid, mirror, bounds);
    goal.report?.(found);
    const isNear =
      tolerance === undefined
        ? found.rms <= MOST_SMOOTHING * slack && stepIn(found, scan.size) === undefined
        : serves(sheet, found);
    if (!isNear || losesPoints(found, BOUNDED_LOSS)) continue;
    const settle = settleByDescent(mirror.level);
    const form = trimmed(sheet, overAll(sheet, found, { ...problem, settle }, false, mirror), mirror);
    if (form) return form;
  }
  return undefined;
}

/** The patches of `fit`, which follow the plain height. */
export function patchForm(sheet: FoundSheet): ScanForm {
  const { graph, frame, scan, flip } = sheet;
  const { tolerance, rms, maxDegree, offsets, onProgress } = sheet.options;
  const all = overAll(sheet, graph, { degree: HEIGHT_DEGREE, settle: settleOnGraph }, sheet.isThinned);
  const measures = measureScan(scan, all, limitOf(sheet), 1 - FOLLOWING_SHARE);
  if (!measures) throw notOneSheet('they have no outline');
  onProgress?.('Fitting patches');
  const room =
    tolerance === undefined
      ? Math.max(2 * measures.rms, sheet.problem.floor)
      : Math.max(FOLLOWING_SHARE * tolerance, rms ? 0 : tolerance - measures.maxDeviation);
  const face = graphFace(all.field, frame, measures.trim, scan.size);
  const surface = fit(face, { tolerance: room, flip, maxDegree, offsets, maxPatches: MAX_PATCHES });
  return { surface, measures, added: surface.maxDeviation };
}
