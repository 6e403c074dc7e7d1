// A surface that shrinks to a point within its face and comes out beyond it inside out, as a cone does past its tip.
// Its pieces could be fitted, at length, but they would make no face.
import { formatPoint } from '../../base/format.js';
import { evenly, subdivide } from '../../geometry/parameters.js';
import { surfaceAt } from '../../geometry/surface.js';
import { AXES, type Axis } from '../../geometry/trim/pcurve.js';
import { cross, distance, dot, type Vec3 } from '../../math/vec3.js';
import { insideFace } from '../../topology/face-region.js';
import { innerBox, knotsWithin, placeOn, sideOf } from './effort.js';
import type { FaceTask } from './face-task.js';
import type { Refusal } from './face-threads.js';

/** Steps in a span at which normals are compared, halvings of one in which they turn round, and steps across a pinch. */
const [SPAN_STEPS, HALVINGS, STEPS_ACROSS] = [4, 30, 7];
/** A face must run on for so many tolerances on both sides. Less is the overshoot of a tip, which a fit passes over. */
const LEAST_BEYOND = 10;

function pinchAlong(task: FaceTask, axis: Axis): Vec3 | undefined {
  const { surface, tolerance } = task;
  const box = innerBox(surface, task);
  const [range, others] = [sideOf(box, axis), evenly(...sideOf(box, axis ? 0 : 1), STEPS_ACROSS)];
  const middle = others[STEPS_ACROSS >> 1];
  const pointAt = (at: number, across = middle): Vec3 => surfaceAt(surface, ...placeOn(axis, at, across)).point;
  const normalAt = (at: number): Vec3 => {
    const { du, dv } = surfaceAt(surface, ...placeOn(axis, at, middle));
    return cross(du, dv);
  };
  const values = subdivide([range[0], ...knotsWithin(surface, axis, range), range[1]], SPAN_STEPS);
  const normals = values.map(normalAt);
  for (let k = 1; k < values.length; k++) {
    if (dot(normals[k - 1], normals[k]) > 0) continue;
    let [low, high] = [values[k - 1], values[k]];
    for (let step = 0; step < HALVINGS; step++) {
      const at = (low + high) / 2;
      [low, high] = dot(normals[k - 1], normalAt(at)) > 0 ? [at, high] : [low, at];
    }
    const point = pointAt(low);
    const isPinch =
      insideFace(task, ...placeOn(axis, low, middle)) &&
      others.every((across) => distance(pointAt(low, across), point) < tolerance) &&
      range.every((end) => distance(pointAt(end), point) > LEAST_BEYOND * tolerance);
    if (isPinch) return point;
  }
  return undefined;
}

/** The refusal of a face that is pinched, if it is. */
export function pinchOf(task: FaceTask): Refusal[] {
  const [position] = AXES.map((axis) => pinchAlong(task, axis)).filter((point) => point !== undefined);
  if (!position) return [];
  const message =
    `Face ${task.number} is pinched to a point at ${formatPoint(position)}, and is inside out beyond it. ` +
    'Trim or split the face there.';
  return [{ code: 'face-failed', message, places: [{ face: task.number, position }] }];
}
