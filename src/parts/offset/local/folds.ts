// Whether a face folds, or shrinks to nothing, on its way. The proved range of a spline holds for all of its surface,
// and often ends beside the trim. Past it, the curvature of the face itself is sampled.
import { formatNumber } from '../../../base/format.js';
import { safeRangeOf } from '../../../geometry/offset-surface.js';
import { subdivide } from '../../../geometry/parameters.js';
import { surfaceAt } from '../../../geometry/surface.js';
import type { UV } from '../../../geometry/trim/pcurve.js';
import { distinctKnots } from '../../../math/knots.js';
import type { Vec3 } from '../../../math/vec3.js';
import { faceNumber } from '../../../topology/adjacency.js';
import type { Brep, BrepFace } from '../../../topology/brep.js';
import { faceBox, faceOutline, insideFace } from '../../../topology/face-region.js';
import { shapeOf } from '../../convert/sample-places.js';
import { Flaw } from '../flaw.js';

/** A face counts as folded from this share of its radius on: where that is proved, and where it is sampled. */
const [PROVED_SHARE, SAMPLED_SHARE] = [0.999, 0.9];
/** Samples each way in a span. More find a smaller fold, and cost with their square. */
const SPAN_STEPS = 6;

/** The least radius of a face on one side, and a point that has it. */
interface Bend {
  readonly radius: number;
  readonly point: Vec3;
}

/** @param side 1 along `du × dv`, or -1. */
function bendAt({ surface }: BrepFace, uv: UV, side: number): Bend {
  const at = surfaceAt(surface, ...uv);
  const { least = 0, most = 0 } = shapeOf(at) ?? {};
  const curvature = side > 0 ? -least : most;
  return { point: at.point, radius: curvature > 0 ? 1 / curvature : Infinity };
}

/** Nothing if the face gets as far as `offset`. One that nears its axis is cut short by its tip or its edges instead. */
function foldOf({ edges }: Brep, face: BrepFace, offset: number): Bend | undefined {
  const { surface, reversed, loops } = face;
  if (offset === 0 || surface.kind === 'cone') return undefined;
  const side = offset < 0 === reversed ? 1 : -1;
  const hasTip = surface.kind === 'torus' && loops[0].some(({ edge }) => !edges[edge].curve);
  const { min, max } = hasTip ? { min: -surface.minor, max: null } : safeRangeOf(surface, faceBox(face));
  const proved = side < 0 ? -(min ?? -Infinity) : (max ?? Infinity);
  if (Math.abs(offset) < PROVED_SHARE * proved) return undefined;
  const border = faceOutline(face).flat();
  if (surface.kind) return { radius: proved, point: surfaceAt(surface, ...border[0]).point };
  const [us, vs] = [surface.knotsU, surface.knotsV].map((knots) => subdivide(distinctKnots(knots).values, SPAN_STEPS));
  const inner = us.flatMap((u) => vs.filter((v) => insideFace(face, u, v)).map((v): UV => [u, v]));
  const bend = [...border, ...inner]
    .map((uv) => bendAt(face, uv, side))
    .reduce((a, b) => (b.radius < a.radius ? b : a));
  return Math.abs(offset) < SAMPLED_SHARE * bend.radius ? undefined : bend;
}

/** Throws a `Flaw` for the face that folds first, if one does. */
export function requireUnfolded(part: Brep, offsets: readonly number[]): void {
  const [first] = part.faces
    .flatMap((face, index) => {
      const bend = foldOf(part, face, offsets[index]);
      return bend ? [{ ...bend, index }] : [];
    })
    .sort((a, b) => a.radius - b.radius);
  if (!first) return;
  const clause = `a face folds, whose radius is ${formatNumber(first.radius, 2)}`;
  throw new Flaw(clause, [faceNumber(part, first.index)], first.point);
}
