import { cross, dot, normalize, reject, scale, subtract, type Vec3 } from '../../math/vec3.js';

/** The coordinates in which a model works. The mirror model's plane passes through `origin`, across `axis`. */
export interface Frame {
  readonly origin: Vec3;
  readonly axis: Vec3;
  /** The length that counts as 1. */
  readonly scale: number;
}

/** A frame with right-handed unit axes. Both models are blind to a turn about the last. */
export interface Placement extends Frame {
  readonly x: Vec3;
  readonly y: Vec3;
}

export function place(frame: Frame): Placement {
  const axis = normalize(frame.axis);
  const x = normalize(reject(Math.abs(axis[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0], axis));
  return { origin: frame.origin, axis, scale: frame.scale, x, y: cross(axis, x) };
}

export const directionInFrame = ({ x, y, axis }: Placement, d: Vec3): Vec3 => [dot(d, x), dot(d, y), dot(d, axis)];

export const pointInFrame = (frame: Placement, p: Vec3): Vec3 =>
  scale(directionInFrame(frame, subtract(p, frame.origin)), 1 / frame.scale);
