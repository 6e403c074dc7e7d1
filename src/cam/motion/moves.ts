// From the ball's centre on passes and links to the moves of the tool's tip, with their lengths and time.
import { addScaled, distance, setVector, vectorAt, type Vec3 } from '../../math/vec3.js';
import { airspaceFor, raise, type Extent, type Pose } from './airspace.js';
import type { Move, ToolpathReport } from '../path.js';
import type { Settings } from '../settings.js';

export const UP: Vec3 = [0, 0, 1];

/** The ball touching a face. */
export interface Touch {
  readonly centre: Vec3;
  readonly normal: Vec3;
}

/** A polyline of the ball's centre. A link starts and ends on the passes that it joins; any other kind is a pass. */
export interface Stroke {
  readonly kind: string;
  readonly touches: readonly Touch[];
}

export function flatten(vectors: readonly Vec3[]): Float64Array {
  const flat = new Float64Array(3 * vectors.length);
  vectors.forEach((vector, k) => setVector(flat, k, vector));
  return flat;
}

function lengthOf({ points }: Move): number {
  let sum = 0;
  for (let k = 1; 3 * k < points.length; k++) sum += distance(vectorAt(points, k - 1), vectorAt(points, k));
  return sum;
}

export const feedOf = ({ kind }: Move, { feed, plungeFeed, rapidFeed }: Settings): number =>
  kind === 'rapid' ? rapidFeed : kind === 'plunge' ? plungeFeed : feed;

/** Joins chains of cuts by retracts, rapids and plunges. */
export function connect(
  chains: readonly (readonly Stroke[])[],
  part: Extent,
  settings: Settings,
): { moves: Move[]; safeHeight: number | null } {
  const { axes, ball, clearance } = settings;
  const poseOf = ({ centre, normal }: Touch): Pose => {
    const axis = axes === 5 ? normal : UP;
    return { tip: addScaled(centre, axis, -ball / 2), axis };
  };
  const ends = chains.map((chain) => [chain[0].touches[0], chain.at(-1)!.touches.at(-1)!].map(poseOf));
  const airspace = airspaceFor(part, settings, ends.flat());

  const moves: Move[] = [];
  let here = airspace.above(ends[0][0]);
  const go = (kind: Move['kind'], through: readonly Pose[]): void => {
    const poses = [here, ...through];
    const points = flatten(poses.map(({ tip }) => tip));
    moves.push(axes === 5 ? { kind, points, axes: flatten(poses.map(({ axis }) => axis)) } : { kind, points });
    here = poses.at(-1)!;
  };
  chains.forEach((chain, k) => {
    const [start, end] = ends[k];
    const above = airspace.above(start);
    // A vertical tool may come down beside a wall with stock on it, so it feeds from above the whole part.
    const approach = axes === 5 ? clearance : part.top + clearance - start.tip[2];
    const rapid = k === 0 ? [] : [...airspace.detour(here, above), above];
    if (approach < (1 - 1e-9) * distance(above.tip, start.tip)) rapid.push(raise(start, approach));
    if (rapid.length > 0) go('rapid', rapid);
    go('plunge', [start]);
    for (const { kind, touches } of chain) go(kind === 'link' ? 'link' : 'cut', touches.slice(1).map(poseOf));
    go('rapid', [airspace.above(end)]);
  });
  return { moves, safeHeight: airspace.safeHeight };
}

type Totals = Pick<ToolpathReport, 'moves' | 'cutLength' | 'length' | 'seconds'>;

export function totalsOf(moves: readonly Move[], settings: Settings): Totals {
  const total = (measure: (move: Move) => number): number => moves.reduce((sum, move) => sum + measure(move), 0);
  return {
    moves: total(({ points }) => points.length / 3 - 1),
    cutLength: total((move) => (move.kind === 'cut' || move.kind === 'link' ? lengthOf(move) : 0)),
    length: total(lengthOf),
    seconds: total((move) => (60 * lengthOf(move)) / feedOf(move, settings)),
  };
}
