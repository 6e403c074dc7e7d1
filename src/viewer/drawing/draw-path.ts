import { MACHINE_AXES } from '../../cam/part/model/part-mesh.js';
import type { Move } from '../../cam/path.js';
import { pointToLocal, pointToWorld } from '../../geometry/placement.js';
import { vectorAt, type Vec3 } from '../../math/vec3.js';
import type { PartPlan } from '../../pipeline/cam/part-plan.js';
import { toDrawing, type PathDrawing, type Placement } from './drawing.js';

function segmentsOf(moves: readonly Move[], place: (point: Vec3) => Vec3): Float32Array {
  const segments = new Float32Array(moves.reduce((count, { points }) => count + 2 * (points.length - 3), 0));
  let end = 0;
  for (const { points } of moves) {
    for (let k = 1; k < points.length / 3; k++, end += 6) {
      segments.set(place(vectorAt(points, k - 1)), end);
      segments.set(place(vectorAt(points, k)), end + 3);
    }
  }
  return segments;
}

export function drawPath(
  moves: readonly Move[],
  placement: Placement,
  toModel = (point: Vec3): Vec3 => point,
): PathDrawing {
  const place = (point: Vec3): Vec3 => toDrawing(placement, toModel(point));
  const [rapids, feeds] = [true, false].map((rapid) =>
    segmentsOf(
      moves.filter(({ kind }) => (kind === 'rapid') === rapid),
      place,
    ),
  );
  return { feeds, rapids };
}

/** The path of a whole part, whose moves are in the machine's axes, with the material that it leaves. */
export function drawPartPath({ path, fileUp }: PartPlan, placement: Placement): PathDrawing {
  // A file whose format has another axis up is drawn turned.
  const upright = (point: Vec3): Vec3 => pointToLocal(MACHINE_AXES[fileUp ?? 'z'], point);
  const { positions } = path.restPoints;
  const rest = new Float32Array(positions.length);
  for (let k = 0; k < positions.length / 3; k++) rest.set(toDrawing(placement, upright(vectorAt(positions, k))), 3 * k);
  return { ...drawPath(path.moves, placement, (point) => upright(pointToWorld(path.placement, point))), rest };
}
