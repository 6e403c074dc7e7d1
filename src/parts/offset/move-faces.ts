// Moves each face of a solid along its normal, and finds the edges and vertices anew. A try that fails is repeated
// with more edges about the place of its flaw, and then with other lengths.
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import { addScaled } from '../../math/vec3.js';
import type { Brep } from '../../topology/brep.js';
import type { BrepDraft } from '../../topology/build-brep.js';
import { brepSize } from '../../topology/extent.js';
import { largestGap } from '../../topology/tolerances.js';
import { Arrangement } from './arrangement.js';
import { clearanceOf, type Clearance, type FacePlace } from './clearance.js';
import { Effort } from './effort.js';
import { Flaw } from './flaw.js';

/** The share of the tolerance within which edges are fitted. A smaller one costs poles. */
export const FIT_SHARE = 0.02;

/**
 * The tries, in order. `snap` is a share of the tolerance: a wider one closes slivers, and leaves wider gaps. `reach` is
 * in distances: a longer one finds longer mitres, and costs with its cube. With `excess`, a share of the tolerance too,
 * the edges are those of a slightly larger offset, in which a wall of just twice the distance is clearly gone.
 */
const TRIES = [
  { snap: 0.1, reach: 2.5, excess: 0, endsAtTangents: true },
  { snap: 0.04, reach: 3, excess: 0.4, endsAtTangents: false },
  { snap: 0.5, reach: 5, excess: 0, endsAtTangents: true },
];
/** The play, in distances. More closes more of the slivers between tangent faces, and bends their edges further. */
const PLAY = 0.3;
/** How often one try is mended at the places of its flaws. Each costs up to a whole offset. */
const MENDINGS = 5;
/** The longest step along a track, as a share of the part's size. Longer ones overshoot further. */
const STRIDE_SHARE = 0.03;
/** Samples of a face in the search for walls of just twice the distance, and the share of all that must lie on one. */
const [TIE_SAMPLES, LEAST_TIES] = [4, 0.02];

/** The `least` excess, and the input's gap besides if only that settles whether much of the part is a wall that goes. */
function excessFor(clearance: Clearance, offsets: readonly number[], distance: number, least: number): number {
  const { part } = clearance;
  const most = least + largestGap(part);
  const isCovered = ({ face, uv }: FacePlace, excess: number): boolean => {
    const { surface, reversed } = part.faces[face];
    const offset = (reversed ? -1 : 1) * (offsets[face] + Math.sign(offsets[face]) * excess);
    const point = addScaled(surfaceAt(surface, ...uv).point, normalAt(surface, ...uv), offset);
    return clearance.intruder(point, (other) => Math.abs(offsets[other]) + excess, distance + excess, least / 2) >= 0;
  };
  const samples = clearance.samples(TIE_SAMPLES).filter(({ face }) => offsets[face] !== 0);
  const ties = samples.filter((place) => isCovered(place, most) && !isCovered(place, least));
  return ties.length > LEAST_TIES * samples.length ? most : least;
}

/**
 * The draft of the offset of a closed part, with sharp joins. A face may vanish or come back in pieces, which have
 * its number as their `source`. Throws a `Flaw` where there is no offset.
 *
 * @param offsets The distance of each face, along its outward normal.
 * @param accept Takes a draft, or throws a `Flaw` to ask for another.
 * @param effort Is added to. The first try is made however much has been spent.
 * @param play How far a tangent edge may be bent aside, in distances.
 */
export function moveFaces<Result = BrepDraft>(
  part: Brep,
  offsets: readonly number[],
  tolerance: number,
  accept: (draft: BrepDraft) => Result = (draft) => draft as Result,
  effort = new Effort(),
  play = PLAY,
): Result {
  const distance = offsets.reduce((most, offset) => Math.max(most, Math.abs(offset)), 0);
  const clearance = clearanceOf(part, distance);
  const precision = FIT_SHARE * tolerance;
  let first: Flaw | undefined;
  for (const { snap, reach, excess, endsAtTangents } of TRIES) {
    if (first && !effort.mayTry) break;
    const beyond = excess && excessFor(clearance, offsets, distance, excess * tolerance);
    const moves = offsets.map((offset) => offset + Math.sign(offset) * beyond);
    const arrangement = new Arrangement(clearance, moves, {
      distance: distance + beyond,
      tolerance,
      snap: snap * tolerance,
      accuracy: Math.min(snap, 2 * FIT_SHARE) * tolerance,
      play: play * distance,
      reach: reach * distance,
      stride: Math.max(distance, STRIDE_SHARE * brepSize(part)),
      endsAtTangents,
    });
    for (let mending = 0; ; mending++) {
      try {
        return accept(arrangement.draft(offsets, precision));
      } catch (error) {
        if (!(error instanceof Flaw)) throw error;
        first ??= error;
        if (arrangement.isEmpty) throw first;
        for (const { stations } of arrangement.explorer.wireframe.tracks) effort.spent += stations.length;
        if (mending === MENDINGS || (!effort.mayMend && error !== first)) break;
        if (!arrangement.mend([error.position, ...error.others])) break;
      }
    }
  }
  throw first!;
}
