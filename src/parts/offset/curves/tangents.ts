// A face is of no use past an edge where it runs tangent into another: there that one takes over. The two surfaces
// nearly coincide there, so the tracks of the first would only graze those of the second.
import { cross, dot, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Scales } from '../scales.js';
import { Spots } from '../spots.js';
import type { Support } from '../support.js';
import { SHALLOW } from './meet.js';
import type { Track } from './track.js';

/** A point is past a track if it is this many tolerances beside it, and within this many reaches. */
const [LEAST_ASIDE, FURTHEST] = [4, 2];

export class Tangents {
  private readonly ofSupports = new Map<Support, Track[]>();
  private readonly waived: Spots;

  /** @param isOver Whether a point lies over a face of a support. */
  constructor(
    shallow: readonly Track[],
    private readonly scales: Scales,
    private readonly isOver: (support: Support, point: Vec3) => boolean,
  ) {
    this.waived = new Spots(scales.reach);
    for (const track of shallow) {
      for (const support of track.supports)
        this.ofSupports.set(support, [...(this.ofSupports.get(support) ?? []), track]);
    }
  }

  /** Whether a point of a support lies where a tangent neighbour has taken over. */
  supersede(support: Support, point: Vec3): boolean {
    const { snap, reach } = this.scales;
    const isPast = (track: Track): boolean => {
      const s = track.inherited && track.passing(point, FURTHEST * reach, track.inherited);
      if (s === undefined || track.inherited!.includes(s) || track.sineAt(s) > SHALLOW) return false;
      const side = track.supports.indexOf(support);
      const at = track.at(s);
      const left = dot(subtract(point, at.point), cross(track.footAt(s, side).normal, at.tangent));
      return (side === 0 ? -left : left) > LEAST_ASIDE * (snap + track.gapAt(s));
    };
    if (!this.ofSupports.get(support)?.some(isPast)) return false;
    return !this.waived.hasWithin(point, reach) && !this.isOver(support, point);
  }

  /** Lets faces run on about some points, where nothing else leads on. Tells whether any point is new. */
  waive(points: readonly Vec3[]): boolean {
    const count = this.waived.points.length;
    for (const point of points) if (!this.waived.hasWithin(point, this.scales.distance)) this.waived.add(point);
    return this.ofSupports.size > 0 && this.waived.points.length > count;
  }
}
