// The plane under a height field decides how many spans it needs, often by a factor of several. Those that the
// curvature suggests are compared by a coarse fit, and the best is then moved and tilted while that fit gains.
import { placementAbout, pointToLocal, type Placement } from '../../../geometry/placement.js';
import { meanOf } from '../../../math/symmetric-eigen.js';
import { addScaled, cross } from '../../../math/vec3.js';
import { spreadOf } from '../axes.js';
import { thinned, type FormOptions, type Samples } from '../samples.js';
import { heightFrames, turned } from './height-frames.js';
import { AIM, evenBreaks, pushSamples, tryBreaks } from './height-trial.js';

/** Frames are compared on so many samples. */
const TRIAL_SAMPLES = 200;
/** A frame whose coarse fit is within this many limits is not worth improving. */
const GOOD_ENOUGH = 0.5;
/** The first steps of a tilt and of a turn, in radians. Each later sweep halves them. */
const [TILT, TURN] = [0.25, 0.12];
const SWEEPS = 3;

/** The frames one step away from `frame`, in each of four ways. */
function movesOf(samples: Samples): ((frame: Placement, step: number) => Placement)[] {
  const [middle, size] = [meanOf(samples.points), spreadOf(samples.points)];
  const placed = (frame: Placement, axis: Placement['axis'], height: number): Placement => {
    const about = placementAbout(middle, axis, frame.reference);
    return { ...about, origin: addScaled(middle, about.axis, -height) };
  };
  const heightOver = (frame: Placement): number => pointToLocal(frame, middle)[2];
  return [
    (frame, step) =>
      placed(frame, frame.axis, heightOver(frame) + step * (Math.abs(heightOver(frame)) / 2 + size / 20)),
    (frame, step) =>
      placed(frame, addScaled(frame.axis, cross(frame.axis, frame.reference), step * TILT), heightOver(frame)),
    (frame, step) => placed(frame, addScaled(frame.axis, frame.reference, step * TILT), heightOver(frame)),
    (frame, step) => turned(frame, step * TURN),
  ];
}

/** The frame over which a coarse field does best, or nothing if the samples are a field over none. */
export function chooseFrame(samples: Samples, degree: number, options: FormOptions): Placement | undefined {
  const frames = heightFrames(samples);
  if (frames.length === 0) return undefined;
  const few = thinned(samples, TRIAL_SAMPLES);
  const first = pushSamples(few, frames[0], options);
  if (tryBreaks(first, degree, evenBreaks(first, 1, 1)).worst < AIM) return frames[0];
  let best: Placement | undefined;
  let least = Infinity;
  const gains = (frame: Placement): boolean => {
    const pushed = pushSamples(few, frame, options);
    const { typical } = tryBreaks(pushed, degree, evenBreaks(pushed, 3, 3));
    if (typical < least) [best, least] = [frame, typical];
    return best === frame;
  };
  for (const frame of frames) if (least > GOOD_ENOUGH / 4) gains(frame);
  const moves = movesOf(few);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const move of moves) {
      for (const step of [0.5 ** sweep, -(0.5 ** sweep)]) {
        if (!best || least < GOOD_ENOUGH) return best;
        if (!gains(move(best, step))) continue;
        gains(move(best, step));
        break;
      }
    }
  }
  return best;
}
