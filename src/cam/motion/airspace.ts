// Where rapids may run: on a plane over the part, or on a sphere round it when the tool leans too far for that.
import { InputError } from '../../base/errors.js';
import { formatNumber } from '../../base/format.js';
import { addScaled, angleBetween, cross, dot, length, normalize, reject, scale, subtract } from '../../math/vec3.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Settings } from '../settings.js';

/** The room that a part and its allowance take. */
export interface Extent {
  readonly middle: Vec3;
  /** The radius of a ball about `middle` that holds it all. */
  readonly radius: number;
  /** No point is higher. */
  readonly top: number;
}

/** Where the tool's tip is, and which way its axis points. */
export interface Pose {
  readonly tip: Vec3;
  readonly axis: Vec3;
}

/**
 * The space that is clear of the part. The tool enters and leaves it along its own axis, and so within the room
 * that was checked for its shank.
 */
interface Airspace {
  readonly safeHeight: number | null;
  /** The pose on the same axis from which the tool may move anywhere. */
  above(pose: Pose): Pose;
  /** The poses that a rapid passes between two poses that `above` gave. */
  detour(from: Pose, to: Pose): Pose[];
}

/** A tool that leans further than this, as the z of its axis, takes too long a way up to a plane. */
const MIN_RISE = 0.3;
/** The angle of one straight move round the part. */
const ARC_STEP = Math.PI / 18;

export const raise = ({ tip, axis }: Pose, by: number): Pose => ({ tip: addScaled(tip, axis, by), axis });

function overPlane(part: Extent, { ball, clearance, safeHeight = part.top + clearance }: Settings): Airspace {
  if (safeHeight <= part.top) {
    throw new InputError(
      'bad-option',
      `A safe height of ${safeHeight} is not above the part, which reaches z = ${formatNumber(part.top, 8)}. ` +
        `Raise it, or leave it out to clear the part by ${formatNumber(clearance)}.`,
    );
  }
  return {
    safeHeight,
    // The lowest point of a leaning ball is below its tip.
    above: (pose) => raise(pose, (safeHeight + (ball / 2) * (1 - pose.axis[2]) - pose.tip[2]) / pose.axis[2]),
    detour: () => [],
  };
}

function roundSphere({ middle, radius: partRadius }: Extent, { ball, clearance }: Settings): Airspace {
  const radius = (partRadius + clearance + ball) / Math.cos(ARC_STEP / 2);
  return {
    safeHeight: null,
    above(pose) {
      const out = subtract(pose.tip, middle);
      const ahead = dot(out, pose.axis);
      return raise(pose, Math.sqrt(ahead ** 2 + radius ** 2 - dot(out, out)) - ahead);
    },
    detour(from, to) {
      const [start, end] = [from, to].map(({ tip }) => normalize(subtract(tip, middle)));
      const angle = angleBetween(start, end);
      // Between opposite points any way round will do.
      const ways = [reject(end, start), reject([0, 0, 1], start), cross(start, [1, 0, 0])];
      const way = normalize(ways.find((candidate) => length(candidate) > 1e-9)!);
      const steps = Math.max(1, Math.ceil(angle / ARC_STEP));
      return Array.from({ length: steps + 1 }, (_, k) => {
        const axis = addScaled(scale(start, Math.cos((angle * k) / steps)), way, Math.sin((angle * k) / steps));
        return { tip: addScaled(middle, axis, radius), axis };
      });
    },
  };
}

/** The plane above the part if the tool can rise to it from all of `ends`, and otherwise a sphere round the part. */
export function airspaceFor(part: Extent, settings: Settings, ends: readonly Pose[]): Airspace {
  return ends.every(({ axis }) => axis[2] >= MIN_RISE) ? overPlane(part, settings) : roundSphere(part, settings);
}
