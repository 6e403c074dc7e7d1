// Converts one freeform face: the first form that fits all of it, or else the same for each half. The height form fits
// any small enough piece of a regular surface, so the halving ends.
import { GeometryError } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { fitForm } from '../../construct/forms/fit-form.js';
import { isoCurve } from '../../geometry/nurbs/iso-curve.js';
import { subCurve } from '../../geometry/nurbs/sub-curve.js';
import type { Range } from '../../geometry/shapes.js';
import { surfaceAt } from '../../geometry/surface.js';
import { vectorAt } from '../../math/vec3.js';
import { creasesOf, halvingLines, type RatedLine } from './choose-cut.js';
import { cutRegion, tailOfArc } from './cut-region.js';
import { LOOSE_ANGLE, SAMPLED_SHARE, TANGENT_ANGLE } from './face-task.js';
import type { FaceResult, FaceTask, Piece, Region, Seam } from './face-task.js';
import { measureEffort, sampleRegion, type Effort, type RegionSamples } from './sample-region.js';

/** A piece that needs more poles is split. More make fewer faces, and larger files. */
const MAX_POLES = 5000;
/** From this many halvings on, as round a singular point, a piece that fails is tried with its angles eased too. */
const EASING_DEPTH = 5;
/** The factors on the angles, of which each further halving admits one more. */
const EASES = [1, 5, 30, 600];
/** At these bounds the face is refused. */
const [MAX_DEPTH, MAX_PIECES] = [14, 400];
/** Offsets are asked of a form up to this share of the source's own least radius, and for so many halvings. */
const [RADIUS_SHARE, OFFSET_DEPTH] = [0.7, 2];

/** The offsets that the source allows with room to spare. */
function offsetsWithin({ offsets }: FaceTask, { bends: [least, most] }: RegionSamples): Range | undefined {
  return (
    offsets && [-offsets[0] * most < RADIUS_SHARE ? offsets[0] : 0, -offsets[1] * least < RADIUS_SHARE ? offsets[1] : 0]
  );
}

function fitPiece(
  task: FaceTask,
  region: Region,
  efforts: readonly Effort[],
  depth: number,
  ease: number,
): Piece | undefined {
  const samples = sampleRegion(task, region, efforts, ease);
  const arcs = region.loops.flat();
  const seam = arcs.find(
    ({ edge, reversed }) => reversed && arcs.some((other) => other.edge === edge && !other.reversed),
  );
  const fit = fitForm(samples, {
    tolerance: task.borderTolerance,
    angle: ease * LOOSE_ANGLE,
    borderAngle: ease * Math.min(...arcs.map(({ angle }) => angle)),
    maxDegree: task.maxDegree,
    maxPoles: MAX_POLES,
    margin: task.margin,
    offsets: depth <= OFFSET_DEPTH ? offsetsWithin(task, samples) : undefined,
    seam: vectorAt(samples.points, (seam && samples.arcs.get(seam)?.first) ?? 0),
  });
  if (!fit) return undefined;
  const loops = region.loops.map((loop) =>
    loop.flatMap((arc) => {
      const { first = 0, ts } = samples.arcs.get(arc) ?? {};
      return ts
        ? [{ edge: arc.edge, reversed: arc.reversed, ts, uv: fit.uv.slice(2 * first, 2 * (first + ts.length)) }]
        : [];
    }),
  );
  return { surface: fit.surface, reversed: fit.reversed, loops, deviation: fit.deviation };
}

function refusal(task: FaceTask, region: Region, cause: string): GeometryError {
  const position = surfaceAt(task.surface, ...tailOfArc(region.loops[0][0])).point;
  return new GeometryError(
    task.maxDegree < 5 ? 'degree-too-high' : 'face-failed',
    `Face ${task.number} cannot be converted within ${formatNumber(task.tolerance, 3)} near ${formatPoint(position)}: ${cause}.`,
    [{ face: task.number, position }],
  );
}

/** Does one task of `planConversion`. It depends on nothing else, so tasks may run in any order, on any thread. */
export function convertFace(task: FaceTask): FaceResult {
  const pieces: Piece[] = [];
  const seams: Seam[] = [];
  const split = (region: Region, lines: Iterable<RatedLine>): readonly Region[] | undefined => {
    for (const line of lines) {
      const tangent = line.kink < TANGENT_ANGLE / 2;
      const angle = tangent ? (SAMPLED_SHARE * (TANGENT_ANGLE - line.kink)) / 2 : Math.min(LOOSE_ANGLE, line.kink);
      const cut = cutRegion(region, line, { first: seams.length, angle });
      if (!cut) continue;
      const curve = isoCurve(task.surface, line.axis ? 'u' : 'v', line.at);
      seams.push(...cut.seams.map((range) => ({ curve: subCurve(curve, ...range), tangent })));
      return cut.regions;
    }
    return undefined;
  };
  const open: { region: Region; depth: number }[] = [{ region: { loops: task.loops }, depth: 0 }];
  for (let item = open.pop(); item; item = open.pop()) {
    const { region, depth } = item;
    const creases = creasesOf(task, region);
    let parts = split(
      region,
      creases.filter(({ kink }) => kink > LOOSE_ANGLE),
    );
    let halved = false;
    if (!parts) {
      const efforts = measureEffort(task.surface, region);
      let piece: Piece | undefined;
      for (const ease of EASES.slice(0, Math.max(1, depth - EASING_DEPTH + 2))) {
        piece ??= fitPiece(task, region, efforts, depth, ease);
      }
      if (piece) {
        pieces.push(piece);
        continue;
      }
      if (task.maxDegree < 5) throw refusal(task, region, 'a freeform face needs at least degree 5');
      if (depth === MAX_DEPTH) throw refusal(task, region, 'its surface folds or has a cusp there');
      if (pieces.length > MAX_PIECES) throw refusal(task, region, `it would take more than ${MAX_PIECES} pieces`);
      parts = split(region, creases);
      halved = !parts;
      parts ??= split(region, halvingLines(task, region, efforts));
    }
    if (!parts) throw refusal(task, region, 'no form fits it, and its loops bound no area that can be split');
    open.push(...parts.map((part) => ({ region: part, depth: depth + Number(halved) })));
  }
  return { pieces, seams };
}
