// Plans the conversion of a part or an assembly: a task for each face without exact offsets, which says how closely
// each of its edges must be held for the faces to stay joined and tangent.
import { InputError, requirePositive } from '../../base/errors.js';
import { DEFAULT_MAX_DEGREE } from '../../construct/forms/samples.js';
import { curveRange } from '../../geometry/curve.js';
import { subdivide } from '../../geometry/parameters.js';
import type { FaceSurface, Range, SplineSurface } from '../../geometry/shapes.js';
import { normalAt } from '../../geometry/surface.js';
import { angleBetween, scale } from '../../math/vec3.js';
import { edgeUses, faceNumber, type EdgeUse } from '../../topology/adjacency.js';
import { partsOf } from '../../topology/assembly.js';
import type { Brep } from '../../topology/brep.js';
import { brepSize } from '../../topology/extent.js';
import { uvAt } from '../../topology/face-region.js';
import { LOOSE_ANGLE, SAMPLED_SHARE, TANGENT_ANGLE, type FaceTask } from './face-task.js';

export interface ConvertOptions {
  /** The largest distance of a face from the input's. By default 1e-4 of each part's size. */
  readonly tolerance?: number;
  /** The largest gap that converting may open between two faces, if the tolerance is not less. 0.02 by default. */
  readonly maxGap?: number;
  /** No surface has a higher degree. 11 by default; a freeform face needs at least 5. */
  readonly maxDegree?: number;
  /** Distances along the outward normals, from at most 0 to at least 0, to be safe wherever the input allows. */
  readonly offsets?: Range;
  /** How far new surfaces should run on past their faces. By default 2% of the size, or thrice the offsets if more. */
  readonly margin?: number;
  /** Called after each face that needed work. */
  readonly onProgress?: (done: number, total: number) => void;
}

export interface PartPlan {
  readonly part: Brep;
  readonly tolerance: number;
  /** The largest gap that converting may open. */
  readonly gap: number;
  /** For each face the index of its task, or -1 if it stays. */
  readonly tasks: readonly number[];
  /** For each edge whether its faces are tangent all along it. */
  readonly tangent: readonly boolean[];
}

export interface ConversionPlan {
  readonly brep: Brep;
  readonly parts: readonly PartPlan[];
  readonly tasks: readonly FaceTask[];
}

const [TOLERANCE_SHARE, MARGIN_SHARE, DEFAULT_MAX_GAP] = [1e-4, 0.02, 0.02];
/** Places along an edge at which its faces' normals are compared. */
const KINK_SAMPLES = 12;
/** However near the input is to the limit of tangency, a face may spend this share of it. Less costs many poles. */
const LEAST_SHARE = 0.2;

const needsWork = (surface: FaceSurface, maxDegree: number): surface is SplineSurface =>
  !surface.kind && (!surface.exact || Math.max(surface.degreeU, surface.degreeV) > maxDegree);

/** The least and the greatest angle between the normals of an edge's two faces. */
function kinksAlong({ faces }: Brep, uses: readonly EdgeUse[]): [number, number] {
  const ts = subdivide(curveRange(uses[0].coedge.pcurve), 2 * KINK_SAMPLES).filter((_, k) => k % 2);
  const kinks = ts.map((t) => {
    const [a, b] = uses.map(({ face, coedge }) =>
      scale(normalAt(faces[face].surface, ...uvAt(coedge.pcurve, t)), faces[face].reversed ? -1 : 1),
    );
    return angleBetween(a, b);
  });
  return [Math.min(...kinks), Math.max(...kinks)];
}

function checkOptions({ tolerance, maxGap, maxDegree, offsets, margin }: ConvertOptions): void {
  for (const [name, value] of Object.entries({ tolerance, 'largest gap': maxGap, 'highest degree': maxDegree })) {
    if (value !== undefined) requirePositive(name, value);
  }
  if (margin !== undefined && margin !== 0) requirePositive('margin', margin);
  if (offsets && !(offsets[0] <= 0 && offsets[1] >= 0 && offsets.every(Number.isFinite))) {
    throw new InputError(
      'bad-option',
      `The offsets must run from at most 0 to at least 0, but are ${offsets.join(' to ')}.`,
    );
  }
}

/** The first of the three steps of `convertPart`, for callers that run the tasks themselves. */
export function planConversion(brep: Brep, options: ConvertOptions = {}): ConversionPlan {
  checkOptions(options);
  const { maxDegree = DEFAULT_MAX_DEGREE, maxGap = DEFAULT_MAX_GAP, offsets } = options;
  const tasks: FaceTask[] = [];
  const parts = partsOf(brep).map((part): PartPlan => {
    const size = brepSize({ ...part, instances: undefined });
    const { tolerance = TOLERANCE_SHARE * size } = options;
    const { margin = Math.max(MARGIN_SHARE * size, ...(offsets ?? []).map((d) => 3 * Math.abs(d))) } = options;
    const gap = Math.min(tolerance, maxGap);
    const limits = edgeUses(part).map((uses, edge) => {
      const changing = uses.filter(({ face }) => needsWork(part.faces[face].surface, maxDegree)).length;
      if (changing === 0 || uses.length !== 2 || !part.edges[edge].curve) return { angle: LOOSE_ANGLE, tangent: false };
      const [least, most] = kinksAlong(part, uses);
      const tangent = most < TANGENT_ANGLE;
      const spare = (SAMPLED_SHARE * (TANGENT_ANGLE - (tangent ? most : 0))) / changing;
      // A shallow edge stays convex or concave.
      return {
        angle: Math.min(LOOSE_ANGLE, Math.max(LEAST_SHARE * TANGENT_ANGLE, spare, tangent ? 0 : least / 3)),
        tangent,
      };
    });
    const indices = part.faces.map(({ surface, loops, reversed }, face) => {
      if (!needsWork(surface, maxDegree)) return -1;
      tasks.push({
        number: faceNumber(part, face),
        surface,
        loops: loops.map((loop) =>
          loop.map((coedge) => ({
            ...coedge,
            angle: limits[coedge.edge].angle,
            collapsed: !part.edges[coedge.edge].curve,
          })),
        ),
        tolerance,
        borderTolerance: (SAMPLED_SHARE * gap) / 2,
        maxDegree,
        margin,
        offsets: offsets && reversed ? [-offsets[1], -offsets[0]] : offsets,
      });
      return tasks.length - 1;
    });
    return { part, tolerance, gap, tasks: indices, tangent: limits.map(({ tangent }) => tangent) };
  });
  return { brep, parts, tasks };
}
