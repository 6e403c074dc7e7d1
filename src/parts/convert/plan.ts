// Plans the conversion of a part or an assembly: a task for each face without exact offsets, which says how closely
// each of its edges must be held for the faces to stay joined and tangent.
import { InputError, requirePositive } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { DEFAULT_MAX_DEGREE } from '../../construct/forms/samples.js';
import { curveRange } from '../../geometry/curve.js';
import { clamp, subdivide } from '../../geometry/parameters.js';
import type { Curve, FaceSurface, Range, SplineSurface } from '../../geometry/shapes.js';
import { angleBetween, scale } from '../../math/vec3.js';
import { edgeUses, faceNumber, type EdgeUse } from '../../topology/adjacency.js';
import { partsOf } from '../../topology/assembly.js';
import type { Brep, Coedge } from '../../topology/brep.js';
import { brepSize } from '../../topology/extent.js';
import { contactOn, placeUnder } from './border-targets.js';
import { LOOSE_ANGLE, SAMPLED_SHARE, TANGENT_ANGLE, type Arc, type FaceTask } from './face-task.js';
import { lowerEdges } from './lower-edges.js';
import { mendEdges } from './mend-edges.js';

export interface ConvertOptions {
  /** The largest distance of a face from the input's. By default 1e-4 of each part's size. */
  readonly tolerance?: number;
  /** The largest gap that converting may open between two faces, if the tolerance is not less. 0.02 by default. */
  readonly maxGap?: number;
  /** No surface has a higher degree, and no edge above a cubic. 11 by default; a freeform face needs at least 5. */
  readonly maxDegree?: number;
  /** Distances along the outward normals, from at most 0 to at least 0, to be safe wherever the input allows. */
  readonly offsets?: Range;
  /** How far new surfaces should run on past their faces. By default 2% of the size, or thrice the offsets if more. */
  readonly margin?: number;
  /** How many threads convert faces in Node. 1 by default, and `Infinity` for every core. The result is the same. */
  readonly threads?: number;
  /** Called after each face that needed work. */
  readonly onProgress?: (done: number, total: number) => void;
}

export interface PartPlan {
  readonly input: Brep;
  /** The input with its edges mended. */
  readonly part: Brep;
  readonly tolerance: number;
  /** The largest gap that converting may open. */
  readonly gap: number;
  /** For each face the index of its task, or -1 if it stays. */
  readonly tasks: readonly number[];
  /** For each edge of a converted face, whether its faces are tangent all along it. */
  readonly tangent: readonly boolean[];
  /** What has been found wrong with the input. */
  readonly notes: readonly string[];
}

export interface ConversionPlan {
  readonly brep: Brep;
  readonly parts: readonly PartPlan[];
  readonly tasks: readonly FaceTask[];
}

const [TOLERANCE_SHARE, MARGIN_SHARE, DEFAULT_MAX_GAP] = [1e-4, 0.02, 0.02];
/** Places along an edge at which its faces' normals are compared. */
const KINK_SAMPLES = 16;
/** An edge that is sharper than this at its ends and its middle is not looked at further. */
const CLEARLY_SHARP = 0.5;
/** However far the input's edge strays, a face may spend this share of the gap, and never more than that one. */
const [LEAST_SHARE, MOST_SHARE] = [0.3, 0.7];

const needsWork = (surface: FaceSurface, maxDegree: number): surface is SplineSurface =>
  !surface.kind && (!surface.exact || Math.max(surface.degreeU, surface.degreeV) > maxDegree);

/** The least and the greatest angle between the normals of an edge's two faces. Its ends may be singular points. */
function kinksAlong({ faces }: Brep, curve: Curve, uses: readonly EdgeUse[]): [number, number] {
  const kinkAt = (t: number): number => {
    const [a, b] = uses.map(({ face, coedge }) => {
      const { surface, reversed } = faces[face];
      return scale(contactOn(surface, ...placeUnder(surface, coedge.pcurve, curve, t)).normal, reversed ? -1 : 1);
    });
    return angleBetween(a, b);
  };
  const ts = subdivide(curveRange(curve), 2 * KINK_SAMPLES).filter((_, k) => k % 2);
  const rough = [ts[0], ts[KINK_SAMPLES >> 1], ts[KINK_SAMPLES - 1]].map(kinkAt);
  const kinks = Math.min(...rough) > CLEARLY_SHARP ? rough : ts.map(kinkAt);
  return [Math.min(...kinks), Math.max(...kinks)];
}

/** The part with each solid that has a free edge taken as a sheet, and a note for each. */
function withoutOpenSolids(part: Brep, notes: string[]): Brep {
  const free = new Map(
    edgeUses(part).flatMap((uses, edge) => (uses.length === 1 && part.edges[edge].curve ? [[uses[0].face, edge]] : [])),
  );
  const solids = part.solids.filter((solid) => {
    const face = solid.flatMap((shell) => part.shells[shell]).find((index) => free.has(index));
    if (face === undefined) return true;
    const { point } = part.vertices[part.edges[free.get(face)!].start];
    notes.push(
      `Face ${faceNumber(part, face)} has a free edge at ${formatPoint(point)}, so its solid is an open shell.`,
    );
    return false;
  });
  return solids.length === part.solids.length ? part : { ...part, solids };
}

function checkOptions({ tolerance, maxGap, maxDegree, offsets, margin, threads }: ConvertOptions): void {
  for (const [name, value] of Object.entries({ tolerance, 'largest gap': maxGap, 'highest degree': maxDegree })) {
    if (value !== undefined) requirePositive(name, value);
  }
  if (threads !== undefined && !(threads >= 1 && threads === Math.floor(threads))) {
    throw new InputError('bad-option', `The number of threads must be a whole number from 1, but is ${threads}.`);
  }
  if (margin !== undefined && margin !== 0) requirePositive('margin', margin);
  if (offsets && !(offsets[0] <= 0 && offsets[1] >= 0 && offsets.every(Number.isFinite))) {
    throw new InputError(
      'bad-option',
      `The offsets must run from at most 0 to at least 0, but are ${offsets.join(' to ')}.`,
    );
  }
}

/** The first of the three steps of `convertPart`. */
export function planConversion(brep: Brep, options: ConvertOptions = {}): ConversionPlan {
  checkOptions(options);
  const { maxDegree = DEFAULT_MAX_DEGREE, maxGap = DEFAULT_MAX_GAP, offsets } = options;
  const tasks: FaceTask[] = [];
  const parts = partsOf(brep).map((input): PartPlan => {
    const size = brepSize({ ...input, instances: undefined });
    const { tolerance = TOLERANCE_SHARE * size } = options;
    const { margin = Math.max(MARGIN_SHARE * size, ...(offsets ?? []).map((d) => 3 * Math.abs(d))) } = options;
    const gap = Math.min(tolerance, maxGap);
    const notes: string[] = [];
    const part = lowerEdges(mendEdges(withoutOpenSolids(input, notes), gap), maxDegree, gap);
    const changes = part.faces.map(({ surface }) => needsWork(surface, maxDegree));
    const uses = edgeUses(part);
    const kinks = uses.map((own, edge) => {
      const { curve } = part.edges[edge];
      return own.length === 2 && curve && own.some(({ face }) => changes[face])
        ? kinksAlong(part, curve, own)
        : [Infinity, Infinity];
    });
    const tangent = kinks.map(([, most]) => most < TANGENT_ANGLE);
    const arcOf = (coedge: Coedge, face: number): Arc => {
      const { curve, tolerance: strays } = part.edges[coedge.edge];
      const share = 1 / uses[coedge.edge].filter((use) => changes[use.face]).length;
      const other =
        kinks[coedge.edge][0] < 3 * LOOSE_ANGLE ? uses[coedge.edge].find((use) => use.coedge !== coedge) : undefined;
      const { surface, reversed } = part.faces[other?.face ?? face];
      const sign = reversed === part.faces[face].reversed ? 1 : -1;
      return {
        ...coedge,
        tolerance: clamp(share * (SAMPLED_SHARE * gap - strays), LEAST_SHARE * gap, MOST_SHARE * gap),
        collapsed: !curve,
        partner: other && {
          surface,
          pcurve: other.coedge.pcurve,
          curve: curve!,
          isTangent: tangent[coedge.edge],
          sign,
          share,
        },
      };
    };
    const indices = part.faces.map(({ surface, loops, reversed }, face) => {
      if (!needsWork(surface, maxDegree)) return -1;
      tasks.push({
        number: faceNumber(part, face),
        surface,
        loops: loops.map((loop) => loop.map((coedge) => arcOf(coedge, face))),
        tolerance,
        seamTolerance: (SAMPLED_SHARE * gap) / 2,
        maxDegree,
        margin,
        offsets: offsets && reversed ? [-offsets[1], -offsets[0]] : offsets,
      });
      return tasks.length - 1;
    });
    return { input, part, tolerance, gap, tasks: indices, tangent, notes };
  });
  return { brep, parts, tasks };
}
