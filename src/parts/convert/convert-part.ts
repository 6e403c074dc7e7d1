// Converts a whole part, so that every face has exact offsets: plan, convert each face alone, join, check and report.
import { GeometryError } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { safeRangeOf } from '../../geometry/offset-surface.js';
import { formOf } from '../../geometry/shapes.js';
import { edgeUses, faceNumber } from '../../topology/adjacency.js';
import { mapParts } from '../../topology/assembly.js';
import type { Brep, BrepFace } from '../../topology/brep.js';
import { buildBrep } from '../../topology/build-brep.js';
import { faceBox } from '../../topology/face-region.js';
import { largestGap } from '../../topology/tolerances.js';
import { findFaults, invalidBrep, requireValid } from '../../topology/validate.js';
import { TANGENT_ANGLE, type FaceReport, type FaceResult } from './face-task.js';
import { runTasks, type Refusal } from './face-threads.js';
import { joinPieces } from './join-pieces.js';
import { measureJoints, worseOf, type Worst } from './measure-joints.js';
import { pinchOf } from './pinch.js';
import { planConversion, type ConversionPlan, type ConvertOptions, type PartPlan } from './plan.js';

/** Pcurves follow their edges within this share of the allowed gap. Less makes them longer. */
const PCURVE_SHARE = 0.1;

/** A converted part. Its figures are sampled. */
export interface ConvertedPart {
  readonly brep: Brep;
  /** One for each face of each distinct part of the input. */
  readonly faces: readonly FaceReport[];
  /** The one that was used, or in an assembly the largest. */
  readonly tolerance: number;
  /** The largest distance of the input's faces from the result's. */
  readonly deviation: number;
  /** The widest gap between a converted face and its neighbour. */
  readonly gap: number;
  /** The largest angle, in degrees, between faces or pieces that were tangent. */
  readonly kink: number;
  /** A sentence for each limit on gaps and tangency that is not kept, with its place. */
  readonly notes: readonly string[];
}

function describePieces(pieces: readonly BrepFace[]): Pick<FaceReport, 'forms' | 'degree' | 'poles' | 'safeOffset'> {
  let [degree, poles, min, max] = [0, 0, -Infinity, Infinity];
  for (const piece of pieces) {
    const { surface, reversed } = piece;
    const range = safeRangeOf(surface, faceBox(piece));
    const [low, high] = [range.min ?? -Infinity, range.max ?? Infinity];
    [min, max] = [Math.max(min, reversed ? -high : low), Math.min(max, reversed ? -low : high)];
    if (!surface.kind)
      [degree, poles] = [Math.max(degree, surface.degreeU, surface.degreeV), poles + surface.weights.length];
  }
  const safeOffset = { min: Number.isFinite(min) ? min : null, max: Number.isFinite(max) ? max : null };
  return { forms: pieces.map(({ surface }) => formOf(surface)), degree, poles, safeOffset };
}

function placeOf({ faces = [], position }: Worst): string {
  const names = faces[0] === faces[1] ? `Two pieces of face ${faces[0]}` : `Faces ${faces.join(' and ')}`;
  return `${names}, near ${formatPoint(position!)},`;
}

/** One error for all refused faces, of which it spells out the first three. */
function refusalOf(refusals: readonly Refusal[]): GeometryError {
  const more = refusals.length > 3 ? [`${refusals.length - 3} more faces cannot be converted.`] : [];
  const message = [...refusals.slice(0, 3).map((refusal) => refusal.message), ...more].join(' ');
  return new GeometryError(
    refusals[0].code,
    message,
    refusals.flatMap(({ places }) => places),
  );
}

const inDegrees = (angle: number): number => (angle * 180) / Math.PI;

/** A sentence for the edge that lies furthest off a face, if that is more than the gap allows. */
function strayEdgeNotes(part: Brep, gap: number): string[] {
  const worst = part.edges.reduce((most, edge, k) => (edge.tolerance > part.edges[most].tolerance ? k : most), 0);
  const { tolerance, start } = part.edges[worst];
  if (tolerance <= gap) return [];
  const numbers = edgeUses(part)[worst].map(({ face }) => faceNumber(part, face));
  const place = `An edge of face ${[...new Set(numbers)].join(' and face ')}, near ${formatPoint(part.vertices[start].point)},`;
  return [`${place} lies ${formatNumber(tolerance, 2)} off, as the input's faces do not meet there.`];
}

/** One part with its converted faces in place. */
function joinPart(
  plan: PartPlan,
  results: readonly (FaceResult | undefined)[],
): { made: Brep; gap: Worst; kink: Worst; notes: string[] } {
  const { part } = plan;
  const draft = results.some(Boolean) ? joinPieces(plan, results) : undefined;
  const options = { tolerance: PCURVE_SHARE * plan.gap, solid: part.solids.length > 0 };
  let made = draft ? { ...part, ...buildBrep(draft, options) } : part;
  // An edge that is followed from point to point can stray past a fold just outside its face.
  if (
    draft &&
    largestGap({ ...made, instances: undefined }) > plan.gap + largestGap({ ...part, instances: undefined })
  ) {
    made = { ...part, ...buildBrep(joinPieces(plan, results, options.tolerance), options) };
  }
  const { gap, kink } = draft ? measureJoints(draft) : { gap: { value: 0 }, kink: { value: 0 } };
  const notes = [...plan.notes];
  if (gap.value > plan.gap) {
    const [apart, before] = [gap.value, largestGap(part)].map((value) => formatNumber(value, 2));
    notes.push(`${placeOf(gap)} are ${apart} apart. The input's edges are up to ${before} off their faces.`);
  } else notes.push(...strayEdgeNotes(part, plan.gap));
  if (kink.value > TANGENT_ANGLE) {
    notes.push(`${placeOf(kink)} were tangent and now meet at ${formatNumber(inDegrees(kink.value), 2)}°.`);
  }
  return { made, gap, kink, notes };
}

/** The last of the three steps of `convertPart`. `results` are those of `convertFace` on the plan's tasks, in order. */
function finishConversion(plan: ConversionPlan, results: readonly FaceResult[]): ConvertedPart {
  const converted = new Map<Brep['faces'], Brep>();
  const faces: FaceReport[] = [];
  const notes: string[] = [];
  let [gap, kink]: Worst[] = [{ value: 0 }, { value: 0 }];
  for (const partPlan of plan.parts) {
    const { part, tasks } = partPlan;
    const own = tasks.map((task): FaceResult | undefined => results[task]);
    const { made, ...joints } = joinPart(partPlan, own);
    [gap, kink] = [worseOf(gap, joints.gap), worseOf(kink, joints.kink)];
    notes.push(
      ...joints.notes.map((note) => (plan.parts.length > 1 && part.name ? `In "${part.name}": ${note}` : note)),
    );
    converted.set(partPlan.input.faces, made);
    const bySource = new Map<number, BrepFace[]>();
    made.faces.forEach((face, k) =>
      bySource.set(faceNumber(made, k), [...(bySource.get(faceNumber(made, k)) ?? []), face]),
    );
    part.faces.forEach(({ surface }, k) => {
      const number = faceNumber(part, k);
      faces.push({
        number,
        ...(plan.parts.length > 1 && { part: part.name }),
        input: formOf(surface),
        ...describePieces(bySource.get(number) ?? []),
        deviation: Math.max(0, ...(own[k]?.pieces ?? []).map(({ deviation }) => deviation)),
      });
    });
  }
  const brep = mapParts(plan.brep, (part) => converted.get(part.faces)!);
  requireValid(brep);
  const tolerance = plan.parts.reduce((most, part) => Math.max(most, part.tolerance), 0);
  const deviation = faces.reduce((most, face) => Math.max(most, face.deviation), 0);
  return { brep, faces, tolerance, deviation, gap: gap.value, kink: inDegrees(kink.value), notes };
}

/**
 * The same part or assembly with every face in a form that has exact offsets. Analytic faces stay as they are, and a face
 * that no one form fits is split into pieces that keep its number as their `source`.
 *
 * @throws `face-failed`, `degree-too-high` or `invalid-brep`, with the face and the position.
 * @example
 * const { brep, faces } = convertPart(part, { tolerance: 0.01 });
 * for (const { number, forms } of faces) console.log(number, forms.join(', '));
 */
export function convertPart(brep: Brep, options: ConvertOptions = {}): ConvertedPart {
  const plan = planConversion(brep, options);
  const pinches = plan.tasks.flatMap(pinchOf);
  if (pinches.length > 0) throw refusalOf(pinches);
  const { threads = 1, onProgress } = options;
  const outcomes = runTasks(plan.tasks, threads, (done) => onProgress?.(done, plan.tasks.length));
  const refusals = outcomes.filter((outcome) => 'code' in outcome);
  if (refusals.length > 0) {
    // A fault of the input is the likelier cause, and the one that a user can mend.
    const numbers = refusals.map(({ places }) => places[0].face);
    const faults = findFaults(brep).filter(({ face }) => numbers.includes(face));
    throw faults.length > 0 ? invalidBrep(faults) : refusalOf(refusals);
  }
  const results = outcomes.filter((outcome) => 'pieces' in outcome);
  return finishConversion(plan, results);
}
