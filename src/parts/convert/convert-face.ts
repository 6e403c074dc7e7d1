// Converts one freeform face: the first form that fits all of it, or else the same for each half. The height form fits
// any small enough piece of a regular surface, and round a singular point normals are given up, so the halving ends.
import { GeometryError } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import type { FormName } from '../../construct/forms/fit-form.js';
import { isoCurve } from '../../geometry/nurbs/iso-curve.js';
import { subCurve } from '../../geometry/nurbs/sub-curve.js';
import type { SplineSurface } from '../../geometry/shapes.js';
import { surfaceAt } from '../../geometry/surface.js';
import { creasesOf, halvingLines, type RatedLine } from './choose-cut.js';
import { cutRegion, tailOfArc } from './cut-region.js';
import { denoised } from './denoise.js';
import { measureEffort, type Effort } from './effort.js';
import type { FaceResult, FaceTask, Piece, Region, Seam, TracedArc } from './face-task.js';
import { fitPiece, sharedCurvature } from './fit-piece.js';
import { lowerCurve } from './lower-edges.js';
import { sampleRegion } from './sample-region.js';

/** A face is always split where its normal jumps by more than this. Smaller jumps are smoothed over. */
const CREASE = Math.PI / 180;
/**
 * Round a singular point, a piece that fails is tried again with its angles eased: by each factor from so many halvings
 * on, or when it is smaller than so many tolerances.
 */
const EASES = [
  [5, 10, 100],
  [15, 13, 30],
  [Infinity, 16, 10],
];
/** Ripples of up to this share of a seam's tolerance are not followed by seams. More leaves the pieces too little. */
const RIPPLE_SHARE = 1.3;
/** At these bounds the face is refused. */
const [MAX_DEPTH, MAX_PIECES] = [18, 400];
/** The offsets that were asked for are worth so many halvings. */
const OFFSET_DEPTH = 2;
/** A pipe is tried if a curvature is constant within the first share, and within the second is worth some halvings. */
const [MAYBE_PIPE, SURELY_PIPE, PIPE_DEPTH] = [0.15, 0.02, 2];
/** A height form with up to so many poles is better than two pipes. */
const POLES_FOR_PIPE = 1500;

/** A part of the face that has no form yet. */
interface Open {
  readonly region: Region;
  readonly depth: number;
  /** It has been tried as a pipe, and waits for its neighbours that are pipes. */
  readonly deferred?: boolean;
}

function refusal(task: FaceTask, region: Region, cause: string): GeometryError {
  const position = surfaceAt(task.surface, ...tailOfArc(region.loops[0][0])).point;
  return new GeometryError(
    task.maxDegree < 5 ? 'degree-too-high' : 'face-failed',
    `Face ${task.number} cannot be converted within ${formatNumber(task.tolerance, 3)} near ${formatPoint(position)}: ${cause}.`,
    [{ face: task.number, position }],
  );
}

class FaceConversion {
  readonly pieces: Piece[] = [];
  readonly seams: Seam[] = [];
  private readonly leaders = new Map<number, { piece: Piece; arc: TracedArc }[]>();
  private smooth?: SplineSurface;
  /** The last is taken first. */
  private readonly open: Open[];

  constructor(private readonly task: FaceTask) {
    this.open = [{ region: { loops: task.loops }, depth: 0 }];
    for (let item = this.open.pop(); item; item = this.open.pop()) this.convert(item);
  }

  /** Cuts along the first line that serves. */
  private split(region: Region, lines: Iterable<RatedLine>, depth: number): boolean {
    const { task, seams } = this;
    for (const line of lines) {
      const cut = cutRegion(region, line, { first: seams.length, tolerance: task.seamTolerance });
      if (!cut) continue;
      const curve = isoCurve(this.smooth ?? task.surface, line.axis ? 'u' : 'v', line.at);
      const tangent = line.kink <= CREASE;
      for (const range of cut.seams) {
        if (tangent) this.leaders.set(~seams.length, []);
        seams.push({ curve: lowerCurve(subCurve(curve, ...range), task.maxDegree, task.seamTolerance), tangent });
      }
      // Lower parts go first. The pieces that one follows have then followed each other where they meet.
      this.open.push(...cut.regions.map((part) => ({ region: part, depth })).reverse());
      return true;
    }
    return false;
  }

  private keep(piece: Piece | undefined, leads = true): boolean {
    if (!piece) return false;
    this.pieces.push(piece);
    for (const arc of leads ? piece.loops.flat() : []) this.leaders.get(arc.edge)?.push({ piece, arc });
    return true;
  }

  /** Gives the region a form, or puts it off. False if it must be split. */
  private fit({ region, depth, deferred }: Open, efforts: readonly Effort[]): boolean {
    const { task, leaders, smooth } = this;
    const samples = sampleRegion({ task, region, efforts, leaders, smooth, ease: 1 });
    const { curvature, spread } = sharedCurvature(samples);
    const attempt = (forms: FormName[], maxPoles?: number): boolean =>
      this.keep(
        fitPiece(task, region, samples, {
          forms,
          maxPoles,
          radius: 1 / curvature,
          keepsOffsets: depth <= OFFSET_DEPTH,
          exactNormals: true,
        }),
      );
    const swept: FormName[] = spread < MAYBE_PIPE ? ['extruded', 'revolved', 'pipe'] : ['extruded', 'revolved'];
    if (!deferred && attempt(['analytic', ...swept])) return true;
    // A pipe has a tenth of a large height form's poles, and cannot follow one.
    const prefersPipes = !deferred && spread < SURELY_PIPE && depth <= PIPE_DEPTH && task.maxDegree >= 9;
    if (attempt(['height'], prefersPipes ? POLES_FOR_PIPE / 2 ** depth : undefined)) return true;
    if (!prefersPipes || depth < PIPE_DEPTH) return false;
    this.open.unshift({ region, depth, deferred: true });
    return true;
  }

  /** The last resort: ever wider angles, and at last the points alone. No piece follows one without normals. */
  private fitEased(region: Region, efforts: readonly Effort[], eases: readonly number[]): boolean {
    const { task, leaders, smooth } = this;
    return eases.some((ease) => {
      const samples = sampleRegion({ task, region, efforts, leaders, smooth, ease });
      return this.keep(fitPiece(task, region, samples, { forms: ['analytic', 'height'] }), ease < Infinity);
    });
  }

  private convert(item: Open): void {
    const { task } = this;
    const { region, depth } = item;
    const creases = creasesOf(task, region);
    const sharp = creases.filter(({ kink }) => kink > CREASE);
    if (this.split(region, sharp, depth)) return;
    const efforts = measureEffort(task.surface, region);
    if (this.fit(item, efforts)) return;
    if (task.maxDegree < 5) throw refusal(task, region, 'a freeform face needs at least degree 5');
    const size = Math.max(efforts[0].length, efforts[1].length) / task.tolerance;
    const due = EASES.filter(([, fromDepth, belowSize]) => depth >= fromDepth || size < belowSize).length;
    const eases = EASES.map(([ease]) => ease);
    if (this.fitEased(region, efforts, eases.slice(0, due))) return;
    if (depth === MAX_DEPTH) throw refusal(task, region, 'its surface folds or has a cusp there');
    if (this.pieces.length > MAX_PIECES) throw refusal(task, region, `it would take more than ${MAX_PIECES} pieces`);
    if (this.seams.length + creases.length === 0)
      this.smooth = denoised(task.surface, RIPPLE_SHARE * task.seamTolerance);
    if (this.split(region, creases, depth) || this.split(region, halvingLines(task, region, efforts), depth + 1))
      return;
    if (this.fitEased(region, efforts, eases.slice(due))) return;
    throw refusal(task, region, 'no form fits it, and its loops bound no area that can be split');
  }
}

/** Does one task of `planConversion`. It depends on nothing else, so tasks may run in any order, on any thread. */
export function convertFace(task: FaceTask): FaceResult {
  const { pieces, seams } = new FaceConversion(task);
  return { pieces, seams };
}
